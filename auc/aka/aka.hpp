// The steps of AKA (TS 33.102 6.3) under any algorithm, one value at a time.
#pragma once

#include "auc/aka/credentials.hpp"
#include "auc/aka/vector.hpp"
#include "milenage/kernel.hpp"

namespace quintet::auc {

class Kdf;

/// Whether such a card can use vectors of this type. Only `umts` resynchronises.
Result<> check_serves(const Credentials& credentials, VectorType type);

/// OPc or TOPc, from `op` and the rest of `credentials`.
Key derive_opc(const Credentials& credentials, const Key& op);

/// What a card and its network compute. `credentials` must outlive it, and serve what is asked.
class Aka {
 public:
  explicit Aka(const Credentials& credentials,
               milenage::Kernel kernel = milenage::Kernel::fastest())
      : credentials_(credentials), kernel_(kernel) {}

  /// For `request`'s type and network. Only AUTN, and what is derived from it, depends on `sqn`.
  Vector vector(const VectorRequest& request, const Block& rand, Sqn sqn = 0) const;

  /// AUTN for exactly this AMF.
  Block autn(const Block& rand, Sqn sqn, Amf amf) const;
  /// SQN, if MAC-A is right.
  std::optional<Sqn> open_autn(const Block& rand, const Block& autn) const;

  /// MAC-S takes AMF 0000, whatever the subscriber's is (6.3.3). Another is a mistake.
  Auts auts(const Block& rand, Sqn sqn_ms, Amf amf = {}) const;
  /// SQN_MS, if MAC-S is right.
  std::optional<Sqn> open_auts(const Block& rand, const Auts& auts, Amf amf = {}) const;

 private:
  Vector quintet(const Block& rand, const milenage::SqnAmf& sqn_amf) const;

  const Credentials& credentials_;
  milenage::Kernel kernel_;
};

/// Phones refuse an LTE, EAP-AKA' or 5G vector without the separation bit (TS 33.102 annex H).
constexpr std::uint8_t separation_bit = 0x80;
constexpr Amf amf_for(const VectorRequest& request, Amf stored) {
  if (request.type != VectorType::umts || request.needs_separation) {
    stored[0] |= separation_bit;
  }
  return stored;
}

/// Turns a quintet into a vector of `request`'s type, by the time `kdf` finishes.
void convert(Vector& vector, const VectorRequest& request, Kdf& kdf);

}  // namespace quintet::auc
