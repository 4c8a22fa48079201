#include "auc/base/time_text.hpp"
#include "support/property.hpp"
#include "support/values.hpp"

namespace quintet::test {
namespace {

using auc::Code;
using auc::Imsi;

TEST(Hex, WritesAndReadsEveryByte) {
  for (unsigned value = 0; value < 256; ++value) {
    const Bytes<1> byte{static_cast<std::uint8_t>(value)};
    EXPECT_EQ(auc::to_hex(byte), fmt::format("{:02x}", value));
    EXPECT_EQ(hex<1>(fmt::format("{:02X}", value)), byte);
  }
}

TEST(Hex, NamesTheFaultButNotTheText) {
  Bytes<2> out{};
  EXPECT_THAT(auc::parse_hex("abc", out), FailsWith(Code::invalid_request, "4 hex digits, not 3"));
  EXPECT_THAT(auc::parse_hex("abcde", out), FailsWith(Code::invalid_request, "not 5"));
  EXPECT_THAT(auc::parse_hex("a Ocd", out), FailsWith(Code::invalid_request, "character 3"));
}

TEST(Redact, HidesKeysAndKeepsImsis) {
  EXPECT_EQ(auc::redact("--kk=465b5ce8b199b49faa5f0a2ee238a6bc!"), "--kk=<hidden>!");
  EXPECT_EQ(auc::redact("'465B5CE8 B199B49F AA5F0A2E E238A6BC'"), "'<hidden>'");
  EXPECT_EQ(auc::redact("imsi 001010000000001"), "imsi 001010000000001");
  EXPECT_EQ(auc::redact("not expected: 465b5ce8b199b49faa5f0a2ee238a6bc and 0x465b:5ce8:b199:b49f"),
            "not expected: <hidden> and 0x<hidden>");
  EXPECT_EQ(auc::redact("--k465b5ce8b199b49faa5f0a2ee238a6bc --kabcdefabcdefabcdef"),
            "--k<hidden> --k<hidden>");
  const std::string imsis = "not expected: 001010000000001 001010000000002 1234; add";
  EXPECT_EQ(auc::redact(imsis), imsis);
  EXPECT_EQ(auc::quote("x\n\xc3\xa9"), "'x?\?\?'");
}

TEST(Join, PutsTheSeparatorOnlyBetweenParts) {
  using Parts = std::vector<std::string>;
  EXPECT_EQ(auc::join(Parts{}, ", "), "");
  EXPECT_EQ(auc::join(Parts{"k"}, ", "), "k");
  EXPECT_EQ(auc::join(Parts{"", "k", "", "opc"}, ", "), ", k, , opc");
}

TEST(TimeText, WritesUtcInEachForm) {
  const std::chrono::seconds time{784'111'777};
  EXPECT_EQ(auc::http_date(time.count()), "Sun, 06 Nov 1994 08:49:37 GMT");
  EXPECT_EQ(auc::time_text(time.count()), "1994-11-06T08:49:37Z");
  const std::chrono::system_clock::time_point precise(time + std::chrono::microseconds(7'999));
  EXPECT_EQ(auc::precise_time_text(precise), "1994-11-06T08:49:37.007Z");
}

TEST(Imsi, KeepsItsDigitsAndTheirOrder) {
  check([] {
    const auto digits = [] {
      return *rc::gen::container<std::string>(pick(6, 15), rc::gen::element('0', '1', '7', '9'));
    };
    const std::string a = digits();
    const std::string b = digits();
    RC_ASSERT(Imsi::parse(a)->text() == a);
    RC_ASSERT((*Imsi::parse(a) < *Imsi::parse(b)) == (a < b));
  });
}

TEST(Imsi, TakesEachDigitAtEachPlaceAndNoOtherByte) {
  for (std::size_t size = 6; size <= 15; ++size) {
    for (std::size_t place = 0; place < size; ++place) {
      for (int byte = 0; byte <= UINT8_MAX; ++byte) {
        std::string text("909876543210909", size);
        text[place] = static_cast<char>(byte);
        const std::optional<Imsi> imsi = Imsi::parse(text);
        ASSERT_EQ(imsi ? imsi->text() : "", byte >= '0' && byte <= '9' ? text : "");
      }
    }
  }
}

TEST(Imsi, IsSixToFifteenDigits) {
  for (const char* text :
       {"", "00101", "0010100000000001", "00101000000000a", " 00101000", "+001010"}) {
    EXPECT_FALSE(Imsi::parse(text)) << text;
  }
}

}  // namespace
}  // namespace quintet::test
