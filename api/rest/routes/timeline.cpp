// The routes that answer the question "why did this SIM fail?".
#include <boost/json/value.hpp>

#include "api/rest/codec/event_json.hpp"
#include "api/rest/routes/routes.hpp"
#include "auc/base/time_text.hpp"

namespace quintet::rest {

namespace {

auc::Result<std::size_t> limit_in(const Call& call) {
  constexpr std::size_t default_limit = 100;
  QueryReader in(call.query);
  return in.result(read_limit(in, default_limit));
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
    answer["complete_since"] = auc::precise_time_text(*since);
  }
  call.reply_json(200, answer);
}

}  // namespace

auc::Result<> get_timeline(Call& call) {
  return limit_in(call).and_then([&](std::size_t limit) {
    return call.imsi_in_path().and_then([&](auc::Imsi imsi) {
      return call.services.subscribers.events_of(call.requester(), imsi, limit + 1)
          .map([&](const std::vector<auc::Event>& found) {
            boost::json::array events;
            for (const auc::Event& event : found) {
              events.push_back(to_json(event, call.services.registry));
            }
            reply_with_items(call, {{"imsi", imsi.text()}}, "events", std::move(events), limit);
          });
    });
  });
}

auc::Result<> get_all_timelines(Call& call) {
  constexpr std::size_t default_limit = 1000;
  QueryReader in(call.query);
  const std::optional<std::uint64_t> after = auc::parse_number(in.text("after").value_or("0"));
  if (!after) {
    in.reject("after", "must be the value of next in an earlier answer");
  }
  auc::Timeline::Query query{.after = after.value_or(0),
                             .limit = read_limit(in, default_limit),
                             .wants_newest = in.flag("newest")};
  if (const std::optional<std::string> client = in.text("client")) {
    query.client = auc::Caller::id_of(*client);
  }
  if (const std::optional<std::string> imsi = in.text("imsi")) {
    query.imsi = auc::Imsi::parse(*imsi);
    if (!query.imsi) {
      in.reject("imsi", auc::Imsi::rule);
    }
  }
  const auto find = [&](const auc::Timeline::Query& valid) {
    return call.services.subscribers.events(call.requester(), valid);
  };
  return in.result(query).and_then(find).map([&](const auc::Timeline::Excerpt& found) {
    boost::json::array events;
    for (const auc::Event& event : found.events) {
      events.emplace_back(to_json(event, call.services.registry)).as_object()["imsi"] =
          event.imsi.empty() ? boost::json::value() : boost::json::value(event.imsi.text());
    }
    call.reply_json(200, {{"events", std::move(events)},
                          {"next", std::to_string(found.next)},
                          {"more", found.has_more},
                          {"dropped", found.has_gap}});
  });
}

auc::Result<> list_unknown_imsis(Call& call) {
  return limit_in(call).map([&](std::size_t limit) {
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
