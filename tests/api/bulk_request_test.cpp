#include "api/rest/codec/bulk_request.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "support/property.hpp"

namespace quintet::test {
namespace {

std::string one_of(const std::vector<std::string>& texts) {
  return texts.at(pick<std::size_t>(0, texts.size() - 1));
}

// Returns all that the later steps read of a batch.
std::vector<std::string> contents_of(const auc::VectorBatch& batch) {
  std::vector<std::string> items;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    const auc::VectorRequest request = batch.request(i);
    const auc::Error* const error = batch.error(i);
    items.push_back(fmt::format("{} {} {} {} {} {}", request.imsi.text(), name_of(request.type),
                                request.count, request.network.text(),
                                request.resync ? request.resync->auts.front() : -1,
                                error ? error->detail : ""));
  }
  return items;
}

// In these forms, @ stands for the IMSI. The first five are valid.
std::string any_form(bool is_valid) {
  const std::vector<std::string> forms{
      R"({"imsi":"@"})",
      R"({ "count": 2, "imsi" : "@" })",
      R"({"imsi":"@","count":3})",
      R"({"type":"5g","imsi":"@","plmn":{"mcc":"001","mnc":"01"}})",
      R"({"imsi":"@","resync":{"rand":")" + std::string(32, '1') + R"(","auts":")" +
          std::string(28, '7') + R"("}})",
      R"({"imsi":"@","type":"eap-aka-prime","network_name":"imsi"})",
      R"({"type":"5g","network_name":"\"imsi\":\"@\"","imsi":"001010"})",
      R"({"\u0069msi":"001019","x\"imsi":"@"})",
      R"({"imsi":"@","imsi":"@"})",
      R"({"imsi":"@"},{"\u0069msi":"001019"})",
      R"({"imsi":"@","count":0})",
      R"({"plmn":{"imsi":"@"}})",
      R"({"imsi":@})",
      R"(["imsi""@"])"};
  return forms.at(pick<std::size_t>(0, is_valid ? 4 : forms.size() - 1));
}

std::string any_body() {
  const std::string usual_form = any_form(pick(0, 3) > 0);
  const std::string comma = one_of({",", ", ", ",\n  "});
  std::string body = one_of({R"({"requests":[)", "\xef\xbb\xbf {\"requests\": [\n"});
  for (int left = pick(0, 7); left > 0; --left) {
    std::string item = pick(0, 9) == 0 ? any_form(pick(0, 1) > 0) : usual_form;
    const std::string digits = pick(0, 30) == 0
                                   ? one_of({"", "00101", "00101x", "\\u003001010"})
                                   : std::string(pick(6, 15), static_cast<char>('1' + pick(0, 8)));
    for (std::size_t at = item.find('@'); at != std::string::npos; at = item.find('@')) {
      item.replace(at, 1, digits);
    }
    body += item + (left > 1 ? comma : "");
  }
  body += "]}";
  if (pick(0, 4) == 0) {
    body.replace(pick<std::size_t>(0, body.size() - 1), pick(0, 1),
                 one_of({"", "\"", "\\", ",", "}", "]", "7", " "}));
  }
  return body;
}

TEST(BulkRequest, TheQuickReaderAgreesWithTheGeneralOne) {
  unsigned quick_reads = 0;
  check([&] {
    for (int round = 0; round < 10; ++round) {
      std::string body = any_body();
      auc::VectorBatch quick;
      if (!rest::read_repeated_items(body, quick)) {
        RC_ASSERT(quick.size() == 0U);
        continue;
      }
      ++quick_reads;
      auc::VectorBatch general;
      RC_ASSERT(rest::read_any_items(body, general).has_value());
      RC_ASSERT(contents_of(quick) == contents_of(general));
    }
  });
  EXPECT_GT(quick_reads, 100U);
}

TEST(BulkRequest, TheQuickReaderStopsAtTheLimitOfItems) {
  std::string body = R"({"requests":[{"imsi":"001010"})";
  for (int i = 1; i < 10'000; ++i) {
    body += R"(,{"imsi":"001011"})";
  }
  auc::VectorBatch batch;
  ASSERT_TRUE(rest::read_repeated_items(body + "]}", batch));
  EXPECT_EQ(batch.size(), 10'000U);
  batch.clear();
  body += R"(,{"imsi":"001011"}]})";
  EXPECT_EQ(rest::read_bulk_request(body, batch).error().code, auc::Code::too_large);
}

}  // namespace
}  // namespace quintet::test
