// The events of the timeline in JSON, each with a summary for a person to read.
#pragma once

#include <boost/json/object.hpp>

#include "auc/clients/client_registry.hpp"
#include "auc/history/event.hpp"

namespace quintet::rest {

/// Gives only the event's time and its client, which is null if that was removed long ago.
boost::json::object origin_of(const auc::Event& event, const auc::ClientRegistry& clients);

boost::json::object to_json(const auc::Event& event, const auc::ClientRegistry& clients);

}  // namespace quintet::rest
