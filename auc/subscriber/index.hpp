// The words under which a store indexes its subscribers, besides their IMSIs and IMPIs.
#pragma once

#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

/// The words of a subscriber: its stored identities, phone numbers, static addresses and profile.
std::vector<std::string> index_words(const Subscriber& subscriber);

/// The word of the subscribers that have this profile. Those of the default profile have none.
std::string profile_word(std::string_view name);

/// The words that store format 1 had for a subscriber in place of those.
std::vector<std::string> format_1_index_words(const Subscriber& subscriber);

/// The owner of this public identity has one of these words, or has the last one as its IMSI. A
/// phone number and an IMSI are identities in any domain, so the last word leaves the domain out.
std::vector<std::string> index_words_for(std::string_view impu);

/// A value that two subscribers can share, but hardly ever should.
struct ExclusiveValue {
  Imsi holder;
  std::string word;   ///< One of its holder's `index_words`.
  std::string label;  ///< What it is, such as "msisdn".

  std::string warning(Imsi other_holder) const;
};

std::vector<ExclusiveValue> exclusive_values(const Subscriber& subscriber);

}  // namespace quintet::auc
