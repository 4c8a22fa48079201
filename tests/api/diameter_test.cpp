#include "api/diameter/apps/s6a_dictionary.hpp"
#include "api/diameter/base/call.hpp"
#include "api/diameter/base/protocol.hpp"
#include "api/diameter/base/sent_requests.hpp"
#include "harness/memory_server.hpp"

namespace quintet::diameter {
namespace {

using testing::ElementsAre;

std::string avps_of(auto write) {
  std::string bytes;
  Writer out(bytes);
  write(out);
  return bytes;
}

std::optional<Fault> fault_in(const std::string& bytes, auto read) {
  std::optional<Fault> fault;
  const Reader avps(bytes, fault);
  avps.check(avp::base_groups);
  read(avps);
  return fault;
}

// The layout is that of RFC 6733 4.1: code, flags, length, vendor, data, and padding to four bytes.
TEST(DiameterCodec, WritesAnAvpWithItsVendorAndPadding) {
  const std::string bytes = avps_of([](Writer& out) { out.text(avp::server_name, "sip:a"); });
  EXPECT_EQ(auc::to_hex(auc::bytes_of(bytes)), "0000025ac0000011000028af7369703a61000000");
}

TEST(DiameterCodec, ReadsWhatItWrote) {
  const std::string bytes = avps_of([](Writer& out) {
    out.text(avp::origin_host, "mme").group(avp::experimental_result, [&] {
      out.number(avp::vendor_id, tgpp);
    });
  });
  const auto read = [](const Reader& avps) {
    EXPECT_EQ(avps.identity(avp::origin_host), "mme");
    EXPECT_EQ(avps.group(avp::experimental_result).value().number(avp::vendor_id), tgpp);
    EXPECT_FALSE(avps.has(avp::vendor_id));
  };
  EXPECT_FALSE(fault_in(bytes, read));
}

TEST(DiameterCodec, GivesEachFaultItsResult) {
  const std::string host = avps_of([](Writer& out) { out.text(avp::origin_host, "mme"); });
  const auto result = [](const std::string& bytes) {
    return fault_in(bytes,
                    [](const Reader& avps) {
                      avps.require({avp::origin_host});
                      avps.identity(avp::origin_host);
                    })
        .value()
        .status.code;
  };
  EXPECT_EQ(result(""), status::missing_avp.code);
  EXPECT_EQ(result(host + host), status::avp_occurs_too_many_times.code);
  EXPECT_EQ(result(host.substr(0, 9)), status::invalid_avp_length.code);
  EXPECT_EQ(result(avps_of([](Writer& out) { out.text(avp::origin_host, "a\n"); })),
            status::invalid_avp_value.code);
  EXPECT_EQ(result(avps_of([](Writer& out) {
              out.number({"", 9999, ietf, 4}, 1);
            })),
            status::avp_unsupported.code);
  EXPECT_EQ(result(host + avps_of([](Writer& out) { out.text(avp::proxy_info, "cut"); })),
            status::invalid_avp_length.code);
}

TEST(DiameterCodec, RefusesGroupsThatAreNestedTooDeep) {
  std::string nested;
  for (int depth = 1; depth <= 9; ++depth) {
    nested = avps_of([&](Writer& out) { out.text(avp::proxy_info, nested); });
    EXPECT_EQ(fault_in(nested, [](const Reader& /*avps*/) {}).has_value(), depth == 9);
  }
}

TEST(SentRequests, AnAnswerNeedsTheCommandAndTheIdentifierOfARequestAndCountsOnce) {
  SentRequests sent;
  for (std::uint32_t id = 0; id <= SentRequests::max_waiting; ++id) {
    sent.add({.command = 317, .hop_by_hop = id}, [](const Reader& /*avps*/) {});
  }
  EXPECT_FALSE(sent.take({.command = 317, .hop_by_hop = 0}));  // The oldest was forgotten.
  EXPECT_FALSE(sent.take({.command = 282, .hop_by_hop = 7}));
  EXPECT_TRUE(sent.take({.command = 317, .hop_by_hop = 7}));
  EXPECT_FALSE(sent.take({.command = 317, .hop_by_hop = 7}));
}

// These tests run the base protocol with a toy application, to show that it depends on no real one.
class DiameterBase : public testing::Test {
 protected:
  static constexpr std::uint32_t toy_id = 99;
  static constexpr std::array procedures{
      Procedure{{1, "ONE"}, [](Call& call) { call.answer(status::success); }},
      Procedure{{2, "TWO"}, [](Call& call) { call.fail(auc::subscriber_disabled()); }}};

  static std::string message(std::uint8_t flags, std::uint32_t command, std::uint32_t application) {
    return avps_of([&](Writer& out) {
      out.message({flags, command, application}, [&] {
        out.text(avp::session_id, "s")
            .text(avp::origin_host, "peer")
            .text(avp::origin_realm, "lab");
        out.number(avp::auth_application_id, toy_id);
      });
    });
  }

  std::vector<std::uint32_t> results_of(const std::string& messages) {
    const std::string cer = message(Header::request, command::capabilities_exchange.code, 0);
    const std::string output =
        server_.exchange(responder(server_.peer_context(), local_), cer + messages);
    std::vector<std::uint32_t> results;
    for (std::string_view rest = output; !rest.empty();
         rest.remove_prefix(Header::length_of(rest))) {
      std::optional<Fault> fault;
      const Reader avps(rest.substr(Header::size, Header::length_of(rest) - Header::size), fault);
      results.push_back(avps.number(avp::result_code).value());
    }
    return results;
  }

 private:
  test::MemoryServer server_;
  const LocalNode local_{{"hss", "lab"},
                         {{.name = "Toy",
                           .id = toy_id,
                           .procedures = procedures,
                           .status_of = [](const Call& /*call*/, const auc::Error& /*error*/) {
                             return Status{4242};
                           }}}};
};

TEST_F(DiameterBase, RoutesByTheDescriptorsAlone) {
  EXPECT_THAT(results_of(message(Header::request, 1, toy_id) + message(Header::request, 2, toy_id) +
                         message(Header::request, 3, toy_id) +
                         message(Header::request, command::notify.code, s6a_application)),
              ElementsAre(2001, 2001, 4242, status::command_unsupported.code,
                          status::application_unsupported.code));
}

TEST_F(DiameterBase, DiscardsAnAnswerToNoRequestOfOurs) {
  EXPECT_THAT(results_of(message(0, command::disconnect_peer.code, 0) +
                         message(Header::request, 1, toy_id)),
              ElementsAre(2001, 2001));
}

}  // namespace
}  // namespace quintet::diameter
