// The routes that answer the question "why did this SIM fail?".
#include <boost/json/value.hpp>

#include "api/rest/codec/event_json.hpp"
#include "api/rest/routes/routes.hpp"

namespace quintet::rest {

namespace {

auc::Result<std::size_t> read_limit(const Call& call) {
  constexpr std::size_t default_limit = 100;
  QueryReader in(call.query);
  return in.result(read_page_query(in, default_limit).limit);
}

// `items` has one more than the limit if there are more. The answer says what it leaves out.
void reply_with_items(Call& call, boost::json::object answer, std::string_view name,
                      boost::json::array items, std::size_t limit) {
  const bool has_more = items.size() > limit;
  items.resize(std::min(items.size(), limit));
  answer[name] = std::move(items);
  if (has_more) {
    answer["more"] = true;
  }
  if (const auto since = call.services.timeline.complete_since()) {
    answer["complete_since"] = precise_time_text(*since);
  }
  call.reply_json(200, answer);
}

}  // namespace

auc::Result<> get_timeline(Call& call) {
  return read_limit(call).and_then([&](std::size_t limit) {
    return call.imsi_in_path().map([&](auc::Imsi imsi) {
      boost::json::array events;
      for (const auc::Event& event : call.services.timeline.of(imsi, limit + 1)) {
        events.push_back(to_json(event, call.services.registry));
      }
      reply_with_items(call, {{"imsi", imsi.text()}}, "events", std::move(events), limit);
    });
  });
}

auc::Result<> list_unknown_imsis(Call& call) {
  return read_limit(call).map([&](std::size_t limit) {
    const auto reply = [limit](Call& call, const std::vector<auc::Event>& attempts) {
      boost::json::array items;
      for (const auc::Event& attempt : attempts) {
        boost::json::object item = origin_of(attempt, call.services.registry);
        item.insert({{"imsi", attempt.imsi.text()},
                     {"count", std::get<auc::event::Refused>(attempt.what).count}});
        items.push_back(std::move(item));
      }
      reply_with_items(call, {}, "unknown", std::move(items), limit);
    };
    call.services.subscribers.list_unknown(call.requester(), limit + 1, auc::then(call, reply));
  });
}

}  // namespace quintet::rest
