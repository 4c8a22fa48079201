// A USIM in software: the other end of AKA (TS 33.102 6.3.3), with the array of annex C.2.
#pragma once

#include <map>
#include <variant>

#include "auc/aka/credentials.hpp"
#include "auc/aka/vector.hpp"

namespace quintet::auc {

class Card {
 public:
  /// What it must remember between uses.
  struct Memory {
    Sqn initial = 0;                    ///< every IND starts at this one's SEQ
    std::map<std::uint32_t, Sqn> last;  ///< for each IND that has been used

    /// The highest that it has accepted.
    Sqn sqn_ms() const;
  };

  Card(Credentials credentials, Memory memory)
      : credentials_(std::move(credentials)), memory_(std::move(memory)) {}

  /// AUTN was not made with this card's keys.
  struct MacFailure {};
  struct Accepted {
    Vector vector;
    Sqn sqn;
  };
  struct OutOfStep {
    SyncFailure failure;
    Sqn sqn;
  };
  std::variant<MacFailure, Accepted, OutOfStep> authenticate(const Block& rand, const Block& autn);

  /// A vector of type gsm. GSM has nothing to check.
  Vector run_gsm(const Block& rand) const;

  const Credentials& credentials() const { return credentials_; }
  const Memory& memory() const { return memory_; }

 private:
  bool accept(Sqn sqn);

  Credentials credentials_;
  Memory memory_;
};

}  // namespace quintet::auc
