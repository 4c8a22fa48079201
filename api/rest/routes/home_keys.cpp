// The keys with which 5G cards conceal their identities.
#include <boost/json/value.hpp>

#include "api/rest/codec/json_body.hpp"
#include "api/rest/routes/routes.hpp"
#include "auc/base/hex.hpp"

namespace quintet::rest {
namespace {

constexpr auto home_key_fields = auc::name_list("profile", "private_key");

auc::Result<std::uint8_t> key_id_in_path(const Call& call) {
  const std::uint64_t id =
      auc::is_digits(call.path_parameter, 1, 3) ? *auc::parse_number(call.path_parameter) : 0;
  if (id < 1 || id > UINT8_MAX) {
    return auc::invalid("id in the path must be from 1 to 255");
  }
  return id;
}

auc::Result<auc::HomeKey> read_home_key(Json body) {
  ObjectReader fields(body, home_key_fields);
  const auto profile = fields.choice<auc::EciesProfile>("profile");
  const std::optional<std::string_view> text = fields.text("private_key");
  if (!text) {
    fields.require({"profile"});
  }
  if (fields.error()) {
    return auc::fail(*fields.error());
  }
  if (!text) {
    return auc::HomeKey{auc::EciesPrivateKey::generate(*profile), true};
  }
  const auc::Result<auc::EciesPrivateKey> key = auc::EciesPrivateKey::parse(*text, profile);
  if (!key) {
    return auc::invalid_field("private_key", "{}", key.error().detail);
  }
  return auc::HomeKey{*key};
}

boost::json::object home_key_json(const auc::PublicHomeKey& key) {
  return {{"id", key.id},
          {"profile", name_of(key.profile)},
          {"public_key", auc::to_hex(auc::bytes_of(key.public_key))}};
}

}  // namespace

auc::Result<> list_home_keys(Call& call) {
  return call.services.home_keys.list(call.requester()).map([&](const auto& keys) {
    boost::json::array all;
    std::ranges::transform(keys, std::back_inserter(all), home_key_json);
    call.reply_json(200, boost::json::object{{"home_keys", all}});
  });
}

auc::Result<> get_home_key(Call& call) {
  return key_id_in_path(call)
      .and_then([&](std::uint8_t id) { return call.services.home_keys.find(call.requester(), id); })
      .map([&](const auc::PublicHomeKey& key) { call.reply_json(200, home_key_json(key)); });
}

auc::Result<> put_home_key(Call& call) {
  QueryReader query(call.query);
  const auc::Force force = read_force(query);
  const auto reply = [](Call& call, const auc::StoredHomeKey& stored) {
    call.reply_json(stored.is_new ? 201 : 200, home_key_json(stored.key));
  };
  return query.result(force)
      .and_then([&](auc::Force /*is_valid*/) { return key_id_in_path(call); })
      .and_then([&](std::uint8_t id) {
        return parse_json(call.body()).and_then(read_home_key).map([&](const auc::HomeKey& key) {
          call.services.home_keys.put(call.administrator(), id, key, force, auc::then(call, reply));
        });
      });
}

auc::Result<> delete_home_key(Call& call) {
  return key_id_in_path(call).map([&](std::uint8_t id) {
    call.services.home_keys.remove(call.administrator(), id,
                                   auc::then(call, [](Call& call) { call.reply(204); }));
  });
}

}  // namespace quintet::rest
