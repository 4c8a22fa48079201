#include "api/gsup/codec/message.hpp"
#include "harness/memory_server.hpp"

namespace quintet::gsup {
namespace {

// The IPA header and the byte that says that GSUP follows.
constexpr std::size_t frame_start = ipa::header_size + 1;

std::string frame_of(Type type, Kind kind, std::string_view imsi) {
  std::string bytes;
  Writer out(bytes);
  out.message(type, kind, [&] { out.text(Tag::imsi, wire::to_tbcd(imsi)); });
  return bytes;
}

TEST(GsupCodec, WritesAFrameWithItsLengthAndATbcdImsi) {
  EXPECT_EQ(
      auc::to_hex(auc::bytes_of(frame_of(Type::send_auth_info, Kind::request, "001010000000001"))),
      "000cee05"
      "08"
      "0108"
      "00010100000000f1");
}

TEST(GsupCodec, ReadsWhatItWroteAndSeesEveryTruncation) {
  std::string bytes;
  Writer out(bytes);
  out.message(Type::update_location, Kind::error, [&] {
    out.group(Tag::pdp_info, [&] { out.number(Tag::cause, 1); })
        .number(Tag::cause, Cause::congestion);
  });
  const std::string_view payload = std::string_view(bytes).substr(frame_start);
  const Message message(payload);
  EXPECT_EQ(message.type(), Type::update_location);
  EXPECT_EQ(message.kind(), Kind::error);
  EXPECT_EQ(message.number(Tag::cause), 22);  // It is not the one inside the group.
  EXPECT_FALSE(message.find(Tag::imsi));
  for (std::size_t size = 1; size <= payload.size(); ++size) {
    const bool ends_an_element = size == 1 || size == 6 || size == payload.size();
    EXPECT_EQ(Message(payload.substr(0, size)).is_whole(), ends_an_element) << size;
  }
}

TEST(GsupCodec, TbcdKeepsOddAndEvenNumbers) {
  EXPECT_EQ(wire::from_tbcd(wire::to_tbcd("+12345")), "12345");
  EXPECT_EQ(wire::from_tbcd(wire::to_tbcd("0012")), "0012");
}

TEST(GsupHlr, AnswersAPipelineInOrder) {
  test::MemoryServer server;
  const std::string output =
      server.over_gsup(frame_of(Type::send_auth_info, Kind::request, "001010000000001") +
                       frame_of(Type::send_auth_info, Kind::request, "001019999999999"));
  std::vector<Message> answers;
  for (std::string_view rest = output; !rest.empty();) {
    const std::string_view frame =
        rest.substr(0, ipa::header_size + wire::number_in(rest.substr(0, 2)));
    if (static_cast<ipa::Stream>(frame[2]) == ipa::Stream::osmocom) {
      answers.emplace_back(frame.substr(frame_start));
    }
    rest.remove_prefix(frame.size());
  }
  ASSERT_EQ(answers.size(), 2);
  EXPECT_TRUE(answers[0].kind() == Kind::result && answers[0].find(Tag::auth_tuple));
  EXPECT_EQ(answers[1].kind(), Kind::error);
}

}  // namespace
}  // namespace quintet::gsup
