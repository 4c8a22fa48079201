#include "auc/subscriber/search.hpp"

#include <clocale>
#include <cwctype>

#include "auc/base/text.hpp"
#include "auc/subscriber/fields.hpp"
#include "auc/subscriber/ims_identity.hpp"

namespace quintet::auc {
namespace {

bool is_ascii(char c) {
  return (c & 0x80) == 0;
}

// Returns UTF-8 text in lower case. The scripts that have case take two bytes for a letter, or
// three as Vietnamese does, and a letter is changed only if that leaves its length the same.
std::string fold_case(std::string_view text) {
  static const locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  std::string folded = lower_case(text);
  for (std::size_t at = 0; unicode != nullptr && at < folded.size(); ++at) {
    const auto lead = static_cast<std::uint8_t>(folded[at]);
    const std::size_t more = lead >= 0xe0 ? 2 : 1;
    if (lead < 0xc2 || lead >= 0xf0 || at + more >= folded.size()) {
      continue;
    }
    std::wint_t letter = lead & (0x3fU >> more);
    for (std::size_t i = 1; i <= more; ++i) {
      letter = letter << 6 | (folded[at + i] & 0x3f);
    }
    letter = towlower_l(letter, unicode);
    if (letter >= 0x80 && (letter >= 0x800) == (more == 2)) {
      for (std::size_t i = more; i > 0; --i, letter >>= 6) {
        folded[at + i] = static_cast<char>(0x80 | (letter & 0x3f));
      }
      folded[at] = static_cast<char>((more == 2 ? 0xe0 : 0xc0) | letter);
    }
  }
  return folded;
}

std::string phone_number_in(std::string_view text) {
  const bool is_uri = text.find(':') != std::string::npos;
  std::string number(text);
  std::erase(number, ' ');
  number = index_key(is_uri ? number : "tel:" + number);
  return is_digits(number, 1, number.size()) ? number : "";
}

}  // namespace

Search::Search(std::string_view text)
    : folded_(fold_case(text)),
      digits_(phone_number_in(text)),
      may_be_identity_(text.find_first_of("@:.") != std::string::npos) {}

bool Search::is_within(std::string_view text) const {
  if (!std::ranges::all_of(text, is_ascii)) {
    return fold_case(text).find(folded_) != std::string::npos;
  }
  return std::search(text.begin(), text.end(), folded_.begin(), folded_.end(),
                     [](char a, char b) { return to_lower(a) == b; }) != text.end();
}

bool Search::matches(const Subscriber& subscriber) const {
  const auto has_digits = [&](const std::string& msisdn) {
    return msisdn.find(digits_) != std::string::npos;
  };
  if (folded_.empty() || is_within(subscriber.imsi.text()) ||
      (!digits_.empty() && (has_digits(subscriber.profile.msisdn) ||
                            std::ranges::any_of(subscriber.profile.other_msisdns, has_digits)))) {
    return true;
  }
  // Deriving the identities costs more than all the rest, so it is done only where it can help.
  const auto has = [&](const auto* accessor, auto test) {
    return accessor != nullptr &&
           (may_be_identity_ && accessor->derive ? test(accessor->derive(subscriber))
                                                 : test(accessor->get(subscriber)));
  };
  const auto one = [&](const std::string& text) { return is_within(text); };
  const auto any = [&](const std::vector<std::string>& all) {
    return std::ranges::any_of(all, one);
  };
  return std::ranges::any_of(field_table, [&](const FieldSpec& field) {
    return field.exposure == FieldSpec::Exposure::shown &&
           (has(std::get_if<Accessor<std::string>>(&field.accessor), one) ||
            has(std::get_if<Accessor<std::vector<std::string>>>(&field.accessor), any));
  });
}

}  // namespace quintet::auc
