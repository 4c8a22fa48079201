#include "storage/sim_files/import_queue.hpp"

#include "auc/base/heap.hpp"
#include "auc/base/log.hpp"
#include "auc/base/priority.hpp"

namespace quintet::sims {
namespace {

// The limit allows one file of the largest size, and some small files besides.
constexpr std::size_t max_waiting_bytes = max_file_bytes + (64 << 20);
constexpr std::size_t large_file_bytes = 1 << 20;

}  // namespace

ImportQueue::ImportQueue(auc::Services& services)
    : services_(services), budget_(max_waiting_bytes) {}

ImportQueue::~ImportQueue() {
  cancel();
  join();
}

void ImportQueue::join() {
  thread_.stop();
}

auc::Result<auc::Budget::Share> ImportQueue::reserve(std::size_t bytes) {
  if (auc::Budget::Share share = budget_.take(bytes)) {
    return share;
  }
  return auc::fail({auc::Code::unavailable, "another large import is in progress; wait for its end",
                    std::chrono::seconds(5)});
}

std::function<auc::Result<>()> ImportQueue::check_for(auc::Executor& executor) {
  return [this, &executor]() -> auc::Result<> {
    if (!executor.is_current()) {
      auc::give_way_to_event_loops();
    }
    if (is_cancelled_) {
      return fail(auc::Code::unavailable, "the server is stopping, so nothing was changed");
    }
    return executor.has_hung_up() ? auc::fail(auc::caller_has_hung_up()) : auc::Result<>();
  };
}

void ImportQueue::become_idle() {
  progress_.phase = Progress::Phase::idle;
  progress_.fraction = 0;
}

void ImportQueue::submit(auc::Requester who, auc::BulkEdit edit, auc::Done<auc::BulkOutcome> done) {
  edit.check_wanted = check_for(who.executor);
  if (fails(edit.check_wanted(), done)) {
    return;
  }
  thread_.submit(auc::the_server, [this, who, edit = std::move(edit),
                                   done = resume_on(who.executor, std::move(done))]() mutable {
    auc::Result<auc::BulkOutcome> outcome =
        fail(auc::Code::unavailable, "the edit failed; the server's log has the cause");
    try {
      outcome = services_.subscribers.edit_many(who, edit, progress_);
    } catch (const std::exception& fault) {
      log::error("a bulk edit failed: {}", fault.what());
    }
    become_idle();
    done(std::move(outcome));
  });
}

void ImportQueue::submit(auc::Requester who, std::string file, Options options,
                         std::function<void(Outcome)> done) {
  options.check_wanted = check_for(who.executor);
  if (const auc::Result<> wanted = options.check_wanted(); !wanted) {
    done(tl::unexpected(Refusal(wanted.error())));
    return;
  }
  thread_.submit(auc::the_server, [this, who, file = std::move(file), options = std::move(options),
                                   done = resume_on(who.executor, std::move(done))]() mutable {
    const bool is_large = file.size() > large_file_bytes;
    Outcome outcome = run(who, std::move(file), options);
    become_idle();
    done(std::move(outcome));
    if (is_large) {
      auc::return_freed_memory();
    }
  });
}

Outcome ImportQueue::run(const auc::Requester& who, std::string file, const Options& options) {
  try {
    return import_file(services_, who, std::move(file), options, progress_);
  } catch (const std::exception& fault) {
    log::error("an import failed: {}", fault.what());
    return tl::unexpected(
        Refusal({auc::Code::unavailable, "the import failed; the server's log has the cause"}));
  }
}

}  // namespace quintet::sims
