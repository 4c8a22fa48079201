// Milenage, one value at a time, as TS 35.206 4.1 writes it. Every kernel is tested against this.
#pragma once

#include "types.hpp"

namespace quintet::milenage {

class Reference {
 public:
  Reference(const Key& k, const Key& opc, const Constants& constants = {});

  static Key opc(const Key& k, const Key& op);

  Mac f1(const Block& rand, const SqnAmf& sqn_amf) const;       ///< MAC-A
  Mac f1_star(const Block& rand, const SqnAmf& sqn_amf) const;  ///< MAC-S
  Res f2(const Block& rand) const;                              ///< RES
  Block f3(const Block& rand) const;                            ///< CK
  Block f4(const Block& rand) const;                            ///< IK
  Ak f5(const Block& rand) const;                               ///< AK
  Ak f5_star(const Block& rand) const;                          ///< AK for resynchronisation

 private:
  Block temp(const Block& rand) const;
  Block out1(const Block& rand, const SqnAmf& sqn_amf) const;
  Block out(int n, const Block& rand) const;

  Key k_;
  Key opc_;
  Constants constants_;
};

}  // namespace quintet::milenage
