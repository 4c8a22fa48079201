// A USIM in software. It is the user's end of AKA (TS 33.102 6.3.3), and checks sequence numbers
// with the array of annex C.2.
#pragma once

#include <map>
#include <variant>

#include "auc/aka/credentials.hpp"
#include "auc/aka/vector.hpp"

namespace quintet::auc {

class Card {
 public:
  /// The state that the card must keep between authentications.
  struct Memory {
    Sqn initial = 0;                    ///< An IND that has not been used starts at this SQN's SEQ.
    std::map<std::uint32_t, Sqn> last;  ///< The last SQN accepted under each used IND.

    /// Returns the highest SQN that the card has accepted.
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
  /// AUTN is authentic, but its SQN is out of range, so the card answers with AUTS.
  struct SqnNotFresh {
    SyncFailure failure;
    Sqn sqn;
  };
  std::variant<MacFailure, Accepted, SqnNotFresh> authenticate(const Block& rand,
                                                               const Block& autn);

  /// Takes the SQN of an authentic AUTN, if it is fresh.
  bool accept(Sqn sqn);

  /// Computes a vector of type gsm. It cannot fail, because GSM gives the card nothing to check.
  Vector run_gsm(const Block& rand) const;

  const Credentials& credentials() const { return credentials_; }
  const Memory& memory() const { return memory_; }

 private:
  Credentials credentials_;
  Memory memory_;
};

}  // namespace quintet::auc
