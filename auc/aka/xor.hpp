// The algorithms of test SIMs. One vector reveals K.
#pragma once

#include "milenage/types.hpp"

namespace quintet::auc {

/// TS 34.108 8.1.2. Resynchronisation uses the same f1 and f5.
class Xor {
 public:
  Xor(const milenage::Key& k, const Block& rand) : xdout_(k.expose() ^ rand) {}

  milenage::Mac f1(const milenage::SqnAmf& sqn_amf) const { return slice<0, 8>(f2()) ^ sqn_amf; }
  Block f2() const { return xdout_.expose(); }
  Block f3() const { return milenage::rot(f2(), 8); }
  Block f4() const { return milenage::rot(f2(), 16); }
  milenage::Ak f5() const { return slice<3, 6>(f2()); }

 private:
  Secret<16> xdout_;
};

/// TS 51.010-1 annex 4. Its triplets differ from those that c2 and c3 make of Xor's quintets.
class Xor2g {
 public:
  Xor2g(const milenage::Key& ki, const Block& rand) : res1_(ki.expose() ^ rand) {}

  milenage::Sres a3() const { return slice<0, 4>(res1_.expose()); }
  milenage::Kc a8() const { return slice<4, 8>(res1_.expose()); }

 private:
  Secret<16> res1_;
};

}  // namespace quintet::auc
