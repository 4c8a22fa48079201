#pragma once

#include <functional>

namespace quintet::storage {

/// A callback that receives the completed fraction of a long operation, from 0 to 1.
using Progress = std::function<void(double)>;

}  // namespace quintet::storage
