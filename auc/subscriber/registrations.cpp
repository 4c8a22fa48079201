#include "auc/subscriber/registrations.hpp"

#include <ctime>

#include "auc/base/text.hpp"

namespace quintet::auc {

namespace {

// Splits a Server-Name such as sip:scscf.lab:6060 into its host and its port, which may be empty.
std::pair<std::string_view, std::string_view> host_and_port(std::string_view name) {
  name.remove_prefix(starts_with_ignoring_case(name, "sip:") ? 4 : 0);
  name = name.substr(0, name.find(';'));
  const std::size_t colon = name.rfind(':');
  if (colon == std::string::npos || !is_digits(name.substr(colon + 1), 1, 5)) {
    return {name, ""};
  }
  return {name.substr(0, colon), name.substr(colon + 1)};
}

// OpenSIPS gives its port in a SAR, and leaves it out of a MAR.
bool is_same_scscf(const Registration& one, const Registration& other) {
  const auto [host, port] = host_and_port(one.name);
  const auto [other_host, other_port] = host_and_port(other.name);
  return one.interface == Interface::cx && one.peer == other.peer &&
         equal_ignoring_case(host, other_host) && (port.empty() || other_port.empty());
}

// An AMF of Open5GS has a new instance id after each start, and would take the cancellation of its
// old self for its own.
bool is_same_amf(const Registration& one, const Registration& other) {
  return one.interface == Interface::nudm && one.callback == other.callback &&
         one.guami == other.guami;
}

}  // namespace

const Registration* Registrations::at(Node node) const {
  const auto found = std::ranges::find(entries, node, &Registration::node);
  return found == entries.end() ? nullptr : &*found;
}

bool Registrations::is_registered() const {
  return std::ranges::any_of(entries, &Registration::is_registered);
}

bool Registrations::is_at(Node node, std::string_view name) const {
  return at(node) != nullptr && equal_ignoring_case(at(node)->name, name);
}

bool Registrations::is_at(Node node, const Registration& other) const {
  const Registration* const own = at(node);
  return is_at(node, other.name) ||
         (own != nullptr && (is_same_scscf(*own, other) || is_same_amf(*own, other)));
}

void Registrations::enter(Registration registration) {
  const Node node = registration.node;
  const bool stays =
      is_at(node, registration.name) && at(node)->is_registered == registration.is_registered;
  registration.since = stays ? at(node)->since : std::time(nullptr);
  // An AMF does not subscribe again when it renews its registration.
  if (stays && registration.subscription_id.empty()) {
    registration.data_callback = at(node)->data_callback;
    registration.subscription_id = at(node)->subscription_id;
  }
  leave(node);
  entries.insert(std::ranges::upper_bound(entries, node, {}, &Registration::node),
                 std::move(registration));
}

void Registrations::leave(Node node) {
  std::erase_if(entries, [&](const Registration& each) { return each.node == node; });
}

void RegistrationCounts::add(const Registrations& registrations, std::int64_t times) {
  for (const Registration& each : registrations.entries) {
    by_node.at(static_cast<std::size_t>(each.node)) += each.is_registered ? times : 0;
  }
}

}  // namespace quintet::auc
