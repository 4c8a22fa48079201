// Which kernels there are, and which of them this CPU can run.
#include <stdexcept>
#include <string>

#ifdef QUINTET_X86_KERNELS
#include <cpuid.h>
#endif

#include "milenage/kernel.hpp"
#include "milenage/kernels/implementation.hpp"

namespace quintet::milenage {
namespace {

struct Entry {
  const Implementation* implementation;
  const char* needs;
  bool usable;
};

std::vector<Entry> detect() {
#ifdef QUINTET_X86_KERNELS
  // The builtin is preferred, because it also checks that the OS saves the wide registers. But
  // Clang 14's builtin does not know VAES, so that bit comes from CPUID.
  __builtin_cpu_init();
  unsigned ecx = 0;
  unsigned unused = 0;
  __get_cpuid_count(7, 0, &unused, &unused, &ecx, &unused);
  const bool aes = __builtin_cpu_supports("aes") && __builtin_cpu_supports("ssse3");
  const bool vaes = aes && (ecx & bit_VAES) != 0 && __builtin_cpu_supports("avx2");
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512vl");
  return {{&vaes512, "VAES and AVX-512", vaes && avx512},
          {&vaes256, "VAES and AVX2", vaes},
          {&aesni, "AES-NI and SSSE3", aes},
          {&portable, "nothing", true}};
#else
  return {{&portable, "nothing", true}};
#endif
}

const std::vector<Entry>& catalogue() {
  static const std::vector<Entry> entries = detect();
  return entries;
}

}  // namespace

std::vector<std::string_view> Kernel::names() {
  std::vector<std::string_view> names;
  for (const Entry& entry : catalogue()) {
    names.emplace_back(entry.implementation->name);
  }
  return names;
}

std::vector<Kernel> Kernel::usable() {
  std::vector<Kernel> kernels;
  for (const Entry& entry : catalogue()) {
    if (entry.usable) {
      kernels.push_back(Kernel(*entry.implementation));
    }
  }
  return kernels;
}

Kernel Kernel::fastest() {
  static const Kernel fastest = usable().front();
  return fastest;
}

Kernel Kernel::named(std::string_view name) {
  std::string reason = "this build has no kernel named " + std::string(name);
  for (const Entry& entry : catalogue()) {
    if (entry.implementation->name == name) {
      if (entry.usable) {
        return Kernel(*entry.implementation);
      }
      reason = "kernel " + std::string(name) + " needs " + entry.needs + ", which this CPU lacks";
    }
  }
  reason += "; usable here:";
  for (const Kernel& kernel : usable()) {
    reason.append(" ").append(kernel.name());
  }
  throw std::invalid_argument(reason);
}

std::string_view Kernel::name() const {
  return implementation_->name;
}

}  // namespace quintet::milenage
