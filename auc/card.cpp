#include "auc/card.hpp"

#include "auc/vector_maker.hpp"
#include "milenage/reference.hpp"

namespace quintet::auc {

Sqn Card::Memory::sqn_ms() const {
  Sqn highest = initial;
  for (const auto& [ind, sqn] : last) {
    highest = std::max(highest, sqn);
  }
  return highest;
}

std::variant<Card::MacFailure, Card::Accepted, Card::OutOfStep> Card::authenticate(
    const Block& rand, const Block& autn) {
  const milenage::Reference f(
      credentials_.k, credentials_.opc,
      credentials_.constants ? *credentials_.constants : milenage::Constants());
  const Bytes<6> sqn = slice<0, 6>(autn) ^ f.f5(rand);
  if (!equal_in_constant_time(f.f1(rand, concat(sqn, slice<6, 2>(autn))), slice<8, 8>(autn))) {
    return MacFailure{};
  }
  if (accept(to_sqn(sqn))) {
    return Accepted{compute(VectorType::umts, rand), to_sqn(sqn)};
  }
  const Bytes<6> sqn_ms = to_bytes(memory_.sqn_ms());
  const milenage::Mac mac_s = f.f1_star(rand, concat(sqn_ms, Amf{}));
  return OutOfStep{{rand, concat(sqn_ms ^ f.f5_star(rand), mac_s)}, to_sqn(sqn)};
}

bool Card::accept(Sqn sqn) {
  const SqnScheme& scheme = credentials_.scheme;
  const auto ind = static_cast<std::uint32_t>(sqn % (Sqn{1} << scheme.ind_bits));
  const Sqn last = memory_.last.contains(ind) ? memory_.last[ind] : memory_.initial;
  if (scheme.seq(sqn) <= scheme.seq(last) ||
      scheme.seq(sqn) > scheme.seq(memory_.sqn_ms()) + scheme.delta) {
    return false;
  }
  memory_.last[ind] = sqn;
  return true;
}

Vector Card::run_gsm(const Block& rand) const {
  return compute(VectorType::gsm, rand);
}

Vector Card::compute(VectorType type, const Block& rand) const {
  return recompute(credentials_, type, rand, milenage::Kernel::fastest());
}

}  // namespace quintet::auc
