#include "storage/rocks/rocks_transaction.hpp"

#include <future>

#include "auc/base/log.hpp"

namespace quintet::storage {
namespace {

using auc::Imsi;
using auc::Result;
using auc::Subscriber;

class RocksTransaction final : public auc::Transaction {
 public:
  RocksTransaction(RocksState& state, Committer& committer) : state_(state), committer_(committer) {
    committer_.hold_edits();
    generation_ = committer_.generation();
    run([] {});
  }

  RocksTransaction(const RocksTransaction&) = delete;
  RocksTransaction& operator=(const RocksTransaction&) = delete;

  ~RocksTransaction() override {
    committer_.submit({[&state = state_] { state.finish_or_drop_import(); }});
    committer_.release_edits();
  }

  Result<std::vector<Subscriber>> find(std::span<const Imsi> imsis) override {
    return read([&] { return state_.find_with_keys(imsis); });
  }

  Result<std::vector<auc::Sharer>> find_sharers(
      std::span<const auc::ExclusiveValue> values) override {
    return read([&] { return state_.find_sharers(values); });
  }

  Result<std::optional<Imsi>> find_impi(std::string_view impi) override {
    return if_fault_free(state_.impis().find(impi));
  }

  Result<> stage(std::vector<auc::StagedSubscriber> subscribers) override {
    if (subscribers.empty()) {
      return {};
    }
    return run([&] { state_.import_log().append(parts_++, subscribers); });
  }

  Result<> restore_retired(std::span<const auc::RetiredCounter> counters) override {
    return run([&] {
      for (const auc::RetiredCounter& counter : counters) {
        state_.retired().add(counter);
      }
    });
  }

  // Each part is a separate job, so that counters can be written between the parts.
  Result<> commit(const std::function<void(std::size_t)>& progress) override {
    Result<> result = run([&] {
      if (has_profiles()) {
        state_.update_home_network(
            [&](auc::HomeNetwork& network) { return put_profiles(network); });
      }
      state_.import_log().commit();
    });
    std::size_t done = 0;
    for (std::size_t part = 0; result && part < parts_; ++part) {
      result = run([&] { done += state_.apply_import_part(); });
      progress(done);
    }
    return result;
  }

 private:
  // Any fault since the transaction began ends it. RocksState then finishes or drops the import by
  // itself when it reopens.
  bool is_fault_free() const {
    return committer_.is_healthy() && committer_.generation() == generation_;
  }

  template <class T>
  Result<T> if_fault_free(T result) const {
    if (!is_fault_free()) {
      return auc::fail(store_unavailable());
    }
    return result;
  }

  auto read(auto query) const -> decltype(query()) {
    try {
      return query().and_then([&](auto found) { return if_fault_free(std::move(found)); });
    } catch (const StorageError& fault) {
      log::error("cannot read the store: {}", fault.what());
      return auc::fail(store_unavailable());
    }
  }

  // Runs `work` on the committer thread, and blocks until its changes are durable or have failed.
  Result<> run(const std::function<void()>& work) {
    const auto outcome = std::make_shared<std::promise<bool>>();
    bool ran = false;
    committer_.submit({[&] {
                         ran = is_fault_free();
                         if (ran) {
                           work();
                         }
                       },
                       [outcome](bool durable) { outcome->set_value(durable); }});
    return outcome->get_future().get() && ran ? Result<>() : auc::fail(store_unavailable());
  }

  RocksState& state_;
  Committer& committer_;
  std::uint64_t generation_;
  std::size_t parts_ = 0;
};

}  // namespace

std::unique_ptr<auc::Transaction> begin_transaction(RocksState& state, Committer& committer) {
  return std::make_unique<RocksTransaction>(state, committer);
}

}  // namespace quintet::storage
