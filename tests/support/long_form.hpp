#pragma once

#include <cstdlib>

namespace quintet::test {

/// Returns true if fault tests should try every case, as `./dev faults` asks. Otherwise they try a
/// seeded sample.
inline bool is_long_form() {
  return std::getenv("LONG_FORM") != nullptr;  // NOLINT(concurrency-mt-unsafe)
}

}  // namespace quintet::test
