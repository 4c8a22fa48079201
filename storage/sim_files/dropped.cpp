#include "storage/sim_files/dropped.hpp"

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "storage/sim_files/columns.hpp"
#include "storage/sim_files/foreign_values.hpp"

namespace quintet::sims {
namespace {

using Words = std::vector<std::string>;

// Splits a name at its punctuation, before a capital, and between letters and digits.
Words words_in(std::string_view name) {
  Words words;
  char last = ' ';
  for (const char c : name) {
    const bool is_capital = c != auc::to_lower(c);
    const bool continues =
        auc::is_digit(c) ? auc::is_digit(last)
                         : auc::is_letter(last) && !(is_capital && last == auc::to_lower(last));
    if (auc::is_letter(c) || auc::is_digit(c)) {
      (continues ? words.back() : words.emplace_back()) += auc::to_lower(c);
    }
    last = c;
  }
  return words;
}

bool is_listed(std::string_view word, std::string_view list) {
  return fmt::format(" {} ", list).find(fmt::format(" {} ", word)) != std::string::npos;
}

bool has_word(const Words& words, std::string_view list) {
  return std::ranges::any_of(words, [&](const std::string& word) { return is_listed(word, list); });
}

// "SIM status" is about the subscriber itself, but "VoLTE enabled" is not.
bool says_only(const Words& words, std::string_view list) {
  constexpr std::string_view neutral =
      "is sim usim card subscriber subscription sub user ue account line lte admin auth service "
      "activation provisioning current";
  return has_word(words, list) && std::ranges::all_of(words, [&](const std::string& word) {
           return is_listed(word, list) || is_listed(word, neutral);
         });
}

bool is_key_text(std::string_view text) {
  if (text.size() < 32 || text.size() > 200) {
    return false;
  }
  std::string digits = auc::bare_hex(text);
  std::erase(digits, ' ');
  return (digits.size() == 32 || digits.size() == 64) &&
         std::ranges::all_of(digits, auc::is_hex_digit);
}

// Magma's API, for one, has keys in base64.
// Returns the algorithm that a short text names, such as the xor of "Test (XOR)", or "".
std::string_view algorithm_in(std::string_view text) {
  constexpr std::size_t longest = 24;
  const std::string lower = auc::lower_case(text.size() <= longest ? text : "");
  for (const std::string_view name : {"xor", "tuak", "milenage", "comp128"}) {
    const std::size_t at = lower.find(name);
    if (at != std::string::npos && (at == 0 || !auc::is_letter(lower[at - 1])) &&
        (name != "xor" || !auc::is_letter(lower[at + name.size()]))) {
      return name;
    }
  }
  return "";
}

bool names_op_type(std::string_view text) {
  return auc::equal_ignoring_case(text, "op") || auc::equal_ignoring_case(text, "opc");
}

bool is_standard_constant(const Dropped& dropped) {
  const std::string name = normalised_name(dropped.name);
  const milenage::Constants standard;
  const std::size_t index = name.back() - '1';
  if (name[name.size() - 2] == 'r') {
    return auc::parse_number(dropped.text) == standard.r.at(index);
  }
  return auc::bare_hex(dropped.text) == auc::to_hex(standard.c.at(index));
}

// The advice has this in place of a field's name if the column could hold any of the keys.
constexpr std::string_view any_key = "FIELD";

struct Suspicion {
  std::string_view what;
  std::string_view field;  // It is empty if no single field could take the column.
};

std::optional<Suspicion> suspect_key(const Dropped& dropped, const Row& row, Sink& sink) {
  for (const Field field : {Field::k, Field::opc, Field::op}) {
    if (auc::equal_ignoring_case(row[field].text, dropped.text)) {
      return std::nullopt;
    }
  }
  if (row[Field::k].text.empty()) {
    return Suspicion{"a key", "k"};
  }
  const bool needs_op = row[Field::op].text.empty() && row[Field::opc].text.empty() &&
                        !auc::starts_with_ignoring_case(row[Field::algorithm].text, "xor");
  if (needs_op) {
    return Suspicion{"OPc or OP", "opc"};
  }
  if (dropped.hint == Hint::key) {
    return Suspicion{"another key", any_key};
  }
  sink.note(fmt::format("the ignored column {} seems to hold keys, but K and OPc are in others",
                        auc::quote(dropped.name)));
  return std::nullopt;
}

std::optional<Suspicion> suspect_algorithm(const Dropped& dropped, const Row& row, Sink& sink) {
  const std::string_view given = row[Field::algorithm].text;
  if (auc::starts_with_ignoring_case(algorithm_in(dropped.text),
                                     given.empty() ? "mil" : given.substr(0, 3)) ||
      dropped.text == "0") {
    return std::nullopt;
  }
  if (dropped.hint != Hint::gsm_algorithm) {
    return Suspicion{"the algorithm", "algorithm"};
  }
  sink.note(fmt::format(
      "the column {} gives some cards another algorithm for 2G; Quintet makes their triplets from "
      "their 3G vectors, which a 2G-only phone may not match",
      auc::quote(dropped.name)));
  return std::nullopt;
}

bool says_disabled(const Dropped& dropped) {
  const std::optional<bool> flag = parse_flag(dropped.text);
  if (dropped.hint == Hint::off_if_true) {
    return flag != false;
  }
  return flag == false ||
         is_listed(normalised_name(dropped.text),
                   "barred blocked locked suspended deactivated terminated revoked cancelled "
                   "canceled notactive deactive lost stolen expired deleted blacklisted");
}

std::optional<Suspicion> suspect(const Dropped& dropped, const Row& row, Sink& sink) {
  const std::string_view text = dropped.text;
  const auto only_if = [](bool holds, Suspicion suspicion) {
    return holds ? std::optional(suspicion) : std::nullopt;
  };
  if (dropped.hint == Hint::constant) {
    return only_if(!is_standard_constant(dropped), {"a constant of Milenage", ""});
  }
  if (is_key_text(text) || (dropped.hint == Hint::key && is_base64_key(text))) {
    return suspect_key(dropped, row, sink);
  }
  if (names_op_type(text)) {
    const std::string_view type = row[Field::op_type].text;
    const bool agrees = type.empty() ? !row[text.size() == 2 ? Field::op : Field::opc].text.empty()
                                     : auc::equal_ignoring_case(type, text);
    return only_if(!agrees, {"whether a key is OP or OPc", "op_type"});
  }
  if (!algorithm_in(text).empty() || dropped.hint == Hint::algorithm) {
    return suspect_algorithm(dropped, row, sink);
  }
  switch (dropped.hint) {
    case Hint::key:
      return only_if(parse_flag(text) && has_word(words_in(dropped.name), "op opc"),
                     {"whether a key is OP or OPc", ""});
    case Hint::encryption:
      return only_if(parse_flag(text) != false && !sink.has_transport_key,
                     {"whether the keys are encrypted", ""});
    case Hint::on_if_true:
    case Hint::off_if_true:
      return only_if(
          says_disabled(dropped) && parse_flag(row[Field::enabled].text) != false,
          {"whether the card is enabled", dropped.hint == Hint::on_if_true ? "enabled" : ""});
    case Hint::sqn:
      return only_if(
          row[Field::sqn].text.empty() && auc::parse_number("0x" + auc::bare_hex(text)) > 0U,
          {"the SQN", "sqn"});
    case Hint::amf:
      return only_if(row[Field::amf].text.empty() && auc::bare_hex(text).size() == 4 &&
                         auc::bare_hex(text) != "8000",
                     {"the AMF", "amf"});
    default:
      return std::nullopt;
  }
}

}  // namespace

Hint hint_in(std::string_view name) {
  const Words all = words_in(name);
  const Words last = words_in(name.substr(name.rfind('.') + 1));
  if (has_word(all,
               "kic kid kik ota scp isd dek des kenc kmac kdek kappli psk manager adm pin puk "
               "public hnet rand uuid guid eid smsp hash checksum ciphering integrity") ||
      (!last.empty() && last.back() == "id")) {
    return Hint::harmless;
  }
  if (last.size() >= 2 && is_listed(last[last.size() - 2], "r c") &&
      is_listed(last.back(), "1 2 3 4 5") && name.ends_with(last.back())) {
    return Hint::constant;
  }
  if (has_word(last, "encrypted encryption")) {
    return Hint::encryption;
  }
  if (has_word(last, "alg algo algorithm")) {
    return has_word(last, "2 gsm") ? Hint::gsm_algorithm : Hint::algorithm;
  }
  if (has_word(last, "2 gsm") && has_word(last, "g gsm") && !has_word(last, "k ki key")) {
    return Hint::gsm_algorithm;
  }
  const std::string whole = normalised_name(name);
  if (has_word(last, "k ki op top secret") || whole.find("key") != std::string::npos ||
      whole.find("opc") != std::string::npos) {
    return Hint::key;
  }
  if (says_only(all,
                "disabled inactive barred blocked locked suspended deactivated revoked deleted "
                "blacklisted")) {
    return Hint::off_if_true;
  }
  if (says_only(all, "status state service active activated enable enabled valid allowed")) {
    return Hint::on_if_true;
  }
  if (has_word(all, "sqn") || says_only(all, "seq")) {
    return Hint::sqn;
  }
  return !last.empty() && last.back() == "amf" ? Hint::amf : Hint::none;
}

bool may_matter(Hint hint, std::string_view text) {
  return hint != Hint::harmless && (hint != Hint::none || is_key_text(text) ||
                                    names_op_type(text) || !algorithm_in(text).empty());
}

void check_dropped(const Dropped& dropped, const Row& row, Sink& sink) {
  const std::optional<Suspicion> suspicion = suspect(dropped, row, sink);
  if (!suspicion) {
    return;
  }
  const std::string name = auc::quote(dropped.name);
  std::string remedy =
      "Put what it says into a column that Quintet knows, as `quintet export` writes them";
  if (!suspicion->field.empty()) {
    remedy = fmt::format("If it does, give --column {}={}", suspicion->field, name);
  }
  if (suspicion->field == "opc") {
    remedy = fmt::format("For OPc give --column opc={0}, and for OP --column op={0}", name);
  } else if (suspicion->field == any_key) {
    remedy += ", where FIELD is k, opc or op";
  }
  sink.stop({row.place, auc::redact(dropped.name),
             fmt::format("Quintet does not know this column, and it seems to hold {}. {}. To leave "
                         "it out, give --ignore-column {}",
                         suspicion->what, remedy, name)});
}

}  // namespace quintet::sims
