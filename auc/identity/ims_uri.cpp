#include "auc/identity/ims_uri.hpp"

#include "auc/base/text.hpp"
#include "auc/identity/plmn.hpp"

namespace quintet::auc {
namespace {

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

// Strips the context and the punctuation from a phone number (RFC 3966 4). Any other user part is
// returned unchanged.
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

}  // namespace

std::string_view without_plus(std::string_view number) {
  return number.substr(number.starts_with('+') ? 1 : 0);
}

std::string home_domain(Imsi imsi) {
  return "ims." + Plmn::home_of(imsi).domain();
}

std::string derived_impi(Imsi imsi) {
  return imsi.text() + "@" + home_domain(imsi);
}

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

std::optional<Imsi> imsi_in_username(std::string_view username) {
  return Imsi::parse(username.substr(0, username.find('@')));
}

std::string normal_impi(std::string_view impi) {
  const std::size_t at = std::min(impi.find('@'), impi.size());
  return std::string(impi.substr(0, at)) + lower_case(impi.substr(at));
}

std::string domain_of(std::string_view identity) {
  const std::string normal = normal_impu(identity);
  return normal.find('@') == std::string::npos ? "" : normal.substr(normal.rfind('@') + 1);
}

std::string index_key(std::string_view identity) {
  const std::string normal = normal_impu(identity);
  const std::string_view user = std::string_view(normal).substr(normal.find(':') + 1);
  const std::string_view number = without_plus(user.substr(0, user.find('@')));
  return is_digits(number, 1, number.size()) ? std::string(number) : normal;
}

}  // namespace quintet::auc
