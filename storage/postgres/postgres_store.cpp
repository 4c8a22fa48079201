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
using auc::ClientId;
using auc::Done;
using auc::Imsi;
using auc::Result;
using auc::Subscriber;

// Assigns each kind of operation to a worker pool, so that none waits behind a slower kind.
class PostgresStore final : public auc::Store {
 public:
  explicit PostgresStore(Options options) : database_(std::move(options)) {
    monitor_.emplace(database_, client_cache_, relay_, [this] { clean_up(); });
    if (client_cache_.is_incomplete()) {
      // Beginning a transaction finishes that work, so this node does not start with half of it.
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
    relays_.stop();
    counters_.stop();
    bulk_counters_.stop();
    scans_.stop();
    lookups_.stop();
    monitor_.reset();
    return true;
  }

  void reserve(ClientId client, auc::ReservationBatch& batch, milenage::Kernel kernel,
               std::function<void()> done) override {
    const std::span<auc::SqnReservation> reservations = batch.set_all_aside();
    if (std::ranges::all_of(
            reservations, [](const auc::SqnReservation& each) { return each.error.has_value(); })) {
      return done();
    }
    if (reservations.size() <= max_small_reservation) {
      counters_.submit(client, {reservations, kernel, std::move(done)});
    } else {
      reserve_in_parts(client, reservations, kernel, std::move(done));
    }
  }

  void find(ClientId client, Imsi imsi, Done<Subscriber> done) override {
    const auto query = [=](Session& db) { return postgres::find(db, imsi, Keys::sealed); };
    lookups_.ask(client, query, std::move(done));
  }

  void find_with_keys(ClientId client, Imsi imsi, Done<Subscriber> done) override {
    const auto query = [=](Session& db) { return postgres::find(db, imsi, Keys::open); };
    lookups_.ask(client, query, std::move(done));
  }

  void list(ClientId client, auc::PageQuery page, Done<auc::Page> done) override {
    const auto query = [=, this](Session& db) { return postgres::list(database_, db, page); };
    scans_.ask(client, query, std::move(done));
  }

  void find_impi(ClientId client, std::string_view impi, Done<std::optional<Imsi>> done) override {
    const auto query = [impi = std::string(impi)](Session& db) {
      return postgres::find_impi(db, impi);
    };
    lookups_.ask(client, query, std::move(done));
  }

  void find_impu(ClientId client, std::string impu, Done<Subscriber> done) override {
    const auto query = [=](Session& db) { return postgres::find_impu(db, impu); };
    lookups_.ask(client, query, std::move(done));
  }

  void find_sharers(ClientId client, std::vector<auc::ExclusiveValue> values,
                    Done<std::vector<auc::Sharer>> done) override {
    auto query = [values = std::move(values)](Session& db) {
      return postgres::find_sharers(db, values);
    };
    lookups_.ask(client, std::move(query), std::move(done));
  }

  void create(std::vector<Subscriber> subscribers, auc::Force force, Done<> done) override {
    auto work = [force, all = std::move(subscribers)](Editor& editor) mutable {
      return editor.create(std::move(all), force);
    };
    edit(std::move(work), std::move(done));
  }

  void update(Imsi imsi, Edit change, auc::Force force, Done<auc::Updated> done) override {
    edit([=](Editor& editor) { return editor.update(imsi, catching(change), force); },
         std::move(done));
  }

  void remove(Imsi imsi, Check check, Done<> done) override {
    edit([=](Editor& editor) { return editor.remove(imsi, catching(check)); }, std::move(done));
  }

  void update_registrations(ClientId client, Imsi imsi, RegistrationEdit edit,
                            Done<auc::RegistrationChange> done) override {
    registrations_.submit(client, {imsi, catching(std::move(edit)), std::move(done)});
  }

  void watch_edits(EditWatcher watcher) override {
    const std::lock_guard lock(watcher_mutex_);
    edit_watcher_ = std::move(watcher);
  }

  bool relay(const auc::Notice& notice) override {
    relays_.submit(auc::the_server, {notice});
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
    return begin_transaction(database_, client_cache_, on_edit());
  }

  void update_clients(ClientsEdit edit, Done<> done) override {
    const auto work = [=](Session& db) { return postgres::update_clients(db, catching(edit)); };
    change(lookups_, work, std::move(done));
  }

  void list_clients(Done<std::vector<Client>> done) override {
    lookups_.ask(auc::the_server, read_clients, std::move(done));
  }

  void watch_clients(ClientWatcher watcher) override { client_cache_.watch(std::move(watcher)); }

  void update_home_network(HomeNetworkEdit edit, Done<> done) override {
    const auto work = [=](Session& db) {
      return postgres::update_home_network(db, catching(edit));
    };
    change(lookups_, work, std::move(done));
  }

  void remove_profile(std::string name, Done<> done) override {
    edit([=](Editor& editor) { return editor.remove_profile(name); }, std::move(done));
  }

  void watch_home_network(HomeNetworkWatcher watcher) override {
    client_cache_.watch_home_network(std::move(watcher));
  }

  Result<> health() const override {
    return database_.is_usable() ? Result<>() : auc::fail(store_unavailable());
  }
  std::size_t subscriber_count() const override { return client_cache_.subscriber_count(); }
  auc::RegistrationCounts registration_counts() const override {
    return client_cache_.registration_counts();
  }
  auc::Amf usual_amf() const override { return client_cache_.usual_amf(); }
  const auc::LatencyHistogram& sync_latency() const override { return sync_latency_; }

 private:
  static constexpr std::size_t max_small_reservation = 64;
  // A commit of this many counters keeps their rows locked for a few milliseconds.
  static constexpr std::size_t reservations_in_a_commit = 500;
  // While other clients may want those rows, a commit locks them for about a millisecond.
  static constexpr std::size_t reservations_in_a_shared_commit = 64;

  // The parts go one after the other, because a reservation may depend on an earlier resync.
  void reserve_in_parts(ClientId client, std::span<auc::SqnReservation> reservations,
                        milenage::Kernel kernel, std::function<void()> done) {
    const std::size_t most =
        database_.is_shared() ? reservations_in_a_shared_commit : reservations_in_a_commit;
    const auto part = reservations.first(std::min(reservations.size(), most));
    auto next = [=, this, rest = reservations.subspan(part.size()),
                 done = std::move(done)]() mutable {
      const auto is_unavailable = [](const auc::SqnReservation& each) {
        return each.error && each.error->code == auc::Code::unavailable;
      };
      if (rest.empty() || std::ranges::any_of(part, is_unavailable)) {
        fail_reservations(rest);
        done();
      } else {
        reserve_in_parts(client, rest, kernel, std::move(done));
      }
    };
    bulk_counters_.submit(client, {part, kernel, std::move(next)});
  }

  // Runs `work` and then refreshes the client cache, so that this node sees its own change before
  // it acknowledges it.
  template <class T>
  void change(TaskPool& pool, auto work, Done<T> done) {
    pool.ask(
        auc::the_server,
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
      Editor editor(database_, db, on_edit());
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

  // Withdrawals go through `registrations_`, as updates that change nothing. The watcher is
  // therefore called after the `done` of the updates that made those registrations, and is not told
  // of one that has been made again while the withdrawal waited.
  EditWatcher on_edit() {
    return [this](const auc::EditedRegistrations& edited) {
      auto tell = [this, edit = edited](const Result<auc::RegistrationChange>& now) mutable {
        std::erase_if(edit.old.registrations.entries, [&](const auc::Registration& each) {
          return now && now->before.is_at(each.node, each);
        });
        const std::lock_guard lock(watcher_mutex_);
        edit_watcher_(edit);
      };
      update_registrations(
          auc::the_server, edited.old.imsi, [](Subscriber& /*unchanged*/) { return Result<>(); },
          std::move(tell));
    };
  }

  void clean_up() {
    if (!is_sweeping_.exchange(true)) {
      scans_.submit(auc::the_server, {[this](Session& db) {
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
  EditWatcher edit_watcher_ = [](const auc::EditedRegistrations&) {};
  std::atomic<bool> is_sweeping_ = false;
  std::atomic<bool> is_recovering_import_ = false;

  // A few reservations are served soonest by a single commit. A large number are split between two
  // threads, so that one can run while the other waits for the disk. Large requests have a pool of
  // their own, so that a single vector never waits for their commits.
  static constexpr PoolOptions for_counters{
      .threads = 2, .max_batch_weight = reservations_in_a_commit, .extra_thread_weight = 256};
  static constexpr PoolOptions for_bulk_counters{
      .threads = 2,
      .max_batch_weight = reservations_in_a_commit,
      .extra_thread_weight = 256,
      .max_shared_batch_weight = reservations_in_a_shared_commit};
  WorkerPool<ReserveJob> counters_{database_, for_counters,
                                   std::bind_front(&PostgresStore::timed_reserve, this)};
  WorkerPool<ReserveJob> bulk_counters_{database_, for_bulk_counters,
                                        std::bind_front(&PostgresStore::timed_reserve, this)};
  WorkerPool<Relay::Job> relays_{database_,
                                 {.max_batch_weight = 256, .has_deadline = false},
                                 std::bind_front(&Relay::send, &relay_)};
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
