// Reads AVPs (RFC 6733 4). A read that fails returns nothing and records its fault. The first fault
// stays, so a caller reads all that it wants and checks once.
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
  std::string failed_avp;  ///< encoded, or empty
};

/// An AVP as it came.
struct Item {
  std::uint32_t code;
  std::uint32_t vendor;
  bool is_mandatory;
  std::string_view data;
  std::string_view whole;  ///< without its padding

  bool is(const Avp& avp) const { return code == avp.code && vendor == avp.vendor; }
};

class Reader {
 public:
  Reader(std::string_view avps, std::optional<Fault>& fault) : avps_(avps), fault_(&fault) {}

  /// Finds any wrong length, too deep a group, or mandatory AVP that cannot be ours. It looks
  /// inside the AVPs that `groups` lists.
  void check(std::span<const Avp> groups) const { check(groups, 0); }
  void require(std::initializer_list<Avp> avps) const;

  /// As far as they are well formed.
  std::vector<Item> all(const Avp& avp) const;
  bool has(const Avp& avp) const { return first(avp).has_value(); }
  std::optional<Item> first(const Avp& avp) const;

  // Each of these may come once.
  std::optional<std::uint32_t> number(const Avp& avp) const;
  /// Of exactly its least size.
  std::optional<std::string_view> octets(const Avp& avp) const;
  /// A name or a URI, fit to be stored and shown. Empty if it is absent.
  std::string identity(const Avp& avp) const;
  std::optional<Reader> group(const Avp& avp) const;

  std::optional<std::uint32_t> number(const Avp& avp, const Item& item) const;
  std::string identity(const Avp& avp, const Item& item) const;
  Reader inside(const Item& item) const { return {item.data, *fault_}; }

  /// Blames the value of `avp`. `complaint` completes the sentence "<AVP> ...".
  void reject(const Avp& avp, std::string_view complaint) const;

 private:
  void check(std::span<const Avp> groups, unsigned depth) const;
  std::optional<Item> only(const Avp& avp) const;
  void fail(Status status, std::string message, std::string_view failed_avp) const;

  std::string_view avps_;
  std::optional<Fault>* fault_;
};

}  // namespace quintet::diameter
