#include "storage/postgres/postgres_snapshot.hpp"

#include "storage/postgres/client_cache.hpp"
#include "storage/postgres/retired_rows.hpp"
#include "storage/postgres/subscriber_table.hpp"

namespace quintet::storage::postgres {
namespace {

using auc::Subscriber;

class PostgresSnapshot final : public auc::Snapshot {
 public:
  PostgresSnapshot(Database& database, TaskPool& pool)
      : database_(database), pool_(pool), session_(database.connect()) {
    // The transaction is idle between reads, and whoever downloads the backup may be slow.
    session_->run("SET idle_in_transaction_session_timeout = 0");
    session_->queue("BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY");
    count_ =
        session_->run("SELECT sum(subscribers)::int8 FROM quintet.amf_counts").front().number(0);
    clients_ = read_clients(*session_);
    home_network_ = read_home_network(*session_);
  }

  std::size_t subscriber_count() const override { return count_; }
  std::span<const auc::Client> clients() const override { return clients_; }
  const auc::HomeNetwork& home_network() const override { return home_network_; }

  void next(std::size_t count, auc::Done<std::vector<Subscriber>> done) override {
    pool_.ask(
        auc::the_server,
        [=, this](Session& /*pool_session*/) {
          auc::Page page = list(database_, *session_, {count, last_, "", true}).value();
          last_ = page.subscribers.empty() ? last_ : page.subscribers.back().imsi;
          return std::move(page.subscribers);
        },
        std::move(done));
  }

  void next_retired(std::size_t count, auc::Done<std::vector<auc::RetiredCounter>> done) override {
    const auto read = [=, this](Session& /*pool_session*/) {
      return RetiredRows::read(*session_, serial_, count);
    };
    pool_.ask(auc::the_server, read, std::move(done));
  }

  const Secret<32>& fingerprint_key() const override { return session_->keyring.fingerprint_key(); }

 private:
  Database& database_;
  TaskPool& pool_;
  std::unique_ptr<Session> session_;
  std::size_t count_ = 0;
  std::vector<auc::Client> clients_;
  auc::HomeNetwork home_network_;
  auc::Imsi last_;
  std::int64_t serial_ = 0;
};

}  // namespace

std::shared_ptr<auc::Snapshot> take_snapshot(Database& database, TaskPool& pool) {
  return std::make_shared<PostgresSnapshot>(database, pool);
}

}  // namespace quintet::storage::postgres
