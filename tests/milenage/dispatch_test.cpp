// Checks which kernel really runs. All give the same results, so only their instructions can tell.
#include <csignal>
#include <map>

#include "each_kernel.hpp"
#include "support/values.hpp"

namespace quintet::test {
namespace {

using milenage::Kernel;

TEST(Catalogue, PrefersTheWidestAndEndsInPortable) {
  EXPECT_EQ(Kernel::fastest().name(), Kernel::usable().front().name());
  EXPECT_EQ(Kernel::usable().back().name(), "portable");
#ifdef __x86_64__
  EXPECT_THAT(Kernel::names(), testing::ElementsAre("vaes512", "vaes256", "aesni", "portable"));
#endif
}

TEST(Catalogue, NamesTheUsableKernelsWhenItRefusesOne) {
  EXPECT_THAT([] { Kernel::named("aes-ni"); },
              testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr("portable")));
}

#ifdef __x86_64__

// Counts the AESENC instructions that ran: this program's by their number of SIMD lanes, and those
// of shared libraries separately.
struct Seen {
  std::array<int, 5> by_lanes;
  int in_libraries;
};
Seen seen;

// Returns the number of SIMD lanes of the AESENC at `code`, or 0 for any other instruction (Intel
// SDM 2.3 and 2.7).
std::size_t aesenc_lanes(const std::uint8_t* code) {
  constexpr std::uint8_t aesenc = 0xdc;
  if (code[0] == 0x62) {  // EVEX
    return (code[1] & 3) == 2 && code[4] == aesenc ? 1U << (code[3] >> 5 & 3) : 0;
  }
  if (code[0] == 0xc4) {  // VEX
    return (code[1] & 31) == 2 && code[3] == aesenc ? 1U << (code[2] >> 2 & 1) : 0;
  }
  if (code[0] != 0x66) {
    return 0;
  }
  code += (code[1] & 0xf0) == 0x40 ? 2 : 1;  // REX
  return code[0] == 0x0f && code[1] == 0x38 && code[2] == aesenc ? 1 : 0;
}

extern "C" const std::uint8_t etext;  // the linker's mark for the end of this program's code

void on_step(int /*signal*/, siginfo_t* info, void* /*context*/) {
  const auto* const next = static_cast<const std::uint8_t*>(info->si_addr);
  if (const std::size_t lanes = aesenc_lanes(next); lanes > 0) {
    ++(next < &etext ? seen.by_lanes.at(lanes) : seen.in_libraries);
  }
}

// With the trap flag set, the CPU raises SIGTRAP after each instruction.
[[gnu::noinline]] void toggle_trap_flag() {
  asm volatile("pushfq; xorq $0x100, (%%rsp); popfq" : : : "memory", "cc");
}

using Traced = EachKernel;
FOR_EACH_KERNEL(Traced);

TEST_P(Traced, RunsTheInstructionsOfItsName) {
  const auto work = [] { run_one(kernel(), set1::k, set1::opc, set1::rand, {}); };
  // Run once untraced, because single-stepping through OpenSSL's set-up would take too long.
  work();
  struct sigaction action {};
  action.sa_sigaction = on_step;
  action.sa_flags = SA_SIGINFO;
  sigaction(SIGTRAP, &action, nullptr);
  seen = {};
  toggle_trap_flag();
  work();
  toggle_trap_flag();

  const std::map<std::string_view, std::size_t> widths{
      {"vaes512", 4}, {"vaes256", 2}, {"aesni", 1}};
  const std::size_t width = widths.contains(GetParam()) ? widths.at(GetParam()) : 0;
  for (const std::size_t lanes : {1, 2, 4}) {
    EXPECT_EQ(seen.by_lanes.at(lanes) > 0, lanes == width) << lanes << " lanes";
  }
  if (width > 0) {
    EXPECT_EQ(seen.in_libraries, 0);
  }
}

#endif

}  // namespace
}  // namespace quintet::test
