#include "auc/crypto/sha256_lanes.hpp"

#include <fstream>
#include <iterator>
#include <set>

#include "support/values.hpp"

namespace quintet::test {
namespace {

TEST(Sha256Lanes, EachKernelAgreesWithOpenSslOnAnyNumber) {
  std::mt19937 random(1);
  for (std::size_t count = 0; count <= 40; ++count) {
    std::vector<auc::Sha256State> states(count);
    std::vector<auc::Sha256Block> blocks;
    for (auc::Sha256State& state : states) {
      std::ranges::generate(state, std::ref(random));
      blocks.push_back(random_bytes<64>(random));
    }
    const auto compressed = [&](auto compress) {
      std::vector results = states;
      std::vector<auc::Sha256Lane> lanes;
      for (std::size_t i = 0; i < count; ++i) {
        lanes.push_back({&results[i], &blocks[i]});
      }
      compress(lanes);
      return results;
    };
    const std::vector expected = compressed(auc::compress_with_openssl);
    for (const auc::Sha256Kernel& kernel : auc::usable_sha256_kernels()) {
      EXPECT_EQ(compressed(kernel.compress), expected) << kernel.name << ", " << count;
    }
    EXPECT_EQ(compressed(auc::compress), expected) << count;
  }
}

// All kernels give the same results, so no other test would notice a fallback to a slow one.
TEST(Sha256Lanes, TheKernelsAreThoseThatLinuxSaysTheCpuCanRun) {
  std::vector<std::string_view> expected;
#ifdef __x86_64__  // Under an emulator for another CPU, the file still describes the real one.
  std::ifstream file("/proc/cpuinfo");
  const std::set<std::string> flags(std::istream_iterator<std::string>(file), {});
  for (const char* flag : {"sha_ni", "avx512bw", "avx512vl", "avx2"}) {
    if (flags.contains(flag)) {
      expected.emplace_back(flag);
    }
  }
  if (flags.contains("avx512_vp2intersect") && flags.contains("sha_ni")) {
    std::swap(expected[0], expected[1]);
  }
#endif
  expected.emplace_back("openssl");

  std::vector<std::string_view> names;
  std::ranges::transform(auc::usable_sha256_kernels(), std::back_inserter(names),
                         &auc::Sha256Kernel::name);
  EXPECT_EQ(names, expected);
}

}  // namespace
}  // namespace quintet::test
