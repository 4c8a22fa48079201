// The steps of AKA (TS 33.102 6.3) under any algorithm, one value at a time.
#pragma once

#include "auc/aka/credentials.hpp"
#include "auc/aka/vector.hpp"
#include "milenage/kernel.hpp"

namespace quintet::auc {

class Kdf;

/// Checks that a card with these credentials can use vectors of this type. To check that the card
/// can resynchronise, ask about the type `umts`.
Result<> check_serves(const Credentials& credentials, VectorType type);

/// Derives OPc, or TUAK's TOPc, from `op` and from the K and the algorithm in `credentials`.
Key derive_opc(const Credentials& credentials, const Key& op);

/// Computes the values that a card and its network exchange. `credentials` must outlive this
/// object, and must pass `check_serves` for the type of vector that is asked for.
class Aka {
 public:
  explicit Aka(const Credentials& credentials,
               milenage::Kernel kernel = milenage::Kernel::fastest())
      : credentials_(credentials), kernel_(kernel) {}

  /// Computes a vector for `request`'s type and network. Only AUTN, and the keys that are derived
  /// from it, depend on `sqn`.
  Vector vector(const VectorRequest& request, const Block& rand, Sqn sqn = 0) const;

  /// Computes AUTN with exactly this AMF. Unlike `vector`, it never adds the separation bit.
  Block autn(const Block& rand, Sqn sqn, Amf amf) const;
  /// Returns the SQN in `autn`, or nothing if MAC-A is wrong.
  std::optional<Sqn> open_autn(const Block& rand, const Block& autn) const;

  /// Computes AUTS. MAC-S takes AMF 0000, whatever the subscriber's AMF is (6.3.3). A card that
  /// uses another `amf` makes a mistake, which the diagnosis looks for.
  Auts auts(const Block& rand, Sqn sqn_ms, Amf amf = {}) const;
  /// Returns the SQN_MS in `auts`, or nothing if MAC-S is wrong.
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

/// Converts a quintet into a vector of `request`'s type. The derived keys are ready only after
/// `kdf.finish()`.
void convert(Vector& vector, const VectorRequest& request, Kdf& kdf);

}  // namespace quintet::auc
