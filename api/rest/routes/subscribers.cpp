#include <boost/json/value.hpp>

#include "api/rest/codec/subscriber_json.hpp"
#include "api/rest/routes/routes.hpp"

namespace quintet::rest {
namespace {

using auc::Imsi;
using auc::Result;
using auc::Subscriber;
using auc::SubscriberFields;

Result<auc::Force> force_in(const Call& call) {
  QueryReader in(call.query);
  return in.result(read_force(in));
}

auc::Precondition precondition_in(const Call& call) {
  const std::optional<std::string_view> header = call.exchange.request().header("If-Match");
  if (!header) {
    return {};
  }
  return [tags = std::string(*header)](const Subscriber* current) {
    return check_if_match(tags, current);
  };
}

void reply_with_warnings(Call& call, unsigned status, boost::json::object answer,
                         const auc::Warnings& warnings) {
  if (!warnings.empty()) {
    answer["warnings"] = boost::json::array(warnings.begin(), warnings.end());
  }
  call.reply_json(status, answer);
}

void reply_with_subscriber(Call& call, unsigned status, const Subscriber& subscriber,
                           const auc::Warnings& warnings = {}) {
  call.exchange.response().add_header("ETag", etag_of(subscriber));
  reply_with_warnings(call, status, to_json(subscriber), warnings);
}

void reply_with_page(Call& call, auc::Page found) {
  const auto page = std::make_shared<auc::Page>(std::move(found));
  std::string& body = call.exchange.response().body;
  body = R"({"subscribers":[)";
  const auto append = [&body, page](std::size_t i) {
    body.append(i > 0 ? "," : "").append(serialize(to_json(page->subscribers[i])));
    return Result<>();
  };
  call.in_slices(0, page->subscribers.size(), append, [&call, &body, page] {
    const std::string next = page->more ? '"' + page->subscribers.back().imsi.text() + '"' : "null";
    body += R"(],"next":)" + next + "}\n";
    call.reply(200, json_type);
  });
}

Result<Subscriber> read_new_subscriber(Json item, std::size_t index) {
  ObjectReader fields(item, subscriber_fields, "subscribers", index);
  fields.require({"imsi"});
  const Imsi imsi = fields.imsi("imsi");
  return read_subscriber(fields).and_then([&](const SubscriberFields& given) {
    return auc::make_subscriber(imsi, given).map_error([&](const auc::Error& error) {
      const std::string item = fmt::format("subscribers[{}]", index);
      return auc::Error{.code = error.code,
                        .detail = item + ": " + error.detail,
                        .field = error.field.empty() ? item : item + "." + error.field};
    });
  });
}

// Serves both PUT and PATCH, which differ only in the service function `edit`.
Result<> edit_subscriber(Call& call, decltype(&auc::SubscriberService::put) edit) {
  const Result<Imsi> imsi = call.imsi_in_path();
  const Result<auc::Force> force = force_in(call);
  if (!imsi || !force) {
    return auc::fail(imsi ? force.error() : imsi.error());
  }
  return parse_json(call.body())
      .and_then([&](Json json) {
        ObjectReader fields(json, subscriber_fields);
        fields.confirm_imsi(*imsi);
        return read_subscriber(fields).map([&](SubscriberFields given) {
          // A PATCH has no reason to name the IMSI, unless it sends back what a GET gave.
          given.is_sent_back |= edit == &auc::SubscriberService::patch && fields.has("imsi");
          return given;
        });
      })
      .map([&](SubscriberFields given) {
        const auto reply = [](Call& call, const auc::Saved& saved) {
          reply_with_subscriber(call, saved.created ? 201 : 200, saved.subscriber, saved.warnings);
        };
        (call.services.subscribers.*edit)(call.administrator(), *imsi, std::move(given),
                                          {*force, precondition_in(call)}, auc::then(call, reply));
      });
}

}  // namespace

Result<> list_subscribers(Call& call) {
  QueryReader in(call.query);
  return in.result(read_page_query(in, 100)).map([&](auc::PageQuery query) {
    call.services.subscribers.list(call.requester(), std::move(query),
                                   auc::then(call, reply_with_page));
  });
}

Result<> create_subscribers(Call& call) {
  // Other requests are parsed between the slices of this one, so it has its own parser.
  struct Progress {
    simdjson::dom::parser parser;
    simdjson::dom::array::iterator next;
    std::vector<Subscriber> subscribers;
  };
  const auto progress = std::make_shared<Progress>();
  const Result<simdjson::dom::array> items =
      parse_list(call.body(), "subscribers", max_items, progress->parser);
  const Result<auc::Force> force = force_in(call);
  if (!items || !force) {
    return auc::fail(items ? force.error() : items.error());
  }
  progress->next = items->begin();
  progress->subscribers.reserve(items->size());
  const auto read = [progress](std::size_t i) {
    return read_new_subscriber(*progress->next++, i).map([&](Subscriber subscriber) {
      progress->subscribers.push_back(std::move(subscriber));
    });
  };
  const auto reply = [count = items->size()](Call& call, const auc::Warnings& warnings) {
    reply_with_warnings(call, 201, {{"created", count}}, warnings);
  };
  call.in_slices(0, items->size(), read, [&call, progress, force = *force, reply] {
    call.services.subscribers.create(call.administrator(), std::move(progress->subscribers), force,
                                     auc::then(call, reply));
  });
  return {};
}

Result<> get_subscriber(Call& call) {
  const auto reply = [](Call& call, const Subscriber& subscriber) {
    reply_with_subscriber(call, 200, subscriber);
  };
  return call.imsi_in_path().map([&](Imsi imsi) {
    call.services.subscribers.find(call.requester(), imsi, auc::then(call, reply));
  });
}

Result<> put_subscriber(Call& call) {
  return edit_subscriber(call, &auc::SubscriberService::put);
}

Result<> patch_subscriber(Call& call) {
  return edit_subscriber(call, &auc::SubscriberService::patch);
}

Result<> delete_subscriber(Call& call) {
  return call.imsi_in_path().map([&](Imsi imsi) {
    call.services.subscribers.remove(call.administrator(), imsi, precondition_in(call),
                                     auc::then(call, [](Call& call) { call.reply(204); }));
  });
}

Result<> detach_subscriber(Call& call) {
  return call.imsi_in_path().map([&](Imsi imsi) {
    call.services.subscribers.detach(call.administrator(), imsi,
                                     auc::then(call, [](Call& call) { call.reply(204); }));
  });
}

}  // namespace quintet::rest
