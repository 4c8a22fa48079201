#include <boost/json/value.hpp>

#include "api/rest/routes.hpp"
#include "api/rest/subscriber_json.hpp"

namespace quintet::rest {
namespace {

namespace json = boost::json;
using auc::Client;
using auc::Result;

constexpr auto client_fields =
    auc::name_list("name", "role", "ind", "rate", "imsi_prefixes", "types");

// An empty list could mean "none" or "all", and a wrong guess would open every subscriber.
std::vector<std::string> read_restriction(Fields& fields, std::string_view name) {
  const std::optional<std::vector<std::string>> items = fields.texts(name);
  if (items && items->empty()) {
    fields.reject(name, "must not be empty; leave it out to allow all");
  }
  return items.value_or(std::vector<std::string>());
}

Client read_client(Fields& fields) {
  fields.require({"name", "role"});
  Client client{.name = std::string(fields.text("name").value_or("")),
                .role = fields.choice<auc::Role>("role").value_or(auc::Role::vectors),
                .rate = fields.number("rate"),
                .imsi_prefixes = read_restriction(fields, "imsi_prefixes")};
  if (client.name.starts_with("diameter:")) {
    client.name = auc::lower_case(client.name);  // as its peer is known
  }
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
  return {{"name", client.name},
          {"role", name_of(client.role)},
          {"ind", client.ind},
          {"rate", client.rate ? json::value(*client.rate) : nullptr},
          {"imsi_prefixes", prefixes.empty() ? nullptr : json::value(prefixes)},
          {"types", types.empty() ? nullptr : json::value(types)}};
}

}  // namespace

Result<> list_clients(Call& call) {
  call.services.store.list_clients(
      call.then<std::vector<Client>>([&call](const std::vector<Client>& clients) {
        json::array all;
        std::ranges::transform(clients, std::back_inserter(all), client_json);
        call.reply_json(200, json::object{{"clients", all}});
      }));
  return {};
}

Result<> create_client(Call& call) {
  return parse_json(call.body()).and_then([&](Json body) {
    Fields fields(body, client_fields);
    const std::optional<std::uint64_t> ind = fields.number("ind");
    return fields.result(read_client(fields)).map([&](Client client) {
      const std::string token = auc::new_token();
      client.token_hash = auc::hash_token(token);
      call.services.store.add_client(
          [=](std::span<const Client> existing) { return auc::enrol(client, ind, existing); },
          call.then<Client>([&call, token](const Client& stored) {
            json::object answer = client_json(stored);
            answer["token"] = token;
            call.audit("client.add", fmt::format("added client {} with the role {}", stored.name,
                                                 name_of(stored.role)));
            call.reply_json(201, answer);
          }));
    });
  });
}

Result<> delete_client(Call& call) {
  return decode_segment(call.path_parameter).map([&](const std::string& name) {
    call.services.store.remove_client(name, call.then([&call, name] {
      call.audit("client.remove", "removed client " + name);
      call.reply(204);
    }));
  });
}

Result<> list_peers(Call& call) {
  json::array all;
  for (const peers::Directory::Link& link : call.services.peers.links()) {
    all.push_back({{"client", link.client},
                   {"interface", auc::name_of(link.interface)},
                   {"address", link.address.text()},
                   {"since", time_text(link.since)}});
  }
  call.reply_json(200, json::object{{"peers", all}});
  return {};
}

}  // namespace quintet::rest
