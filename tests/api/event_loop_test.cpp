#include "api/net/event_loop.hpp"

#include <future>
#include <numeric>

#include <gtest/gtest.h>

namespace quintet::test {
namespace {

TEST(EventLoop, RunsTheWorkOfEachOtherThreadInOrder) {
  constexpr int count = 20'000;
  std::array<std::vector<int>, 3> seen;
  net::EventLoop loop;
  loop.start();
  {
    std::vector<std::jthread> threads;
    threads.reserve(seen.size());
    for (std::vector<int>& own : seen) {
      threads.emplace_back([&] {
        for (int i = 0; i < count; ++i) {
          loop.post([&own, i] { own.push_back(i); });
        }
      });
    }
  }
  std::promise<void> done;
  loop.post([&] { done.set_value(); });
  done.get_future().wait();
  loop.stop();

  std::vector<int> expected(count);
  std::iota(expected.begin(), expected.end(), 0);
  for (const std::vector<int>& own : seen) {
    EXPECT_EQ(own, expected);
  }
}

TEST(EventLoop, GoesOnAfterWorkThatThrows) {
  std::promise<bool> is_current;
  net::EventLoop loop;
  loop.post([] { throw std::runtime_error("a test"); });
  loop.post([&] { is_current.set_value(loop.is_current()); });
  loop.start();
  EXPECT_TRUE(is_current.get_future().get());
}

TEST(EventLoop, DestroysTheSocketsOfWorkThatNeverRan) {
  std::vector<std::weak_ptr<net::Socket>> sockets;
  {
    net::EventLoop loop;
    const auto post_a_socket = [&] {
      const auto socket = std::make_shared<net::Socket>(loop.context());
      socket->open(boost::asio::ip::tcp::v4());
      sockets.push_back(socket);
      loop.post([socket] {});
    };
    post_a_socket();
    loop.stop();
    post_a_socket();
  }
  EXPECT_TRUE(sockets[0].expired() && sockets[1].expired());
}

}  // namespace
}  // namespace quintet::test
