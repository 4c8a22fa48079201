#include "api/net/scheduler.hpp"

#include <utility>

namespace quintet::net {
namespace {

using namespace std::chrono_literals;

// An account that was idle starts this far ahead of the others, so that a request which takes a few
// tasks is not made to wait between them.
constexpr Clock::duration head_start = 100us;
// The loop counts as shared for this long after it has gone from one account to another.
constexpr Clock::duration sharing_lasts = 200ms;
// A stall of the machine must not cost the task that it hits more than this.
constexpr Clock::duration longest_charge = 20ms;
// After an address has used this much time without naming a client, the strangers rest for a
// multiple of the time that it takes. Most requests of a client then find the loop idle.
constexpr Clock::duration longest_anonymous_time = 50ms;
constexpr int rest_factor = 3;
// The strangers rest this much longer after each piece of long work. Sending part of a file starts
// TCP timers that no task is charged for, and Linux runs all those of one tick without a break.
constexpr Clock::duration rest_per_piece = 100us;
constexpr Clock::duration shortest_rest = 500us;

}  // namespace

struct Scheduler::Account {
  bool has_tasks() const { return !ordinary.empty() || !low_priority.empty(); }

  Priority next_priority() const {
    const bool is_due = !low_priority.empty() && low_priority_credit > Clock::duration::zero();
    return is_due || ordinary.empty() ? Priority::low : Priority::ordinary;
  }

  std::deque<Task>& tasks(Priority priority) {
    return priority == Priority::low ? low_priority : ordinary;
  }

  void count(Priority priority, Clock::duration time) {
    low_priority_credit += priority == Priority::low ? -time : time / 2;
    const Clock::duration most = low_priority.empty() ? -head_start : head_start;
    low_priority_credit = std::clamp<Clock::duration>(low_priority_credit, -4 * head_start, most);
  }

  // A group has members in place of tasks.
  std::shared_ptr<Account> group;
  Level members;

  bool is_listener = false;
  bool is_active = false;  // It is waiting in its level, running or resting.
  Clock::duration used{};
  Clock::duration anonymous_time{};
  Clock::duration low_priority_credit = -head_start;
  std::deque<Task> ordinary;
  std::deque<Task> low_priority;
};

void Scheduler::Level::wake(Account& account) {
  if (!std::exchange(account.is_active, true)) {
    account.used = std::max(account.used, virtual_time_ - head_start);
    waiting_.emplace(account.used, ++entries_, &account);
  }
}

Scheduler::Account& Scheduler::Level::take_next() {
  Account& account = *std::get<Account*>(waiting_.top());
  waiting_.pop();
  virtual_time_ = std::max(virtual_time_, account.used);
  return account;
}

void Scheduler::Level::put_back(Account& account, Clock::duration used, bool has_tasks) {
  account.used += used;
  account.is_active = has_tasks;
  if (has_tasks) {
    waiting_.emplace(account.used, ++entries_, &account);
  }
}

Scheduler::Scheduler(auc::Executor& loop, Now now)
    : loop_(loop), now_(now), strangers_(std::make_shared<Account>()) {}

// A task owns its connection, which owns the task's account.
Scheduler::~Scheduler() {
  for (const auto& [party, account] : accounts_) {
    account->ordinary.clear();
    account->low_priority.clear();
  }
}

std::shared_ptr<Scheduler::Account> Scheduler::account_of(const Party& party) {
  if (accounts_.size() > 2 * accounts_after_sweep_ + 64) {
    const auto is_unused = [](const auto& each) {
      return each.second.use_count() == 1 && !each.second->is_active;
    };
    std::erase_if(accounts_, is_unused);
    std::erase_if(peer_groups_, is_unused);
    accounts_after_sweep_ = accounts_.size();
  }
  std::shared_ptr<Account>& account = accounts_[party];
  if (!account) {
    account = std::make_shared<Account>();
    if (const auto* const peer = std::get_if<PeerAt>(&party)) {
      account->group =
          peer_groups_.try_emplace(peer->first, std::make_shared<Account>()).first->second;
    } else if (std::holds_alternative<Address>(party)) {
      account->group = strangers_;
      account->is_listener = party == listener;
    }
  }
  return account;
}

void Scheduler::add(Account& account, Priority priority, Task task) {
  account.tasks(priority).push_back(std::move(task));
  if (account.group) {
    account.group->members.wake(account);
  }
  top_.wake(account.group ? *account.group : account);
  if (!is_running_ && !top_.empty()) {
    post_slice(false);
  }
}

void Scheduler::note_identification(Account& stranger) {
  stranger.anonymous_time = {};
}

// Asio polls the sockets once in each round of posted handlers, and runs what it finds after them.
// So a slice is posted twice, to let the requests that came during the last one join their queues.
void Scheduler::post_slice(bool polls_first) {
  if (std::exchange(is_slice_posted_, true)) {
    return;
  }
  const auto run = [this] { run_slice(); };
  if (polls_first) {
    loop_.post([this, run] { loop_.post(run); });
  } else {
    loop_.post(run);
  }
}

void Scheduler::run_slice() {
  const auto finish = [&] {
    is_running_ = is_slice_posted_ = false;
    if (!top_.empty()) {
      post_slice(true);
    }
  };
  is_running_ = true;
  const Clock::time_point start = now_();
  Clock::time_point now = start;
  try {
    do {
      run_task(start, now);
    } while (!top_.empty() && now < slice_end_);
  } catch (...) {
    finish();
    throw;
  }
  finish();
}

void Scheduler::run_task(Clock::time_point slice_start, Clock::time_point& now) {
  Account& first = top_.take_next();
  Account& account = first.members.empty() ? first : first.members.take_next();
  if (std::exchange(last_account_, &account) != &account) {
    last_switch_ = now;
  }
  slice_end_ = slice_start + (now < last_switch_ + sharing_lasts ? shared_slice : sole_slice);
  task_start_ = now;

  const Priority priority = account.next_priority();
  const auto charge = [&, start = now] {
    now = now_();
    const Clock::duration used =
        std::min(now - start + std::exchange(added_cost_, {}), longest_charge);
    account.count(priority, used);
    if (account.group) {
      first.members.put_back(account, used, account.has_tasks());
    }
    if (const Clock::duration rest = rest_after(account, priority, used, now); rest > 0us) {
      rest_strangers(rest);
    } else {
      top_.put_back(first, used, first.has_tasks() || !first.members.empty());
    }
  };
  try {
    const Task task = std::move(account.tasks(priority).front());
    account.tasks(priority).pop_front();
    task();
  } catch (...) {
    charge();
    throw;
  }
  charge();
}

Clock::duration Scheduler::rest_after(Account& account, Priority priority, Clock::duration used,
                                      Clock::time_point now) {
  if (account.group != strangers_) {
    last_clients_task_ = now;
    return {};
  }
  account.anonymous_time += account.is_listener ? 0us : used;
  if (account.anonymous_time > longest_anonymous_time && now < last_clients_task_ + sharing_lasts) {
    rest_owed_ += rest_factor * used + (priority == Priority::low ? rest_per_piece : 0us);
  }
  return rest_owed_ < shortest_rest ? Clock::duration() : std::exchange(rest_owed_, {});
}

void Scheduler::rest_strangers(Clock::duration time) {
  loop_.after(time, [this] {
    strangers_->is_active = false;
    if (!strangers_->members.empty()) {
      top_.wake(*strangers_);
      post_slice(false);
    }
  });
}

void FairExecutor::charge_to(const Party& party) {
  if (account_ && !std::holds_alternative<Address>(party)) {
    Scheduler::note_identification(*account_);
  }
  party_ = party;
  account_.reset();
}

void FairExecutor::charge_like_parent() {
  party_ = parent_->party_;
  account_ = parent_->account_;
}

void FairExecutor::charge(Clock::duration time) {
  post([&scheduler = scheduler_, time] { scheduler.add_to_cost(time); });
}

void FairExecutor::after(Clock::duration time, std::function<void()> work) {
  loop().after(time, [self = shared_from_this(), work = std::move(work)]() mutable {
    self->post(std::move(work));
  });
}

void FairExecutor::add(Scheduler::Priority priority, Scheduler::Task task) {
  if (!loop().is_current()) {
    return loop().post([self = shared_from_this(), priority, task = std::move(task)]() mutable {
      self->add(priority, std::move(task));
    });
  }
  if (!account_) {
    account_ = scheduler_.account_of(party_);
  }
  scheduler_.add(*account_, priority, std::move(task));
}

}  // namespace quintet::net
