// "Why did this SIM fail?"
#include <boost/json/value.hpp>
#include <fmt/chrono.h>

#include "api/rest/routes.hpp"

namespace quintet::rest {
namespace {

namespace json = boost::json;
namespace digest = auc::digest;
using auc::Code;
using auc::Event;
using auc::Result;

constexpr std::size_t default_limit = 100;
constexpr std::size_t max_unknown = 100;

std::string_view words_for(Code code, Event::Remark remark) {
  constexpr auto remarks =
      auc::name_list("", "the public identity is not one of its own",
                     "the scheme is not Digest AKA", "it has no APN", "another S-CSCF serves it");
  if (remark != Event::Remark::none) {
    return remarks.at(static_cast<std::size_t>(remark));
  }
  switch (code) {
    case Code::unknown_subscriber:
      return "there is no such subscriber";
    case Code::subscriber_disabled:
      return "it is disabled";
    case Code::forbidden:
      return "it is outside this client's IMSI prefixes or vector types";
    case Code::invalid_auts:
      return "the AUTS has a wrong MAC-S, so the card's keys may differ from ours";
    case Code::unsupported_vector_type:
      return "its card cannot use this type of vector";
    case Code::sqn_exhausted:
      return "its SQN is used up";
    case Code::rate_limited:
      return "over a rate limit";
    case Code::unavailable:
      return "the store was down";
    default:
      return "the request was invalid";
  }
}

std::string_view words_for(digest::Reason reason) {
  constexpr auto words = auc::name_list(
      "Logged in", "Challenged", "Challenged after a resync",
      "Challenged again, since the nonce was unknown, old or used", "Asked for its identity",
      "Login denied: the response is wrong, so the card's keys may differ from ours",
      "Login denied: there is no such subscriber", "Login denied: it is disabled",
      "Login denied: the AUTS is wrong", "Login denied: the public identity is not one of its own",
      "Login denied: the header is malformed");
  static_assert(words.size() == auc::names<digest::Reason>.size());
  return words.at(static_cast<std::size_t>(reason));
}

// Adds the fields of its kind, and returns it in words.
std::string describe(const Event& event, json::object& fields) {
  switch (event.kind) {
    case Event::Kind::vectors: {
      const auc::VectorType type{event.detail};
      const bool has_sqn = type != auc::VectorType::gsm;
      fields.insert({{"type", name_of(type)},
                     {"count", event.first},
                     {"sqn", has_sqn ? json::value(event.second) : json::value()}});
      return fmt::format("Got {}{}",
                         auc::counted(event.first, fmt::format("{} vector", name_of(type))),
                         has_sqn ? fmt::format(", up to SQN {}", event.second) : "");
    }
    case Event::Kind::resync: {
      const std::string_view action = name_of(static_cast<auc::ResyncAction>(event.detail));
      fields.insert({{"action", action}, {"sqn_ms", event.first}, {"sqn_he", event.second}});
      return fmt::format("Resync: the card was at SQN {} and we at {}, so ours was {}", event.first,
                         event.second, action);
    }
    case Event::Kind::refusal: {
      const auto code = static_cast<Code>(event.detail);
      fields.insert({{"code", name_of(code)}, {"count", event.second}});
      return fmt::format("Refused{}: {}",
                         event.second > 1 ? fmt::format(" {} times", event.second) : "",
                         words_for(code, static_cast<Event::Remark>(event.first)));
    }
    case Event::Kind::digest: {
      const digest::Reason reason{event.detail};
      const std::string algorithm = digest::Algorithm::of_rank(event.first).name();
      fields.insert({{"algorithm", algorithm},
                     {"result", result_of(reason)},
                     {"reason", auc::name_of(reason)}});
      return fmt::format("{} ({})", words_for(reason), algorithm);
    }
    case Event::Kind::edited: {
      const std::vector<std::string_view> changes = event.changes();
      fields["changes"] = json::array(changes.begin(), changes.end());
      return changes.empty() ? "Saved with no change"
                             : fmt::format("Edited: {}", fmt::join(changes, ", "));
    }
    case Event::Kind::registered:
    case Event::Kind::deregistered: {
      constexpr auto nodes = auc::name_list("S-CSCF", "S-CSCF", "MME", "SGSN", "VLR");
      fields["node"] = name_of(auc::Node{event.detail});
      return fmt::format(
          "{} its {}",
          event.kind == Event::Kind::registered ? "Registered at" : "No longer registered at",
          nodes.at(event.detail));
    }
    case Event::Kind::created:
      return "Added";
    case Event::Kind::imported:
      return "Imported from a file";
    default:
      return "Removed";
  }
}

// Its time and its client, which is null if that was removed long ago.
json::object origin_of(const Event& event, const auc::ClientRegistry& clients) {
  const auto milliseconds = event.time.time_since_epoch() / std::chrono::milliseconds(1);
  const std::string client = clients.name_of(event.client);
  return {{"time",
           fmt::format("{:%FT%T}.{:03}Z", fmt::gmtime(milliseconds / 1000), milliseconds % 1000)},
          {"client", client.empty() ? json::value() : json::value(client)}};
}

// Drops those that have been added since, one look-up at a time.
void reply_with_unknown(Call& call, const std::shared_ptr<std::vector<Event>>& attempts,
                        std::size_t checked) {
  if (checked == attempts->size()) {
    json::array items;
    for (const Event& attempt : *attempts) {
      json::object item = origin_of(attempt, call.services.clients);
      item.insert({{"imsi", attempt.imsi.text()}, {"count", attempt.second}});
      items.push_back(std::move(item));
    }
    return call.reply_json(200, json::object{{"unknown", items}});
  }
  call.services.store.find(
      attempts->at(checked).imsi, [=, &call](const Result<auc::Subscriber>& found) {
        call.exchange.executor().post([=, &call, exists = found.has_value()] {
          if (exists) {
            attempts->erase(attempts->begin() + static_cast<std::ptrdiff_t>(checked));
          }
          reply_with_unknown(call, attempts, checked + (exists ? 0 : 1));
        });
      });
}

}  // namespace

Result<> get_timeline(Call& call) {
  QueryReader in(call.query);
  const std::size_t limit = read_page_query(in, default_limit).limit;
  return in.result(limit)
      .and_then([&](std::size_t) { return call.imsi_in_path(); })
      .map([&](auc::Imsi imsi) {
        json::array events;
        for (const Event& event : call.services.vectors.timeline().of(imsi, limit)) {
          json::object fields = origin_of(event, call.services.clients);
          fields["kind"] = auc::name_of(event.kind);
          const std::string summary = describe(event, fields);
          fields["summary"] = summary;
          events.push_back(std::move(fields));
        }
        call.reply_json(200, {{"imsi", imsi.text()}, {"events", std::move(events)}});
      });
}

Result<> list_unknown_imsis(Call& call) {
  reply_with_unknown(
      call,
      std::make_shared<std::vector<Event>>(call.services.vectors.timeline().unknown(max_unknown)),
      0);
  return {};
}

}  // namespace quintet::rest
