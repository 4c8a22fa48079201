#pragma once

#include <chrono>

namespace quintet::auc {

using Clock = std::chrono::steady_clock;

}  // namespace quintet::auc
