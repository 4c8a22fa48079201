#pragma once

#include <functional>

namespace quintet::storage {

/// Is told how much of some long work is done, from 0 to 1.
using Progress = std::function<void(double)>;

}  // namespace quintet::storage
