// The flags that say what was on the wire, or is asked for.
#pragma once

#include <boost/json/object.hpp>

#include "api/cli/parser/command.hpp"
#include "auc/base/hex.hpp"
#include "auc/digest/algorithm.hpp"
#include "auc/digest/header.hpp"

namespace quintet::cli {

// Every function here throws UsageError.

/// --type, --plmn and --network-name.
std::vector<Flag> type_flags();
/// As the fields of a request in REST.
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

/// A header's value, which may be pasted with its name.
std::string header_value(const Arguments& arguments, const std::string& flag);

struct Challenge {
  auc::digest::Parameters parameters;
  auc::digest::Algorithm algorithm;
  Block rand;
  std::optional<Block> autn;
};
/// The first in that flag's header with an AKA algorithm. An answer repeats its challenge's nonce
/// and algorithm, so the header may be either.
Challenge read_challenge(const Arguments& arguments, const std::string& flag);

}  // namespace quintet::cli
