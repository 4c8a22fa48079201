// A flood that knows no protocol. It sends given bytes to a port on loopback, and discards the
// answers.
#pragma once

#include <array>
#include <list>
#include <string>
#include <vector>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>

namespace quintet::bench {

class RawFlood {
 public:
  enum class Manner {
    /// Sends an opening, and then a pipeline over and over, as fast as the server reads.
    pipelined,
    /// Sends an opening, and connects again as soon as the server has answered.
    reconnecting,
    /// Sends an opening, and never reads.
    deaf,
    /// Sends an opening, hangs up soon after, and connects again.
    abandoning,
  };

  /// `records` has the connections' openings. For `pipelined`, each is followed by its pipeline.
  RawFlood(boost::asio::io_context& context, Manner manner, std::uint16_t port,
           std::size_t connections, std::vector<std::string> records)
      : manner_(manner), port_(port), records_(std::move(records)) {
    const std::size_t step = manner == Manner::pipelined ? 2 : 1;
    for (std::size_t i = 0; i < connections; ++i) {
      // An address may have only so many connections.
      const auto source = static_cast<std::uint32_t>(first_source + i / 1000);
      connect(links_.emplace_back(
          Link{tcp::socket(context), Timer(context), source, i * step % records_.size()}));
    }
    unopened_ = links_.begin();
  }

  /// Lets one more connection begin, so that the caller can do its own work in between.
  void step() {
    if (unopened_ != links_.end()) {
      open(*unopened_++);
    }
  }

 private:
  using tcp = boost::asio::ip::tcp;
  using Error = boost::system::error_code;
  using Timer = boost::asio::steady_timer;
  static constexpr std::uint32_t first_source = 0x7f000002;
  static constexpr std::chrono::milliseconds abandon_after{250};

  struct Link {
    tcp::socket socket;
    Timer timer;
    std::uint32_t source;
    std::size_t record;
  };

  void connect(Link& link) const {
    link.socket.open(tcp::v4());
    link.socket.set_option(tcp::socket::linger(true, 0));
    link.socket.set_option(tcp::socket::send_buffer_size(1 << 15));
    link.socket.bind({boost::asio::ip::address_v4(link.source), 0});
    link.socket.connect({boost::asio::ip::address_v4::loopback(), port_});
  }

  void open(Link& link) {
    boost::asio::write(link.socket, boost::asio::buffer(records_[link.record]));
    if (manner_ == Manner::abandoning) {
      link.timer.expires_after(abandon_after);
      link.timer.async_wait([&](Error /*never*/) { reopen(link); });
    } else if (manner_ != Manner::deaf) {
      read(link);
    }
    if (manner_ == Manner::pipelined) {
      write(link);
    }
  }

  void reopen(Link& link) {
    link.socket.close();
    connect(link);
    open(link);
  }

  void read(Link& link) {
    link.socket.async_read_some(
        boost::asio::buffer(discarded_), [&](Error error, std::size_t /*size*/) {
          if (manner_ == Manner::reconnecting) {
            reopen(link);
          } else if (error) {
            throw std::runtime_error("the flood has ended: " + error.message());
          } else {
            read(link);
          }
        });
  }

  void write(Link& link) {
    boost::asio::async_write(link.socket, boost::asio::buffer(records_.at(link.record + 1)),
                             [&](Error error, std::size_t /*size*/) {
                               if (!error) {
                                 write(link);
                               }
                             });
  }

  const Manner manner_;
  const std::uint16_t port_;
  const std::vector<std::string> records_;
  std::list<Link> links_;
  std::list<Link>::iterator unopened_;
  std::array<char, 65536> discarded_{};
};

}  // namespace quintet::bench
