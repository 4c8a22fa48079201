#include "api/load/sim.hpp"

#include "auc/aka/aka.hpp"
#include "auc/vectors/vector_maker.hpp"

namespace quintet::load {
namespace {

constexpr Failure unsupported = "unsupported_vector_type";

bool supports(const auc::Credentials& credentials, auc::VectorType type) {
  return credentials.is_standard_milenage() || check_serves(credentials, type).has_value();
}

}  // namespace

Failure Sim::check(const auc::VectorRequest& request, const auc::Vector& vector) {
  const auc::Credentials& credentials = card.credentials();
  if (!supports(credentials, request.type)) {
    return unsupported;
  }
  // The SQN usually follows the last one, and one computation then checks MAC-A and all the rest.
  return compare(request, vector, auc::Aka(credentials).vector(request, vector.rand, likely_sqn),
                 likely_sqn);
}

Failure Sim::check_all(const auc::VectorRequest& request, std::span<const auc::Vector> vectors) {
  const auc::Credentials& credentials = card.credentials();
  const auc::SqnScheme& scheme = credentials.scheme;
  if (!supports(credentials, request.type)) {
    return unsupported;
  }
  Failure failure;
  // The first vector of a card shows where the server's counter is.
  if (likely_sqn == 0) {
    failure = check(request, vectors.front());
    vectors = vectors.subspan(1);
  }
  const auc::Sqn ind_count = auc::Sqn{1} << scheme.ind_bits;
  const auc::SqnReservation guess{.ind = static_cast<std::uint32_t>(likely_sqn % ind_count),
                                  .credentials = credentials,
                                  .base = std::max(likely_sqn, ind_count) - ind_count};
  std::array<auc::Vector, max_together> right{};
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    right.at(i).rand = vectors[i].rand;
  }
  auc::VectorMaker maker(milenage::Kernel::fastest());
  maker.add(request, guess, std::span(right).first(vectors.size()));
  maker.finish();
  for (std::size_t i = 0; i < vectors.size() && failure.empty(); ++i) {
    failure = compare(request, vectors[i], right.at(i), scheme.after(guess.base, i + 1, guess.ind));
  }
  return failure;
}

Failure Sim::compare(const auc::VectorRequest& request, const auc::Vector& vector,
                     auc::Vector right, auc::Sqn sqn) {
  const auc::Credentials& credentials = card.credentials();
  const auc::Aka aka(credentials);
  if (request.type != auc::VectorType::gsm) {
    if (right.autn != vector.autn) {
      const std::optional<auc::Sqn> opened = aka.open_autn(vector.rand, vector.autn);
      if (!opened) {
        return "mac_failure";
      }
      sqn = *opened;
      right = aka.vector(request, vector.rand, sqn);
    }
    if (request.type != auc::VectorType::umts && (vector.autn[6] & auc::separation_bit) == 0) {
      return "no_separation_bit";
    }
    if (!card.accept(sqn)) {
      resync = {vector.rand, aka.auts(vector.rand, card.memory().sqn_ms())};
      return sync_failure;
    }
    likely_sqn = credentials.scheme.skip(sqn, 1);
  }
  if (!std::ranges::equal(right.res(), vector.res())) {
    return "wrong_res";
  }
  return right.keys.expose() == vector.keys.expose() ? Failure() : "wrong_key";
}

}  // namespace quintet::load
