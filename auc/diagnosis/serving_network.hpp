#pragma once

#include "auc/aka/vector.hpp"

namespace quintet::auc {

/// Returns the serving network name under which `quintet` gives this RES* (TS 33.501 A.4). It tries
/// every MCC and MNC, and an MNC that is not padded to three digits too.
std::optional<std::string> find_serving_network(const Vector& quintet, const Block& res_star);

}  // namespace quintet::auc
