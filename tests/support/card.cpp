#include "support/card.hpp"

#include "support/osmocom.hpp"
#include "support/values.hpp"

namespace quintet::test {

Card::Card(auc::SqnScheme scheme, auc::Sqn sqn)
    : ind_bits_(scheme.ind_bits), delta_(scheme.delta), sqn_ms_(sqn) {
  seq_by_ind_[sqn % (1ULL << ind_bits_)] = sqn >> ind_bits_;
}

bool Card::accept(auc::Sqn sqn) {
  const std::uint64_t seq = sqn >> ind_bits_;
  std::uint64_t& kept = seq_by_ind_[sqn % (1ULL << ind_bits_)];
  if (seq <= kept || seq > (sqn_ms_ >> ind_bits_) + delta_) {
    return false;
  }
  kept = seq;
  sqn_ms_ = std::max(sqn_ms_, sqn);
  return true;
}

auc::SyncFailure sync_failure(auc::Sqn sqn_ms) {
  const Bytes<6> sqn = auc::to_bytes(sqn_ms);
  const MilenageOutputs f =
      osmocom_milenage(set1::k, set1::opc, set1::rand, concat(sqn, Bytes<2>{}));
  return {set1::rand, concat(sqn ^ f.ak_star, f.mac_s)};
}

}  // namespace quintet::test
