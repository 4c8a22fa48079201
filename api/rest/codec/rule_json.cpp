#include "api/rest/codec/rule_json.hpp"

#include "auc/base/hex.hpp"

namespace quintet::rest {
namespace {

using auc::RuleAction;

constexpr auto rule_fields = auc::name_list("match", "action", "skip", "times", "probability",
                                            "code", "result_code", "experimental", "ms", "rand");
constexpr auto match_fields = auc::name_list("imsi_prefix", "client", "interface", "procedure");

bool is_of_diameter(const auc::Rule& rule) {
  return rule.match.interface == auc::Interface::s6a || rule.match.interface == auc::Interface::cx;
}

void read_error(ObjectReader& fields, auc::Rule& rule) {
  if (fields.has("code") == fields.has("result_code")) {
    fields.reject("action", "error needs either code or result_code");
  }
  rule.code = fields.choice<auc::Code>("code").value_or(rule.code);
  if (fields.has("result_code")) {
    const unsigned code = fields.count("result_code", UINT16_MAX);
    rule.result_code = static_cast<std::uint16_t>(code);
    // 3GPP has its own meanings for these, and RFC 6733 has none or one that nobody asks for.
    const bool is_of_3gpp = code == 5001 || code / 100 == 41 || code / 100 == 54;
    rule.is_experimental = fields.flag("experimental").value_or(is_of_3gpp);
  }
  if (fields.has("experimental") && (!fields.has("result_code") || !is_of_diameter(rule))) {
    fields.reject("experimental", "is only for a result_code of Diameter");
  }
}

void read_parameters(ObjectReader& fields, auc::Rule& rule) {
  using enum RuleAction;
  for (const auto& [name, action] : {std::pair{"code", error},
                                     {"result_code", error},
                                     {"experimental", error},
                                     {"ms", delay},
                                     {"rand", fixed_rand}}) {
    if (fields.has(name) && rule.action != action) {
      fields.reject(name, fmt::format("is only for the action {}", name_of(action)));
    }
  }
  if (rule.action == error) {
    read_error(fields, rule);
  } else if (rule.action == delay) {
    fields.require({"ms"});
    rule.delay = std::chrono::milliseconds(fields.count("ms", auc::Rule::longest_delay.count()));
  } else if (rule.action == fixed_rand) {
    fields.require({"rand"});
    fields.hex("rand", rule.rand);
  }
}

}  // namespace

auc::Result<auc::Rule> read_rule(Json json) {
  ObjectReader fields(json, rule_fields);
  auc::Rule rule;
  if (std::optional<ObjectReader> match = fields.object("match", match_fields)) {
    rule.match = {std::string(match->text("imsi_prefix").value_or("")),
                  std::string(match->text("client").value_or("")),
                  match->choice<auc::Interface>("interface"),
                  std::string(match->text("procedure").value_or(""))};
  }
  fields.require({"action"});
  rule.action = fields.choice<RuleAction>("action").value_or(rule.action);
  rule.skip = fields.number("skip").value_or(0);
  rule.times = fields.number("times");
  if (rule.times == 0U) {
    fields.reject("times", "must be at least 1");
  }
  rule.probability = fields.real("probability").value_or(1);
  if (rule.probability < 0 || rule.probability > 1) {
    fields.reject("probability", "must be from 0 to 1");
  }
  read_parameters(fields, rule);
  return fields.result(std::move(rule));
}

boost::json::object to_json(const auc::Rule& rule, std::uint64_t hits) {
  const auto add_if = [](boost::json::object& to, bool is_set, std::string_view name,
                         const auto& value) {
    if (is_set) {
      to[name] = value;
    }
  };
  const auto& [imsi_prefix, client, interface, procedure] = rule.match;
  boost::json::object match;
  add_if(match, !imsi_prefix.empty(), "imsi_prefix", imsi_prefix);
  add_if(match, !client.empty(), "client", client);
  add_if(match, interface.has_value(), "interface", interface ? name_of(*interface) : "");
  add_if(match, !procedure.empty(), "procedure", procedure);

  boost::json::object fields{{"id", rule.id}, {"match", match}, {"action", name_of(rule.action)}};
  add_if(fields, rule.action == RuleAction::error && rule.result_code == 0, "code",
         name_of(rule.code));
  add_if(fields, rule.result_code != 0, "result_code", rule.result_code);
  add_if(fields, rule.result_code != 0 && is_of_diameter(rule), "experimental",
         rule.is_experimental);
  add_if(fields, rule.action == RuleAction::delay, "ms", rule.delay.count());
  add_if(fields, rule.action == RuleAction::fixed_rand, "rand", auc::to_hex(rule.rand));
  add_if(fields, rule.skip > 0, "skip", rule.skip);
  add_if(fields, rule.times.has_value(), "times", rule.times.value_or(0));
  add_if(fields, rule.probability < 1, "probability", rule.probability);
  fields["hits"] = hits;
  return fields;
}

}  // namespace quintet::rest
