#include "milenage/gsm.hpp"

namespace quintet::milenage {

Sres c2(ByteView xres) {
  Sres sres{};
  for (std::size_t i = 0; i < xres.size(); ++i) {
    sres[i % sres.size()] ^= xres[i];
  }
  return sres;
}

Kc c3(const Block& ck, const Block& ik) {
  const Block both = ck ^ ik;
  return slice<0, 8>(both) ^ slice<8, 8>(both);
}

}  // namespace quintet::milenage
