// The named profiles.
#include <boost/json.hpp>

#include "api/rest/codec/json_body.hpp"
#include "api/rest/routes/routes.hpp"
#include "storage/json/service_json.hpp"

namespace quintet::rest {
namespace {

// Serves both PUT and PATCH. The body is read twice, because a PATCH applies to the profile as it
// is under the store's lock.
auc::Result<> save_profile(Call& call, bool is_patch) {
  const std::string name(call.path_parameter);
  const auto apply = [name](std::string body, const auc::NamedProfile& start) {
    return parse_json(body).and_then([&](Json json) {
      ObjectReader fields(json, storage::profile_fields);
      if (fields.text("name").value_or(name) != name) {
        fields.reject("name", "differs from the name in the path");
      }
      return fields.result(read_profile(fields, start));
    });
  };
  auto edit =
      [=, body = call.body()](const auc::NamedProfile* current) -> auc::Result<auc::NamedProfile> {
    if (is_patch && current == nullptr) {
      return auc::fail(auc::no_such_profile(name));
    }
    return apply(body, is_patch ? *current : auc::NamedProfile());
  };
  const auto reply = [name](Call& call, const auc::SavedProfile& saved) {
    call.reply_json(saved.is_new ? 201 : 200, storage::to_json(name, saved.profile));
  };
  return apply(call.body(), {}).map([&](const auc::NamedProfile& /*is_well_formed*/) {
    call.services.profiles.update(call.administrator(), name, std::move(edit),
                                  auc::then(call, reply));
  });
}

}  // namespace

auc::Result<> list_profiles(Call& call) {
  return call.services.profiles.list(call.requester()).map([&](const auto& profiles) {
    boost::json::array all;
    for (const auto& [name, profile] : profiles->all()) {
      all.push_back(storage::to_json(name, *profile));
    }
    call.reply_json(200, boost::json::object{{"profiles", all}});
  });
}

auc::Result<> get_profile(Call& call) {
  const std::string name(call.path_parameter);
  return call.services.profiles.find(call.requester(), name)
      .map([&](const auc::NamedProfile& profile) {
        call.reply_json(200, storage::to_json(name, profile));
      });
}

auc::Result<> put_profile(Call& call) {
  return save_profile(call, false);
}

auc::Result<> patch_profile(Call& call) {
  return save_profile(call, true);
}

auc::Result<> delete_profile(Call& call) {
  call.services.profiles.remove(call.administrator(), std::string(call.path_parameter),
                                auc::then(call, [](Call& call) { call.reply(204); }));
  return {};
}

}  // namespace quintet::rest
