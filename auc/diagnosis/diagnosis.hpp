// Why a login fails: whether a trace was made with the keys that someone believes in, and if not,
// with which usual mistake. A mistake is named only if making it gives the trace's value exactly.
#pragma once

#include "auc/aka/credentials.hpp"
#include "auc/digest/answer.hpp"

namespace quintet::auc {

struct Belief {
  Credentials credentials;
  std::optional<Key> op;  ///< if OPc was derived from it
};

struct Trace {
  struct Login {
    digest::Algorithm algorithm;  ///< the challenge's
    digest::Answer answer;
    std::string method;
    std::string body;
  };

  Block rand{};
  VectorRequest request;  ///< its type and network
  std::optional<Block> autn;
  std::string res;  ///< or SRES or RES*; empty if there is none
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
};
template <>
inline constexpr auto names<Mistake> = name_list("none", "unknown", "op_for_opc", "opc_for_op",
                                                 "keys_swapped", "values_swapped", "reversed_bytes",
                                                 "wrong_algorithm", "wrong_res_length",
                                                 "no_separation_bit", "wrong_mac_s_amf",
                                                 "res_as_hex_text", "res_cut_at_zero",
                                                 "akav1_for_akav2", "akav2_for_akav1");

struct Finding {
  std::string_view subject;  ///< AUTN, RES, AUTS or the Digest response
  Mistake mistake;
  std::string explanation;  ///< a clause, which holds no key
};

/// One for each value in the trace.
std::vector<Finding> diagnose(const Belief& belief, const Trace& trace);

/// A sentence for each different finding.
std::string in_words(std::span<const Finding> findings);

}  // namespace quintet::auc
