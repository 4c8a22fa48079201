#include "harness/test_services.hpp"

namespace quintet::test {

void ManualExecutor::post(std::function<void()> work) {
  const std::lock_guard lock(mutex_);
  queue_.push_back(std::move(work));
  wake_.notify_one();
}

void ManualExecutor::run(const std::function<bool()>& is_done) {
  for (;;) {
    std::unique_lock lock(mutex_);
    while (queue_.empty()) {
      if (is_done()) {
        return;
      }
      // The wait has a timeout because another thread may make `is_done` true without posting.
      wake_.wait_for(lock, std::chrono::milliseconds(1));
    }
    const std::function<void()> work = std::move(queue_.front());
    queue_.pop_front();
    lock.unlock();
    work();
  }
}

void RecordedAudit::write(const auc::Requester& who, std::string_view action,
                          std::string_view words) {
  const std::lock_guard lock(mutex_);
  if (lines_.size() == 100) {
    lines_.pop_front();
  }
  lines_.push_back(fmt::format("{} {}: {}", who.caller->client.name, action, words));
}

std::deque<std::string> RecordedAudit::lines() {
  const std::lock_guard lock(mutex_);
  return lines_;
}

TestServices::TestServices(auc::Rates rates, std::size_t timeline_events)
    : services(*store, audit,
               {.admin_token = std::string(admin_token),
                .client_limits = {rates},
                .timeline_events = timeline_events}) {}

TestServices::~TestServices() {
  store->close();
  executor.run([] { return true; });
}

auc::Requester TestServices::add_client(auc::Client client) {
  client.token_hash = auc::hash_token(client.name);
  return {services.registry.named(store.add_client(client).value().name), executor};
}

}  // namespace quintet::test
