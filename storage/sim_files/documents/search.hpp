// Finds the objects of a document that are subscribers, at any depth.
#pragma once

#include <span>

#include "storage/sim_files/documents/json_scanner.hpp"
#include "storage/sim_files/options.hpp"

namespace quintet::sims {

struct Found {
  std::string_view object;
  Place place;
  /// The name of the member that holds the object, or that holds its list.
  std::string_view name;
  /// The values in the objects around it that look like a card's settings, and may apply to it. The
  /// nearest come last.
  std::span<const Member> around;
};

using TakeObject = std::function<void(const Found& found)>;

/// `take_profile` gets the items of the list "profiles" of Quintet's own export. What holds no
/// subscriber is reported to `sink` as ignored. Throws Refusal.
void find_subscribers(std::string_view json, const Options& options, Sink& sink,
                      const TakeObject& take, const TakeObject& take_profile);

/// Whether a member of this name says which card its object is. It may hold a part of the IMSI.
bool names_imsi(std::string_view name, const Options& options);

/// Whether a member's name is itself an IMSI, as in a map from IMSIs to cards.
bool is_imsi_as_name(std::string_view name);

}  // namespace quintet::sims
