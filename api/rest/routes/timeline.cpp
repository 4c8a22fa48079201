// The routes that answer the question "why did this SIM fail?".
#include <boost/json/value.hpp>

#include "api/rest/codec/event_json.hpp"
#include "api/rest/routes/routes.hpp"

namespace quintet::rest {

auc::Result<> get_timeline(Call& call) {
  constexpr std::size_t default_limit = 100;
  QueryReader in(call.query);
  const std::size_t limit = read_page_query(in, default_limit).limit;
  return in.result(limit)
      .and_then([&](std::size_t /*limit*/) { return call.imsi_in_path(); })
      .map([&](auc::Imsi imsi) {
        boost::json::array events;
        for (const auc::Event& event : call.services.timeline.of(imsi, limit)) {
          events.push_back(to_json(event, call.services.registry));
        }
        call.reply_json(200, {{"imsi", imsi.text()}, {"events", std::move(events)}});
      });
}

auc::Result<> list_unknown_imsis(Call& call) {
  constexpr std::size_t limit = 100;
  const auto reply = [](Call& call, const std::vector<auc::Event>& attempts) {
    boost::json::array items;
    for (const auc::Event& attempt : attempts) {
      boost::json::object item = origin_of(attempt, call.services.registry);
      item.insert({{"imsi", attempt.imsi.text()},
                   {"count", std::get<auc::event::Refused>(attempt.what).count}});
      items.push_back(std::move(item));
    }
    call.reply_json(200, boost::json::object{{"unknown", items}});
  };
  call.services.subscribers.list_unknown(call.requester(), limit, auc::then(call, reply));
  return {};
}

}  // namespace quintet::rest
