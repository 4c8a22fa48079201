// The kernel for any CPU, on OpenSSL's AES.
#include <bit>

#include "milenage/aes.hpp"
#include "milenage/kernels/implementation.hpp"

namespace quintet::milenage {
namespace {

// Holds a block in a vector register, on any CPU that has them. A block that is built up in memory
// stalls the load that follows, which costs a quarter of the speed.
using Words [[gnu::vector_size(16)]] = std::uint32_t;

Words words(const Block& block) {
  return std::bit_cast<Words>(block);
}

Block block(Words words) {
  return std::bit_cast<Block>(words);
}

template <int Bits>
Words rot(Words x) {
  constexpr int n = Bits / 32;
  return Words{x[n % 4], x[(n + 1) % 4], x[(n + 2) % 4], x[(n + 3) % 4]};
}

void quintets(const QuintetColumns& columns, std::size_t count) {
  constexpr auto c = Constants{}.c;
  Aes aes;
  for (std::size_t i = 0; i < count; ++i) {
    const SqnAmf& sqn_amf = columns.sqn_amf[i];
    const Words opc = words(columns.opc[i].expose());
    const Words in1 = words(concat(sqn_amf, sqn_amf));
    aes.set_key(columns.k[i]);
    const Words temp = words(aes.encrypt(block(words(columns.rand[i]) ^ opc)));
    std::array out{block(temp ^ rot<64>(in1 ^ opc)), block(temp ^ opc ^ words(c[1])),
                   block(rot<32>(temp ^ opc) ^ words(c[2])),
                   block(rot<64>(temp ^ opc) ^ words(c[3]))};
    aes.encrypt_in_place(out);
    for (Block& each : out) {
      each = block(words(each) ^ opc);
    }
    columns.autn[i] = autn(sqn_amf, slice<0, 6>(out[1]), slice<0, 8>(out[0]));
    columns.res[i] = slice<8, 8>(out[1]);
    columns.ck[i] = out[2];
    columns.ik[i] = out[3];
  }
}

void encrypt(const Key* k, Block* blocks, std::size_t count) {
  Aes aes;
  for (std::size_t i = 0; i < count; ++i) {
    aes.set_key(k[i]);
    blocks[i] = aes.encrypt(blocks[i]);
  }
}

}  // namespace

constinit const Implementation portable{"portable", quintets, encrypt};

}  // namespace quintet::milenage
