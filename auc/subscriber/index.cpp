#include "auc/subscriber/index.hpp"

#include "auc/base/hex.hpp"
#include "auc/identity/ims_uri.hpp"

namespace quintet::auc {
namespace {

// A subscriber without stored IMPUs has its IMPI as one.
std::vector<std::string> stored_identities(const Profile& profile) {
  return profile.impu.empty() && !profile.impi.empty() ? std::vector{"sip:" + profile.impi}
                                                       : profile.impu;
}

}  // namespace

std::vector<std::string> index_words(const Subscriber& subscriber) {
  std::vector<std::string> words;
  for (const std::string& identity : stored_identities(subscriber.profile)) {
    if (index_key(identity) != subscriber.imsi.text()) {
      words.push_back(normal_impu(identity));
    }
  }
  for (ExclusiveValue& value : exclusive_values(subscriber)) {
    words.push_back(std::move(value.word));
  }
  if (const std::string& profile = subscriber.profile.service.profile; !profile.empty()) {
    words.push_back(profile_word(profile));
  }
  return words;
}

std::string profile_word(std::string_view name) {
  return fmt::format("profile {}", name);
}

std::vector<std::string> format_1_index_words(const Subscriber& subscriber) {
  std::vector<std::string> words = stored_identities(subscriber.profile);
  std::ranges::transform(words, words.begin(), index_key);
  if (subscriber.profile.impu.empty() && !subscriber.profile.msisdn.empty()) {
    words.emplace_back(without_plus(subscriber.profile.msisdn));
  }
  std::erase(words, subscriber.imsi.text());
  return words;
}

std::vector<std::string> index_words_for(std::string_view impu) {
  std::vector<std::string> words{normal_impu(impu)};
  if (std::string number = index_key(impu); number != words.front()) {
    words.push_back(std::move(number));
  }
  return words;
}

std::string ExclusiveValue::warning(Imsi other_holder) const {
  return fmt::format("{} has the same {} as {}, so only one of them can be reached by it",
                     holder.text(), label, other_holder.text());
}

std::vector<ExclusiveValue> exclusive_values(const Subscriber& subscriber) {
  std::vector<ExclusiveValue> values;
  for (const std::string& msisdn : subscriber.profile.msisdns()) {
    values.push_back({subscriber.imsi, std::string(without_plus(msisdn)), "msisdn"});
  }
  const auto add_address = [&](const auto& address, const char* label) {
    // An APN that is in several slices may have the same address in each.
    const std::string word = address ? "address " + to_hex(*address) : "";
    if (address && std::ranges::count(values, word, &ExclusiveValue::word) == 0) {
      values.push_back({subscriber.imsi, word, label});
    }
  };
  for (const Apn& apn : subscriber.profile.service.apns()) {
    add_address(apn.ipv4, "static ipv4 address");
    add_address(apn.ipv6, "static ipv6 address");
  }
  return values;
}

}  // namespace quintet::auc
