#include "storage/rocks/rocks_store.hpp"

#include <future>
#include <utility>

#include "auc/base/log.hpp"
#include "auc/base/thread_pool.hpp"
#include "storage/rocks/rocks_transaction.hpp"
#include "storage/rocks/store_directory.hpp"

namespace quintet::storage {
namespace {

using auc::Client;
using auc::ClientId;
using auc::Done;
using auc::Imsi;
using auc::Result;
using auc::Subscriber;

// Assigns each operation to a thread. SQN reservations run on the caller's thread, changes on the
// committer thread, and reads of the database on a thread pool.
class RocksStore final : public auc::Store {
 public:
  explicit RocksStore(RocksOptions options)
      : table_(options.window), state_(std::move(options), table_) {
    state_.open();
    committer_.emplace(
        state_, [this] { publish_cache(); }, [this] { publish_edits(); });
  }

  bool close() override {
    readers_.stop();
    scanners_.stop();
    return committer_->stop();
  }

  void reserve(ClientId /*client*/, auc::ReservationBatch& batch, milenage::Kernel kernel,
               std::function<void()> done) override {
    // The generation is read before the SQNs are reserved. If it has changed by the time of the
    // commit, the table may have been reloaded without them, and could grant them again.
    const std::uint64_t generation = committer_->generation();
    LiveTable::PendingWrites pending = table_.reserve(batch, kernel);
    if (pending.counters.empty()) {
      return done();
    }
    auto write_back = [this, counters = std::move(pending.counters)] {
      state_.write_back(counters);
    };
    if (!pending.must_wait) {
      committer_->submit({std::move(write_back)});
      return done();
    }
    committer_->submit(
        {std::move(write_back), [this, generation, &batch, done = std::move(done)](bool durable) {
           if (!durable || generation != committer_->generation()) {
             fail_reservations(batch.set_all_aside());
           }
           done();
         }});
  }

  void find(ClientId client, Imsi imsi, Done<Subscriber> done) override {
    const auto query = [=, this] { return state_.find(imsi); };
    read(readers_, client, query, std::move(done));
  }

  void find_with_keys(ClientId client, Imsi imsi, Done<Subscriber> done) override {
    const auto query = [=, this] {
      return state_.find_with_keys({&imsi, 1})
          .and_then([&](std::vector<Subscriber> found) -> Result<Subscriber> {
            if (found.empty()) {
              return auc::fail(auc::unknown_subscriber(imsi));
            }
            return std::move(found.front());
          });
    };
    read(readers_, client, query, std::move(done));
  }

  void list(ClientId client, auc::PageQuery page, Done<auc::Page> done) override {
    const auto query = [=, this] { return state_.list(page); };
    read(scanners_, client, query, std::move(done));
  }

  void find_impi(ClientId /*client*/, std::string_view impi,
                 Done<std::optional<Imsi>> done) override {
    done(health().map([&] { return state_.impis().find(impi); }));
  }

  void find_impu(ClientId client, std::string impu, Done<Subscriber> done) override {
    const auto query = [=, this] { return state_.find_impu(impu); };
    read(readers_, client, query, std::move(done));
  }

  void find_sharers(ClientId client, std::vector<auc::ExclusiveValue> values,
                    Done<std::vector<auc::Sharer>> done) override {
    auto query = [this, values = std::move(values)] { return state_.find_sharers(values); };
    read(readers_, client, std::move(query), std::move(done));
  }

  void create(std::vector<Subscriber> subscribers, auc::Force force, Done<> done) override {
    auto stage = [this, force, all = std::move(subscribers)]() mutable {
      return state_.create(std::move(all), force);
    };
    change(ChangeKind::subscribers, std::move(stage), std::move(done));
  }

  void update(Imsi imsi, Edit edit, auc::Force force, Done<auc::Updated> done) override {
    const auto stage = [=, this] { return state_.update(imsi, catching(edit), force); };
    change(ChangeKind::subscribers, stage, std::move(done));
  }

  void remove(Imsi imsi, Check check, Done<> done) override {
    const auto stage = [=, this] { return state_.remove(imsi, catching(check)); };
    change(ChangeKind::subscribers, stage, std::move(done));
  }

  void update_registrations(ClientId client, Imsi imsi, RegistrationEdit edit,
                            Done<auc::RegistrationChange> done) override {
    auto stage = [this, imsi, edit = catching(std::move(edit))] {
      return state_.update_registrations(imsi, edit);
    };
    change(ChangeKind::registrations, std::move(stage), std::move(done), client);
  }

  void watch_edits(EditWatcher watcher) override {
    const std::lock_guard lock(mutex_);
    edit_watcher_ = std::move(watcher);
  }

  bool relay(const auc::Notice& /*notice*/) override { return false; }
  void watch_relays(RelayWatcher /*watcher*/) override {}

  std::unique_ptr<auc::digest::Challenges> challenges(
      auc::digest::ChallengeLimits limits) override {
    return std::make_unique<auc::digest::LocalChallenges>(limits);
  }

  void snapshot(Done<std::shared_ptr<auc::Snapshot>> done) override {
    change(
        ChangeKind::subscribers,
        [this]() -> std::shared_ptr<auc::Snapshot> { return std::make_shared<Snapshot>(*this); },
        std::move(done));
  }

  void remember() override {
    std::promise<void> done;
    committer_->submit(
        {[this] { state_.remember(); }, [&](bool /*durable*/) { done.set_value(); }});
    done.get_future().wait();
  }

  void reset(const Done<>& done) override {
    const auto stage = [this] {
      state_.reset();
      return Result<>();
    };
    if (state_.options().is_in_memory) {
      change(ChangeKind::subscribers, stage, done);
    } else {
      auc::Store::reset(done);
    }
  }

  std::unique_ptr<auc::Transaction> begin() override {
    return begin_transaction(state_, *committer_);
  }

  void update_clients(ClientsEdit edit, Done<> done) override {
    const auto stage = [=, this] { return state_.update_clients(catching(edit)); };
    change(ChangeKind::other, stage, std::move(done));
  }

  void list_clients(Done<std::vector<Client>> done) override {
    done(health().map([&] {
      const std::lock_guard lock(mutex_);
      return clients_;
    }));
  }

  void watch_clients(ClientWatcher watcher) override {
    const std::lock_guard lock(mutex_);
    watcher_ = std::move(watcher);
    watcher_(clients_);
  }

  void update_home_network(HomeNetworkEdit edit, Done<> done) override {
    const auto stage = [=, this] { return state_.update_home_network(catching(edit)); };
    change(ChangeKind::other, stage, std::move(done));
  }

  void remove_profile(std::string name, Done<> done) override {
    const auto stage = [=, this] { return state_.remove_profile(name); };
    change(ChangeKind::subscribers, stage, std::move(done));
  }

  void watch_home_network(HomeNetworkWatcher watcher) override {
    const std::lock_guard lock(mutex_);
    home_network_watcher_ = std::move(watcher);
    home_network_watcher_(home_network_);
  }

  Result<> health() const override {
    return committer_->is_healthy() ? Result<>() : auc::fail(store_unavailable());
  }
  std::size_t subscriber_count() const override { return table_.size(); }
  auc::RegistrationCounts registration_counts() const override {
    return state_.registration_counts();
  }
  auc::Amf usual_amf() const override { return state_.amfs().usual(); }
  const auc::LatencyHistogram& sync_latency() const override { return state_.sync_latency(); }

 private:
  enum class ChangeKind { subscribers, registrations, other };

  class Snapshot final : public auc::Snapshot {
   public:
    explicit Snapshot(RocksStore& store) : store_(store), pin_(store.state_.pin()) {}
    Snapshot(const Snapshot&) = delete;
    Snapshot& operator=(const Snapshot&) = delete;
    ~Snapshot() override { store_.state_.unpin(pin_); }

    std::size_t subscriber_count() const override { return pin_.subscriber_count; }
    std::span<const Client> clients() const override { return pin_.clients; }
    const auc::HomeNetwork& home_network() const override { return pin_.home_network; }

    void next(std::size_t count, Done<std::vector<Subscriber>> done) override {
      const auto query = [=, this] {
        auto found = store_.state_.read_pinned(pin_, last_, count);
        last_ = found && !found->empty() ? found->back().imsi : last_;
        return found;
      };
      read(store_.scanners_, auc::the_server, query, std::move(done));
    }

    void next_retired(std::size_t count, Done<std::vector<auc::RetiredCounter>> done) override {
      const auto query = [=, this] { return store_.state_.read_retired(pin_, serial_, count); };
      read(store_.scanners_, auc::the_server, query, std::move(done));
    }

    const Secret<32>& fingerprint_key() const override { return pin_.keyring.fingerprint_key(); }

   private:
    RocksStore& store_;
    RocksState::Pin pin_;
    Imsi last_;
    std::uint64_t serial_ = 0;
  };

  template <class T>
  static void read(auc::ThreadPool& pool, ClientId client, auto query, Done<T> done) {
    pool.submit(client, [query = std::move(query), done = std::move(done)] {
      Result<T> result = auc::fail(store_unavailable());
      try {
        result = query();
      } catch (const std::exception& fault) {
        log::error("cannot read the store: {}", fault.what());
      }
      done(std::move(result));
    });
  }

  template <class T>
  void change(ChangeKind what, auto stage, Done<T> done, std::optional<ClientId> client = {}) {
    auto result = std::make_shared<Result<T>>();
    committer_->submit({[result, stage = std::move(stage)]() mutable { *result = stage(); },
                        [result, done = std::move(done)](bool durable) {
                          done(durable ? std::move(*result) : auc::fail(store_unavailable()));
                        },
                        what == ChangeKind::subscribers, client});
  }

  void publish_edits() {
    for (const auc::EditedRegistrations& edit : state_.take_edited()) {
      const std::lock_guard lock(mutex_);
      edit_watcher_(edit);
    }
  }

  void publish_cache() {
    if (std::exchange(cache_version_, state_.cache_version()) != state_.cache_version()) {
      const std::lock_guard lock(mutex_);
      clients_ = state_.clients();
      watcher_(clients_);
      if (std::exchange(home_network_, state_.home_network()) != state_.home_network()) {
        home_network_watcher_(home_network_);
      }
    }
  }

  LiveTable table_;
  RocksState state_;

  // This guards the two copies and the watchers, and is held while a watcher runs.
  std::mutex mutex_;
  // These two are copies of what was last committed.
  std::vector<Client> clients_;
  auc::HomeNetwork home_network_;
  std::uint64_t cache_version_ = 0;
  ClientWatcher watcher_ = [](std::span<const Client>) {};
  HomeNetworkWatcher home_network_watcher_ = [](const auc::HomeNetwork&) {};
  EditWatcher edit_watcher_ = [](const auc::EditedRegistrations&) {};

  std::optional<Committer> committer_;
  auc::ThreadPool readers_{2, auc::ThreadPriority::ordinary};
  // Lists and snapshots have their own pool, so that a long search does not delay look-ups.
  auc::ThreadPool scanners_{2, auc::ThreadPriority::low};
};

}  // namespace

std::unique_ptr<auc::Store> open_rocks_store(RocksOptions options) {
  if (const auto draft = StoreDirectory::draft_of(options.directory);
      !options.is_in_memory && exists(draft) && !exists(options.directory)) {
    throw StorageError("a restore did not finish; run it again, or delete {}", draft.string());
  }
  return std::make_unique<RocksStore>(std::move(options));
}

}  // namespace quintet::storage
