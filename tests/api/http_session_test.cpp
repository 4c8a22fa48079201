#include "api/http/session.hpp"
#include "harness/memory_server.hpp"

namespace quintet::test {
namespace {

// This handler takes a whole budget for a request, and then throws, at once or from a posted task.
class ThrowingHandler final : public http::Handler {
 public:
  ThrowingHandler(http::Exchange& exchange, auc::Budget& budget, bool waits_first)
      : exchange_(exchange), budget_(budget), waits_first_(waits_first) {}

  auc::Result<std::size_t> admit() override { return 0; }
  auc::Result<> reserve_body(std::size_t /*bytes*/) override { return {}; }
  auc::Result<auc::Budget::Share> reserve_stream(std::size_t /*bytes*/) override { return {}; }
  void refuse(const auc::Error& /*error*/) override {}
  void handle() override {
    share_ = budget_.take(budget_.size());
    const auto bug = [owner = exchange_.owner()] { throw std::runtime_error("a bug"); };
    if (waits_first_) {
      exchange_.executor().post(bug);
    } else {
      bug();
    }
  }

 private:
  http::Exchange& exchange_;
  auc::Budget& budget_;
  bool waits_first_;
  auc::Budget::Share share_;
};

TEST(HttpSession, AnExceptionFreesTheConnectionAndItsShareOfTheBuffer) {
  MemoryServer server;
  auc::Budget budget(1);
  for (const bool waits_first : {false, true}) {
    const auto application = [&](http::Exchange& exchange) {
      return std::make_unique<ThrowingHandler>(exchange, budget, waits_first);
    };
    EXPECT_THROW(server.exchange(http::protocol(application, {}), "GET / HTTP/1.1\r\n\r\n"),
                 std::runtime_error);
    EXPECT_NE(budget.take(1), nullptr);
  }
}

}  // namespace
}  // namespace quintet::test
