#include "auc/aka/kdf.hpp"

#include <openssl/hmac.h>

#include "auc/base/text.hpp"
#include "auc/identity/network_name.hpp"
#include "auc/identity/plmn.hpp"
#include "support/osmocom.hpp"
#include "support/published.hpp"
#include "support/values.hpp"

namespace quintet::test {
namespace {

using auc::bytes_of;
using auc::Kdf;
using auc::Plmn;
using auc::to_hex;

Secret<32> derived(const Block& ck, const Block& ik, auto derive) {
  Secret<32> out;
  Kdf kdf;
  kdf.set_key(Secret(concat(ck, ik)));
  derive(kdf, out);
  kdf.finish();
  return out;
}

// Computes the KDF of TS 33.220 B.2 with OpenSSL's HMAC, as a reference.
Bytes<32> plain_kdf(const Secret<32>& key, std::uint8_t fc, std::initializer_list<ByteView> all) {
  std::vector<std::uint8_t> s{fc};
  for (const ByteView parameter : all) {
    s.insert(s.end(), parameter.begin(), parameter.end());
    s.push_back(static_cast<std::uint8_t>(parameter.size() / 256));
    s.push_back(static_cast<std::uint8_t>(parameter.size() % 256));
  }
  Bytes<32> out{};
  HMAC(EVP_sha256(), key.expose().data(), 32, s.data(), s.size(), out.data(), nullptr);
  return out;
}

TEST(Kdf, AgreesWithOpenSslForNamesOfEveryLengthInOneBatch) {
  struct Quintet {
    Secret<32> key;
    Secret<32> kausf;
    Block xres_star;
    ByteView name;
  };
  std::mt19937 random(1);
  const auto text = random_bytes<255>(random);
  const auto hidden = random_bytes<6>(random);
  const Block rand = random_bytes(random);
  const Block xres = random_bytes(random);
  std::vector<Quintet> quintets;
  for (std::size_t size = 1; size <= text.size(); ++size) {
    quintets.push_back({.key = Secret(random_bytes<32>(random)), .name = {text.data(), size}});
  }
  std::ranges::shuffle(quintets, random);

  Kdf kdf;
  for (Quintet& each : quintets) {
    kdf.set_key(each.key);
    kdf.kausf(each.name, hidden, each.kausf);
    kdf.xres_star(each.name, rand, xres, each.xres_star);
  }
  kdf.finish();
  for (const auto& [key, kausf, xres_star, name] : quintets) {
    ASSERT_EQ(kausf.expose(), plain_kdf(key, 0x6a, {name, hidden})) << name.size();
    ASSERT_EQ(xres_star, (slice<16, 16>(plain_kdf(key, 0x6b, {name, rand, xres})))) << name.size();
  }
}

TEST(Kdf, RefusesANameThatIsTooLong) {
  Secret<32> key;
  Kdf kdf;
  kdf.set_key(key);
  EXPECT_THROW(kdf.kausf(Bytes<301>{}, {}, key), std::length_error);
}

TEST(Kdf, KasmeAgreesWithLibosmogsm) {
  std::mt19937 random(1);
  for (int i = 0; i < 100; ++i) {
    const Block ck = random_bytes(random);
    const Block ik = random_bytes(random);
    const auto sn_id = random_bytes<3>(random);
    const auto sqn_xor_ak = random_bytes<6>(random);
    const auto kasme = [&](Kdf& kdf, Secret<32>& out) { kdf.kasme(sn_id, sqn_xor_ak, out); };
    ASSERT_EQ(derived(ck, ik, kasme).expose(), osmocom_kasme(ck, ik, sn_id, sqn_xor_ak));
  }
}

TEST(Kdf, GivesTheFirstCaseOfRfc5448) {
  const Secret<32> keys =
      derived(hex("5349fbe098649f948f5d2e973a81c00f"), hex("9744871ad32bf9bbd1dd5ce54e3e2e5a"),
              [](Kdf& kdf, Secret<32>& out) {
                kdf.ck_ik_prime(bytes_of("WLAN"), hex<6>("bb52e91c747a"), out);
              });
  EXPECT_EQ(keys.expose(),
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
        const Secret<32> out = derived(hex(set["ck"]), hex(set["ik"]), derive);
        EXPECT_EQ(to_hex(ByteView(out.expose()).first(result == "xres_star" ? 16 : 32)),
                  set[result] + second_half);
        ++checked[result];
      }
    };
    const auto hidden = [&] { return hex<6>(set["sqn_xor_ak"]); };
    const ByteView name = bytes_of(set["serving_network_name"]);
    expect("kasme", [&](Kdf& kdf, auto& out) { kdf.kasme(hex<3>(set["sn_id"]), hidden(), out); });
    expect("ck_prime", [&](Kdf& kdf, auto& out) {
      kdf.ck_ik_prime(bytes_of(set["network_name"]), hidden(), out);
    });
    expect("kausf", [&](Kdf& kdf, auto& out) { kdf.kausf(name, hidden(), out); });
    expect("xres_star", [&](Kdf& kdf, Secret<32>& out) {
      kdf.xres_star(name, hex(set["rand"]), hex<8>(set["xres"]),
                    std::span(out.expose()).first<16>());
    });
  }
  EXPECT_EQ(checked.size(), 4);
}

TEST(NetworkName, HoldsWhatItWasLastGivenAtAnyLength) {
  auc::NetworkName name;
  for (const std::size_t size : {3, 32, 33, 255, 31, 40, 0}) {
    const std::string text(size, static_cast<char>(size));
    name.assign(text);
    EXPECT_EQ(name.text(), text);
    EXPECT_EQ(name.empty(), size == 0);
  }
}

TEST(Plmn, KeepsTheLengthOfItsMnc) {
  EXPECT_EQ(to_hex(Plmn::parse("001", "01")->sn_id()), "00f110");
  EXPECT_EQ(to_hex(Plmn::parse("001", "001")->sn_id()), "001100");
  EXPECT_EQ(to_hex(Plmn::parse("310", "410")->sn_id()), "130014");
  EXPECT_EQ(auc::text_of(Plmn::parse("208", "95")->serving_network_name()),
            "5G:mnc095.mcc208.3gppnetwork.org");
}

}  // namespace
}  // namespace quintet::test
