#pragma once

#include <functional>

#include "auc/base/clock.hpp"

namespace quintet::auc {

/// A thread that work can be handed to. In the server each connection has an executor of its own,
/// which charges the time of that work to whoever is at the other end.
class Executor {
 public:
  virtual ~Executor() = default;

  /// Runs `work` on that thread: at once if called there, and otherwise soon.
  void dispatch(auto work) {
    if (is_current()) {
      work();
    } else {
      post(std::move(work));
    }
  }

  virtual bool is_current() = 0;
  virtual void post(std::function<void()> work) = 0;
  /// Queues one piece of a long job. Such pieces run in order, and the same caller's other work
  /// runs between them.
  virtual void post_low_priority(std::function<void()> work) { post(std::move(work)); }
  virtual void after(Clock::duration time, std::function<void()> work) = 0;

  /// Whether the running task has had its share of the thread. A task that loops should then post
  /// the rest of its work.
  virtual bool should_yield() const { return false; }

  /// Whether nobody waits for this executor's work any more. Any thread may ask, and a long job
  /// should ask between its pieces.
  virtual bool has_hung_up() const { return false; }

  /// How many of its requests the emulator is delaying. Only the executor's thread may use it.
  std::size_t delayed_requests = 0;
};

}  // namespace quintet::auc
