#include "milenage/reference.hpp"

#include "milenage/aes.hpp"

namespace quintet::milenage {
namespace {

// E[x]K: Rijndael with a 128-bit block and key.
Block e(const Block& x, const Key& k) {
  Aes aes;
  aes.set_key(k);
  return aes.encrypt(x);
}

}  // namespace

Reference::Reference(const Key& k, const Key& opc, const Constants& constants)
    : k_(k), opc_(opc), constants_(constants) {}

// OPc = OP xor E[OP]K
Key Reference::opc(const Key& k, const Key& op) {
  return Key(op.expose() ^ e(op.expose(), k));
}

// TEMP = E[RAND xor OPc]K
Block Reference::temp(const Block& rand) const {
  return e(rand ^ opc_.expose(), k_);
}

// IN1  = SQN || AMF || SQN || AMF
// OUT1 = E[TEMP xor rot(IN1 xor OPc, r1) xor c1]K xor OPc
Block Reference::out1(const Block& rand, const SqnAmf& sqn_amf) const {
  const Block& opc = opc_.expose();
  const Block in1 = concat(sqn_amf, sqn_amf);
  return e(temp(rand) ^ rot(in1 ^ opc, constants_.r[0]) ^ constants_.c[0], k_) ^ opc;
}

// OUTn = E[rot(TEMP xor OPc, rn) xor cn]K xor OPc, for n from 2 to 5
Block Reference::out(int n, const Block& rand) const {
  const Block& opc = opc_.expose();
  return e(rot(temp(rand) ^ opc, constants_.r[n - 1]) ^ constants_.c[n - 1], k_) ^ opc;
}

// Bits 0 to 63 of OUT1
Mac Reference::f1(const Block& rand, const SqnAmf& sqn_amf) const {
  return slice<0, 8>(out1(rand, sqn_amf));
}

// Bits 64 to 127 of OUT1
Mac Reference::f1_star(const Block& rand, const SqnAmf& sqn_amf) const {
  return slice<8, 8>(out1(rand, sqn_amf));
}

// Bits 64 to 127 of OUT2
Res Reference::f2(const Block& rand) const {
  return slice<8, 8>(out(2, rand));
}

// All of OUT3
Block Reference::f3(const Block& rand) const {
  return out(3, rand);
}

// All of OUT4
Block Reference::f4(const Block& rand) const {
  return out(4, rand);
}

// Bits 0 to 47 of OUT2
Ak Reference::f5(const Block& rand) const {
  return slice<0, 6>(out(2, rand));
}

// Bits 0 to 47 of OUT5
Ak Reference::f5_star(const Block& rand) const {
  return slice<0, 6>(out(5, rand));
}

}  // namespace quintet::milenage
