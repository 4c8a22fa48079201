#include "auc/crypto/ecies.hpp"

#include <cstring>
#include <random>

#include <openssl/err.h>
#include <openssl/obj_mac.h>

#include "auc/base/text.hpp"
#include "auc/crypto/openssl.hpp"
#include "auc/crypto/p256_point.hpp"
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

TEST(P256Point, IsDecompressedAsOpensslDoes) {
  const auto group = auc::own(EC_GROUP_new_by_curve_name(NID_X9_62_prime256v1), EC_GROUP_free);
  const auto scratch = auc::own(BN_CTX_new(), BN_CTX_free);
  const auto ours = auc::own(EC_POINT_new(group.get()), EC_POINT_free);
  const auto theirs = auc::own(EC_POINT_new(group.get()), EC_POINT_free);
  std::mt19937 dice(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  for (unsigned round = 0; round < 3000; ++round) {
    // Runs of zeros and ones give the longest carries, and numbers above the prime.
    Bytes<33> bytes{static_cast<std::uint8_t>(1 + round % 3)};
    for (std::size_t at = 1; at < bytes.size(); at += 4) {
      const std::array<std::uint32_t, 3> words{0, UINT32_MAX, static_cast<std::uint32_t>(dice())};
      std::memcpy(&bytes[at], &words.at(dice() % words.size()), 4);
    }
    const bool is_point =
        EC_POINT_oct2point(group.get(), theirs.get(), bytes.data(), bytes.size(), nullptr) == 1;
    ASSERT_EQ(auc::decompress_p256(group.get(), bytes, ours.get(), scratch.get()), is_point);
    ASSERT_TRUE(!is_point || EC_POINT_cmp(group.get(), ours.get(), theirs.get(), nullptr) == 0);
  }
  ERR_clear_error();
}

TEST(Suci, AnOddMsinEndsInF) {
  EXPECT_EQ(hex_of_text(auc::msin_to_bcd("12345")), "2143f5");
  EXPECT_EQ(auc::msin_from_bcd(auc::msin_to_bcd("12345")), "12345");
}

}  // namespace
}  // namespace quintet::test
