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

// A socket that a killed server has left is in the way. Anything else there is not ours to remove.
void remove_if_stale(const fs::path& path, asio::io_context& context) {
  ErrorCode error;
  Local::socket(context, Local()).connect(path.string(), error);
  if (error == asio::error::connection_refused && fs::is_socket(fs::symlink_status(path))) {
    fs::remove(path);
  }
}

class LocalSocket final : public DatagramSocket {
 public:
  LocalSocket(fs::path path, asio::io_context& context, auc::Executor& executor)
      : path_(std::move(path)), executor_(executor), socket_(context, path_.string()) {
    using enum fs::perms;
    fs::permissions(path_, owner_read | owner_write | group_read | group_write);
    socket_.non_blocking(true);
    socket_.set_option(Local::socket::send_buffer_size(4 << 20));  // or as much as is allowed
    socket_.get_option(buffer_);
  }
  LocalSocket(const LocalSocket&) = delete;
  LocalSocket& operator=(const LocalSocket&) = delete;
  ~LocalSocket() override { unlink(path_.c_str()); }

  auc::Executor& executor() override { return executor_; }

  std::optional<Datagram> receive() override {
    std::array<char, max_bytes + 1> bytes{};
    sockaddr_un sender{};
    socklen_t sender_size = sizeof sender;
    // Not through Asio, which throws for a sender whose address has the greatest length.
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
    socket_.async_wait(Local::socket::wait_read, [ready = std::move(ready)](ErrorCode error) {
      if (!error) {
        ready();
      }
    });
  }

  std::error_code send(const std::string& receiver, std::string_view bytes) override {
    if (!has_room_for(receiver)) {
      return std::make_error_code(std::errc::no_buffer_space);
    }
    const ssize_t sent =
        sendto(socket_.native_handle(), bytes.data(), bytes.size(), 0,
               reinterpret_cast<const sockaddr*>(receiver.data()), receiver.size());
    return {sent < 0 ? errno : 0, std::generic_category()};
  }

 private:
  struct Debt {
    int unread = 0;  // in all, just before its last datagram
    auc::Clock::duration pause = std::chrono::milliseconds(500);
    auc::Clock::time_point until;
  };

  // What a receiver has not read counts against our one buffer. Past half of that, a receiver must
  // seem to have read its last datagram, or wait ever longer. So one cannot fill it for the rest.
  bool has_room_for(const std::string& receiver) {
    constexpr std::size_t max_receivers = 1024;
    int unread = 0;
    ioctl(socket_.native_handle(), SIOCOUTQ, &unread);
    if (unread < buffer_.value() || debts_.size() == max_receivers) {
      debts_.clear();
      return true;
    }
    const auc::Clock::time_point now = auc::Clock::now();
    Debt& debt = debts_[receiver];
    if (unread <= debt.unread) {
      debt = {};
    } else if (now < debt.until) {
      return false;
    }
    debt = {unread, 2 * debt.pause, now + debt.pause};
    return true;
  }

  fs::path path_;
  auc::Executor& executor_;
  Local::socket socket_;
  Local::socket::send_buffer_size buffer_;  // Asio reports half of the kernel's figure
  std::map<std::string, Debt> debts_;
};

}  // namespace

std::unique_ptr<DatagramSocket> DatagramSocket::bind(const fs::path& path,
                                                     asio::io_context& context,
                                                     auc::Executor& executor) {
  try {
    mkdir(path.parent_path().c_str(), 0750);  // such as /run/quintet; `bind` reports a failure
    remove_if_stale(path, context);
    return std::make_unique<LocalSocket>(path, context, executor);
  } catch (const boost::system::system_error& fault) {
    throw std::runtime_error(
        fmt::format("cannot make the socket {}: {}", path.string(), fault.code().message()));
  }
}

}  // namespace quintet::net
