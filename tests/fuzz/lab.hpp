// The whole server on a real store, with bytes in memory in place of its sockets.
#pragma once

#include <condition_variable>
#include <deque>

#include "../storage/sync_store.hpp"
#include "api/diameter/protocol.hpp"
#include "api/eap/gateway.hpp"
#include "api/rest/services.hpp"

namespace quintet::test {

/// Runs its work on the thread that made it, when asked to.
class ManualExecutor final : public auc::Executor {
 public:
  bool is_current() override { return std::this_thread::get_id() == thread_; }
  void post(std::function<void()> work) override;
  void post_in_turn(std::function<void()> work) override { post(work); }
  void after(auc::Clock::duration /*time*/, std::function<void()> work) override { post(work); }
  /// Until it has no work and `is_done`. It waits for ever for work that never comes.
  void run(const std::function<bool()>& is_done);

 private:
  std::thread::id thread_ = std::this_thread::get_id();
  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<std::function<void()>> queue_;
};

class Lab {
 public:
  static constexpr std::string_view token = "the-token-of-the-fuzzer";

  Lab();
  ~Lab();

  // Each sends the bytes on a new connection, and returns once the server has let go of that.
  std::string over_http(std::string_view bytes) { return converse(http_, bytes); }
  void over_diameter(std::string_view bytes) { converse(diameter_, bytes); }
  void over_gsup(std::string_view bytes) { converse(gsup_, bytes); }
  /// A datagram for each line.
  void over_eap_socket(std::string_view lines);

  auc::Store& store() { return *store_; }

 private:
  std::string converse(const net::Protocol& protocol, std::string_view bytes);

  TemporaryDirectory directory_;
  ManualExecutor executor_;
  auc::ClientRegistry clients_{token, {.rates = {0, 0, 0}}};
  std::unique_ptr<auc::Store> store_ = open_rocks_store(directory_.options());
  storage::MasterKey master_key_;
  auc::Timeline timeline_{1000};
  auc::VectorService vectors_{*store_, milenage::Kernel::fastest(), timeline_};
  auc::digest::Service digest_{*store_, vectors_, {}, master_key_.secret};
  peers::Directory peers_{*store_, clients_};
  net::ConnectionTable connections_{{10, 10}};
  sims::ImportQueue imports_{*store_};
  const std::chrono::seconds patience_{10};
  const peers::Services for_peers_{*store_, vectors_, peers_, patience_, patience_};
  const rest::Services for_routes_{*store_,  clients_,    vectors_, digest_,
                                   imports_, master_key_, peers_,   connections_};
  const diameter::Identity identity_{"hss.localdomain", "localdomain"};
  const net::Protocol http_;
  const net::Protocol diameter_;
  const net::Protocol gsup_;
};

}  // namespace quintet::test
