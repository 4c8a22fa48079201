// Converts the cells of a row, from any format, into a subscriber's fields, and detects values that
// a spreadsheet has damaged. The rules of auc/subscriber/editing.hpp are applied afterwards.
#pragma once

#include "auc/subscriber/editing.hpp"
#include "storage/sim_files/options.hpp"

namespace quintet::sims {

struct Entry {
  Place place;
  auc::Imsi imsi;
  auc::SubscriberFields fields;
  // These come from srsRAN's QCI and IP_alloc columns, and apply to the subscriber's first APN.
  std::optional<std::uint64_t> qci;
  bool has_ip_alloc = false;
  std::optional<Bytes<4>> ipv4;
  bool is_from_phone = false;
};

/// Returns true if this SQN shows that its column is hex: it has 0x, a letter or 12 zero-padded
/// digits.
bool is_plainly_hex(std::string_view sqn);

class Validator {
 public:
  /// `detect_sqn_radix` scans the file's whole column of SQNs. It is called at most once.
  Validator(const Options& options, Sink& sink, std::function<Radix()> detect_sqn_radix)
      : options_(options), sink_(sink), detect_sqn_radix_(std::move(detect_sqn_radix)) {}

  /// Returns nothing if the row is invalid, after reporting its faults to the sink. Throws Refusal
  /// if the keys are encrypted and no transport key was given.
  std::optional<Entry> check(const Row& row);

  /// Returns the radix in which the SQNs were read, or nothing if there were none.
  std::optional<Radix> sqn_radix() const { return radix_; }
  /// Adds notes to the report on how the options were applied.
  void finish();

 private:
  std::string_view text(Field field) const { return (*row_)[field].text; }
  template <class... Args>
  std::nullopt_t reject(Field field, fmt::format_string<Args...> complaint, Args&&... args);
  /// Returns true if the field has a value. A value in exponent form is rejected, and gives false.
  bool has(Field field);

  std::optional<auc::Imsi> imsi();
  std::optional<auc::Key> key(Field field);
  bool is_encrypted(Field field) const;
  void keys(auc::SubscriberFields& fields);
  std::optional<auc::Algorithm> algorithm();
  template <class Enum>
  std::optional<Enum> choice(Field field);
  std::optional<auc::Amf> amf();
  std::optional<std::uint64_t> sqn();
  std::optional<std::uint64_t> number(Field field);
  std::optional<milenage::Constants> constants();
  std::optional<bool> flag(Field field);
  std::optional<std::string> digits(Field field);
  void json_cell(Field field, auc::SubscriberFields& fields);
  void plain_fields(auc::SubscriberFields& fields);
  void first_apn(Entry& entry);

  const Options& options_;
  Sink& sink_;
  std::function<Radix()> detect_sqn_radix_;
  std::optional<Radix> detected_radix_;
  std::optional<Radix> radix_;
  std::size_t padded_ = 0;
  std::size_t short_ = 0;
  std::size_t given_op_ = 0;
  std::set<Field> decrypted_;

  const Row* row_ = nullptr;
  bool is_faulty_ = false;
};

}  // namespace quintet::sims
