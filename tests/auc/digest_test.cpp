// Checks Digest's computations against independent values, and tests its header syntax.
#include <openssl/evp.h>

#include "auc/aka/aka.hpp"
#include "auc/base/base64.hpp"
#include "auc/digest/verification.hpp"
#include "support/property.hpp"
#include "support/published.hpp"
#include "support/values.hpp"

namespace quintet::auc::digest {
namespace {

using namespace quintet::test;

std::string unhex(const std::string& digits) {
  std::vector<std::uint8_t> bytes(digits.size() / 2);
  EXPECT_TRUE(auc::parse_hex(digits, bytes));
  return std::string(auc::text_of(bytes));
}

auc::Vector vector_of(const auc::Credentials& credentials, const Block& rand) {
  return auc::Aka(credentials).vector({}, rand);
}

// With this RAND, RES is 8b85005fa8fb7d5a, which has a zero byte.
bool is_accepted(std::string_view algorithm, std::string_view response) {
  const std::string realm = "ims.mnc001.mcc001.3gppnetwork.org";
  const Answer answer =
      Answer::parse(
          fmt::format(
              R"(Digest username="001010000000001@{0}", realm="{0}", uri="sip:{0}", qop=auth, nc=00000001,)"
              R"( cnonce="0a4f113b", nonce="AAAAAAAAAAAAAAAAAAAAFHNtTBwMmIAAAUyvHoOT+wc=", response="{1}")",
              realm, response))
          .value();
  return verify({realm, "REGISTER"}, answer, {{*Algorithm::parse(algorithm)}},
                vector_of(subscriber().credentials, *answer.rand()))
      .has_value();
}

TEST(Digest, ResIsBytesNotText) {
  EXPECT_TRUE(is_accepted("AKAv1-MD5", "e6f037f134c628bfa8674431363ea23a"));
  EXPECT_TRUE(is_accepted("AKAv1-MD5", "E6F037F134C628BFA8674431363EA23A"));
  EXPECT_FALSE(is_accepted("AKAv1-MD5", "ca39b4df1a9f739670229a93995cd0df"));  // cut at the zero
  EXPECT_FALSE(is_accepted("AKAv1-MD5", "85e2adc055ec416912a24f9ac55c9480"));  // as hex
  EXPECT_FALSE(is_accepted("AKAv1-MD5", "e6f037f1"));
}

TEST(Digest, Akav2IsNotCheckedAsAkav1) {
  EXPECT_TRUE(is_accepted("AKAv2-MD5", "abc3a29133af50242a01ff2277023566"));
  EXPECT_FALSE(is_accepted("AKAv2-MD5", "e6f037f134c628bfa8674431363ea23a"));
}

TEST(Digest, PadsSresAsTheDraftShows) {
  const auc::Vector triplet{.response = concat(hex("7018d8a1 ffffffff ffffffff ffffffff"), Block{}),
                            .response_bytes = 4};
  EXPECT_EQ(password({Family::gsm}, triplet), "0000000000000000000000007018d8a1");
}

// The figure is that of RFC 2202, test case 2.
TEST(Digest, HasHmacMd5WhereOpenSslAllowsOnlyFipsAlgorithms) {
  ASSERT_EQ(EVP_default_properties_enable_fips(nullptr, 1), 1);
  const std::string mac = hmac(Hash::md5, auc::bytes_of("Jefe"), "what do ya want for nothing?");
  EVP_default_properties_enable_fips(nullptr, 0);
  EXPECT_EQ(auc::to_hex(auc::bytes_of(mac)), "750c783e6ab0b503eaa86e310a5db738");
}

TEST(Digest, HasTheSha512256OfFips180) {
  EXPECT_EQ(h(Hash::sha_512_256, {"abc"}),
            "53048e2681941ef99b2e29b76b4c7dabe4c2d0c634fc6d46e0e2f13107e7af23");
}

TEST(Digest, PublishedResponses) {
  const std::vector<Case> cases = published("digest.json");
  if (cases.empty()) {
    GTEST_SKIP() << no_published_sets;
  }
  for (Case c : cases) {
    SCOPED_TRACE(c["name"]);
    const std::string family = c["algorithm"].starts_with("AKA") ? "" : "AKAv1-";
    const Algorithm algorithm = Algorithm::parse(family + c["algorithm"]).value();
    const std::string secret = unhex(c["password_hex"]);
    if (c["aka_algorithm"] == "milenage") {
      auc::Vector vector = vector_of({key(c["k"]), key(c["opc"])}, hex(c["rand"]));
      EXPECT_EQ(password(algorithm, vector), secret);
    } else if (c["aka_algorithm"] == "xor-3g") {
      const auc::Credentials card{.k = key(c["k"]),
                                  .algorithm = auc::Algorithm::xor_3g,
                                  .res_bytes = static_cast<std::uint8_t>(c["res"].size() / 2)};
      EXPECT_EQ(password(algorithm, vector_of(card, hex(c["rand"]))), secret);
    }
    const Statement statement{c["username"], c["realm"], c["nonce"], c["uri"],
                              c["qop"],      c["nc"],    c["cnonce"]};
    EXPECT_EQ(Proof(algorithm, statement, secret, "").response(c["method"], ""), c["response"]);
  }
}

TEST(Digest, PublishedAkav2Derivations) {
  const std::vector<Case> cases = published("digest.json", "akav2_derivation_cases");
  if (cases.empty()) {
    GTEST_SKIP() << no_published_sets;
  }
  for (Case c : cases) {
    const std::string res = unhex(c["res"]);
    const std::string ik = unhex(c["ik"]);
    const std::string ck = unhex(c["ck"]);
    if (c["function"] == "password") {
      EXPECT_EQ(akav2_password(Hash::md5, bytes_of(res), bytes_of(ik), bytes_of(ck)),
                c["password"]);
    } else {
      EXPECT_EQ(ck.empty() ? ik_prime(Hash::md5, bytes_of(ik)) : ck_prime(Hash::md5, bytes_of(ck)),
                unhex(c[c["function"]]));
    }
  }
}

TEST(DigestAlgorithm, NamesAndRanksRoundTrip) {
  for (std::size_t rank = 0; rank < Algorithm::count; ++rank) {
    EXPECT_EQ(Algorithm::parse(Algorithm::of_rank(rank).name())->rank(), rank);
  }
  for (const char* name :
       {"", "MD4", "AKAv1", "AKAv1-", "AKAv3-MD5", "AKAv1-MD5-", "AKAv1-SHA-512"}) {
    EXPECT_FALSE(Algorithm::parse(name)) << name;
  }
}

TEST(DigestHeader, ReadsEverySpellingAlike) {
  for (const char* header :
       {R"(Digest a="x y", b="sip:h;p=1/+==")", R"(dIGEST  B=sip:h;p=1/+==,A="\x\ y")",
        "Digest\r\n\t,a\r\n =\t\"x\r\n  y\" ,, b = \"sip:h;p=1/+==\" , \r\n",
        "Digest a=\"x y\",\n b=\"sip:h;p=1/+==\", unknown=\"a=\\\"1\\\", b\""}) {
    const Parameters parameters = parse_credentials(header).value();
    EXPECT_EQ(parameters["a"], "x y") << header;
    EXPECT_EQ(parameters["b"], "sip:h;p=1/+==") << header;
  }
}

TEST(DigestHeader, NamesWhatIsMalformed) {
  for (const auto& [header, cause] : std::vector<std::pair<std::string, std::string>>{
           {"a=1", "scheme"},
           {"Digest a", "no value"},
           {"Digest a=1, =2", "where a name"},
           {"Digest a=1 b=2", "no comma"},
           {"Digest a=1,\r\nb=2", "where a name"},
           {R"(Digest a="1\)", "not closed"},
           {"Digest a=\"\\\n\"", "control"},
           {"Digest a=" + std::string(9000, 'x'), "longer"}}) {
    EXPECT_THAT(parse_credentials(header), FailsWith(Code::invalid_request, cause)) << header;
  }
}

TEST(DigestHeader, NoValueBreaksOutOfWhatWeWrite) {
  check([] {
    std::string value = *rc::gen::container<std::string>(
        rc::gen::element('"', '\\', '\r', '\n', '\0', ' ', ',', '=', 'b', '\xc3'));
    const std::string header = HeaderWriter("Digest").quoted("a", value).token("b", "1").take();
    RC_ASSERT(std::ranges::none_of(header, auc::is_control));
    std::ranges::replace_if(value, auc::is_control, ' ');
    RC_ASSERT((parse_credentials(header)->pairs ==
               decltype(Parameters::pairs){{"a", value}, {"b", "1"}}));
  });
}

TEST(Base64, RoundTripsWithOrWithoutPadding) {
  EXPECT_EQ(auc::to_base64(bytes_of("fooba")), "Zm9vYmE=");  // RFC 4648 10
  EXPECT_FALSE(auc::parse_base64("Zm=9vYmE"));
  check([] {
    const auto bytes = *rc::gen::arbitrary<std::string>();
    const std::string text = auc::to_base64(bytes_of(bytes));
    RC_ASSERT(*auc::parse_base64(text) == bytes);
    RC_ASSERT(*auc::parse_base64(text.substr(0, text.find('='))) == bytes);
  });
}

}  // namespace
}  // namespace quintet::auc::digest
