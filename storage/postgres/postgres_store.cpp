#include "storage/postgres/postgres_store.hpp"

#include "storage/postgres/counters.hpp"
#include "storage/postgres/editor.hpp"
#include "storage/postgres/monitor.hpp"
#include "storage/postgres/postgres_snapshot.hpp"
#include "storage/postgres/postgres_transaction.hpp"
#include "storage/postgres/registrations.hpp"
#include "storage/postgres/shared_challenges.hpp"

namespace quintet::storage::postgres {
namespace {

using auc::Client;
using auc::Done;
using auc::Imsi;
using auc::Result;
using auc::Subscriber;

// Assigns each kind of operation to a worker pool, so that none waits behind a slower kind.
class PostgresStore final : public auc::Store {
 public:
  explicit PostgresStore(Options options) : database_(std::move(options)) {
    monitor_.emplace(database_, client_cache_, relay_, [this] { clean_up(); });
    if (client_cache_.has_committed_import()) {
      // Beginning a transaction finishes the import, so this node does not start with half of it.
      begin();
    }
  }

  PostgresStore(const PostgresStore&) = delete;
  PostgresStore& operator=(const PostgresStore&) = delete;
  ~PostgresStore() override { close(); }

  // Each worker pool is stopped after the pools that submit jobs to it. This always returns true,
  // because the database never has to recover from a node's stop.
  bool close() override {
    database_.start_closing();
    edits_.stop();
    registrations_.stop();
    counters_.stop();
    scans_.stop();
    lookups_.stop();
    monitor_.reset();
    return true;
  }

  void reserve(std::span<auc::SqnReservation> reservations, milenage::Kernel kernel,
               std::function<void()> done) override {
    if (std::ranges::all_of(
            reservations, [](const auc::SqnReservation& each) { return each.error.has_value(); })) {
      return done();
    }
    counters_.submit({reservations, kernel, std::move(done)});
  }

  void find(Imsi imsi, Done<Subscriber> done) override {
    lookups_.ask([=](Session& db) { return postgres::find(db, imsi); }, std::move(done));
  }

  void list(auc::PageQuery query, Done<auc::Page> done) override {
    scans_.ask([=, this](Session& db) { return postgres::list(database_, db, query); },
               std::move(done));
  }

  void find_impi(std::string_view impi, Done<std::optional<Imsi>> done) override {
    lookups_.ask([impi = std::string(impi)](Session& db) { return postgres::find_impi(db, impi); },
                 std::move(done));
  }

  void find_impu(std::string impu, Done<Subscriber> done) override {
    lookups_.ask([=](Session& db) { return postgres::find_impu(db, impu); }, std::move(done));
  }

  void create(std::vector<Subscriber> subscribers, Done<> done) override {
    edit([all = std::move(subscribers)](
             Editor& editor) mutable { return editor.create(std::move(all)); },
         std::move(done));
  }

  void update(Imsi imsi, Edit change, Done<auc::Updated> done) override {
    edit([=](Editor& editor) { return editor.update(imsi, catching(change)); }, std::move(done));
  }

  void remove(Imsi imsi, Done<> done) override {
    edit([=](Editor& editor) { return editor.remove(imsi); }, std::move(done));
  }

  void update_registrations(Imsi imsi, RegistrationEdit edit,
                            Done<auc::RegistrationChange> done) override {
    registrations_.submit({imsi, catching(std::move(edit)), std::move(done)});
  }

  void watch_ended_registrations(EndedRegistrationsWatcher watcher) override {
    const std::lock_guard lock(watcher_mutex_);
    withdrawal_watcher_ = std::move(watcher);
  }

  bool relay(const auc::Cancellation& cancellation) override {
    lookups_.submit({[=, this](Session& db) { relay_.send(db, cancellation); }, [](bool) {}});
    return true;
  }

  void watch_relays(RelayWatcher watcher) override { relay_.watch(std::move(watcher)); }

  std::unique_ptr<auc::digest::Challenges> challenges(
      auc::digest::ChallengeLimits limits) override {
    return share_challenges(lookups_, limits);
  }

  void snapshot(Done<std::shared_ptr<auc::Snapshot>> done) override {
    edit([this](Editor& /*editor*/) { return take_snapshot(database_, scans_); }, std::move(done));
  }

  std::unique_ptr<auc::Transaction> begin() override {
    return begin_transaction(database_, client_cache_, on_withdrawal());
  }

  void add_client(MakeClient make_client, Done<Client> done) override {
    change(
        lookups_, [=](Session& db) { return postgres::add_client(db, catching(make_client)); },
        std::move(done));
  }

  void remove_client(std::string name, Done<> done) override {
    change(
        lookups_, [=](Session& db) { return postgres::remove_client(db, name); }, std::move(done));
  }

  void list_clients(Done<std::vector<Client>> done) override {
    lookups_.ask(read_clients, std::move(done));
  }

  void watch_clients(ClientWatcher watcher) override { client_cache_.watch(std::move(watcher)); }

  Result<> health() const override {
    return database_.is_usable() ? Result<>() : auc::fail(store_unavailable());
  }
  std::size_t subscriber_count() const override { return client_cache_.subscriber_count(); }
  auc::Amf usual_amf() const override { return client_cache_.usual_amf(); }
  const auc::LatencyHistogram& sync_latency() const override { return sync_latency_; }

 private:
  // Runs `work` and then refreshes the client cache, so that this node sees its own change before
  // it acknowledges it.
  template <class T>
  void change(TaskPool& pool, auto work, Done<T> done) {
    pool.ask(
        [this, work = std::move(work)](Session& db) mutable {
          auto result = work(db);
          client_cache_.refresh(db);
          return result;
        },
        std::move(done));
  }

  template <class T>
  void edit(auto work, Done<T> done) {
    const auto with_edit_lock = [this](auto& edit, Session& db) {
      Editor editor(database_, db, on_withdrawal());
      auto result = edit(editor);
      editor.release();
      return result;
    };
    change(
        edits_,
        [with_edit_lock, work = std::move(work)](Session& db) mutable {
          return with_edit_lock(work, db);
        },
        std::move(done));
  }

  // Withdrawals go through the queue of `registrations_`. The watcher is therefore called after the
  // `done` of the updates that made those registrations, as Store::watch_ended_registrations
  // requires.
  EndedRegistrationsWatcher on_withdrawal() {
    return [this](const Subscriber& subscriber) {
      registrations_.submit({.done = [this, subscriber](const auto& /*result*/) {
        const std::lock_guard lock(watcher_mutex_);
        withdrawal_watcher_(subscriber);
      }});
    };
  }

  void clean_up() {
    if (!is_sweeping_.exchange(true)) {
      scans_.submit({[this](Session& db) {
                       Relay::drop_old(db);
                       while (drop_expired_challenges(db)) {
                         database_.require_not_closing();
                       }
                     },
                     [this](bool /*succeeded*/) { is_sweeping_ = false; }});
    }
    // An empty edit is enough here: every Editor first finishes or drops a dead node's import.
    if (client_cache_.has_import() && !is_recovering_import_.exchange(true)) {
      edit<void>([](Editor& /*editor*/) { return Result<>(); },
                 [this](const Result<>& /*result*/) { is_recovering_import_ = false; });
    }
  }

  void timed_reserve(Session& db, std::span<const ReserveJob> jobs) {
    const Clock::time_point start = Clock::now();
    postgres::reserve(db, jobs);
    sync_latency_.observe(Clock::now() - start);
  }

  Database database_;
  ClientCache client_cache_;
  Relay relay_;
  auc::LatencyHistogram sync_latency_;
  std::mutex watcher_mutex_;
  EndedRegistrationsWatcher withdrawal_watcher_ = [](const Subscriber&) {};
  std::atomic<bool> is_sweeping_ = false;
  std::atomic<bool> is_recovering_import_ = false;

  // A few reservations are served soonest by a single commit. A large number are split between two
  // threads, so that one can run while the other waits for the disk.
  WorkerPool<ReserveJob> counters_{
      database_,
      {.threads = 2, .max_batch_weight = 4096, .extra_thread_weight = 256},
      [this](Session& db, auto all) { timed_reserve(db, all); }};
  WorkerPool<RegistrationJob> registrations_{
      database_, {.max_batch_weight = 256}, postgres::update_registrations};
  TaskPool lookups_{database_, {.threads = 4}};
  TaskPool scans_{database_, {.threads = 2, .has_deadline = false}};
  TaskPool edits_{database_, {.has_deadline = false}};
  std::optional<Monitor> monitor_;
};

}  // namespace

std::unique_ptr<auc::Store> open_store(Options options) {
  return std::make_unique<PostgresStore>(std::move(options));
}

}  // namespace quintet::storage::postgres
