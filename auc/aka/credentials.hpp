// What a SIM and its home network share: the keys, the algorithm and its settings.
#pragma once

#include <memory>
#include <tuple>

#include "auc/aka/key.hpp"
#include "auc/aka/sqn.hpp"
#include "auc/base/error.hpp"
#include "auc/identity/imsi.hpp"

namespace quintet::auc {

using Amf = Bytes<2>;

/// The numbers are stored, so a new algorithm goes at the end. A subscriber with `none` has no
/// card, and only a password.
enum class Algorithm : std::uint8_t { milenage, tuak, xor_3g, xor_2g, none };

struct AlgorithmTraits {
  std::string_view name;
  std::size_t opc_bytes;  ///< The size of its OP and OPc, or 0 if it uses none.
  std::size_t max_k_bytes;
  bool has_sqn;  ///< Without an SQN it makes only GSM triplets.
  bool (*has_res_of)(std::uint64_t bytes);
  std::string_view res_sizes;  ///< The sizes that `has_res_of` allows, in words.
};

constexpr AlgorithmTraits traits_of(Algorithm algorithm) {
  constexpr auto up_to_8 = [](std::uint64_t bytes) { return bytes >= 4 && bytes <= 8; };
  constexpr auto up_to_16 = [](std::uint64_t bytes) { return bytes >= 4 && bytes <= 16; };
  constexpr auto power_of_two = [](std::uint64_t bytes) {
    return bytes == 4 || bytes == 8 || bytes == 16 || bytes == 32;
  };
  switch (algorithm) {
    case Algorithm::milenage:
      return {"milenage", 16, 16, true, up_to_8, "from 4 to 8"};
    case Algorithm::tuak:
      return {"tuak", 32, 32, true, power_of_two, "4, 8, 16 or 32"};
    case Algorithm::xor_3g:
      return {"xor", 0, 16, true, up_to_16, "from 4 to 16"};
    case Algorithm::xor_2g:
      return {"xor-2g", 0, 16, false, up_to_16, "from 4 to 16"};
    case Algorithm::none:
      return {"none", 0, 16, false, up_to_16, "from 4 to 16"};
  }
  return {};
}

template <>
inline constexpr auto names<Algorithm> = names_from_traits<Algorithm>();

constexpr bool uses_opc(Algorithm algorithm) {
  return traits_of(algorithm).opc_bytes > 0;
}

/// Whether the algorithm can give a RES of this size.
constexpr bool has_res_of(Algorithm algorithm, std::uint64_t bytes) {
  return traits_of(algorithm).has_res_of(bytes);
}

/// How a card authenticates in a 5G network (TS 33.501 6.1.2). The numbers are stored.
enum class Auth5g : std::uint8_t { five_g_aka, eap_aka_prime };
template <>
inline constexpr auto names<Auth5g> = name_list("5g-aka", "eap-aka-prime");

/// Everything that is needed to compute a subscriber's vectors, except the SQN counter.
struct Credentials {
  Key k;
  Key opc;  ///< OPc or TOPc. The XOR algorithms do not use it, so it may be empty for them.
  std::shared_ptr<const milenage::Constants> constants;  ///< Null for the standard constants.
  SqnScheme scheme;
  Amf amf{0x80, 0x00};
  Algorithm algorithm = Algorithm::milenage;
  std::uint8_t res_bytes = 8;
  std::uint8_t keccak_iterations = 1;
  bool enabled = true;
  Auth5g auth_5g = Auth5g::five_g_aka;

  bool is_standard_milenage() const { return algorithm == Algorithm::milenage && !constants; }
  milenage::Constants milenage_constants() const {
    return constants ? *constants : milenage::Constants();
  }

  void set_milenage_constants(const milenage::Constants& value) {
    constants =
        value == milenage::Constants() ? nullptr : std::make_shared<milenage::Constants>(value);
  }

  bool operator==(const Credentials& other) const {
    const auto values = [](const Credentials& c) {
      return std::tie(c.k, c.opc, c.scheme, c.amf, c.algorithm, c.res_bytes, c.keccak_iterations,
                      c.enabled, c.auth_5g);
    };
    return values(*this) == values(other) && milenage_constants() == other.milenage_constants();
  }
};

inline Error unknown_subscriber(Imsi imsi) {
  return {Code::unknown_subscriber, "no subscriber has imsi " + imsi.text() + "; add it first"};
}

inline Error subscriber_disabled() {
  return {Code::subscriber_disabled, "this subscriber is disabled; set enabled to true"};
}

}  // namespace quintet::auc
