#pragma once

#include <functional>

#include <rapidcheck.h>

namespace quintet::test {

/// Tries `property` on generated cases, and fails the test with the smallest that breaks it. The
/// seed is fixed; RC_PARAMS="seed=7 max_success=100000" tries others.
void check(const std::function<void()>& property);
/// Does the same for a property whose cases are slow. It tries a fifth of them, unless LONG_FORM is
/// set.
void check_slow(const std::function<void()>& property);

/// Generates a value from `least` to `most`, both included, ignoring RapidCheck's size parameter.
template <class T>
T pick(T least, T most) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<T>(least, most + 1));
}

}  // namespace quintet::test
