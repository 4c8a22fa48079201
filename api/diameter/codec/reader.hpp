// Reads AVPs (RFC 6733 4). A read that fails returns an empty value and records a fault. Only the
// first fault is kept, so a caller can read all that it needs and then check once.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "api/diameter/codec/dictionary.hpp"

namespace quintet::diameter {

struct Fault {
  Status status;
  std::string message;
  /// The encoded content of Failed-AVP. It is empty if the answer should have none.
  std::string failed_avp;
};

/// A received AVP. Its views point into the message.
struct Item {
  std::uint32_t code;
  std::uint32_t vendor;
  bool is_mandatory;
  std::string_view data;
  /// The header and the data, without the padding.
  std::string_view whole;

  bool is(const Avp& avp) const { return code == avp.code && vendor == avp.vendor; }
};

class Reader {
 public:
  Reader(std::string_view avps, std::optional<Fault>& fault) : avps_(avps), fault_(&fault) {}

  /// Records a fault for a wrong length, for groups that are nested too deeply, or for a mandatory
  /// AVP whose code is outside the known ranges. It also checks inside the AVPs in `groups`.
  void check(std::span<const Avp> groups) const { check(groups, 0); }
  void require(std::initializer_list<Avp> avps) const;

  /// Returns every occurrence of `avp` that comes before the first malformed AVP.
  std::vector<Item> all(const Avp& avp) const;
  bool has(const Avp& avp) const { return first(avp).has_value(); }
  std::optional<Item> first(const Avp& avp) const;

  // These four record a fault if the AVP occurs more than once.

  std::optional<std::uint32_t> number(const Avp& avp) const;
  /// The value must have exactly `avp.min_size` bytes.
  std::optional<std::string_view> octets(const Avp& avp) const;
  /// Reads a name or a URI, and checks that it is safe to store and to show. The result is empty if
  /// the AVP is absent or invalid.
  std::string identity(const Avp& avp) const;
  std::optional<Reader> group(const Avp& avp) const;

  std::optional<std::uint32_t> number(const Avp& avp, const Item& item) const;
  std::string identity(const Avp& avp, const Item& item) const;
  Reader inside(const Item& item) const { return {item.data, *fault_}; }

  /// Records that the value of `avp` is invalid. `complaint` completes the sentence "<AVP> ...".
  void reject(const Avp& avp, std::string_view complaint) const;

 private:
  void check(std::span<const Avp> groups, unsigned depth) const;
  std::optional<Item> only(const Avp& avp) const;
  void fail(Status status, std::string message, std::string_view failed_avp) const;

  std::string_view avps_;
  std::optional<Fault>* fault_;
};

/// Returns an answer's Experimental-Result-Code or Result-Code, or 0 if it has neither.
std::uint32_t result_in(const Reader& avps);

}  // namespace quintet::diameter
