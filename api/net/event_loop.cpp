#include "api/net/event_loop.hpp"

#include <system_error>
#include <utility>

#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <sys/eventfd.h>

#include "auc/base/log.hpp"
#include "auc/base/priority.hpp"

namespace quintet::net {

EventLoop::EventLoop() {
  const int descriptor = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
  if (descriptor < 0) {
    throw std::system_error(errno, std::generic_category(), "cannot make an event loop");
  }
  wakeup_.assign(descriptor);
  await_other_threads();
}

// Work that never ran may own sockets, so it must be destroyed before the context.
EventLoop::~EventLoop() {
  stop();
  {
    const std::lock_guard lock(mutex_);
    is_closed_ = true;
  }
  take_work_of_other_threads();
}

// Asio wakes a loop while it holds the mutex of that loop's queue. On a shared core the loop then
// runs at once, finds the mutex locked, and must wait for a thread of low priority. So another
// thread does not post through Asio, and wakes the loop only after it has unlocked.
void EventLoop::post(std::function<void()> work) {
  if (!is_current()) {
    std::unique_lock lock(mutex_);
    if (!is_closed_) {
      from_other_threads_.push_back(std::move(work));
      const bool is_first = from_other_threads_.size() == 1;
      lock.unlock();
      if (is_first) {
        eventfd_write(wakeup_.native_handle(), 1);
      }
      return;
    }
  }
  asio::post(context_, std::move(work));
}

void EventLoop::await_other_threads() {
  wakeup_.async_read_some(asio::buffer(&wakeups_read_, sizeof wakeups_read_),
                          [this](ErrorCode /*never*/, std::size_t /*size*/) {
                            await_other_threads();
                            for (std::function<void()>& work : take_work_of_other_threads()) {
                              asio::post(context_, std::move(work));
                            }
                          });
}

std::vector<std::function<void()>> EventLoop::take_work_of_other_threads() {
  const std::lock_guard lock(mutex_);
  return std::exchange(from_other_threads_, {});
}

void EventLoop::after(Clock::duration time, std::function<void()> work) {
  auto timer = std::make_shared<asio::steady_timer>(context_, time);
  timer->async_wait([timer, work = std::move(work)](ErrorCode) { work(); });
}

void EventLoop::every(Clock::duration time, std::function<void()> work) {
  after(time, [=, this] {
    every(time, work);
    work();
  });
}

void EventLoop::start() {
  thread_ = std::thread([this] {
    auc::ask_for_short_time_slices();
    while (!context_.stopped()) {
      try {
        context_.run();
      } catch (const std::exception& fault) {
        log::error("a connection failed: {}", fault.what());
      }
    }
  });
}

void EventLoop::stop() {
  context_.stop();
  if (thread_.joinable()) {
    thread_.join();
  }
}

}  // namespace quintet::net
