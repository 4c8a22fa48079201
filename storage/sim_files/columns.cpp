#include "storage/sim_files/columns.hpp"

#include <map>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "storage/sim_files/unicode.hpp"

namespace quintet::sims {
namespace {

constexpr std::string_view escape_start = "_x00";

struct Meaning {
  std::string_view names;
  std::optional<Field> field;
  Column::Trait trait = Column::plain;
};

// `auc::field_table` lists the ordinary names of each field's column. This table adds the names
// that it lacks, such as those of encrypted keys.
constexpr auto meanings = std::to_array<Meaning>({
    {"supi ueid imsinumber", Field::imsi},
    {"ek eki encki encryptedk encryptedki kienc kiencrypted", Field::k, Column::encrypted},
    {"eopc encopc encryptedopc opcenc opcencrypted", Field::opc, Column::encrypted},
    {"opopc opcop oporopc operatorkey", Field::opc, Column::op_or_opc},
    {"eop encop encryptedop", Field::op, Column::encrypted},
    {"authopc", Field::opc},
    {"opctype opopctype operatorkeytype usimtype", Field::op_type},
    {"useopc isopc", Field::op_type, Column::true_if_opc},
    {"algo3g algo4g algo5g algo4g5g algorithm3g algorithmid", Field::algorithm},
    {"authenticationmethod", Field::auth_5g},
    {"subscriberstatus", Field::enabled, Column::barred_if_1},
    {"accessrestriction accessrestrictiondata", Field::access_restrictions},
    {"ueambrul", Field::ambr_ul},
    {"ueambrdl", Field::ambr_dl},
    {"transportkey", std::nullopt, Column::transport_key},
    {"kic kid kik", std::nullopt, Column::other_key},
});

const std::map<std::string, Meaning>& dictionary() {
  static const auto all = [] {
    std::map<std::string, Meaning> words;
    for (const std::string_view name : std::span(auc::names<Field>).first(place_of("sst"))) {
      words[normalised_name(name)] = {name, auc::from_name<Field>(name)};
    }
    const auto add = [&](const Meaning& meaning) {
      for (const std::string& name : auc::split(meaning.names, ' ')) {
        words[name] = meaning;
      }
    };
    std::ranges::for_each(meanings, add);
    for (const auc::FieldSpec& field : auc::field_table) {
      if (!field.column_names.empty()) {
        add({field.column_names, auc::from_name<Field>(field.name)});
      }
    }
    return words;
  }();
  return all;
}

const Meaning* look_up(std::string word) {
  for (const std::string_view prefix : {"", "usim", "sim", "security"}) {
    for (const std::string_view suffix : {"", "hex", "value", "usim", "1"}) {
      if (word.size() > prefix.size() + suffix.size() && word.starts_with(prefix) &&
          word.ends_with(suffix)) {
        const auto found = dictionary().find(
            word.substr(prefix.size(), word.size() - prefix.size() - suffix.size()));
        if (found != dictionary().end()) {
          return &found->second;
        }
      }
    }
  }
  const bool is_numbered = word.size() == 4 && word.starts_with("ki") && auc::is_digit(word.back());
  word.resize(std::min<std::size_t>(word.size(), 3));
  // A numbered name such as KIC2 means the same as KIC.
  return is_numbered ? look_up(word) : nullptr;
}

bool is_key(const Meaning* meaning) {
  return meaning != nullptr && is_key_field(meaning->field);
}

bool has_any(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words,
                             [&](auto word) { return text.find(word) != std::string::npos; });
}

}  // namespace

std::string normalised_name(std::string_view name) {
  std::string bare = auc::lower_case(name);
  std::erase_if(bare,
                [](char c) { return !auc::is_letter(c) && !auc::is_digit(c) && (c & 0x80) == 0; });
  return bare;
}

Column Column::named(std::string_view name) {
  constexpr std::size_t longest_name = 255;
  name = name.substr(0, longest_name);
  Column column{std::string(name)};
  if (name.empty()) {
    return column;
  }
  const std::string whole = normalised_name(name);
  const std::size_t bracket = std::min(name.find_first_of("(["), name.size());
  const Meaning* meaning = look_up(whole);
  if (!meaning) {
    meaning = look_up(normalised_name(name.substr(0, bracket)));
    const Meaning* const remark = look_up(normalised_name(name.substr(bracket)));
    // In a name such as "Key (OPc)", the part in brackets says which key is meant.
    meaning = is_key(meaning) && is_key(remark) ? remark : meaning;
  }
  if (!meaning) {
    return column;
  }
  const bool says_encrypted =
      has_any(whole, {"enc"}) && !has_any(whole, {"unenc", "notenc", "nonenc"});
  column.field = meaning->field;
  column.trait = is_key(meaning) && says_encrypted ? encrypted : meaning->trait;
  if (column.field == Field::sqn && has_any(whole, {"hex", "dec"})) {
    column.radix = has_any(whole, {"hex"}) ? Radix::hex : Radix::decimal;
  }
  return column;
}

std::optional<Field> field_named(std::string_view name) {
  const std::optional<Field> field = auc::from_name<Field>(name);
  return field ? field : Column::named(name).field;
}

bool is_null_value(std::string_view text) {
  return text.size() <= 4 &&
         (text.empty() || text == "\\N" || auc::equal_ignoring_case(text, "null") ||
          auc::equal_ignoring_case(text, "none") || auc::equal_ignoring_case(text, "n/a"));
}

std::string_view without_fraction(std::string_view text) {
  if (!text.ends_with('0')) {
    return text;
  }
  const std::size_t point = text.find_last_not_of('0');
  const bool is_whole = point != std::string::npos && text[point] == '.' &&
                        auc::is_digits(text.substr(0, point), 1, 15);
  return is_whole ? text.substr(0, point) : text;
}

std::string_view without_imsi_prefix(std::string_view text) {
  if (auc::starts_with_ignoring_case(text, "imsi")) {
    text.remove_prefix(text.substr(4).starts_with('-') ? 5 : 4);
  }
  return text;
}

std::optional<bool> parse_flag(std::string_view text) {
  for (const auto& [yes, no] : {std::pair{"true", "false"},
                                {"1", "0"},
                                {"yes", "no"},
                                {"t", "f"},
                                {"y", "n"},
                                {"on", "off"},
                                {"active", "inactive"},
                                {"enabled", "disabled"}}) {
    if (auc::equal_ignoring_case(text, yes) || auc::equal_ignoring_case(text, no)) {
      return auc::equal_ignoring_case(text, yes);
    }
  }
  return std::nullopt;
}

bool declares_transport_key(std::string_view line) {
  const std::size_t sign = line.find_first_of(":=");
  if (sign == std::string::npos ||
      !normalised_name(line.substr(0, sign)).starts_with("transportkey")) {
    return false;
  }
  const std::string_view value = trim_padding(line.substr(sign + 1));
  return !is_null_value(value) && !auc::equal_ignoring_case(value, "no");
}

Cell strip_text_marker(std::string_view text) {
  if (text.size() >= 3 && text.starts_with("=\"") && text.ends_with('"')) {
    return {trim_padding(text.substr(2, text.size() - 3)), true};
  }
  if (text.starts_with('\'')) {
    text = trim_padding(text.substr(1));
    text.remove_suffix(text.ends_with('\'') ? 1 : 0);
    return {trim_padding(text), true};
  }
  return {text};
}

bool needs_text_marker(std::string_view text) {
  return !text.empty() &&
         (std::string_view("=+-@'").find(text.front()) != std::string::npos ||
          trim_padding(text) != text || text.find(escape_start) != std::string::npos);
}

std::string escape_controls(std::string_view name) {
  // A line end stays as it is, unless what follows it would be taken for another subscriber's row.
  const bool keeps_line_ends = !holds_key(name);
  std::string cell;
  for (std::size_t at = 0; at < name.size(); ++at) {
    const char c = name[at];
    const bool is_escaped = c == '\0' || name.substr(at).starts_with(escape_start) ||
                            (!keeps_line_ends && (c == '\n' || c == '\r'));
    cell += is_escaped ? fmt::format("{}{:02X}_", escape_start, static_cast<unsigned>(c))
                       : std::string{c};
  }
  return cell;
}

std::string unescape_controls(std::string_view cell) {
  constexpr std::size_t escape_size = 7;
  std::string name;
  for (std::size_t at = 0; at < cell.size(); ++at) {
    const std::string_view next = cell.substr(at, escape_size);
    Bytes<1> code{};
    if (next.size() == escape_size && next.starts_with(escape_start) && next.ends_with('_') &&
        auc::parse_hex(next.substr(escape_start.size(), 2), code) &&
        (code[0] < ' ' || code[0] == '_')) {
      name += static_cast<char>(code[0]);
      at += escape_size - 1;
    } else {
      name += cell[at];
    }
  }
  return name;
}

bool holds_key(std::string_view text) {
  constexpr std::size_t longer_than_an_iccid = 24;
  std::size_t run = 0;
  return std::ranges::any_of(text, [&](char c) {
    if (c != ' ') {
      run = auc::is_hex_digit(c) ? run + 1 : 0;
    }
    return run >= longer_than_an_iccid;
  });
}

bool resembles_imsi(std::string_view text) {
  text = without_imsi_prefix(strip_text_marker(text).text);
  return auc::is_digits(text, 6, 16) || is_in_exponent_form(text);
}

bool is_in_exponent_form(std::string_view text) {
  const std::size_t plus = text.find('+');
  return plus != std::string::npos && plus >= 2 && auc::to_lower(text[plus - 1]) == 'e' &&
         text.find_first_not_of("0123456789.,") == plus - 1 &&
         auc::is_digits(text.substr(plus + 1), 1, 3);
}

// A key with fewer than 11 digits before its trailing zeros is not treated as rounded, because test
// keys such as 1000...0 are in real use.
bool is_rounded(std::string_view key) {
  const std::size_t last = key.find_last_not_of('0');
  return auc::is_digits(key, 32, 64) && key.front() != '0' && last >= 10 && last < 15;
}

}  // namespace quintet::sims
