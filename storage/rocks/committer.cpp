#include "storage/rocks/committer.hpp"

#include <utility>

#include "auc/base/log.hpp"
#include "auc/base/priority.hpp"

namespace quintet::storage {
namespace {

// Staging this many takes a few milliseconds, which is what a flood adds to the wait for a commit.
constexpr std::size_t max_clients_jobs = 256;
constexpr std::chrono::seconds idle_time{1};

void finish(const Committer::Job& job, bool durable) {
  if (job.finish) {
    job.finish(durable);
  }
}

// Only the jobs of clients can come in a flood.
void give_way_after(const Committer::Job& job) {
  if (job.client) {
    auc::give_way_to_event_loops();
  }
}

}  // namespace

Committer::Committer(RocksState& state, std::function<void()> on_committed,
                     std::function<void()> on_finished)
    : state_(state), on_committed_(std::move(on_committed)), on_finished_(std::move(on_finished)) {
  on_committed_();
  thread_ = std::thread([this] { run(); });
}

void Committer::submit(Job job) {
  std::unique_lock lock(mutex_);
  if (stopping_ || !healthy_) {
    lock.unlock();
    finish(job, false);
    return;
  }
  if (const std::optional<auc::ClientId> client = job.client) {
    clients_jobs_.push(*client, std::move(job));
  } else {
    (holding_ && job.is_edit ? held_ : queue_).push_back(std::move(job));
  }
  wake_.notify_one();
}

void Committer::hold_edits() {
  std::unique_lock lock(mutex_);
  released_.wait(lock, [&] { return !holding_; });
  holding_ = true;
}

void Committer::release_edits() {
  const std::lock_guard lock(mutex_);
  holding_ = false;
  std::ranges::move(std::exchange(held_, {}), std::back_inserter(queue_));
  wake_.notify_one();
  released_.notify_one();
}

bool Committer::stop() {
  if (thread_.joinable()) {
    {
      const std::lock_guard lock(mutex_);
      stopping_ = true;
      wake_.notify_one();
    }
    thread_.join();
  }
  return healthy_;
}

void Committer::run() {
  auc::set_thread_priority(auc::ThreadPriority::reduced);
  for (bool stopping = false; !stopping;) {
    std::unique_lock lock(mutex_);
    const auto has_work = [&] { return stopping_ || !queue_.empty() || !clients_jobs_.empty(); };
    if (!healthy_) {
      wake_.wait_for(lock, state_.options().reopen_interval, has_work);
    } else if (state_.has_memory_to_free()) {
      wake_.wait_for(lock, idle_time, has_work);
    } else {
      wake_.wait(lock, has_work);
    }
    std::vector<Job> jobs = std::exchange(queue_, {});
    for (std::size_t i = 0; i < max_clients_jobs && !clients_jobs_.empty(); ++i) {
      jobs.push_back(clients_jobs_.pop());
    }
    stopping = stopping_ && clients_jobs_.empty();
    lock.unlock();

    if (!jobs.empty()) {
      commit(std::move(jobs));
    } else if (!healthy_ && !stopping) {
      reopen();
    } else if (!stopping) {
      attempt([&] { state_.free_memory(); });
    }
  }
  if (healthy_) {
    attempt([&] { state_.close(); });
  }
}

void Committer::commit(std::vector<Job> jobs) {
  const bool durable = healthy_ && attempt([&] {
                         for (const Job& job : jobs) {
                           job.stage();
                           give_way_after(job);
                         }
                         state_.commit();
                         on_committed_();
                       });
  for (Job& queued : jobs) {
    const Job job = std::move(queued);  // Freeing all the jobs at once would take long.
    finish(job, durable);
    give_way_after(job);
  }
  on_finished_();
}

void Committer::reopen() {
  attempt([&] {
    state_.open();
    on_committed_();
    healthy_ = true;
    last_fault_.clear();
    log::info("the store is open again");
  });
}

bool Committer::attempt(const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const std::exception& fault) {
    healthy_ = false;
    state_.abandon();
    // The generation increases only after `abandon` has closed the live table. A thread that reads
    // the higher value therefore cannot go on to reserve SQNs in the old table.
    ++generation_;
    // A fault is logged only when its cause changes. Each attempt's message names a different file,
    // so only the text after the last colon is compared.
    const std::string_view message = fault.what();
    if (const auto cause = message.substr(message.rfind(':') + 1); cause != last_fault_) {
      last_fault_ = cause;
      log::error("the store failed, and nothing is served until it opens again: {}", message);
    }
    return false;
  }
}

}  // namespace quintet::storage
