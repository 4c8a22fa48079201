#include "storage/store_rules.hpp"

#include "auc/ims_identity.hpp"

namespace quintet::storage {

using auc::Code;
using auc::Result;
using auc::Subscriber;

auc::Error store_unavailable() {
  return {Code::unavailable, "the store cannot be used now; the server's log has the cause"};
}

auc::Error unknown_client() {
  return {Code::not_found, "no client has this name"};
}

void withdraw(std::span<auc::Claim> claims) {
  for (auc::Claim& claim : claims) {
    claim.error = claim.error.value_or(store_unavailable());
  }
}

Result<> sort_and_check_new(std::vector<Subscriber>& subscribers,
                            const std::function<bool(auc::Imsi)>& exists) {
  std::sort(subscribers.begin(), subscribers.end(),
            [](const Subscriber& a, const Subscriber& b) { return a.imsi < b.imsi; });
  auc::Imsi previous;
  for (const Subscriber& subscriber : subscribers) {
    if (subscriber.imsi == previous) {
      return fail(Code::conflict, "imsi {} comes twice; nothing was created", previous.text());
    }
    previous = subscriber.imsi;
    if (exists(subscriber.imsi)) {
      return fail(Code::conflict, "imsi {} exists already, so nothing was created; edit it instead",
                  subscriber.imsi.text());
    }
  }
  return {};
}

Result<Subscriber> owner_among(std::vector<Subscriber> candidates, std::string_view impu) {
  Result<Subscriber> best = fail(Code::unknown_subscriber, "no subscriber has this impu");
  for (Subscriber& each : candidates) {
    if (owns(each, impu, auc::domain_of(impu)) &&
        (!best || each.whereabouts.at(auc::Node::scscf) != nullptr)) {
      best = std::move(each);
    }
  }
  return best;
}

}  // namespace quintet::storage
