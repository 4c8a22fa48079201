// Tells AMFs that they have lost a subscriber, or that its data has changed (TS 29.503 5.3.2.3 and
// 5.2.2.5). The calls block, so they run on
// threads of their own.
#pragma once

#include <condition_variable>
#include <map>
#include <thread>

#include "api/http_client/client.hpp"
#include "api/peers/directory.hpp"

namespace quintet::sbi {

/// Thread-safe.
class Callbacks final : private peers::CallbackSender {
 public:
  /// It calls only addresses in `allowed`.
  Callbacks(peers::Directory& directory, const net::TlsFiles& tls,
            std::vector<net::Subnet> allowed);
  Callbacks(const Callbacks&) = delete;
  Callbacks& operator=(const Callbacks&) = delete;
  /// Goes on with the calls that wait for as long as one call may take.
  ~Callbacks();

 private:
  struct Notification {
    std::string uri;
    auc::Notice::Reason reason;
    std::string changes;  ///< The body of an update.
  };
  using Notifications = std::map<auc::Imsi, Notification>;

  /// The calls for one server. Only one thread works on them at a time, so a server that hangs
  /// holds up no other.
  struct Queue {
    Notifications waiting;
    bool is_busy = false;
    std::uint64_t last_served = 0;
  };

  /// The queues that the registrations of one peer have caused, by their server.
  struct PeerQueues {
    std::map<std::string, Queue> queues;
    std::size_t waiting = 0;
    std::size_t busy = 0;
  };

  struct Job {
    std::string peer;
    std::string server;
    Notifications notifications;
  };

  void send(const auc::Notice& notice) override;
  void supersede(auc::Imsi imsi, const auc::Registration& registration) override;

  void work();
  /// Returns false if the server has answered nothing.
  bool deliver(const Job& job);

  // The caller of these must hold the mutex.
  std::optional<Job> take_job();
  void end_job(const Job& job, bool is_reachable);
  void count_removed(PeerQueues& peer, std::size_t count);
  void drop_if_idle(const std::string& peer, const std::string& server);

  peers::Directory& directory_;
  const http::Http2Options options_;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::map<std::string, PeerQueues> peers_;
  std::size_t waiting_ = 0;
  std::uint64_t jobs_ = 0;
  std::optional<auc::Clock::time_point> stop_at_;
  std::vector<std::jthread> threads_;
};

}  // namespace quintet::sbi
