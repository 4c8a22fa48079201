#include "auc/subscriber/registrations.hpp"

#include <ctime>

#include "auc/base/text.hpp"

namespace quintet::auc {

const Registration* Registrations::at(Node node) const {
  const auto found = std::ranges::find(entries, node, &Registration::node);
  return found == entries.end() ? nullptr : &*found;
}

bool Registrations::is_at(Node node, std::string_view name) const {
  return at(node) != nullptr && equal_ignoring_case(at(node)->name, name);
}

void Registrations::enter(Registration registration) {
  const Node node = registration.node;
  const bool stays =
      is_at(node, registration.name) && at(node)->is_registered == registration.is_registered;
  registration.since = stays ? at(node)->since : std::time(nullptr);
  leave(node);
  entries.insert(std::ranges::upper_bound(entries, node, {}, &Registration::node),
                 std::move(registration));
}

void Registrations::leave(Node node) {
  std::erase_if(entries, [&](const Registration& each) { return each.node == node; });
}

}  // namespace quintet::auc
