#pragma once

#include <functional>

#include "auc/base/clock.hpp"

namespace quintet::auc {

/// A thread that work can be handed to.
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
  /// Queues one piece of a long job. Such pieces run in order, in short time slices, and all other
  /// work that is ready runs between two slices.
  virtual void post_low_priority(std::function<void()> work) = 0;
  virtual void after(Clock::duration time, std::function<void()> work) = 0;
};

}  // namespace quintet::auc
