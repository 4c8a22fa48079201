// The services on a real store in a temporary directory, with no socket and no event loop.
#pragma once

#include <condition_variable>
#include <deque>
#include <thread>

#include "auc/services/services.hpp"
#include "harness/sync_store.hpp"

namespace quintet::test {

/// An executor that runs its work only when the thread that created it calls `run`.
class ManualExecutor final : public auc::Executor {
 public:
  bool is_current() override { return std::this_thread::get_id() == thread_; }
  void post(std::function<void()> work) override;
  void after(auc::Clock::duration /*time*/, std::function<void()> work) override { post(work); }
  bool should_yield() const override { return is_contended; }
  /// Runs work until the queue is empty and `is_done` returns true. There is no timeout.
  void run(const std::function<bool()>& is_done);

  bool is_contended = false;

 private:
  std::thread::id thread_ = std::this_thread::get_id();
  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<std::function<void()>> queue_;
};

/// Keeps the newest lines, each as "<client> <action>: <words>".
class RecordedAudit final : public auc::AuditLog {
 public:
  void write(const auc::Requester& who, std::string_view action, std::string_view words) override;
  std::deque<std::string> lines();

 private:
  std::mutex mutex_;
  std::deque<std::string> lines_;
};

class TestServices {
 public:
  static constexpr std::string_view admin_token = "the-token-of-the-fuzzer";

  explicit TestServices(auc::Rates rates = {0, 0, 0}, std::size_t timeline_events = 1000);
  TestServices(const TestServices&) = delete;
  TestServices& operator=(const TestServices&) = delete;
  ~TestServices();

  auc::Requester admin() { return {services.registry.authenticate(admin_token), executor}; }
  /// Adds the client to the store, and returns a requester that acts as that client.
  auc::Requester add_client(auc::Client client);

  /// Calls `start` with a completion, and runs the executor until that has been called.
  template <class T = void>
  auc::Result<T> await(auto start) {
    std::optional<auc::Result<T>> result;
    start([&](auc::Result<T> given) {
      EXPECT_TRUE(executor.is_current());
      result = std::move(given);
    });
    executor.run([&] { return result.has_value(); });
    return std::move(*result);
  }

  TemporaryDirectory directory;
  ManualExecutor executor;
  SyncStore store{directory.options()};
  RecordedAudit audit;
  auc::Services services;
};

}  // namespace quintet::test
