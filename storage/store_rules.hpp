// The parts of auc::Store's contract that do not depend on where the data is.
#pragma once

#include "auc/store.hpp"

namespace quintet::storage {

/// What a store answers while it cannot keep its promises.
auc::Error store_unavailable();
auc::Error unknown_client();

/// Takes back what was granted, because it may not be durable.
void withdraw(std::span<auc::Claim> claims);

/// A conflict if an IMSI comes twice, or `exists`.
auc::Result<> sort_and_check_new(std::vector<auc::Subscriber>& subscribers,
                                 const std::function<bool(auc::Imsi)>& exists);

/// How many subscribers with one index_word are looked at.
constexpr std::size_t most_impu_candidates = 256;
/// The answer of Store::find_impu.
auc::Result<auc::Subscriber> owner_among(std::vector<auc::Subscriber> candidates,
                                         std::string_view impu);

}  // namespace quintet::storage
