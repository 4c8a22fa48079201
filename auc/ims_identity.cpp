#include "auc/ims_identity.hpp"

#include "auc/plmn.hpp"
#include "auc/text.hpp"

namespace quintet::auc {
namespace {

// TS 23.003 13.2
std::string home_domain(Imsi imsi) {
  return "ims." + Plmn::home_of(imsi).domain();
}

// TS 23.003 13.3
std::string derived_impi(Imsi imsi) {
  return imsi.text() + "@" + home_domain(imsi);
}

// The URI starts the text, or else follows a display name and "<" (RFC 3261 20.10).
std::string_view addr_spec(std::string_view address) {
  std::size_t at = 0;
  if (address.starts_with('"')) {
    for (at = 1; at < address.size() && address[at] != '"';) {
      at += address[at] == '\\' ? 2 : 1;
    }
  }
  at = address.find_first_of("<:", at);
  return at != std::string::npos && address[at] == '<' ? address.substr(at + 1) : address;
}

std::string_view without_plus(std::string_view number) {
  return number.substr(number.starts_with('+') ? 1 : 0);
}

// A phone number goes without its context and its punctuation (RFC 3966 4).
std::string normal_user(std::string_view user, bool is_tel) {
  std::string number(user.substr(0, user.find(';')));
  if (starts_with_ignoring_case(number, "%2b")) {
    number.replace(0, 3, "+");
  }
  if (is_tel || number.starts_with('+')) {
    std::erase_if(number, [](char c) { return c == '-' || c == '.' || c == '(' || c == ')'; });
  }
  return is_digits(without_plus(number), 1, number.size()) ? number : std::string(user);
}

// Without what does not tell two users apart: a display name, parameters, case outside the user
// part (RFC 3261 19.1.4), and whether it is sip or sips.
std::string normal_impu(std::string_view uri) {
  uri = addr_spec(trim(uri));
  uri = uri.substr(0, uri.find_first_of(";?>", uri.find('@') + 1));
  const std::size_t colon = uri.find(':');
  const std::string scheme = lower_case(uri.substr(0, colon));
  const std::string_view rest = uri.substr(colon + 1);
  const std::size_t at = std::min(rest.find('@'), rest.size());
  return (scheme == "sips" ? "sip" : scheme) + ":" +
         normal_user(rest.substr(0, at), scheme == "tel") + lower_case(rest.substr(at));
}

}  // namespace

std::string impi_of(const Subscriber& subscriber) {
  return subscriber.profile.impi.empty() ? derived_impi(subscriber.imsi) : subscriber.profile.impi;
}

std::vector<std::string> impu_of(const Subscriber& subscriber) {
  if (!subscriber.profile.impu.empty()) {
    return subscriber.profile.impu;
  }
  std::vector<std::string> identities{"sip:" + derived_impi(subscriber.imsi)};  // 13.4B
  if (const std::string& msisdn = subscriber.profile.msisdn; !msisdn.empty()) {
    const std::string number = msisdn.starts_with('+') ? msisdn : "+" + msisdn;
    identities.push_back("sip:" + number + "@" + home_domain(subscriber.imsi));
    identities.push_back("tel:" + number);
  }
  return identities;
}

std::optional<Imsi> imsi_in_username(std::string_view username) {
  return Imsi::parse(username.substr(0, username.find('@')));
}

std::string normal_impi(std::string_view impi) {
  const std::size_t at = std::min(impi.find('@'), impi.size());
  return std::string(impi.substr(0, at)) + lower_case(impi.substr(at));
}

bool owns(const Subscriber& subscriber, std::string_view identity, std::string_view realm) {
  std::vector<std::string> own = impu_of(subscriber);
  if (subscriber.profile.impu.empty()) {
    own.push_back("sip:" + impi_of(subscriber));
    std::vector<std::string> users{subscriber.imsi.text()};
    if (const std::string& msisdn = subscriber.profile.msisdn; !msisdn.empty()) {
      const std::string digits(without_plus(msisdn));
      users.insert(users.end(), {digits, "+" + digits});
      own.push_back("tel:" + digits);
    }
    for (const std::string& user : users) {
      own.push_back(fmt::format("sip:{}@{}", user, home_domain(subscriber.imsi)));
      own.push_back(fmt::format("sip:{}@{}", user, realm));
    }
  }
  return std::ranges::count(own, normal_impu(identity), normal_impu) > 0;
}

std::string domain_of(std::string_view identity) {
  const std::string normal = normal_impu(identity);
  return normal.find('@') == std::string::npos ? "" : normal.substr(normal.rfind('@') + 1);
}

std::vector<std::string> implicit_set(const Subscriber& subscriber, std::string_view identity,
                                      std::string_view realm) {
  if (!subscriber.profile.impu.empty()) {
    return subscriber.profile.impu;
  }
  std::vector<std::string> set;
  const auto add = [&](std::string uri) {
    if (std::ranges::count(set, normal_impu(uri), normal_impu) == 0) {
      set.push_back(std::move(uri));
    }
  };
  const std::string domain = realm.empty() ? home_domain(subscriber.imsi) : std::string(realm);
  // An S-CSCF compares numbers as they are dialled, and a lab dials them without a +.
  if (const std::string& msisdn = subscriber.profile.msisdn; !msisdn.empty()) {
    for (const std::string& number : {msisdn, fmt::format("+{}", without_plus(msisdn))}) {
      add(fmt::format("sip:{}@{}", number, domain));
      add("tel:" + number);
    }
  }
  if (!identity.empty()) {
    add(normal_impu(identity));
  }
  add(fmt::format("sip:{}@{}", subscriber.imsi.text(), domain));
  std::ranges::for_each(impu_of(subscriber), add);
  return set;
}

// A number stands for itself in any domain and scheme.
std::string index_word(std::string_view identity) {
  const std::string normal = normal_impu(identity);
  const std::string_view user = std::string_view(normal).substr(normal.find(':') + 1);
  const std::string_view number = without_plus(user.substr(0, user.find('@')));
  return is_digits(number, 1, number.size()) ? std::string(number) : normal;
}

std::vector<std::string> index_words(const Subscriber& subscriber) {
  const Profile& profile = subscriber.profile;
  std::vector<std::string> words;
  std::ranges::transform(profile.impu, std::back_inserter(words), index_word);
  if (profile.impu.empty() && !profile.msisdn.empty()) {
    words.emplace_back(without_plus(profile.msisdn));
  }
  if (profile.impu.empty() && !profile.impi.empty()) {
    words.push_back(index_word("sip:" + profile.impi));
  }
  if (!words.empty()) {
    std::erase(words, subscriber.imsi.text());
  }
  return words;
}

}  // namespace quintet::auc
