// The rules for making and changing a subscriber, whichever way the change comes in.
#pragma once

#include <optional>

#include "auc/subscriber.hpp"

namespace quintet::auc {

/// The fields that a user gave, not yet checked.
struct SubscriberFields {
  std::optional<Key> k;
  std::optional<Key> op;
  std::optional<Key> opc;
  std::optional<Algorithm> algorithm;
  std::optional<milenage::Constants> constants;
  std::optional<Amf> amf;
  std::optional<std::uint64_t> sqn;
  std::optional<std::uint64_t> ind_bits;
  std::optional<std::uint64_t> delta;
  std::optional<std::uint64_t> res_bytes;
  std::optional<std::uint64_t> keccak_iterations;
  std::optional<bool> enabled;
  std::optional<std::string> name;
  std::optional<std::string> msisdn;
  std::optional<std::string> iccid;
  std::optional<std::string> impi;
  std::optional<std::vector<std::string>> impu;
  std::optional<Ambr> ambr;
  std::optional<std::vector<Apn>> apns;
  std::optional<std::vector<Ifc>> ifc;
};

/// Whether an edit may lower the counter of a key that stays.
enum class Force : bool { no, yes };

/// A subscriber made of `fields` and the defaults.
Result<Subscriber> make_subscriber(Imsi imsi, const SubscriberFields& fields);

/// As make_subscriber, except that the counter stays unless `fields` sets it.
Result<Subscriber> replace_subscriber(const Subscriber& current, const SubscriberFields& fields,
                                      Force force);

/// `current` with `fields` changed.
Result<Subscriber> patch_subscriber(const Subscriber& current, const SubscriberFields& fields,
                                    Force force);

}  // namespace quintet::auc
