#include <boost/json/value.hpp>

#include "api/rest/routes.hpp"
#include "api/rest/subscriber_json.hpp"

namespace quintet::rest {
namespace {

using auc::Event;
using auc::Imsi;
using auc::invalid;
using auc::Result;
using auc::Subscriber;
using auc::SubscriberFields;

// Only the word itself, since a lower counter repeats SQNs.
Result<auc::Force> read_force(const Query& query) {
  const auto force = query.find("force");
  if (force == query.end() || force->second == "false") {
    return auc::Force::no;
  }
  if (force->second != "true") {
    return invalid("force must be true or false");
  }
  return auc::Force::yes;
}

Result<Subscriber> read_new_subscriber(Json item, std::size_t index) {
  Fields fields(item, subscriber_fields, "subscribers", index);
  fields.require({"imsi"});
  const Imsi imsi = fields.imsi("imsi");
  return read_subscriber(fields).and_then([&](const SubscriberFields& given) {
    return auc::make_subscriber(imsi, given).map_error([&](const auc::Error& error) {
      return auc::Error{error.code, fmt::format("subscribers[{}]: {}", index, error.detail)};
    });
  });
}

void report_edit(const Call& call, const Event& event, auc::Force force) {
  call.record(event);
  if (event.kind == Event::Kind::created) {
    return call.audit("subscriber.add", "added subscriber " + event.imsi.text());
  }
  const std::string changes = fmt::to_string(fmt::join(event.changes(), ", "));
  call.audit("subscriber.edit", fmt::format("edited subscriber {}{}: {}", event.imsi.text(),
                                            force == auc::Force::yes ? " by force" : "",
                                            changes.empty() ? "no change" : changes));
}

// What PUT and PATCH share. `change` makes the new subscriber from the current one, if any.
using Change = Result<Subscriber> (*)(Imsi, const Subscriber*, const SubscriberFields&, auc::Force);

Result<> edit(Call& call, Change change) {
  const Result<Imsi> imsi = call.imsi_in_path();
  const Result<auc::Force> force = read_force(call.query);
  if (!imsi || !force) {
    return auc::fail(imsi ? force.error() : imsi.error());
  }
  return parse_json(call.body())
      .and_then([&](Json json) {
        Fields fields(json, subscriber_fields);
        fields.confirm_imsi(*imsi);
        return read_subscriber(fields);
      })
      .map([&](const SubscriberFields& given) {
        const auto event = std::make_shared<Event>();
        const auto edit = [=](const Subscriber* current) {
          return change(*imsi, current, given, *force).map([&](Subscriber edited) {
            *event = Event::edit(current, edited);
            return edited;
          });
        };
        call.services.store.update(
            *imsi, edit, call.then<auc::Updated>([=, &call](const auc::Updated& updated) {
              report_edit(call, *event, *force);
              call.reply_json(updated.created ? 201 : 200, to_json(updated.subscriber));
            }));
      });
}

}  // namespace

Result<> list_subscribers(Call& call) {
  const auto reply = [&call](const auc::Page& page) {
    boost::json::array subscribers;
    for (const Subscriber& subscriber : page.subscribers) {
      subscribers.push_back(to_json(subscriber));
    }
    boost::json::value next;
    if (page.more) {
      next = page.subscribers.back().imsi.text();
    }
    call.reply_json(200, {{"subscribers", std::move(subscribers)}, {"next", next}});
  };
  QueryReader in(call.query);
  return in.result(read_page_query(in, 100)).map([&](auc::PageQuery query) {
    call.services.store.list(std::move(query), call.then<auc::Page>(reply));
  });
}

Result<> create_subscribers(Call& call) {
  const Result<simdjson::dom::array> items = parse_list(call.body(), "subscribers", max_items);
  if (!items) {
    return auc::fail(items.error());
  }
  std::vector<Subscriber> subscribers;
  subscribers.reserve(items->size());
  for (const Json item : *items) {
    Result<Subscriber> subscriber = read_new_subscriber(item, subscribers.size());
    if (!subscriber) {
      return auc::fail(subscriber.error());
    }
    subscribers.push_back(std::move(*subscriber));
  }
  std::vector<Imsi> imsis;
  std::ranges::transform(subscribers, std::back_inserter(imsis), &Subscriber::imsi);
  call.services.store.create(std::move(subscribers), call.then([&call, imsis] {
    std::ranges::for_each(imsis, [&](Imsi imsi) { call.record({imsi, Event::Kind::created}); });
    if (!imsis.empty()) {
      const std::string more =
          imsis.size() > 1 ? fmt::format(" and {} more", imsis.size() - 1) : "";
      call.audit("subscriber.add", "added subscriber " + imsis.front().text() + more);
    }
    call.reply_json(201, boost::json::object{{"created", imsis.size()}});
  }));
  return {};
}

Result<> get_subscriber(Call& call) {
  return call.imsi_in_path().map([&](Imsi imsi) {
    call.services.store.find(imsi, call.then<Subscriber>([&call](const Subscriber& subscriber) {
      call.reply_json(200, to_json(subscriber));
    }));
  });
}

Result<> put_subscriber(Call& call) {
  return edit(call, [](Imsi imsi, const Subscriber* current, const SubscriberFields& given,
                       auc::Force force) {
    return current ? auc::replace_subscriber(*current, given, force)
                   : auc::make_subscriber(imsi, given);
  });
}

Result<> patch_subscriber(Call& call) {
  return edit(call, [](Imsi imsi, const Subscriber* current, const SubscriberFields& given,
                       auc::Force force) {
    return current ? auc::patch_subscriber(*current, given, force)
                   : auc::fail(auc::unknown_subscriber(imsi));
  });
}

Result<> delete_subscriber(Call& call) {
  return call.imsi_in_path().map([&](Imsi imsi) {
    call.services.store.remove(imsi, call.then([&call, imsi] {
      call.record({imsi, Event::Kind::removed});
      call.audit("subscriber.remove", "removed subscriber " + imsi.text());
      call.reply(204);
    }));
  });
}

}  // namespace quintet::rest
