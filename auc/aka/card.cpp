#include "auc/aka/card.hpp"

#include "auc/aka/aka.hpp"

namespace quintet::auc {

Sqn Card::Memory::sqn_ms() const {
  Sqn highest = initial;
  for (const auto& [ind, sqn] : last) {
    highest = std::max(highest, sqn);
  }
  return highest;
}

std::variant<Card::MacFailure, Card::Accepted, Card::SqnNotFresh> Card::authenticate(
    const Block& rand, const Block& autn) {
  const Aka aka(credentials_);
  const std::optional<Sqn> sqn = aka.open_autn(rand, autn);
  if (!sqn) {
    return MacFailure{};
  }
  if (accept(*sqn)) {
    return Accepted{aka.vector({}, rand, *sqn), *sqn};
  }
  return SqnNotFresh{{rand, aka.auts(rand, memory_.sqn_ms())}, *sqn};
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
  return Aka(credentials_).vector({.type = VectorType::gsm}, rand);
}

}  // namespace quintet::auc
