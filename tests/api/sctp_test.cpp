// The test uses a Unix SOCK_SEQPACKET socket, which preserves message boundaries as SCTP does, and
// which every kernel has.
#include "api/net/sctp.hpp"

#include <gtest/gtest.h>

namespace quintet::net {
namespace {

TEST(MessageStream, SendsEachMessageAloneEvenWhenItHasToWait) {
  std::array<int, 2> ends{};
  ASSERT_EQ(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends.data()), 0);
  asio::io_context context;
  MessageStream stream(Socket(context, asio::ip::tcp::v4(), ends[0]),
                       [](std::string_view bytes) -> std::size_t { return bytes.front(); });
  std::vector<std::string> messages;
  std::string all;
  for (int i = 0; i < 20'000; ++i) {
    const char size = static_cast<char>(1 + i % 100);
    all += messages.emplace_back(size, size);
  }

  std::size_t sent = stream.try_write(all);
  ASSERT_TRUE(sent > 0 && sent < all.size());
  const std::function<void()> write_rest = [&] {
    stream.write_some(std::string_view(all).substr(sent), [&](std::size_t size) {
      sent += size;
      if (size > 0 && sent < all.size()) {
        write_rest();
      }
    });
  };
  write_rest();
  for (const std::string& message : messages) {
    context.poll();
    std::string got(200, '\0');
    got.resize(recv(ends[1], got.data(), got.size(), 0));
    ASSERT_EQ(got, message);
  }
  context.poll();
  EXPECT_EQ(sent, all.size());
  close(ends[1]);
}

}  // namespace
}  // namespace quintet::net
