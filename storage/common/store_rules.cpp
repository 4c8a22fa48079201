#include "storage/common/store_rules.hpp"

#include "auc/base/log.hpp"
#include "auc/subscriber/ims_identity.hpp"
#include "auc/subscriber/profiles.hpp"

namespace quintet::storage {

using auc::Code;
using auc::Result;
using auc::Subscriber;

auc::Error store_unavailable() {
  return {Code::unavailable, "the store cannot be used now; the server's log has the cause"};
}

auc::Error report_failed_edit(const std::exception& fault) {
  log::error("an edit failed, and changed nothing: {}", fault.what());
  return {Code::unavailable,
          "the edit failed, and changed nothing; the server's log has the cause"};
}

ClientChanges ClientChanges::between(std::span<const auc::Client> before,
                                     std::vector<auc::Client>& after) {
  std::ranges::sort(after, {}, &auc::Client::name);
  ClientChanges changes;
  for (const auc::Client& client : after) {
    const auto old = std::ranges::lower_bound(before, client.name, {}, &auc::Client::name);
    if (old == before.end() || *old != client) {
      changes.stored.push_back(client);
    }
  }
  for (const auc::Client& client : before) {
    if (!std::ranges::binary_search(after, client.name, {}, &auc::Client::name)) {
      changes.removed.push_back(client.name);
    }
  }
  return changes;
}

void fail_reservations(std::span<auc::SqnReservation> reservations) {
  for (auc::SqnReservation& reservation : reservations) {
    reservation.error = reservation.error.value_or(store_unavailable());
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

Result<> check_profiles(std::span<const Subscriber> subscribers, const auc::HomeNetwork& network) {
  for (const Subscriber& subscriber : subscribers) {
    if (const std::string& name = subscriber.profile.service.profile;
        !name.empty() && !network.profiles.contains(name)) {
      return auc::fail(auc::unknown_profile(name));
    }
  }
  return {};
}

Result<> erase_profile(auc::HomeNetwork& network, const std::string& name,
                       std::optional<auc::Imsi> holder) {
  if (holder) {
    return fail(Code::conflict,
                "profile {0} is in use, as by {1}; `quintet subscriber list --profile {0}` shows "
                "by whom",
                name, holder->text());
  }
  if (network.profiles.erase(name) == 0) {
    return fail(Code::not_found, "no profile has the name {}", name);
  }
  return {};
}

std::string encode_part(std::span<const auc::StagedSubscriber> subscribers, Keyring& keyring) {
  Encoder out;
  for (const auto& [subscriber, force, is_removed] : subscribers) {
    if (is_removed) {
      write_removal(out, subscriber.imsi);
    } else {
      write_whole(out, subscriber, force, keyring);
    }
  }
  return out.take();
}

Result<Subscriber> owner_among(std::vector<Subscriber> candidates, std::string_view impu) {
  Result<Subscriber> best = auc::fail(auc::unknown_impu());
  for (Subscriber& each : candidates) {
    if (owns(each, impu, auc::domain_of(impu)) &&
        (!best || each.registrations.at(auc::Node::scscf) != nullptr)) {
      best = std::move(each);
    }
  }
  return best;
}

}  // namespace quintet::storage
