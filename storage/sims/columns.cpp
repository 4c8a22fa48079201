#include "storage/sims/columns.hpp"

#include <map>

#include "auc/text.hpp"
#include "storage/sims/unicode.hpp"

namespace quintet::sims {
namespace {

struct Meaning {
  std::string_view names;
  std::optional<Field> field;
  Column::Trait trait = Column::plain;
};

// Besides each field's own name.
constexpr std::array<Meaning, 20> meanings{{
    {"supi ueid imsinumber", Field::imsi},
    {"ki key kki authkey authenticationkey permanentkey secretkey subscriberkey", Field::k},
    {"ek eki encki encryptedk encryptedki kienc kiencrypted", Field::k, Column::encrypted},
    {"topc opckey", Field::opc},
    {"eopc encopc encryptedopc opcenc opcencrypted", Field::opc, Column::encrypted},
    {"opopc opcop oporopc", Field::opc, Column::op_or_opc},
    {"top opkey operatorkey", Field::op},
    {"eop encop encryptedop", Field::op, Column::encrypted},
    {"opctype opopctype", Field::op_type},
    {"alg algo auth authalgo authalgorithm", Field::algorithm},
    {"authenticationmanagementfield", Field::amf},
    {"sequencenumber lastsqn", Field::sqn},
    {"indbitlen indlen", Field::ind_bits},
    {"reslen reslength", Field::res_bytes},
    {"label subscribername", Field::name},
    {"phone phonenumber", Field::msisdn},
    {"icc", Field::iccid},
    {"privateidentity", Field::impi},
    {"impus publicidentity", Field::impu},
    {"kic kid kik", std::nullopt, Column::other_key},
}};

const std::map<std::string, Meaning>& dictionary() {
  static const auto all = [] {
    std::map<std::string, Meaning> words;
    for (const std::string_view name : auc::names<Field>) {
      words[bare_name(name)] = {name, auc::from_name<Field>(name)};
    }
    for (const Meaning& meaning : meanings) {
      for (const std::string& name : auc::split(meaning.names, ' ')) {
        words[name] = meaning;
      }
    }
    return words;
  }();
  return all;
}

}  // namespace

std::string bare_name(std::string_view name) {
  std::string bare = auc::lower_case(name);
  std::erase_if(bare,
                [](char c) { return !auc::is_letter(c) && !auc::is_digit(c) && (c & 0x80) == 0; });
  return bare;
}

Column Column::named(std::string_view name) {
  Column column{std::string(name)};
  const std::string whole = bare_name(name);
  std::string word = bare_name(name.substr(0, name.find_first_of("([")));
  if (dictionary().contains(whole)) {
    word = whole;
  }
  for (const std::string_view suffix : {"hex", "value"}) {
    word.resize(word.size() - (word.ends_with(suffix) ? suffix.size() : 0));
  }
  if (word.size() == 4 && word.starts_with("ki") && auc::is_digit(word.back())) {
    word.pop_back();  // KIC1, KID2 and so on
  }
  if (const auto found = dictionary().find(word); found != dictionary().end()) {
    column.field = found->second.field;
    const bool is_key = column.field >= Field::k && column.field <= Field::op;
    column.trait =
        is_key && whole.find("enc") != std::string::npos ? encrypted : found->second.trait;
  }
  return column;
}

Cell unforced(std::string_view text) {
  if (text.size() >= 3 && text.starts_with("=\"") && text.ends_with('"')) {
    return {unpadded(text.substr(2, text.size() - 3)), true};
  }
  if (text.starts_with('\'')) {
    text = unpadded(text.substr(1));
    text.remove_suffix(text.ends_with('\'') ? 1 : 0);
    return {unpadded(text), true};
  }
  return {text};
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
  text = unforced(text).text;
  return auc::is_digits(text, 6, 16) || is_in_exponent_form(text);
}

bool is_in_exponent_form(std::string_view text) {
  const std::size_t plus = text.find('+');
  return plus != std::string::npos && plus >= 2 && auc::to_lower(text[plus - 1]) == 'e' &&
         text.find_first_not_of("0123456789.,") == plus - 1 &&
         auc::is_digits(text.substr(plus + 1), 1, 3);
}

// Test keys such as 1000...0 are real.
bool is_rounded(std::string_view key) {
  const std::size_t last = key.find_last_not_of('0');
  return auc::is_digits(key, 32, 64) && key.front() != '0' && last >= 10 && last < 15;
}

}  // namespace quintet::sims
