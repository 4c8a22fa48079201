#pragma once

#include <mutex>
#include <thread>
#include <vector>

#include <boost/asio/posix/stream_descriptor.hpp>

#include "api/net/asio_types.hpp"
#include "api/net/scheduler.hpp"

namespace quintet::net {

/// One thread with its own queue. Each connection stays on one loop, and so needs no lock.
class EventLoop final : public auc::Executor {
 public:
  EventLoop();
  EventLoop(const EventLoop&) = delete;
  EventLoop& operator=(const EventLoop&) = delete;
  ~EventLoop() override;

  asio::io_context& context() { return context_; }

  std::shared_ptr<FairExecutor> executor_for(const Party& party) {
    return std::make_shared<FairExecutor>(scheduler_, party);
  }

  bool is_current() override { return context_.get_executor().running_in_this_thread(); }
  void post(std::function<void()> work) override;
  void after(Clock::duration time, std::function<void()> work) override;
  void every(Clock::duration time, std::function<void()> work);

  void start();
  void stop();

 private:
  void await_other_threads();
  std::vector<std::function<void()>> take_work_of_other_threads();

  // Work from other threads waits here, and `wakeup_` announces it.
  std::mutex mutex_;
  std::vector<std::function<void()>> from_other_threads_;
  bool is_closed_ = false;

  asio::io_context context_{1};
  asio::posix::stream_descriptor wakeup_{context_};  // It is an eventfd.
  std::uint64_t wakeups_read_ = 0;
  Scheduler scheduler_{*this};
  std::thread thread_;
};

}  // namespace quintet::net
