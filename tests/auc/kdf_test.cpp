#include "auc/kdf.hpp"

#include "auc/plmn.hpp"
#include "auc/text.hpp"
#include "support/osmocom.hpp"
#include "support/published.hpp"
#include "support/values.hpp"

namespace quintet::test {
namespace {

using auc::bytes_of;
using auc::Kdf;
using auc::Plmn;
using auc::to_hex;

TEST(Kdf, KasmeAgreesWithLibosmogsm) {
  std::mt19937 random(1);
  for (int i = 0; i < 100; ++i) {
    const Block ck = random_bytes(random);
    const Block ik = random_bytes(random);
    const auto sn_id = random_bytes<3>(random);
    const auto sqn_xor_ak = random_bytes<6>(random);
    ASSERT_EQ(Kdf(ck, ik).kasme(sn_id, sqn_xor_ak), osmocom_kasme(ck, ik, sn_id, sqn_xor_ak));
  }
}

TEST(Kdf, GivesTheFirstCaseOfRfc5448) {
  const Kdf kdf(hex("5349fbe098649f948f5d2e973a81c00f"), hex("9744871ad32bf9bbd1dd5ce54e3e2e5a"));
  EXPECT_EQ(kdf.ck_ik_prime(bytes_of("WLAN"), hex<6>("bb52e91c747a")),
            hex<32>("0093962d0dd84aa5684b045c9edffa04 ccfc230ca74fcc96c0a5d61164f5a76c"));
}

TEST(Kdf, PublishedCases) {
  const std::vector<Case> cases = published("kdf.json");
  if (cases.empty()) {
    GTEST_SKIP() << no_published_sets;
  }
  std::map<std::string, int> checked;
  for (Case set : cases) {
    const auto expect = [&](const std::string& result, auto derive) {
      if (set.contains(result) && set.contains("ck")) {
        const std::string second_half = result == "ck_prime" ? set["ik_prime"] : "";
        EXPECT_EQ(to_hex(derive(Kdf(hex(set["ck"]), hex(set["ik"])))), set[result] + second_half);
        ++checked[result];
      }
    };
    const auto hidden = [&] { return hex<6>(set["sqn_xor_ak"]); };
    const ByteView name = bytes_of(set["serving_network_name"]);
    expect("kasme", [&](const Kdf& kdf) { return kdf.kasme(hex<3>(set["sn_id"]), hidden()); });
    expect("ck_prime", [&](const Kdf& kdf) {
      return kdf.ck_ik_prime(bytes_of(set["network_name"]), hidden());
    });
    expect("kausf", [&](const Kdf& kdf) { return kdf.kausf(name, hidden()); });
    expect("xres_star", [&](const Kdf& kdf) {
      return kdf.xres_star(name, hex(set["rand"]), hex<8>(set["xres"]));
    });
  }
  EXPECT_EQ(checked.size(), 4);
}

TEST(Plmn, KeepsTheLengthOfItsMnc) {
  EXPECT_EQ(to_hex(Plmn::parse("001", "01")->sn_id()), "00f110");
  EXPECT_EQ(to_hex(Plmn::parse("001", "001")->sn_id()), "001100");
  EXPECT_EQ(to_hex(Plmn::parse("310", "410")->sn_id()), "130014");
  EXPECT_EQ(Plmn::parse("208", "95")->serving_network_name(), "5G:mnc095.mcc208.3gppnetwork.org");
}

}  // namespace
}  // namespace quintet::test
