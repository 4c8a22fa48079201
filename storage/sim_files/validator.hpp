// Turns the cells of a row, from any format, into a subscriber's fields. It knows what spreadsheets
// do to them. The rules of auc/subscriber/editing.hpp come after this.
#pragma once

#include "auc/subscriber/editing.hpp"
#include "storage/sim_files/options.hpp"

namespace quintet::sims {

struct Entry {
  Place place;
  auc::Imsi imsi;
  auc::SubscriberFields fields;
  // Of its first APN, as srsRAN has them.
  std::optional<std::uint64_t> qci;
  bool has_ip_alloc = false;
  std::optional<Bytes<4>> ipv4;
};

/// Whether a cell shows that its column of SQNs is in hex.
bool is_plainly_hex(std::string_view sqn);

class Validator {
 public:
  /// `survey` looks at the whole column of SQNs. It is called at most once.
  Validator(const Options& options, Sink& sink, std::function<Radix()> survey)
      : options_(options), sink_(sink), survey_(std::move(survey)) {}

  /// Nothing if it gave the sink a fault. Throws Refusal if a transport key is missing.
  std::optional<Entry> check(const Row& row);

  /// How the SQNs were read, if there were any.
  std::optional<Radix> sqn_radix() const { return radix_; }
  /// Notes how the options were used.
  void finish();

 private:
  std::string_view text(Field field) const { return (*row_)[field].text; }
  template <class... Args>
  std::nullopt_t reject(Field field, fmt::format_string<Args...> complaint, Args&&... args);
  /// Whether it has a value, and one that is not in a spreadsheet's exponent form.
  bool has(Field field);

  std::optional<auc::Imsi> imsi();
  std::optional<auc::Key> key(Field field);
  bool is_encrypted(Field field) const;
  void keys(auc::SubscriberFields& fields);
  std::optional<auc::Algorithm> algorithm();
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
  std::function<Radix()> survey_;
  std::optional<Radix> surveyed_;
  std::optional<Radix> radix_;
  std::size_t padded_ = 0;
  std::size_t short_ = 0;
  std::size_t given_op_ = 0;
  std::set<Field> decrypted_;

  const Row* row_ = nullptr;
  bool is_faulty_ = false;
};

}  // namespace quintet::sims
