#include "support/property.hpp"

#include <gtest/gtest.h>

namespace quintet::test {

void check(const std::function<void()>& property) {
  setenv("RC_PARAMS", "seed=33102 max_success=300", 0);  // NOLINT(concurrency-mt-unsafe)
  EXPECT_TRUE(rc::check([&] { property(); }));
}

}  // namespace quintet::test
