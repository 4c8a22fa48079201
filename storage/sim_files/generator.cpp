#include "storage/sim_files/generator.hpp"

#include "auc/aka/aka.hpp"
#include "auc/base/text.hpp"
#include "auc/crypto/sha256.hpp"
#include "auc/identity/luhn.hpp"

namespace quintet::sims {
namespace {

auc::Key key_from(std::string_view seed, std::string_view purpose) {
  Block key = slice<0, 16>(
      auc::Sha256().update(auc::bytes_of(fmt::format("{} key {}", seed, purpose))).finish());
  // sipp would end the key at a zero byte.
  std::ranges::replace(key, 0, 1);
  return auc::Key(key);
}

}  // namespace

NumberRange::NumberRange(std::string_view first, std::uint64_t count, std::size_t fewest,
                         std::size_t most)
    : plus_(first.starts_with('+') ? "+" : ""), digits_(first.size() - plus_.size()) {
  first.remove_prefix(plus_.size());
  if (!auc::is_digits(first, fewest, most)) {
    throw std::invalid_argument(fmt::format("must be {} to {} digits", fewest, most));
  }
  first_ = *auc::parse_number(first);
  if (at(count - 1).size() > plus_.size() + digits_) {
    throw std::invalid_argument(fmt::format("has too few digits for {} numbers", count));
  }
}

std::string NumberRange::at(std::uint64_t offset) const {
  return fmt::format("{}{:0{}}", plus_, first_ + offset, digits_);
}

auc::Key Generator::op() const {
  return given_op ? *given_op : key_from(seed, "op");
}

auc::Subscriber Generator::at(std::uint64_t offset) const {
  const std::string imsi = imsis.at(offset);
  auc::Subscriber subscriber{.imsi = auc::Imsi::parse_or_none(imsi)};
  subscriber.credentials.k = shared_k ? *shared_k : key_from(seed, imsi);
  subscriber.credentials.opc = derive_opc(subscriber.credentials, op());
  subscriber.profile.msisdn = msisdns ? msisdns->at(offset) : "";
  // 89 stands for telecommunications (ITU-T E.118).
  subscriber.profile.iccid =
      auc::with_check_digit(iccids ? iccids->at(offset) : fmt::format("89{:0>16}", imsi));
  return subscriber;
}

}  // namespace quintet::sims
