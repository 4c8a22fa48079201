#pragma once

#include <cstdint>

#include "auc/base/names.hpp"

namespace quintet::auc {

/// The way by which a request comes in. A registration has one of the first three, and its
/// cancellation goes back the same way. These numbers are stored too.
enum class Interface : std::uint8_t { s6a, cx, gsup, eap, rest, digest };

template <>
inline constexpr auto names<Interface> = name_list("s6a", "cx", "gsup", "eap", "rest", "digest");

}  // namespace quintet::auc
