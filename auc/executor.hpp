#pragma once

#include <functional>

#include "auc/clock.hpp"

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
  /// For long work. Its pieces run in order, in short turns, and what is ready runs between turns.
  virtual void post_in_turn(std::function<void()> work) = 0;
  virtual void after(Clock::duration time, std::function<void()> work) = 0;
};

}  // namespace quintet::auc
