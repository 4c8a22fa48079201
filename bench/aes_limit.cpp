#include "aes_limit.hpp"

#include <benchmark/benchmark.h>

#ifdef __x86_64__
namespace {

// Twelve independent chains hide the latency, so that only the AES units set the rate. They are
// written
// in assembly because a compiler might merge or spill them. One pass is 60 rounds on each lane.
#define SIXTY_ROUNDS(round) ".rept 5\n.irp n,0,1,2,3,4,5,6,7,8,9,10,11\n" round "\n.endr\n.endr\n"
#define CHAINS \
  "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "xmm8", "xmm9", "xmm10", "xmm11"

template <int Lanes>
void limit(benchmark::State& state) {
  constexpr int passes = 1024;
  for ([[maybe_unused]] auto iteration : state) {
    for (int pass = 0; pass < passes; ++pass) {
      if constexpr (Lanes == 4) {
        asm volatile(SIXTY_ROUNDS("vaesenc %%zmm12, %%zmm\\n, %%zmm\\n") : : : CHAINS);
      } else if constexpr (Lanes == 2) {
        asm volatile(SIXTY_ROUNDS("vaesenc %%ymm12, %%ymm\\n, %%ymm\\n") : : : CHAINS);
      } else {
        asm volatile(SIXTY_ROUNDS("aesenc %%xmm12, %%xmm\\n") : : : CHAINS);
      }
    }
  }
  if constexpr (Lanes > 1) {
    // Dirty upper halves of the vector registers would slow the baselines' SSE code.
    asm volatile("vzeroupper");
  }
  state.SetItemsProcessed(state.iterations() * passes * Lanes);
}

}  // namespace

void register_aes_limit(std::string_view kernel) {
  if (kernel == "vaes512") {
    benchmark::RegisterBenchmark("limit/vaes512", limit<4>);
  } else if (kernel == "vaes256") {
    benchmark::RegisterBenchmark("limit/vaes256", limit<2>);
  } else if (kernel == "aesni") {
    benchmark::RegisterBenchmark("limit/aesni", limit<1>);
  }
}
#else
void register_aes_limit(std::string_view /*kernel*/) {}
#endif
