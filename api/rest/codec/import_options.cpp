#include "api/rest/codec/import_options.hpp"

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "storage/sim_files/columns.hpp"

namespace quintet::rest {
namespace {

std::optional<auc::Key> read_key(QueryReader& in, std::string_view name) {
  const std::optional<std::string> digits = in.text(name);
  const auc::Result<auc::Key> key = auc::Key::parse(digits.value_or(""));
  if (digits && !key) {
    in.reject(name, key.error().detail);
  }
  return key ? std::optional(*key) : std::nullopt;
}

}  // namespace

auc::Result<sims::Options> read_import_options(const Query& query) {
  using sims::Field;
  QueryReader in(query);
  sims::Options options{.dry_run = in.flag("dry_run"),
                        .update = in.flag("update"),
                        .pad_imsi = in.flag("pad_imsi"),
                        .force = read_force(in),
                        .format = in.choice<sims::Format>("format"),
                        .sqn_format = in.choice<sims::Radix>("sqn_format"),
                        .encoding = in.text("encoding").value_or(""),
                        .sheet = in.text("sheet").value_or(""),
                        .op = read_key(in, "op"),
                        .profile = in.text("profile").value_or(""),
                        .transport_key = read_key(in, "transport_key")};
  if (const std::string problem = auc::check_profile_name(options.profile); !problem.empty()) {
    in.reject("profile", problem);
  }
  if (const std::optional<std::string> amf = in.text("amf")) {
    if (const auc::Result<> parsed = auc::parse_hex(*amf, options.amf.emplace()); !parsed) {
      in.reject("amf", parsed.error().detail);
    }
  }
  if (const std::optional<std::string> names = in.text("encrypted")) {
    for (const std::string& name : auc::split(*names, ',')) {
      const Field field = auc::from_name<Field>(name).value_or(Field::imsi);
      if (field != Field::k && field != Field::opc && field != Field::op) {
        in.reject("encrypted", "must be some of k, opc and op, with commas between");
      }
      options.encrypted.insert(field);
    }
  }
  for (const std::string& pair : in.list("column")) {
    const std::size_t sign = std::min(pair.find('='), pair.size());
    const std::optional<Field> field = sims::field_named(pair.substr(0, sign));
    if (!field || sign + 1 >= pair.size()) {
      in.reject("column", "must be FIELD=NAME, with a field such as imsi, k, opc, op or enabled");
    } else if (!options.columns.emplace(*field, pair.substr(sign + 1)).second) {
      in.reject("column", fmt::format("names two columns for {}", name_of(*field)));
    }
  }
  options.ignored_columns = in.list("ignore_column");
  return in.result(std::move(options));
}

}  // namespace quintet::rest
