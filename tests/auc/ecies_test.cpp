#include "auc/crypto/ecies.hpp"

#include "auc/base/text.hpp"
#include "auc/identity/suci.hpp"
#include "support/published.hpp"
#include "support/values.hpp"

namespace quintet::test {
namespace {

using auc::Ecies;
using auc::EciesPrivateKey;
using auc::EciesProfile;

std::string hex_of_text(std::string_view bytes) {
  return auc::to_hex(auc::bytes_of(bytes));
}

TEST(Ecies, AgreesWithAnnexC4) {
  const std::vector<Case> keys = published("suci.json", "home_keys");
  if (keys.empty()) {
    GTEST_SKIP() << no_published_sets;
  }
  for (const Case& each : published("suci.json", "annex_c4/cases")) {
    const auto profile = auc::from_name<EciesProfile>(each.at("profile"));
    const Case& key = keys.at(profile == EciesProfile::a ? 0 : 1);
    const Ecies home(EciesPrivateKey::parse(key.at("private"), profile).value());
    const Ecies card(EciesPrivateKey::parse(each.at("eph_private"), profile).value());
    const std::string output = auc::Suci{.output = each.at("scheme_output")}.output_bytes();
    const std::string plaintext = home.decrypt(output).value();
    EXPECT_EQ(hex_of_text(plaintext), each.at("plaintext"));
    EXPECT_EQ(card.encrypt(home.public_key(), plaintext), output);
  }
}

TEST(Ecies, RefusesEveryChangedOrShortenedOutput) {
  for (const EciesProfile profile : {EciesProfile::a, EciesProfile::b}) {
    const Ecies home(EciesPrivateKey::generate(profile));
    const std::string output =
        Ecies(EciesPrivateKey::generate(profile)).encrypt(home.public_key(), "plain").value();
    EXPECT_EQ(home.decrypt(output).value(), "plain");
    for (std::size_t i = 0; i < output.size(); ++i) {
      std::string changed = output;
      changed[i] = static_cast<char>(changed[i] ^ 1);
      EXPECT_FALSE(home.decrypt(changed)) << i;
      EXPECT_FALSE(home.decrypt(output.substr(0, i))) << i;
    }
  }
}

TEST(Suci, AnOddMsinEndsInF) {
  EXPECT_EQ(hex_of_text(auc::msin_to_bcd("12345")), "2143f5");
  EXPECT_EQ(auc::msin_from_bcd(auc::msin_to_bcd("12345")), "12345");
}

}  // namespace
}  // namespace quintet::test
