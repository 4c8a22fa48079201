#include "support/property.hpp"

#include <sstream>

#include <gtest/gtest.h>

#include "support/long_form.hpp"

namespace quintet::test {
namespace {

void check_a_part(const std::function<void()>& property, int divisor) {
  setenv("RC_PARAMS", "seed=33102 max_success=300", 0);  // NOLINT(concurrency-mt-unsafe)
  rc::detail::TestParams parameters = rc::detail::configuration().testParams;
  parameters.maxSuccess /= divisor;
  const rc::detail::TestResult result =
      rc::detail::checkTestable([&] { property(); }, rc::detail::TestMetadata(), parameters);
  std::ostringstream report;
  printResultMessage(result, report);
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << report.str();
}

}  // namespace

void check(const std::function<void()>& property) {
  check_a_part(property, 1);
}

void check_slow(const std::function<void()>& property) {
  check_a_part(property, is_long_form() ? 1 : 5);
}

}  // namespace quintet::test
