#include "auc/subscriber/search.hpp"

#include "support/values.hpp"

namespace quintet::test {
namespace {

TEST(Search, FindsWhatAPersonWouldType) {
  auc::Subscriber emile = subscriber();
  emile.profile = {.name = "Émile Ωmega Ạn", .msisdn = "4915112345678"};
  for (const char* text :
       {"", "émile", "ÉMILE", "ωMEGA", "ạn", "+4915112345678", "tel:+4915112345678",
        "+49 151 1234-5678", "sip:+4915112345678@lab",
        "001010000000001@ims.mnc001.mcc001.3gppnetwork.org", "sip:001010000000001@IMS"}) {
    EXPECT_TRUE(auc::Search(text).matches(emile)) << text;
  }
  for (const char* text : {"ims", "+", "tel:+50", "èmile", "001010000000002@ims"}) {
    EXPECT_FALSE(auc::Search(text).matches(emile)) << text;
  }
}

}  // namespace
}  // namespace quintet::test
