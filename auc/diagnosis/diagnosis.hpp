// Explains why a login fails. It checks whether a trace was made with the keys that the user
// expects, and if not, which of the usual mistakes was made. A mistake is reported only if
// repeating it gives exactly the value in the trace.
#pragma once

#include "auc/aka/credentials.hpp"
#include "auc/digest/answer.hpp"

namespace quintet::auc {

/// The credentials that the user expects the card to have.
struct ExpectedCredentials {
  Credentials credentials;
  std::optional<Key> op;  ///< It is set only if OPc was derived from OP.
};

/// The values that were captured from one authentication.
struct Trace {
  struct Login {
    digest::Algorithm algorithm;  ///< The algorithm that the challenge named.
    digest::Answer answer;
    std::string method;
    std::string body;
  };

  Block rand{};
  VectorRequest request;  ///< Only its type and network are used.
  std::optional<Block> autn;
  std::string res;  ///< RES, SRES or RES*. It is empty if the trace has none.
  std::optional<Auts> auts;
  std::optional<Login> login;
};

enum class Mistake {
  none,
  unknown,
  op_for_opc,
  opc_for_op,
  keys_swapped,
  values_swapped,
  reversed_bytes,
  wrong_algorithm,
  wrong_res_length,
  no_separation_bit,
  wrong_mac_s_amf,
  res_as_hex_text,
  res_cut_at_zero,
  akav1_for_akav2,
  akav2_for_akav1,
  wrong_serving_network,
  no_aka,
};
template <>
inline constexpr auto names<Mistake> = name_list("none", "unknown", "op_for_opc", "opc_for_op",
                                                 "keys_swapped", "values_swapped", "reversed_bytes",
                                                 "wrong_algorithm", "wrong_res_length",
                                                 "no_separation_bit", "wrong_mac_s_amf",
                                                 "res_as_hex_text", "res_cut_at_zero",
                                                 "akav1_for_akav2", "akav2_for_akav1",
                                                 "wrong_serving_network", "no_aka");

struct Finding {
  std::string_view subject;  ///< AUTN, RES, AUTS or the Digest response
  Mistake mistake;
  std::string explanation;  ///< Part of a sentence. It never holds a key.
};

/// Returns one finding for each value in the trace.
std::vector<Finding> diagnose(const ExpectedCredentials& expected, const Trace& trace);

/// Describes the findings. Consecutive findings with the same explanation share one sentence.
std::string describe_findings(std::span<const Finding> findings);

}  // namespace quintet::auc
