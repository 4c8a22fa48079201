// Checks TUAK and the XOR algorithms against published values, and all algorithms in one batch.
#include "auc/aka/aka.hpp"
#include "auc/aka/tuak.hpp"
#include "auc/vectors/vector_maker.hpp"
#include "support/property.hpp"
#include "support/published.hpp"
#include "support/values.hpp"

namespace quintet::test {
namespace {

using auc::Aka;
using auc::Algorithm;
using auc::Credentials;
using auc::to_hex;
using auc::Tuak;
using auc::VectorType;

auc::Key any_key(std::string_view digits) {
  return auc::Key::parse(digits).value();
}

std::string all_of(const auc::Vector& vector) {
  return to_hex(vector.autn) + to_hex(vector.res()) + to_hex(vector.keys.expose());
}

TEST(Tuak, HasTheFirstSetOfTs35232) {
  const Credentials card =
      auc::make_subscriber(imsi(), {.k = any_key("abababababababababababababababab"),
                                    .op = any_key(std::string(64, '5')),
                                    .algorithm = Algorithm::tuak,
                                    .amf = hex<2>("ffff"),
                                    .res_bytes = 4})
          .value()
          .credentials;
  const auc::Vector vector =
      Aka(card).vector({}, hex("42424242424242424242424242424242"), 0x111111111111);
  EXPECT_EQ(to_hex(vector.autn), "608e0f8a8145fffff9a54e6aeaa8618d");
  EXPECT_EQ(to_hex(vector.res()), "657acd64");
}

TEST(Tuak, RepeatsKeccakAsInTheSixthSet) {
  const auc::Key topc =
      Tuak::topc(any_key("1574ca56881d05c189c82880f789c9cd4244955f4426aa2b69c29f15770e5aa5"),
                 any_key("e59f6eb10ea406813f4991b0b9e02f181edf4c7e17b480f66d34da35ee88c95e"), 2);
  EXPECT_EQ(to_hex(topc.expose()),
            "b04a66f26c62fcd6c82de22a179ab65506ecf47f56245cd149966cfa9cec7a51");
}

TEST(Tuak, PublishedSets) {
  const std::vector<Case> cases = published("tuak.json");
  if (cases.empty()) {
    GTEST_SKIP() << no_published_sets;
  }
  for (Case c : cases) {
    SCOPED_TRACE(c["test_set"]);
    const auto bytes = [&](const std::string& name) { return std::stoul(c[name + "_bits"]) / 8; };
    const auto padded = [&](const std::string& name) { return fmt::format("{:0<64}", c[name]); };
    const unsigned iterations = std::stoul(c["keccak_iterations"]);
    const auc::Key topc = Tuak::topc(any_key(c["k"]), any_key(c["top"]), iterations);
    EXPECT_EQ(to_hex(topc.expose()), c["topc"]);

    const Tuak f(any_key(c["k"]), topc, iterations,
                 {bytes("res"), bytes("mac"), bytes("ck"), bytes("ik")});
    const Block rand = hex(c["rand"]);
    const Tuak::Outputs out = f.f2345(rand);
    EXPECT_EQ(to_hex(f.f1(rand, hex<8>(c["sqn"] + c["amf"]))), padded("f1"));
    EXPECT_EQ(to_hex(f.f1_star(rand, hex<8>(c["sqn"] + c["amf"]))), padded("f1_star"));
    EXPECT_EQ(to_hex(out.res), padded("f2"));
    EXPECT_EQ(to_hex(out.ck), padded("f3"));
    EXPECT_EQ(to_hex(out.ik), padded("f4"));
    EXPECT_EQ(to_hex(out.ak), c["f5"]);
    EXPECT_EQ(to_hex(f.f5_star(rand)), c["f5_star"]);
  }
}

TEST(Xor, PublishedSets) {
  const std::vector<Case> cases = published("xor.json");
  if (cases.empty()) {
    GTEST_SKIP() << no_published_sets;
  }
  for (Case c : cases) {
    const Block rand = hex(c["rand"]);
    Credentials card{.k = key(c["k"] + c["ki"]), .algorithm = Algorithm::xor_2g, .res_bytes = 16};
    if (c["algorithm"] == "xor-3g") {
      card.algorithm = Algorithm::xor_3g;
      card.amf = hex<2>(c["amf"]);
      EXPECT_EQ(all_of(Aka(card).vector({}, rand, auc::to_sqn(hex<6>(c["sqn"])))),
                c["autn"] + c["res"] + c["ck"] + c["ik"]);
      EXPECT_EQ(Aka(card).open_auts(rand, hex<14>(c["auts"])), auc::to_sqn(hex<6>(c["sqn_ms"])));
    }
    const auc::Vector triplet = Aka(card).vector({.type = VectorType::gsm}, rand);
    EXPECT_EQ(to_hex(triplet.res()), c["sres"]);
    EXPECT_EQ(to_hex(slice<0, 8>(triplet.keys.expose())), c["kc"]);
  }
}

Credentials any_card(std::mt19937& random) {
  const auto algorithm = static_cast<Algorithm>(std::max(pick(-3, 3), 0));
  auc::SubscriberFields fields{.k = auc::Key(random_bytes(random)),
                               .opc = auc::Key(random_bytes(random)),
                               .algorithm = algorithm,
                               .res_bytes = 4 * pick(1, 2)};
  if (algorithm == Algorithm::tuak) {
    fields.opc = auc::Key(random_bytes<32>(random));
  } else if (algorithm == Algorithm::milenage && pick(0, 3) == 0) {
    fields.constants = {.r = {1, 2, 3, 4, 5}};
  }
  return auc::make_subscriber(imsi(), fields).value().credentials;
}

TEST(VectorMaker, AMixedBatchGivesWhatEachCardGivesAlone) {
  check([] {
    std::mt19937 random(pick(0, 1'000'000));
    const auto size = pick<std::size_t>(1, 150);
    std::vector<auc::VectorRequest> requests(size);
    std::vector<auc::SqnReservation> reservations(size);
    std::vector<auc::Vector> vectors(size);
    auc::VectorMaker maker(milenage::Kernel::fastest());
    for (std::size_t i = 0; i < size; ++i) {
      requests[i].network.assign("net");
      reservations[i] = {.credentials = any_card(random), .base = 32 * i};
      const bool is_2g = reservations[i].credentials.algorithm == Algorithm::xor_2g;
      requests[i].type = is_2g ? VectorType::gsm : static_cast<VectorType>(pick(0, 4));
      vectors[i].rand = random_bytes(random);
      maker.add(requests[i], reservations[i], {&vectors[i], 1});
    }
    maker.finish();
    for (std::size_t i = 0; i < size; ++i) {
      const Aka alone(reservations[i].credentials);
      RC_ASSERT(all_of(vectors[i]) ==
                all_of(alone.vector(requests[i], vectors[i].rand, 32 * (i + 1))));
    }
  });
}

}  // namespace
}  // namespace quintet::test
