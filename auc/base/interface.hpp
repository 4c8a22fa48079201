#pragma once

#include <cstdint>

#include "auc/base/names.hpp"

namespace quintet::auc {

/// The way by which a request comes in. A notice about a registration goes back the same way. The
/// numbers are stored, so a new interface goes at the end.
enum class Interface : std::uint8_t { s6a, cx, gsup, eap, rest, digest, nudm, swx, gx };

template <>
inline constexpr auto names<Interface> = name_list("s6a", "cx", "gsup", "eap", "rest", "digest",
                                                   "nudm", "swx", "gx");

}  // namespace quintet::auc
