#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "storage/sim_files/documents/to_json.hpp"
#include "storage/sim_files/splitter.hpp"

namespace quintet::sims {
namespace {

// sipp takes a value as text in which \x starts a byte in hex, or as hex digits after 0x.
std::string sipp_bytes_in_hex(std::string_view value) {
  if (value.starts_with("0x")) {
    return std::string(value);
  }
  std::string hex;
  while (!value.empty()) {
    const bool is_escaped = value.size() >= 4 && value.starts_with("\\x");
    hex +=
        is_escaped ? std::string(value.substr(2, 2)) : auc::to_hex(auc::bytes_of(value).first(1));
    value.remove_prefix(is_escaped ? 4 : 1);
  }
  return hex;
}

std::string_view sipp_parameter(std::string_view line, std::string_view name) {
  const std::size_t start = line.find(name);
  line.remove_prefix(start == std::string::npos ? line.size() : start + name.size());
  return line.substr(0, line.find_first_of(" ]"));
}

}  // namespace

std::string sipp_to_json(std::string_view text) {
  JsonText out;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = auc::trim(take_line(text));
    if (line.starts_with('#') || line.find("aka_K=") == std::string::npos) {
      continue;
    }
    const std::string_view user = sipp_parameter(line, "username=");
    out.go_to_line(number);
    out.append(R"({"imsi":)");
    out.append_string(user.substr(0, user.find('@')));
    for (const auto& [field, name] :
         {std::pair{"k", "aka_K="}, {"op", "aka_OP="}, {"amf", "aka_AMF="}}) {
      out.append(fmt::format(R"(,"{}":)", field));
      out.append_string(sipp_bytes_in_hex(sipp_parameter(line, name)));
    }
    out.append("}");
  }
  return std::move(out.text);
}

}  // namespace quintet::sims
