#include <map>

#include "auc/base/text.hpp"
#include "storage/sim_files/columns.hpp"
#include "storage/sim_files/documents/to_json.hpp"
#include "storage/sim_files/splitter.hpp"

namespace quintet::sims {
namespace {

struct Section {
  std::string name;
  std::size_t line;
  std::vector<std::pair<std::string_view, std::string_view>> settings;
};

// Removes quotes from around a value, or else a comment from after it.
std::string_view setting_in(std::string_view text) {
  text = auc::trim(text);
  if (text.starts_with('"') || text.starts_with('\'')) {
    return text.substr(1, text.find(text.front(), 1) - 1);
  }
  for (std::size_t at = 0; at < text.size(); ++at) {
    if ((text[at] == '#' || text[at] == ';') && (at == 0 || auc::is_space(text[at - 1]))) {
      return auc::trim(text.substr(0, at));
    }
  }
  return text;
}

// Returns the UE1 of UE1_IMSI, or an empty string.
std::string_view phone_prefix(std::string_view name) {
  const std::size_t end = name.find('_');
  const bool is_phones = end != std::string::npos && auc::starts_with_ignoring_case(name, "ue") &&
                         auc::is_digits(name.substr(2, end - 2), 0, 9);
  return is_phones ? name.substr(0, end) : "";
}

// The first section has no name, and holds what comes before any other.
std::vector<Section> sections_in(std::string_view text) {
  std::vector<Section> sections{{"", 1}};
  std::map<std::string_view, std::size_t> phones;
  std::size_t current = 0;
  for (std::size_t number = 1; !text.empty(); ++number) {
    std::string_view line = auc::trim(take_line(text));
    line.remove_prefix(line.starts_with("export ") ? 7 : 0);
    const std::size_t sign = line.find('=');
    if (line.empty() || line.front() == '#' || line.front() == ';') {
      continue;
    }
    if (line.front() == '[') {
      current = sections.size();
      sections.push_back({std::string(auc::trim(line.substr(1, line.find(']') - 1))), number});
    } else if (sign != std::string::npos) {
      std::string_view name = auc::trim(line.substr(0, sign));
      std::size_t section = current;
      if (const std::string_view phone = current == 0 ? phone_prefix(name) : ""; !phone.empty()) {
        section = phones.try_emplace(phone, sections.size()).first->second;
        sections.resize(std::max(sections.size(), section + 1), {std::string(phone), number});
        name.remove_prefix(phone.size() + 1);
      }
      sections[section].settings.emplace_back(name, setting_in(line.substr(sign + 1)));
    } else if (holds_key(line)) {
      refuse("line {}: a key is not in a setting of the form name = value", number);
    }
  }
  return sections;
}

}  // namespace

std::string ini_to_json(std::string_view text) {
  JsonText out;
  std::string_view separator;
  const auto name = [&](std::string_view member) {
    out.append(std::exchange(separator, ","));
    out.append_string(member);
    out.append(":");
  };
  bool has_usim = false;
  out.append("{");
  for (const Section& section : sections_in(text)) {
    out.go_to_line(section.line);
    // The files of several srsUEs may have been joined.
    if (section.name == "usim" && std::exchange(has_usim, true)) {
      out.append("}{");
      separator = "";
    }
    if (!section.name.empty()) {
      name(section.name);
      out.append("{");
      separator = "";
    }
    for (const auto& [setting, value] : section.settings) {
      name(setting);
      out.append_string(value);
    }
    if (!section.name.empty()) {
      out.append("}");
      separator = ",";
    }
  }
  out.append("}");
  return std::move(out.text);
}

}  // namespace quintet::sims
