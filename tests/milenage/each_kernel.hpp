#pragma once

#include <gtest/gtest.h>

#include "milenage/kernel.hpp"
#include "milenage/reference.hpp"
#include "support/osmocom.hpp"

namespace quintet::test {

/// Runs a test for each kernel, and skips those that this CPU cannot run.
class EachKernel : public testing::TestWithParam<std::string_view> {
 protected:
  void SetUp() override {
    try {
      kernel();
    } catch (const std::invalid_argument& reason) {
      GTEST_SKIP() << reason.what();
    }
  }

  static milenage::Kernel kernel() { return milenage::Kernel::named(GetParam()); }
};

#define FOR_EACH_KERNEL(suite)                                                    \
  INSTANTIATE_TEST_SUITE_P(, suite, testing::ValuesIn(milenage::Kernel::names()), \
                           [](const auto& each) { return std::string(each.param); })

/// Holds `size` values at an odd address, with guard bytes on both sides to detect overruns.
template <class T>
class Unaligned {
 public:
  explicit Unaligned(std::size_t size)
      : memory_(size * sizeof(T) + 2 * margin, mark), size_(size) {}

  std::span<T> span() { return {reinterpret_cast<T*>(&memory_[margin]), size_}; }

  bool margins_are_intact() const {
    const auto is_mark = [](std::uint8_t byte) { return byte == mark; };
    return std::ranges::all_of(ByteView(memory_).first(margin), is_mark) &&
           std::ranges::all_of(ByteView(memory_).last(margin), is_mark);
  }

 private:
  static constexpr std::size_t margin = 67;
  static constexpr std::uint8_t mark = 0xa5;
  std::vector<std::uint8_t> memory_;
  std::size_t size_;
};

/// Calls each of the kernel's functions once, and returns all their outputs for each item.
inline std::vector<MilenageOutputs> run(milenage::Kernel kernel, const milenage::Inputs& in) {
  const std::size_t size = in.k.size();
  Unaligned<Block> autn(size);
  Unaligned<milenage::Res> res(size);
  Unaligned<Block> ck(size);
  Unaligned<Block> ik(size);
  Unaligned<milenage::Mac> mac_s(size);
  Unaligned<milenage::Ak> ak(size);
  Unaligned<milenage::Sres> sres(size);
  Unaligned<milenage::Kc> kc(size);
  kernel.quintets(in, {autn.span(), res.span(), ck.span(), ik.span()});
  kernel.f1_star(in, mac_s.span());
  kernel.f5_star(in, ak.span());
  kernel.triplets(in, {sres.span(), kc.span()});

  const auto intact = [](const auto&... column) { return (column.margins_are_intact() && ...); };
  EXPECT_TRUE(intact(autn, res, ck, ik, mac_s, ak, sres, kc));
  std::vector<MilenageOutputs> outputs;
  for (std::size_t i = 0; i < size; ++i) {
    outputs.push_back({autn.span()[i], res.span()[i], ck.span()[i], ik.span()[i], mac_s.span()[i],
                       ak.span()[i], sres.span()[i], kc.span()[i]});
  }
  return outputs;
}

inline MilenageOutputs run_one(milenage::Kernel kernel, const milenage::Key& k,
                               const milenage::Key& opc, const Block& rand,
                               const milenage::SqnAmf& sqn_amf) {
  return run(kernel, {{&k, 1}, {&opc, 1}, {&rand, 1}, {&sqn_amf, 1}}).front();
}

}  // namespace quintet::test
