// One request on the SBI, as a route sees it.
#pragma once

#include <boost/json/value.hpp>

#include "api/http/handler.hpp"
#include "api/peers/directory.hpp"
#include "api/rest/codec/json_body.hpp"
#include "api/sbi/services.hpp"
#include "auc/services/services.hpp"

namespace quintet::sbi {

using rest::ObjectReader;

struct Context {
  auc::Services& services;
  peers::Directory& directory;
  std::vector<Service> offered;
  bool has_tls = false;
};

struct Call;

struct Route {
  /// `body` has the mandatory fields. It is valid only until the action returns.
  using Action = auc::Result<>(Call& call, ObjectReader& body);

  Service service;
  std::string_view method;
  /// It follows the service's name and version. Each * stands for one segment, and there are at
  /// most two.
  std::string_view path;
  /// The emulator's rules know the route by this name.
  std::string_view procedure;
  Action* action;
  std::span<const std::string_view> mandatory;
};

/// A route ends its call exactly once, with a reply or `fail`, or by returning an error. After that
/// the same object serves another request.
struct Call {
  const Context& context;
  auc::Services& services;
  auc::Batcher& batcher;
  http::Exchange& exchange;

  const Route* route = nullptr;
  /// It is null until the peer's client has been found.
  std::shared_ptr<auc::Caller> caller;
  std::array<std::string_view, 2> parameters;

  auc::Requester requester() const {
    return {caller, exchange.executor(), {}, auc::Interface::nudm, route->procedure};
  }
  /// Returns a pointer that keeps this call and its connection alive, for a completion to hold.
  std::shared_ptr<Call> shared_from_this() { return {exchange.owner(), this}; }

  /// Returns a parameter of the query, decoded. The values of a repeated one are joined by commas.
  std::optional<std::string> query(std::string_view name) const;

  /// Sends the JSON that is in the response already, if there is any.
  void reply(unsigned status);
  void reply_json(unsigned status, const boost::json::value& json);
  /// Answers 201. The new resource is at the request's own path, followed by `id` unless that is
  /// empty.
  void reply_created(std::string_view id, std::string json);
  /// Answers 201 with the request's own body.
  void reply_with_echo(std::string_view id) { reply_created(id, exchange.request().body); }

  void fail(const auc::Error& error);
  /// Writes the same response as `fail`, but leaves it to the HTTP session to send.
  void refuse(const auc::Error& error);
  /// Counts the request, and resets the call for the next.
  void record_and_reset(bool has_failed);
};

}  // namespace quintet::sbi
