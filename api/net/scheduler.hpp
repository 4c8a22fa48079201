// Shares the time of one event loop fairly among those who want it.
//
// All work for a connection runs as a task of its account: TLS handshakes, parsing, refusals,
// vectors and writes alike. The scheduler times each task, and always goes on with the account that
// has used the least time (start-time fair queueing). The accounts form a tree:
//
//     the loop -+- each client, however many connections it has
//               +- the peers at one address, which chose their own names -+- each peer
//               +- all strangers together -+- each address
//
// So a client that asks for little is served at once, and a flood gets only what the others leave.
// No protocol can opt out, because a connection has no other way to run. A task cannot be
// interrupted, though, so a long job must be cut into pieces, or run on another thread and be
// charged afterwards, as a TLS handshake is. The strangers are made to rest after the tasks of an
// address that only costs time.
#pragma once

#include <atomic>
#include <deque>
#include <map>
#include <memory>
#include <queue>
#include <variant>

#include "api/net/endpoint.hpp"
#include "auc/base/executor.hpp"
#include "auc/base/fair_queue.hpp"

namespace quintet::net {

using auc::Clock;

/// Whose time it is: that of a stranger at this address, a client's, or that of a peer which has
/// made its own client.
using PeerAt = std::pair<Address, auc::ClientId>;
using Party = std::variant<Address, auc::ClientId, PeerAt>;

/// Accepting a connection is charged to the strangers, but to no address.
inline const Party listener = Address();

/// Only its loop's thread may use it.
class Scheduler {
 public:
  /// Tasks run for this long before the loop looks at its sockets again. The shorter time applies
  /// while several accounts are active, and is about what one of them adds to another's latency.
  static constexpr std::chrono::microseconds shared_slice{20};
  static constexpr std::chrono::microseconds sole_slice{250};

  using Task = std::function<void()>;
  enum class Priority { ordinary, low };
  struct Account;

  using Now = Clock::time_point (*)();
  explicit Scheduler(
      auc::Executor& loop, Now now = [] { return Clock::now(); });
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;
  ~Scheduler();

  auc::Executor& loop() const { return loop_; }
  std::shared_ptr<Account> account_of(const Party& party);
  /// An account's tasks of one priority run in order. While it has both kinds, those of low
  /// priority get a third of its time.
  void add(Account& account, Priority priority, Task task);
  /// Notes that one of a stranger's connections has turned out to be a client's.
  static void note_identification(Account& stranger);

  /// Adds work that another thread has done to the cost of the running task.
  void add_to_cost(Clock::duration time) { added_cost_ += time; }

  bool is_running() const { return is_running_; }
  /// The time at which the running task began, which is cheaper to get than the present time.
  Clock::time_point recent_time() const { return is_running_ ? task_start_ : now_(); }
  bool is_slice_over() const { return now_() >= slice_end_; }

 private:
  /// The accounts with tasks at one level of the tree.
  class Level {
   public:
    bool empty() const { return waiting_.empty(); }
    void wake(Account& account);
    Account& take_next();
    void put_back(Account& account, Clock::duration used, bool has_tasks);

   private:
    using Entry = std::tuple<Clock::duration, std::uint64_t, Account*>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> waiting_;
    std::uint64_t entries_ = 0;  // It makes accounts that have used the same time go in order.
    Clock::duration virtual_time_{};
  };

  void post_slice(bool polls_first);
  void run_slice();
  void run_task(Clock::time_point slice_start, Clock::time_point& now);
  Clock::duration rest_after(Account& account, Priority priority, Clock::duration used,
                             Clock::time_point now);
  void rest_strangers(Clock::duration time);

  auc::Executor& loop_;
  const Now now_;
  std::map<Party, std::shared_ptr<Account>> accounts_;
  std::map<Address, std::shared_ptr<Account>> peer_groups_;
  std::size_t accounts_after_sweep_ = 0;
  Level top_;
  const std::shared_ptr<Account> strangers_;
  Clock::duration rest_owed_{};
  Clock::time_point last_clients_task_;

  bool is_slice_posted_ = false;
  bool is_running_ = false;
  Clock::time_point slice_end_;
  Clock::time_point task_start_;
  Clock::duration added_cost_{};
  const Account* last_account_ = nullptr;
  Clock::time_point last_switch_;
};

/// The executor of one connection, which runs its work as tasks of its party's account.
class FairExecutor final : public auc::Executor, public std::enable_shared_from_this<FairExecutor> {
 public:
  FairExecutor(Scheduler& scheduler, Party party)
      : scheduler_(scheduler), party_(std::move(party)) {}
  /// Makes an executor for one of a connection's concurrent requests. It can hang up by itself, and
  /// also does when `parent` does.
  explicit FairExecutor(std::shared_ptr<const FairExecutor> parent)
      : scheduler_(parent->scheduler_), party_(parent->party_), parent_(std::move(parent)) {}

  /// The event loop itself, whose work is charged to nobody.
  auc::Executor& loop() const { return scheduler_.loop(); }
  /// Charges later work to another party. Only the loop's thread may call it.
  void charge_to(const Party& party);
  /// Charges later work to the party that the parent is charged to now.
  void charge_like_parent();
  /// Charges the party for work that another thread has done. Any thread may call it.
  void charge(Clock::duration time);
  /// It is exact enough for a deadline. Only the loop's thread may call it.
  Clock::time_point recent_time() const { return scheduler_.recent_time(); }
  void hang_up() { has_hung_up_ = true; }

  bool is_current() override { return loop().is_current() && scheduler_.is_running(); }
  void post(std::function<void()> work) override {
    add(Scheduler::Priority::ordinary, std::move(work));
  }
  void post_low_priority(std::function<void()> work) override {
    add(Scheduler::Priority::low, std::move(work));
  }
  void after(Clock::duration time, std::function<void()> work) override;
  bool should_yield() const override { return scheduler_.is_slice_over(); }
  bool has_hung_up() const override { return has_hung_up_ || (parent_ && parent_->has_hung_up_); }

 private:
  void add(Scheduler::Priority priority, Scheduler::Task task);

  Scheduler& scheduler_;
  Party party_;
  const std::shared_ptr<const FairExecutor> parent_;
  std::shared_ptr<Scheduler::Account> account_;  // It is looked up on the loop's own thread.
  std::atomic<bool> has_hung_up_ = false;
};

}  // namespace quintet::net
