#include "harness/memory_server.hpp"

#include "api/diameter/base/protocol.hpp"
#include "api/eap/gateway.hpp"
#include "api/gsup/hlr/protocol.hpp"
#include "api/http/session.hpp"
#include "api/rest/router/router.hpp"
#include "api/rest/routes/routes.hpp"
#include "api/server/demo.hpp"

namespace quintet::test {
namespace {

// A peer that sends its bytes in pieces of several sizes, takes every answer, and then closes.
class Replay final : public net::Stream {
 public:
  Replay(std::string_view input, std::string& output, auc::Executor& executor)
      : input_(input), output_(output), executor_(executor), piece_(1 + input.size() % 251 * 7) {}

  void read_some(std::span<char> into, std::function<void(std::size_t)> done) override {
    const std::size_t size = input_.copy(into.data(), std::min(into.size(), piece_));
    input_.remove_prefix(size);
    executor_.post([done = std::move(done), size] { done(size); });
  }
  std::size_t try_write(std::string_view bytes) override {
    output_ += bytes.substr(0, piece_);
    return std::min(bytes.size(), piece_);
  }
  void write_some(std::string_view bytes, std::function<void(std::size_t)> done) override {
    output_ += bytes;
    executor_.post([done = std::move(done), size = bytes.size()] { done(size); });
  }
  void end_output(std::function<void()> done) override { executor_.post(std::move(done)); }
  net::Address local_address() const override { return {}; }
  void close() override { input_ = {}; }

 private:
  std::string_view input_;
  std::string& output_;
  auc::Executor& executor_;
  std::size_t piece_;
};

class Datagrams final : public net::DatagramSocket {
 public:
  Datagrams(std::string_view lines, auc::Executor& executor, bool& is_served)
      : lines_(lines), executor_(executor), is_served_(is_served) {}

  auc::Executor& executor() override { return executor_; }
  std::optional<Datagram> receive() override {
    if (lines_.empty()) {
      return std::nullopt;
    }
    const std::string_view line = lines_.substr(0, lines_.find('\n'));
    lines_.remove_prefix(std::min(line.size() + 1, lines_.size()));
    return Datagram{std::string(line.substr(0, max_bytes + 1)), "hostapd"};
  }
  void when_readable(std::function<void()> /*ready*/) override { is_served_ = true; }
  std::error_code send(const std::string& /*receiver*/, std::string_view /*bytes*/) override {
    return {};
  }

 private:
  std::string_view lines_;
  auc::Executor& executor_;
  bool& is_served_;
};

}  // namespace

MemoryServer::MemoryServer()
    : http_(
          http::protocol(rest::application(for_routes_, rest::routes), {io_timeout_, io_timeout_})),
      diameter_(diameter::responder(for_peers_, node_)),
      gsup_(gsup::protocol(for_peers_)),
      sbi_(http::protocol(sbi::application(for_sbi_), {io_timeout_, io_timeout_})) {
  server::add_demo_subscribers(*store);
}

std::vector<sbi::Service> MemoryServer::every_sbi_service() {
  std::vector<sbi::Service> all = sbi::usual_services();
  all.push_back(sbi::Service::policy_data);
  return all;
}

MemoryServer::~MemoryServer() {
  imports_.join();
  executor.run([] { return true; });
}

std::string MemoryServer::exchange(const net::Protocol& protocol, std::string_view bytes) {
  std::string output;
  // All that works for the connection holds its executor, even after a switch to HTTP/2.
  std::weak_ptr<net::FairExecutor> watched;
  {
    const auto own = std::make_shared<net::FairExecutor>(scheduler_, net::Address());
    const std::shared_ptr<net::Connection> connection =
        protocol({std::make_unique<Replay>(bytes, output, executor), {}, own, connections_});
    connections_.add(*connection);
    connection->start();
    watched = own;
  }
  executor.run([&] { return watched.expired(); });
  return output;
}

void MemoryServer::over_eap_socket(std::string_view lines) {
  bool is_served = false;
  const eap::Gateway gateway(std::make_unique<Datagrams>(lines, executor, is_served), for_peers_);
  executor.run([&] { return is_served; });
}

}  // namespace quintet::test
