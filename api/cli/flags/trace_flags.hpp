// Reads the flags that choose a vector type, and those that carry values from a protocol trace.
#pragma once

#include <boost/json/object.hpp>

#include "api/cli/parser/command.hpp"
#include "auc/base/hex.hpp"
#include "auc/digest/algorithm.hpp"
#include "auc/digest/header.hpp"

namespace quintet::cli {

// Every function here throws UsageError.

/// Returns the flags --type, --plmn and --network-name.
std::vector<Flag> type_flags();
/// Returns the values of those flags as the fields of a REST request.
boost::json::object type_fields(const Arguments& arguments);
auc::VectorRequest read_type(const Arguments& arguments);

template <std::size_t N>
std::optional<Bytes<N>> read_bytes(const Arguments& arguments, const std::string& flag) {
  Bytes<N> bytes{};
  if (!arguments.has(flag)) {
    return std::nullopt;
  }
  if (const auc::Result<> parsed = auc::parse_hex(arguments.text(flag), bytes); !parsed) {
    arguments.reject(flag, parsed.error().detail);
  }
  return bytes;
}

/// Returns the header value in `flag`, without the header's name if the user pasted that too.
std::string header_value(const Arguments& arguments, const std::string& flag);

struct Challenge {
  auc::digest::Parameters parameters;
  auc::digest::Algorithm algorithm;
  Block rand;
  std::optional<Block> autn;
};
/// Returns the first challenge with an AKA algorithm in the header that `flag` holds. An answer
/// repeats the nonce and algorithm of its challenge, so an Authorization header works too. With
/// `takes_plain`, a plain algorithm counts as AKAv1.
Challenge read_challenge(const Arguments& arguments, const std::string& flag,
                         bool takes_plain = false);

}  // namespace quintet::cli
