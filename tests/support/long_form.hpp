#pragma once

#include <cstdlib>

namespace quintet::test {

/// Whether a fault test tries every case, as `./dev faults` asks, or a seeded sample.
inline bool is_long_form() {
  return std::getenv("LONG_FORM") != nullptr;  // NOLINT(concurrency-mt-unsafe)
}

}  // namespace quintet::test
