#include "api/rest/codec/json_writer.hpp"

#include "support/values.hpp"

namespace quintet::test {
namespace {

using rest::JsonWriter;

TEST(JsonWriter, GrowsWhenItsCallerExpectedTooLittle) {
  std::string out = "[";
  std::string expected = out;
  {
    JsonWriter writer(out, 0);
    for (int i = 0; i < 1000; ++i) {
      writer.write('"', imsi(i), ":", set1::rand, JsonWriter::HexPrefix<16>{set1::rand, 2});
      expected += '"' + imsi(i).text() + ":" + auc::to_hex(set1::rand) + "2355";
    }
  }
  EXPECT_EQ(out, expected);
}

}  // namespace
}  // namespace quintet::test
