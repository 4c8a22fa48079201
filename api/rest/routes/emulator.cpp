// The routes for the emulator's rules, and for its reset.
#include "api/rest/codec/rule_json.hpp"
#include "api/rest/routes/routes.hpp"

namespace quintet::rest {

auc::Result<> add_rule(Call& call) {
  auc::EmulatorService& emulation = call.services.emulation;
  return emulation.check_allowed(call.requester())
      .and_then([&] { return parse_json(call.body()); })
      .and_then(read_rule)
      .and_then(
          [&](const auc::Rule& rule) { return emulation.add_rule(call.administrator(), rule); })
      .map([&](const auc::RulePointer& added) { call.reply_json(201, to_json(*added, 0)); });
}

auc::Result<> list_rules(Call& call) {
  return call.services.emulation.list_rules(call.requester()).map([&](const auto& entries) {
    boost::json::array rules;
    for (const auc::Emulator::Entry& entry : entries) {
      rules.push_back(to_json(*entry.rule, entry.hits));
    }
    call.reply_json(200, boost::json::object{{"rules", rules}});
  });
}

auc::Result<> delete_rules(Call& call) {
  std::optional<std::uint64_t> id;
  if (!call.path_parameter.empty()) {
    id = auc::parse_number(call.path_parameter).value_or(0);
  }
  return call.services.emulation.remove_rules(call.administrator(), id).map([&] {
    call.reply(204);
  });
}

auc::Result<> reset_emulator(Call& call) {
  call.services.emulation.reset(call.administrator(),
                                auc::then(call, [](Call& done) { done.reply(204); }));
  return {};
}

}  // namespace quintet::rest
