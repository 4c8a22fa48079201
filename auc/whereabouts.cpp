#include "auc/whereabouts.hpp"

#include <ctime>

#include "auc/text.hpp"

namespace quintet::auc {

const Registration* Whereabouts::at(Node node) const {
  const auto found = std::ranges::find(registrations, node, &Registration::node);
  return found == registrations.end() ? nullptr : &*found;
}

bool Whereabouts::is_at(Node node, std::string_view name) const {
  return at(node) != nullptr && equal_ignoring_case(at(node)->name, name);
}

void Whereabouts::enter(Registration registration) {
  const Node node = registration.node;
  const bool stays =
      is_at(node, registration.name) && at(node)->is_registered == registration.is_registered;
  registration.since = stays ? at(node)->since : std::time(nullptr);
  leave(node);
  registrations.insert(std::ranges::upper_bound(registrations, node, {}, &Registration::node),
                       std::move(registration));
}

void Whereabouts::leave(Node node) {
  std::erase_if(registrations, [&](const Registration& each) { return each.node == node; });
}

}  // namespace quintet::auc
