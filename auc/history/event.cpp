#include "auc/history/event.hpp"

#include <utility>

namespace quintet::auc::event {

Edited Edited::between(const Subscriber& before, const Subscriber& after) {
  Edited edited;
  const auto mark = [&](Change change, bool has_changed) {
    edited.changes[static_cast<std::size_t>(change)] = has_changed;
  };
  // Each part is reset to its old value once it is compared, so that the last comparison covers
  // exactly the remaining fields.
  const Credentials& was = before.credentials;
  Credentials card = after.credentials;
  mark(Change::keys, card.k != was.k || card.opc != was.opc || after.password != before.password);
  mark(card.enabled ? Change::enabled : Change::disabled, card.enabled != was.enabled);
  card.k = was.k;
  card.opc = was.opc;
  card.enabled = was.enabled;
  mark(Change::card, card != was);

  mark(Change::sqn, after.sqn != before.sqn);
  Profile profile = after.profile;
  mark(Change::service, profile.service != before.profile.service);
  profile.service = before.profile.service;
  mark(Change::identities, profile != before.profile);
  return edited;
}

std::vector<std::string_view> Edited::change_names() const {
  std::vector<std::string_view> found;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    if (changes[i]) {
      found.push_back(names<Change>.at(i));
    }
  }
  return found;
}

}  // namespace quintet::auc::event
