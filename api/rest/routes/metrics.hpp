#pragma once

#include "api/rest/router/request_statistics.hpp"

namespace quintet::rest {

/// Renders all metrics in Prometheus's text format. No label holds anything that a caller chose.
std::string render_metrics(const Context& context, const RequestStatistics& requests);

}  // namespace quintet::rest
