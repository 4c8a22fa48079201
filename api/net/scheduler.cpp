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

  bool is_stranger = false;
  bool is_active = false;  // It is waiting in its level, or running.
  Clock::duration used{};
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
    : loop_(loop), now_(now), all_strangers_(std::make_unique<Account>()) {}

// A task owns its connection, which owns the task's account.
Scheduler::~Scheduler() {
  for (const auto& [party, account] : accounts_) {
    account->ordinary.clear();
    account->low_priority.clear();
  }
}

std::shared_ptr<Scheduler::Account> Scheduler::account_of(const Party& party) {
  if (accounts_.size() > 2 * accounts_after_sweep_ + 64) {
    std::erase_if(accounts_, [](const auto& each) {
      return each.second.use_count() == 1 && !each.second->is_active;
    });
    accounts_after_sweep_ = accounts_.size();
  }
  std::shared_ptr<Account>& account = accounts_[party];
  if (!account) {
    account = std::make_shared<Account>();
    account->is_stranger = std::holds_alternative<Address>(party);
  }
  return account;
}

void Scheduler::add(Account& account, Priority priority, Task task) {
  account.tasks(priority).push_back(std::move(task));
  if (account.is_stranger) {
    strangers_.wake(account);
  }
  top_.wake(account.is_stranger ? *all_strangers_ : account);
  if (!is_running_) {
    post_slice(false);
  }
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
  Account& account = &first == all_strangers_.get() ? strangers_.take_next() : first;
  if (std::exchange(last_account_, &account) != &account) {
    last_switch_ = now;
  }
  slice_end_ = slice_start + (now < last_switch_ + sharing_lasts ? shared_slice : sole_slice);

  const Priority priority = account.next_priority();
  const auto charge = [&, start = now] {
    now = now_();
    const Clock::duration used = std::min(now - start, longest_charge);
    account.count(priority, used);
    if (account.is_stranger) {
      strangers_.put_back(account, used, account.has_tasks());
    }
    top_.put_back(first, used, account.is_stranger ? !strangers_.empty() : account.has_tasks());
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

void FairExecutor::charge_to(const Party& party) {
  party_ = party;
  account_.reset();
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
