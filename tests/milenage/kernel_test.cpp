#include "each_kernel.hpp"
#include "milenage/gsm.hpp"
#include "support/values.hpp"

namespace quintet::test {
namespace {

using milenage::Constants;
using milenage::Key;
using milenage::Reference;

struct RandomBatch {
  RandomBatch(std::size_t size, std::mt19937& random)
      : k(size), opc(size), rand(size), sqn_amf(size) {
    for (std::size_t i = 0; i < size; ++i) {
      k.span()[i] = Key(random_bytes(random));
      opc.span()[i] = Key(random_bytes(random));
      rand.span()[i] = random_bytes(random);
      sqn_amf.span()[i] = random_bytes<8>(random);
    }
  }

  milenage::Inputs inputs() { return {k.span(), opc.span(), rand.span(), sqn_amf.span()}; }

  Unaligned<Key> k;
  Unaligned<Key> opc;
  Unaligned<Block> rand;
  Unaligned<milenage::SqnAmf> sqn_amf;
};

MilenageOutputs by_reference(const milenage::Inputs& in, std::size_t i) {
  const Reference f(in.k[i], in.opc[i], in.constants ? *in.constants : Constants());
  const Block& rand = in.rand[i];
  return {milenage::autn(in.sqn_amf[i], f.f5(rand), f.f1(rand, in.sqn_amf[i])),
          f.f2(rand),
          f.f3(rand),
          f.f4(rand),
          f.f1_star(rand, in.sqn_amf[i]),
          f.f5_star(rand),
          milenage::c2(f.f2(rand)),
          milenage::c3(f.f3(rand), f.f4(rand))};
}

using Kernels = EachKernel;
FOR_EACH_KERNEL(Kernels);

TEST_P(Kernels, AgreeWithTheReferenceAndLibosmogsmAtEveryBatchSize) {
  std::mt19937 random(1);
  for (std::size_t size = 0; size <= 130; ++size) {
    RandomBatch batch(size, random);
    const milenage::Inputs in = batch.inputs();
    const std::vector<MilenageOutputs> outputs = run(kernel(), in);
    Unaligned<Key> opc(size);
    kernel().opc(in.k, in.opc, opc.span());
    ASSERT_TRUE(opc.margins_are_intact());

    for (std::size_t i = 0; i < size; ++i) {
      SCOPED_TRACE(fmt::format("item {} of {}", i, size));
      ASSERT_EQ(outputs[i], by_reference(in, i));
      ASSERT_EQ(outputs[i], osmocom_milenage(in.k[i], in.opc[i], in.rand[i], in.sqn_amf[i]));
      ASSERT_EQ(opc.span()[i], Reference::opc(in.k[i], in.opc[i]));
      ASSERT_EQ(opc.span()[i], osmocom_opc(in.k[i], in.opc[i]));
    }
  }
}

TEST_P(Kernels, TakeAnOperatorsOwnConstants) {
  std::mt19937 random(2);
  for (std::size_t size = 0; size <= 130; size += 13) {
    Constants constants;
    std::ranges::generate(constants.r, [&] { return random() % 128; });
    std::ranges::generate(constants.c, [&] { return random_bytes(random); });
    RandomBatch batch(size, random);
    milenage::Inputs in = batch.inputs();
    in.constants = &constants;
    const std::vector<MilenageOutputs> outputs = run(kernel(), in);
    for (std::size_t i = 0; i < size; ++i) {
      ASSERT_EQ(outputs[i], by_reference(in, i)) << "item " << i << " of " << size;
    }
  }
}

TEST_P(Kernels, GiveTheFiguresOfSet1) {
  const MilenageOutputs out =
      run_one(kernel(), set1::k, set1::opc, set1::rand, hex<8>("ff9bb4d0b607 b9b9"));
  EXPECT_EQ(out.autn, hex("55f328b43577 b9b9 4a9ffac354dfafb3"));
  EXPECT_EQ(out.res, hex<8>("a54211d5e3ba50bf"));
  EXPECT_EQ(out.kc, hex<8>("eae4be823af9a08b"));
}

TEST_P(Kernels, RefuseColumnsOfUnequalLength) {
  std::mt19937 random(3);
  RandomBatch batch(4, random);
  std::array<milenage::Mac, 3> too_short{};
  EXPECT_THROW(kernel().f1_star(batch.inputs(), too_short), std::invalid_argument);
}

TEST(Rot, MovesBitsTowardsTheMostSignificantByAnyAmount) {
  std::mt19937 random(4);
  const Block x = random_bytes(random);
  const auto bit = [](const Block& block, unsigned i) { return block[i / 8] >> (7 - i % 8) & 1; };
  for (unsigned r = 0; r < 128; ++r) {
    for (unsigned i = 0; i < 128; ++i) {
      ASSERT_EQ(bit(milenage::rot(x, r), i), bit(x, (i + r) % 128)) << "r = " << r;
    }
  }
}

}  // namespace
}  // namespace quintet::test
