#include "api/net/datagram_socket.hpp"

#include <map>

#include <boost/asio/local/datagram_protocol.hpp>
#include <fmt/core.h>
#include <linux/sockios.h>

#include "api/net/asio_types.hpp"

namespace quintet::net {
namespace {

namespace fs = std::filesystem;
using Local = asio::local::datagram_protocol;

// A killed server leaves its socket file behind, which would make `bind` fail. Only a socket that
// nobody listens on is removed, because any other file at that path is not ours.
void remove_if_stale(const fs::path& path, asio::io_context& context) {
  ErrorCode error;
  Local::socket(context, Local()).connect(path.string(), error);
  if (error == asio::error::connection_refused && fs::is_socket(fs::symlink_status(path))) {
    fs::remove(path);
  }
}

class LocalSocket final : public DatagramSocket {
 public:
  LocalSocket(fs::path path, asio::io_context& context, std::shared_ptr<auc::Executor> executor)
      : path_(std::move(path)), executor_(std::move(executor)), socket_(context, path_.string()) {
    using enum fs::perms;
    fs::permissions(path_, owner_read | owner_write | group_read | group_write);
    socket_.non_blocking(true);
    // The kernel reduces this size to the largest that it allows.
    socket_.set_option(Local::socket::send_buffer_size(4 << 20));
    socket_.get_option(buffer_);
  }
  LocalSocket(const LocalSocket&) = delete;
  LocalSocket& operator=(const LocalSocket&) = delete;
  ~LocalSocket() override { unlink(path_.c_str()); }

  auc::Executor& executor() override { return *executor_; }

  std::optional<Datagram> receive() override {
    std::array<char, max_bytes + 1> bytes{};
    sockaddr_un sender{};
    socklen_t sender_size = sizeof sender;
    // This bypasses Asio, which throws if the sender's address has the maximum length.
    const ssize_t size = recvfrom(socket_.native_handle(), bytes.data(), bytes.size(), 0,
                                  reinterpret_cast<sockaddr*>(&sender), &sender_size);
    if (size < 0) {
      return std::nullopt;
    }
    return Datagram{
        {bytes.data(), static_cast<std::size_t>(size)},
        {reinterpret_cast<char*>(&sender), std::min<std::size_t>(sender_size, sizeof sender)}};
  }

  void when_readable(std::function<void()> ready) override {
    socket_.async_wait(Local::socket::wait_read, [this, ready = std::move(ready)](ErrorCode error) {
      if (!error) {
        executor_->post(ready);
      }
    });
  }

  std::error_code send(const std::string& receiver, std::string_view bytes) override {
    if (!may_send_to(receiver)) {
      return std::make_error_code(std::errc::no_buffer_space);
    }
    const ssize_t sent =
        sendto(socket_.native_handle(), bytes.data(), bytes.size(), 0,
               reinterpret_cast<const sockaddr*>(receiver.data()), receiver.size());
    return {sent < 0 ? errno : 0, std::generic_category()};
  }

 private:
  struct Backoff {
    // The unread bytes of all receivers together, just before the last datagram to this one.
    int unread = 0;
    auc::Clock::duration pause = std::chrono::milliseconds(500);
    auc::Clock::time_point until;
  };

  // Datagrams count against our one send buffer until they are read, so a receiver that does not
  // read could fill it for all the others. Once the buffer is half full, a receiver gets another
  // datagram only if it seems to have read its last one (the unread total has not grown), or after
  // a pause that doubles each time.
  bool may_send_to(const std::string& receiver) {
    constexpr std::size_t max_receivers = 1024;
    int unread = 0;
    ioctl(socket_.native_handle(), SIOCOUTQ, &unread);
    if (unread < buffer_.value() || backoffs_.size() == max_receivers) {
      backoffs_.clear();
      return true;
    }
    const auc::Clock::time_point now = auc::Clock::now();
    Backoff& backoff = backoffs_[receiver];
    if (unread <= backoff.unread) {
      backoff = {};
    } else if (now < backoff.until) {
      return false;
    }
    backoff = {unread, 2 * backoff.pause, now + backoff.pause};
    return true;
  }

  fs::path path_;
  std::shared_ptr<auc::Executor> executor_;
  Local::socket socket_;
  // This is half of the send buffer's size, because Asio halves the kernel's figure.
  Local::socket::send_buffer_size buffer_;
  std::map<std::string, Backoff> backoffs_;
};

}  // namespace

std::unique_ptr<DatagramSocket> DatagramSocket::bind(const fs::path& path,
                                                     asio::io_context& context,
                                                     std::shared_ptr<auc::Executor> executor) {
  try {
    // This creates a directory such as /run/quintet. If it fails, binding the socket reports that.
    mkdir(path.parent_path().c_str(), 0750);
    remove_if_stale(path, context);
    return std::make_unique<LocalSocket>(path, context, std::move(executor));
  } catch (const boost::system::system_error& fault) {
    throw std::runtime_error(
        fmt::format("cannot make the socket {}: {}", path.string(), fault.code().message()));
  }
}

}  // namespace quintet::net
