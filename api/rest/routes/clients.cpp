#include <boost/json/value.hpp>

#include "api/rest/codec/subscriber_json.hpp"
#include "api/rest/routes/routes.hpp"
#include "auc/base/time_text.hpp"

namespace quintet::rest {
namespace {

namespace json = boost::json;
using auc::Client;
using auc::Result;

constexpr auto client_fields =
    auc::name_list("name", "role", "ind", "rate", "imsi_prefixes", "types");

// An empty list is refused. It could mean "none" or "all", and a wrong guess would give the client
// access to every subscriber.
std::vector<std::string> read_restriction(ObjectReader& fields, std::string_view name) {
  const std::optional<std::vector<std::string>> items = fields.texts(name);
  if (items && items->empty()) {
    fields.reject(name, "must not be empty; leave it out to allow all");
  }
  return items.value_or(std::vector<std::string>());
}

// A Diameter peer is looked up by its Origin-Host in lower case.
std::string stored_name(std::string_view name) {
  return name.starts_with("diameter:") ? auc::lower_case(name) : std::string(name);
}

Client read_client(ObjectReader& fields) {
  fields.require({"name", "role"});
  Client client{.name = stored_name(fields.text("name").value_or("")),
                .role = fields.choice<auc::Role>("role").value_or(auc::Role::vectors),
                .rate = fields.number("rate"),
                .imsi_prefixes = read_restriction(fields, "imsi_prefixes")};
  for (const std::string& name : read_restriction(fields, "types")) {
    const std::optional<auc::VectorType> type = fields.choice<auc::VectorType>("types", name);
    if (type && std::ranges::count(client.types, *type) == 0) {
      client.types.push_back(*type);
    }
  }
  return client;
}

json::object client_json(const Client& client) {
  json::array types;
  for (const auc::VectorType type : client.types) {
    types.emplace_back(name_of(type));
  }
  const json::array prefixes(client.imsi_prefixes.begin(), client.imsi_prefixes.end());
  json::object fields{
      {"name", client.name},
      {"role", name_of(client.role)},
      {"ind", client.role == auc::Role::viewer ? json::value() : json::value(client.ind)},
      {"rate", client.rate ? json::value(*client.rate) : nullptr},
      {"imsi_prefixes", prefixes.empty() ? nullptr : json::value(prefixes)},
      {"types", types.empty() ? nullptr : json::value(types)}};
  if (client.origin != auc::Origin::administrator) {
    fields["last_used"] = auc::time_text(client.last_used);
  }
  return fields;
}

}  // namespace

Result<> list_clients(Call& call) {
  const auto reply = [](Call& call, const std::vector<Client>& clients) {
    json::array all;
    std::ranges::transform(clients, std::back_inserter(all), client_json);
    call.reply_json(200, json::object{{"clients", all}});
  };
  call.services.clients.list(call.requester(), auc::then(call, reply));
  return {};
}

Result<> create_client(Call& call) {
  const auto reply = [](Call& call, const auc::NewClient& added) {
    json::object answer = client_json(added.client);
    answer["token"] = added.token;
    call.reply_json(201, answer);
  };
  return parse_json(call.body()).and_then([&](Json body) {
    ObjectReader fields(body, client_fields);
    const std::optional<std::uint64_t> ind = fields.number("ind");
    return fields.result(read_client(fields)).map([&](Client client) {
      call.services.clients.add(call.administrator(), std::move(client), ind,
                                auc::then(call, reply));
    });
  });
}

Result<> delete_client(Call& call) {
  return decode_segment(call.path_parameter).map([&](const std::string& name) {
    call.services.clients.remove(call.administrator(), stored_name(name),
                                 auc::then(call, [](Call& call) { call.reply(204); }));
  });
}

Result<> bar_client(Call& call) {
  const auto reply = [](Call& call, const Client& barred) {
    call.reply_json(200, client_json(barred));
  };
  return decode_segment(call.path_parameter).map([&](const std::string& name) {
    call.services.clients.bar(call.administrator(), stored_name(name), auc::then(call, reply));
  });
}

Result<> list_peers(Call& call) {
  json::array all;
  for (const peers::Directory::Link& link : call.context.peers.links()) {
    all.push_back({{"client", link.client},
                   {"interface", auc::name_of(link.protocol)},
                   {"address", link.address.text()},
                   {"since", auc::time_text(link.since)}});
  }
  call.reply_json(200, json::object{{"peers", all}});
  return {};
}

}  // namespace quintet::rest
