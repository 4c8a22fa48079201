// A bounded queue of jobs for each client, and the threads that serve those queues in rotation.
// Each thread has a connection of its own.
//
// Quintet cannot schedule the work inside the database. So while several clients use it, one client
// starts batches on at most half of a pool's threads. That leaves connections and CPU time for the
// others.
#pragma once

#include <condition_variable>
#include <set>
#include <thread>

#include "auc/store/store.hpp"
#include "storage/common/store_rules.hpp"
#include "storage/postgres/database.hpp"

namespace quintet::storage::postgres {

struct PoolOptions {
  unsigned threads = 1;
  /// A thread takes queued jobs as one batch until their total weight reaches this.
  std::size_t max_batch_weight = 1;
  /// While one thread is busy, another starts only once this much weight is queued.
  std::size_t extra_thread_weight = 1;
  /// If this is set, then while several clients use the database it replaces `max_batch_weight`,
  /// and any job may start another thread.
  std::optional<std::size_t> max_shared_batch_weight;
  /// Whether a job fails once it has been queued for longer than Connection::io_timeout.
  bool has_deadline = true;
};

/// A Job has a `weight()` above 0, and a `finish(bool succeeded)` that is called exactly once.
/// `finish` runs on a worker thread, or within `submit` if the job is refused at once. Any thread
/// may call `submit`.
template <class Job>
class WorkerPool {
 public:
  using Work = std::function<void(Session&, std::span<Job>)>;

  WorkerPool(Database& database, PoolOptions options, Work work)
      : database_(database), options_(options), work_(std::move(work)) {
    for (unsigned i = 0; i < options.threads; ++i) {
      threads_.emplace_back([this] { serve(); });
    }
  }
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  ~WorkerPool() { stop(); }

  void submit(auc::ClientId client, Job job) {
    std::unique_lock lock(mutex_);
    const std::size_t most = client == auc::the_server ? max_own_jobs : max_jobs_of_a_client;
    const bool is_refused =
        is_stopping_ || queue_.size_of(client) >= most || !database_.is_usable();
    if (is_refused) {
      lock.unlock();
      return job.finish(false);
    }
    waiting_weight_ += job.weight();
    const Clock::time_point now = Clock::now();
    database_.note_job_of(client, now);
    queue_.push(client, {std::move(job), now});
    if (needs_a_thread()) {
      lock.unlock();
      wake_.notify_one();
    }
  }

  /// Finishes the queued jobs and joins the threads. Later jobs are refused.
  void stop() {
    {
      const std::lock_guard lock(mutex_);
      is_stopping_ = true;
    }
    wake_.notify_all();
    threads_.clear();
  }

 private:
  static constexpr std::size_t max_jobs_of_a_client = 16'384;
  // One import can end the registrations of very many subscribers, and each is a job.
  static constexpr std::size_t max_own_jobs = 1'000'000;

  struct Waiting {
    Job job;
    Clock::time_point since;
  };

  struct Batch {
    std::vector<Job> jobs;
    auc::ClientId client = auc::the_server;  // The batch counts as that of its first job's client.
    bool is_late = false;
  };

  void serve() {
    std::unique_ptr<Session> session;
    for (Batch batch; take(batch); batch.jobs.clear()) {
      if (session && (session->generation != database_.generation() || !session->is_open())) {
        session.reset();
      }
      const auto work = [&](Session& db) { work_(db, batch.jobs); };
      const bool succeeded =
          !batch.is_late && database_.is_usable() && database_.attempt(session, work);
      for (Job& job : batch.jobs) {
        job.finish(succeeded);
      }
    }
  }

  bool has_small_batches() const {
    return options_.max_shared_batch_weight && database_.is_shared();
  }

  std::size_t max_batch_weight() const {
    return has_small_batches() ? *options_.max_shared_batch_weight : options_.max_batch_weight;
  }

  // The caller of these two must hold `mutex_`. If they return true, the first job may start.
  bool bring_a_job_forward() {
    return queue_.skip_to([&](auc::ClientId client) {
      return is_stopping_ || 2 * running_.count(client) < options_.threads ||
             !database_.is_shared();
    });
  }

  bool needs_a_thread() {
    const bool are_all_idle = idle_threads_ == options_.threads;
    return waiting_weight_ >=
               (are_all_idle || has_small_batches() ? 1 : options_.extra_thread_weight) &&
           bring_a_job_forward();
  }

  // Waits for work, and replaces the finished batch by the next. A job that is past its deadline is
  // taken alone, so that no other job fails with it. It returns false once the pool is stopping and
  // the queue is empty.
  bool take(Batch& batch) {
    std::unique_lock lock(mutex_);
    if (batch.client != auc::the_server) {
      running_.erase(running_.find(batch.client));
    }
    ++idle_threads_;
    wake_.wait(lock, [&] { return is_stopping_ || needs_a_thread(); });
    --idle_threads_;
    if (queue_.empty()) {
      return false;
    }
    batch.client = queue_.front_client();
    batch.is_late =
        options_.has_deadline && Clock::now() > queue_.front().since + Connection::io_timeout;
    const std::size_t most = batch.is_late ? 1 : max_batch_weight();
    for (std::size_t weight = 0; weight == 0 || (weight < most && bring_a_job_forward());) {
      weight += batch.jobs.emplace_back(queue_.pop().job).weight();
      waiting_weight_ -= batch.jobs.back().weight();
    }
    if (batch.client != auc::the_server) {
      running_.insert(batch.client);
    }
    // The end of this thread's last batch may have made room for a job that it has not taken.
    if (idle_threads_ > 0 && needs_a_thread()) {
      wake_.notify_one();
    }
    return true;
  }

  Database& database_;
  const PoolOptions options_;
  const Work work_;
  std::mutex mutex_;
  std::condition_variable wake_;
  auc::FairQueue<Waiting> queue_;
  std::multiset<auc::ClientId> running_;  // It leaves out the server's own batches.
  std::size_t waiting_weight_ = 0;
  unsigned idle_threads_ = 0;
  bool is_stopping_ = false;
  std::vector<std::jthread> threads_;
};

struct Task {
  std::function<void(Session&)> work;
  std::function<void(bool succeeded)> finish;

  static std::size_t weight() { return 1; }
};

/// A pool for independent tasks, which are not batched: each thread runs one at a time.
class TaskPool : public WorkerPool<Task> {
 public:
  TaskPool(Database& database, PoolOptions options)
      : WorkerPool(database, options,
                   [](Session& db, std::span<Task> tasks) { tasks.front().work(db); }) {}

  /// Runs `query(session)` on a worker thread and passes its result to `done`, or `unavailable` if
  /// it could not be run or threw.
  template <class T>
  void ask(auc::ClientId client, auto query, auc::Done<T> done) {
    auto result = std::make_shared<auc::Result<T>>();
    submit(client,
           {[result, query = std::move(query)](Session& db) mutable { *result = query(db); },
            [result, done = std::move(done)](bool succeeded) {
              done(succeeded ? std::move(*result) : auc::fail(store_unavailable()));
            }});
  }
};

}  // namespace quintet::storage::postgres
