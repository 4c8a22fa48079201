// How a request continues after it has waited for the store.
//
// There is one rule for lifetimes: a completion owns the request that waits for it. Nothing else
// keeps a waiting request alive. So the request outlives the wait, and an exception that destroys
// the completion frees the request too, with its connection and its buffers.
//
// A store calls a completion on any thread. A service wraps its caller's completion in `resume_on`,
// so protocol code runs on its own event loop only, and builds its completions with `then`.
#pragma once

#include <functional>

#include "auc/base/error.hpp"
#include "auc/base/executor.hpp"

namespace quintet::auc {

/// A completion. It is called exactly once, perhaps before the function that took it has returned.
template <class T = void>
using Done = std::function<void(Result<T>)>;

/// If `result` is an error, this completes `done` with it and returns true.
template <class T, class U>
bool fails(const Result<T>& result, const Done<U>& done) {
  if (!result) {
    done(fail(result.error()));
  }
  return !result;
}

/// Returns a completion that any thread may call, and that runs `next` on `executor`. It moves
/// `next` to that thread, so whatever `next` owns is also destroyed there.
auto resume_on(Executor& executor, auto next) {
  return [&executor, next = std::move(next)](auto result) mutable {
    executor.dispatch([next = std::move(next), result = std::move(result)]() mutable {
      next(std::move(result));
    });
  };
}

template <class T>
void continue_request(auto& request, auto& next, Result<T>&& result) {
  if (!result) {
    request.fail(result.error());
  } else if constexpr (std::is_void_v<T>) {
    std::invoke(next, request);
  } else {
    std::invoke(next, request, std::move(*result));
  }
}

/// Returns a completion that owns `request`. It calls `request.fail(error)` after an error, and
/// otherwise `next(request, value)`.
template <class Request>
auto then(Request& request, auto next) {
  return [owned = request.shared_from_this(), next = std::move(next)](auto result) mutable {
    continue_request(*owned, next, std::move(result));
  };
}

}  // namespace quintet::auc
