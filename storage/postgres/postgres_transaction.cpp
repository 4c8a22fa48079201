#include "storage/postgres/postgres_transaction.hpp"

#include "storage/common/store_rules.hpp"
#include "storage/postgres/editor.hpp"

namespace quintet::storage::postgres {
namespace {

using auc::Imsi;
using auc::Result;
using auc::Subscriber;

class PostgresTransaction final : public auc::Transaction {
 public:
  PostgresTransaction(Database& database, ClientCache& client_cache,
                      auc::Store::EditWatcher on_edit)
      : database_(database), client_cache_(client_cache) {
    if (database_.is_usable()) {
      database_.attempt(session_, [&](Session& db) {
        editor_.emplace(database_, db, std::move(on_edit));
        client_cache_.refresh(db);  // The editor may have finished a dead node's import.
      });
    }
  }

  PostgresTransaction(const PostgresTransaction&) = delete;
  PostgresTransaction& operator=(const PostgresTransaction&) = delete;

  ~PostgresTransaction() override {
    run([&](Session& /*db*/) {
      editor_->finish_or_drop_import();
      editor_->release();
    });
  }

  Result<std::vector<Subscriber>> find(std::span<const Imsi> imsis) override {
    Numbers keys;
    std::ranges::transform(imsis, std::back_inserter(keys), key_of);
    std::vector<Subscriber> found;
    const auto read = [&](Session& db) {
      const Subscribers stored = subscribers_in(select_rows(db, keys), db, Keys::open);
      for (const Imsi imsi : imsis) {
        if (const auto each = stored.find(imsi); each != stored.end()) {
          found.push_back(each->second);
          found.back().registrations = {};
        }
      }
    };
    return run(read).map([&] { return std::move(found); });
  }

  // An import may call this for each of its rows, so the first call loads all the stored IMPIs.
  Result<std::optional<Imsi>> find_impi(std::string_view impi) override {
    const auto load = [&](Session& /*db*/) {
      if (!impis_) {
        editor_->load(impis_.emplace());
      }
    };
    return run(load).map([&] { return impis_->find(impi); });
  }

  Result<> stage(std::vector<auc::StagedSubscriber> subscribers) override {
    return run([&](Session& /*db*/) { editor_->stage_part(parts_++, subscribers); });
  }

  Result<std::vector<auc::Sharer>> find_sharers(
      std::span<const auc::ExclusiveValue> values) override {
    std::vector<auc::Sharer> found;
    const auto read = [&](Session& db) {
      if (client_cache_.subscriber_count() > 0) {
        found = postgres::find_sharers(db, values);
      }
    };
    return run(read).map([&] { return std::move(found); });
  }

  Result<> restore_retired(std::span<const auc::RetiredCounter> counters) override {
    return run([&](Session& /*db*/) { editor_->restore_retired(counters); });
  }

  Result<> commit(const std::function<void(std::size_t)>& progress) override {
    return run([&](Session& db) {
      if (has_profiles()) {
        update_home_network(db, [&](auc::HomeNetwork& network) {
          editor_->mark_import_committed();
          return put_profiles(network);
        });
        client_cache_.refresh(db);
      } else {
        editor_->mark_import_committed();
      }
      editor_->finish_or_drop_import(progress);
      client_cache_.refresh(db);
    });
  }

 private:
  // This never reconnects, because locks::edits is lost with the session. After one failure, every
  // later call fails too.
  Result<> run(const std::function<void(Session&)>& work) {
    return session_ ? database_.attempt(session_, work) : auc::fail(store_unavailable());
  }

  Database& database_;
  ClientCache& client_cache_;
  std::unique_ptr<Session> session_;
  std::optional<Editor> editor_;
  std::optional<ImpiIndex> impis_;
  std::int64_t parts_ = 0;
};

}  // namespace

std::unique_ptr<auc::Transaction> begin_transaction(Database& database, ClientCache& client_cache,
                                                    auc::Store::EditWatcher on_edit) {
  return std::make_unique<PostgresTransaction>(database, client_cache, std::move(on_edit));
}

}  // namespace quintet::storage::postgres
