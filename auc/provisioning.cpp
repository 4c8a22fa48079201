#include "auc/provisioning.hpp"

#include "auc/aka.hpp"
#include "auc/ims_identity.hpp"
#include "auc/text.hpp"

namespace quintet::auc {
namespace {

constexpr std::size_t max_text_bytes = 255;
constexpr std::size_t max_impu_count = 32;

Result<> check_numbers(const SubscriberFields& fields) {
  struct Range {
    const char* name;
    std::optional<std::uint64_t> value;
    std::uint64_t least;
    std::uint64_t most;
  };
  for (const Range& range :
       {Range{"sqn", fields.sqn, 0, max_sqn}, Range{"ind_bits", fields.ind_bits, 0, max_ind_bits},
        Range{"delta", fields.delta, 1, max_sqn},
        Range{"keccak_iterations", fields.keccak_iterations, 1, UINT8_MAX}}) {
    if (range.value && (*range.value < range.least || *range.value > range.most)) {
      return invalid("{} must be from {} to {}", range.name, range.least, range.most);
    }
  }
  return {};
}

bool is_identity(std::string_view text) {
  return text.size() <= max_text_bytes &&
         std::ranges::none_of(text, [](char c) { return is_control(c) || c == ' '; });
}

bool is_impu(std::string_view text) {
  const std::size_t colon = text.find(':');
  const std::string_view scheme = text.substr(0, colon);
  return is_identity(text) && colon < text.size() - 1 &&
         (scheme == "sip" || scheme == "sips" || scheme == "tel");
}

Result<> check_profile(const Profile& profile) {
  if (profile.name.size() > max_text_bytes) {
    return invalid("name must be at most {} bytes", max_text_bytes);
  }
  const std::string_view msisdn = profile.msisdn;
  if (!msisdn.empty() && !is_digits(msisdn.substr(msisdn.starts_with('+') ? 1 : 0), 1, 15)) {
    return invalid("msisdn must be at most 15 digits, with or without a + before them");
  }
  // Cards pad an odd number of digits with F.
  const std::string_view iccid = profile.iccid;
  if (!iccid.empty() &&
      !is_digits(iccid.substr(0, iccid.size() - (to_lower(iccid.back()) == 'f' ? 1 : 0)), 1, 22)) {
    return invalid("iccid must be at most 22 digits");
  }
  if (!is_identity(profile.impi)) {
    return invalid("impi must be at most {} bytes, with no spaces or control characters",
                   max_text_bytes);
  }
  if (profile.impu.size() > max_impu_count || !std::ranges::all_of(profile.impu, is_impu)) {
    return invalid("impu must list at most {} sip:, sips: or tel: URIs of at most {} bytes each",
                   max_impu_count, max_text_bytes);
  }
  return {};
}

// IMSI@anything names that IMSI's subscriber. A number of another length is taken for an MSISDN.
Result<> check_impi(const Subscriber& subscriber) {
  const std::optional<Imsi> named = imsi_in_username(subscriber.profile.impi);
  if (named && *named != subscriber.imsi && named->text().size() == subscriber.imsi.text().size()) {
    return invalid("impi starts with another IMSI than this subscriber's");
  }
  return {};
}

// Another algorithm's settings are refused if they are given, and dropped if they were stored.
Result<> set_algorithm(Credentials& credentials, const SubscriberFields& fields) {
  const milenage::Constants standard;
  const Algorithm algorithm = fields.algorithm.value_or(credentials.algorithm);
  const milenage::Constants constants = fields.constants.value_or(
      algorithm == Algorithm::milenage ? credentials.milenage_constants() : standard);
  const std::uint64_t iterations = fields.keccak_iterations.value_or(
      algorithm == Algorithm::tuak ? credentials.keccak_iterations : 1);
  if (algorithm != Algorithm::milenage && constants != standard) {
    return invalid("milenage has constants, but the algorithm is {}", name_of(algorithm));
  }
  if (algorithm != Algorithm::tuak && iterations != 1) {
    return invalid("keccak_iterations is for tuak, but the algorithm is {}", name_of(algorithm));
  }
  // Or whoever may edit could choose a weak algorithm, and read a stored K out of its vectors.
  if (!fields.k &&
      (algorithm != credentials.algorithm || constants != credentials.milenage_constants() ||
       iterations != credentials.keccak_iterations)) {
    return invalid(
        "changing algorithm, milenage or keccak_iterations needs k, and opc or op, in the same "
        "request");
  }
  credentials.algorithm = algorithm;
  credentials.keccak_iterations = static_cast<std::uint8_t>(iterations);
  credentials.constants =
      constants == standard ? nullptr : std::make_shared<milenage::Constants>(constants);
  return {};
}

Result<> set_res_bytes(Credentials& credentials, const SubscriberFields& fields) {
  const std::uint64_t bytes = fields.res_bytes.value_or(credentials.res_bytes);
  if (!has_res_of(credentials.algorithm, bytes)) {
    constexpr auto sizes =
        name_list("from 4 to 8", "4, 8, 16 or 32", "from 4 to 16", "from 4 to 16");
    return invalid("res_bytes must be {} for {}",
                   sizes.at(static_cast<std::size_t>(credentials.algorithm)),
                   name_of(credentials.algorithm));
  }
  credentials.res_bytes = static_cast<std::uint8_t>(bytes);
  return {};
}

Result<> check_key_sizes(Algorithm algorithm, const SubscriberFields& fields) {
  const bool is_tuak = algorithm == Algorithm::tuak;
  for (const auto& [name, key] :
       {std::pair{"k", &fields.k}, {"opc", &fields.opc}, {"op", &fields.op}}) {
    if (*key && !is_tuak && (*key)->size() != 16) {
      return invalid("{} must be 32 hex digits for {}, not 64; is the algorithm tuak?", name,
                     name_of(algorithm));
    }
    if (*key && is_tuak && key != &fields.k && (*key)->size() != 32) {
      return invalid("{} must be 64 hex digits for tuak, not 32", name);
    }
  }
  return {};
}

Result<> set_keys(Credentials& credentials, const SubscriberFields& fields) {
  if (fields.k && !fields.op && !fields.opc && uses_opc(credentials.algorithm)) {
    return invalid("opc or op is required with k");
  }
  if (fields.k) {
    credentials.k = *fields.k;
    credentials.opc = {};
  }
  credentials.opc = fields.opc.value_or(credentials.opc);
  if (fields.op) {
    credentials.opc = derive_opc(credentials, *fields.op);
    if (fields.opc && *fields.opc != credentials.opc) {
      return invalid("op and opc do not agree under this k; send only the one that you trust");
    }
  }
  return {};
}

Result<Subscriber> apply(Subscriber subscriber, const SubscriberFields& fields) {
  const auto set = []<class T>(T& target, const auto& field) {
    if (field) {
      target = static_cast<T>(*field);
    }
  };
  Credentials& credentials = subscriber.credentials;
  set(credentials.amf, fields.amf);
  set(credentials.scheme.ind_bits, fields.ind_bits);
  set(credentials.scheme.delta, fields.delta);
  set(credentials.enabled, fields.enabled);
  set(subscriber.sqn, fields.sqn);
  // Derived identities that were only shown and sent back stay derived, and so follow the MSISDN.
  if (fields.impi && fields.impi != impi_of(subscriber)) {
    subscriber.profile.impi = *fields.impi;
  }
  if (fields.impu && fields.impu != impu_of(subscriber)) {
    subscriber.profile.impu = *fields.impu;
  }
  set(subscriber.profile.name, fields.name);
  set(subscriber.profile.msisdn, fields.msisdn);
  set(subscriber.profile.iccid, fields.iccid);
  ServiceProfile& service = subscriber.profile.service;
  set(service.ambr, fields.ambr);
  set(service.ifc, fields.ifc);
  if (fields.apns) {
    service.set_apns(*fields.apns);
  }
  return check_numbers(fields)
      .and_then([&] { return service.check(); })
      .and_then([&] { return check_profile(subscriber.profile); })
      .and_then([&] { return check_impi(subscriber); })
      .and_then([&] { return set_algorithm(credentials, fields); })
      .and_then([&] { return set_res_bytes(credentials, fields); })
      .and_then([&] { return check_key_sizes(credentials.algorithm, fields); })
      .and_then([&] { return set_keys(credentials, fields); })
      .map([&] { return std::move(subscriber); });
}

Result<Subscriber> guard_counter(const Subscriber& current, Result<Subscriber> edited,
                                 Force force) {
  if (edited && edited->sqn < current.sqn && force == Force::no &&
      edited->credentials.k == current.credentials.k &&
      (edited->credentials.opc == current.credentials.opc ||
       !uses_opc(current.credentials.algorithm))) {
    return fail(Code::conflict,
                "sqn is below the last one used, {}, so SQNs would repeat; leave sqn out, or add "
                "?force=true (--force) to lower it",
                current.sqn);
  }
  return edited;
}

}  // namespace

Result<Subscriber> make_subscriber(Imsi imsi, const SubscriberFields& fields) {
  if (!fields.k) {
    return invalid("k is required, with opc or op");
  }
  return apply({.imsi = imsi}, fields);
}

Result<Subscriber> replace_subscriber(const Subscriber& current, const SubscriberFields& fields,
                                      Force force) {
  Result<Subscriber> edited = make_subscriber(current.imsi, fields);
  if (edited && !fields.sqn) {
    edited->sqn = current.sqn;
  }
  return guard_counter(current, std::move(edited), force);
}

Result<Subscriber> patch_subscriber(const Subscriber& current, const SubscriberFields& fields,
                                    Force force) {
  return guard_counter(current, apply(current, fields), force);
}

}  // namespace quintet::auc
