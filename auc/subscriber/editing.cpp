#include "auc/subscriber/editing.hpp"

#include "auc/aka/aka.hpp"
#include "auc/subscriber/ims_identity.hpp"

namespace quintet::auc {
namespace {

// Checks each given value by itself, and sets those that depend on no other field.
Result<> set_plain_fields(Subscriber& edited, const Subscriber& current,
                          const SubscriberFields& fields) {
  Result<> result;
  for_each_field([&](const FieldSpec& field, const auto& accessor) {
    const auto& value = fields.*accessor.given;
    if (std::ranges::count(fields.inherited, field.name) > 0) {
      accessor.inherit(edited);
    }
    // A derived value that was only shown and sent back stays derived, so it follows later edits.
    if (!result || !value || (accessor.derive && *value == accessor.derive(current))) {
      return;
    }
    if (const std::string problem = accessor.check ? accessor.check(*value) : "";
        !problem.empty()) {
      result = invalid_field(field.name, "{}", problem);
    } else if (!field.has_own_rule) {
      accessor.set(edited, *value);
    }
  });
  return result;
}

// An IMPI of the form IMSI@anything always names that IMSI's subscriber, so no other subscriber may
// have it. A number of another length is allowed, because it is taken for an MSISDN.
Result<> check_imsi_in_impi(const Subscriber& subscriber) {
  const std::optional<Imsi> named = imsi_in_username(subscriber.profile.impi);
  if (named && *named != subscriber.imsi && named->text().size() == subscriber.imsi.text().size()) {
    return invalid_field("impi", "starts with another IMSI than this subscriber's");
  }
  return {};
}

Result<> check_msisdns(const Profile& profile) {
  if (profile.other_msisdns.empty()) {
    return {};
  }
  if (profile.msisdn.empty()) {
    return invalid_field("other_msisdns", "needs msisdn, which is the main number");
  }
  const std::vector<std::string> all = profile.msisdns();
  for (const std::string& each : all) {
    if (std::ranges::count(all, without_plus(each), without_plus) > 1) {
      return invalid_field("other_msisdns", "has {} a second time", each);
    }
  }
  return {};
}

// A subscriber that has had only a password gets a Milenage card with its first K.
Algorithm algorithm_after(const Credentials& credentials, const SubscriberFields& fields) {
  const Algorithm algorithm = fields.algorithm.value_or(credentials.algorithm);
  const bool gets_a_card =
      algorithm == Algorithm::none && fields.k && (!fields.algorithm || fields.is_sent_back);
  return gets_a_card ? Algorithm::milenage : algorithm;
}

// Another algorithm's settings are refused if they are given, and dropped if they were stored.
Result<> set_algorithm(Credentials& credentials, const SubscriberFields& fields) {
  const milenage::Constants standard;
  const Algorithm algorithm = algorithm_after(credentials, fields);
  const milenage::Constants constants = fields.constants.value_or(
      algorithm == Algorithm::milenage ? credentials.milenage_constants() : standard);
  const std::uint64_t iterations = fields.keccak_iterations.value_or(
      algorithm == Algorithm::tuak ? credentials.keccak_iterations : 1);
  if (algorithm != Algorithm::milenage && constants != standard) {
    return invalid_field("milenage", "has constants, but the algorithm is {}", name_of(algorithm));
  }
  if (algorithm != Algorithm::tuak && iterations != 1) {
    return invalid_field("keccak_iterations", "is for tuak, but the algorithm is {}",
                         name_of(algorithm));
  }
  // Without this rule, an administrator could switch to a weak algorithm, and then read the stored
  // K out of its vectors.
  if (!fields.k && algorithm != Algorithm::none &&
      (algorithm != credentials.algorithm || constants != credentials.milenage_constants() ||
       iterations != credentials.keccak_iterations)) {
    return invalid(
        "changing algorithm, milenage or keccak_iterations needs k, and opc or op, in the same "
        "request");
  }
  credentials.algorithm = algorithm;
  credentials.keccak_iterations = static_cast<std::uint8_t>(iterations);
  credentials.set_milenage_constants(constants);
  return {};
}

Result<> set_res_bytes(Credentials& credentials, const SubscriberFields& fields) {
  const std::uint64_t bytes = fields.res_bytes.value_or(credentials.res_bytes);
  if (!has_res_of(credentials.algorithm, bytes)) {
    const AlgorithmTraits traits = traits_of(credentials.algorithm);
    return invalid_field("res_bytes", "must be {} for {}", traits.res_sizes, traits.name);
  }
  credentials.res_bytes = static_cast<std::uint8_t>(bytes);
  return {};
}

Result<> check_key_sizes(Algorithm algorithm, const SubscriberFields& fields) {
  const AlgorithmTraits traits = traits_of(algorithm);
  for (const auto& [name, key] :
       {std::pair{"k", &fields.k}, {"opc", &fields.opc}, {"op", &fields.op}}) {
    if (*key && (*key)->size() > traits.max_k_bytes) {
      return invalid_field(name, "must be 32 hex digits for {}, not 64; is the algorithm tuak?",
                           traits.name);
    }
    if (*key && key != &fields.k && (*key)->size() < traits.opc_bytes) {
      return invalid_field(name, "must be 64 hex digits for {}, not 32", traits.name);
    }
  }
  return {};
}

Result<> set_keys(Credentials& credentials, const SubscriberFields& fields) {
  if (fields.k && !fields.op && !fields.opc && uses_opc(credentials.algorithm)) {
    return invalid_field("opc", "or op is required with k");
  }
  if (fields.k) {
    credentials.k = *fields.k;
    credentials.opc = {};
  }
  credentials.opc = fields.opc.value_or(credentials.opc);
  if (fields.op) {
    credentials.opc = derive_opc(credentials, *fields.op);
    if (fields.opc && *fields.opc != credentials.opc) {
      return invalid_field("op",
                           "and opc do not agree under this k; send only the one that you trust");
    }
  }
  return {};
}

Result<> drop_keys(Subscriber& subscriber, const SubscriberFields& fields) {
  if (fields.k) {
    return invalid_field("k", "cannot go with the algorithm none, which means no card");
  }
  if (fields.op || fields.opc) {
    return invalid_field("k", "is required, with opc or op");
  }
  if (!subscriber.has_password) {
    return invalid_field("password", "is required for a subscriber that has no k");
  }
  subscriber.credentials.k = subscriber.credentials.opc = {};
  return {};
}

// A value of the named profile that was only shown and sent back does not become the subscriber's
// own, so it follows later edits of that profile.
SubscriberFields without_inherited_values(SubscriberFields fields, const Subscriber& current) {
  for_each_field([&](const FieldSpec& /*field*/, const auto& accessor) {
    if (auto& value = fields.*accessor.given; fields.is_sent_back && accessor.is_own &&
                                              !accessor.is_own(current) &&
                                              value == accessor.get(current)) {
      value.reset();
    }
  });
  return fields;
}

Result<Subscriber> apply(const Subscriber& current, const SubscriberFields& fields) {
  Subscriber edited = current;
  Credentials& credentials = edited.credentials;
  return set_plain_fields(edited, current, fields)
      .and_then([&] { return edited.profile.service.check(); })
      .and_then([&] { return check_imsi_in_impi(edited); })
      .and_then([&] { return check_msisdns(edited.profile); })
      .and_then([&] { return set_algorithm(credentials, fields); })
      .and_then([&] { return set_res_bytes(credentials, fields); })
      .and_then([&] { return check_key_sizes(credentials.algorithm, fields); })
      .and_then([&] {
        return credentials.algorithm == Algorithm::none ? drop_keys(edited, fields)
                                                        : set_keys(credentials, fields);
      })
      .map([&] { return std::move(edited); });
}

bool has_same_secrets(const Subscriber& one, const Subscriber& other) {
  return one.credentials.k == other.credentials.k && one.credentials.opc == other.credentials.opc &&
         one.credentials.milenage_constants() == other.credentials.milenage_constants() &&
         one.password == other.password;
}

// The store keeps a counter from falling. But where the keys stay as they are, a lower SQN can only
// be a wish to lower the counter, so the user is told that it cannot be granted.
Result<Subscriber> conclude_edit(const Subscriber& current, Result<Subscriber> edited,
                                 const SubscriberFields& fields, Force force) {
  if (!edited) {
    return edited;
  }
  const Credentials& was = current.credentials;
  const bool has_same_keys = is_same_card(current, *edited) &&
                             (edited->credentials.opc == was.opc || !uses_opc(was.algorithm));
  if (has_same_keys && !fields.is_sent_back &&
      counter_after_change(edited->sqn, current.sqn, force) != edited->sqn) {
    return fail(field_error(Code::conflict, "sqn",
                            fmt::format("is below the last one used, {}, so SQNs would repeat; "
                                        "leave sqn out, or add ?force=true (--force) to lower it",
                                        current.sqn)));
  }
  edited->key_changes = current.key_changes + (has_same_secrets(current, *edited) ? 0 : 1);
  return edited;
}

}  // namespace

Result<Subscriber> make_subscriber(Imsi imsi, const SubscriberFields& fields) {
  if (fields.k) {
    return apply({.imsi = imsi}, fields);
  }
  if (fields.password.value_or(Password()).empty() ||
      fields.algorithm.value_or(Algorithm::none) != Algorithm::none) {
    return invalid_field("k", "is required, with opc or op");
  }
  return apply({.imsi = imsi, .credentials = {.algorithm = Algorithm::none}}, fields);
}

Result<Subscriber> replace_subscriber(const Subscriber& current, const SubscriberFields& fields,
                                      Force force) {
  // Nobody can read a card's keys back, so they must not be lost by being left out.
  if (!fields.k && fields.algorithm.value_or(current.credentials.algorithm) != Algorithm::none) {
    return invalid_field("k", "is required, with opc or op");
  }
  SubscriberFields given = without_inherited_values(fields, current);
  if (given.is_sent_back && !given.password) {
    given.password = current.password;
  }
  Result<Subscriber> edited = make_subscriber(current.imsi, given);
  if (edited && !fields.sqn) {
    edited->sqn = current.sqn;
  }
  return conclude_edit(current, std::move(edited), fields, force);
}

Result<Subscriber> patch_subscriber(const Subscriber& current, const SubscriberFields& fields,
                                    Force force) {
  return conclude_edit(current,
                       fields.is_sent_back
                           ? apply(current, without_inherited_values(fields, current))
                           : apply(current, fields),
                       fields, force);
}

}  // namespace quintet::auc
