#include "milenage/kernel.hpp"

#include <stdexcept>

#include "milenage/gsm.hpp"
#include "milenage/kernels/implementation.hpp"

namespace quintet::milenage {
namespace {

template <class... Columns>
void require_lengths(std::span<const Key> k, const Columns&... columns) {
  if (((columns.size() != k.size()) || ...)) {
    throw std::invalid_argument("every column of a Milenage batch must be as long as k");
  }
}

// Computes OUT1 to OUT5 with any constants. Each output takes one pass of a kernel's AES over the
// batch.
class Outputs {
 public:
  Outputs(const Implementation& kernel, const Inputs& in)
      : kernel_(kernel), in_(in), constants_(in.constants ? *in.constants : Constants{}) {
    temp_ = encrypt([&](std::size_t i) { return in.rand[i] ^ opc(i); });
  }

  std::vector<Block> out(int n) const {
    const unsigned r = constants_.r[n - 1];
    const Block& c = constants_.c[n - 1];
    std::vector<Block> blocks = encrypt([&](std::size_t i) {
      return n == 1 ? temp_[i] ^ rot(concat(in_.sqn_amf[i], in_.sqn_amf[i]) ^ opc(i), r) ^ c
                    : rot(temp_[i] ^ opc(i), r) ^ c;
    });
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      blocks[i] = blocks[i] ^ opc(i);
    }
    return blocks;
  }

 private:
  const Block& opc(std::size_t i) const { return in_.opc[i].expose(); }

  template <class Plaintext>
  std::vector<Block> encrypt(Plaintext plaintext) const {
    std::vector<Block> blocks(in_.k.size());
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      blocks[i] = plaintext(i);
    }
    kernel_.encrypt(in_.k.data(), blocks.data(), blocks.size());
    return blocks;
  }

  const Implementation& kernel_;
  const Inputs& in_;
  Constants constants_;
  std::vector<Block> temp_;
};

}  // namespace

void Kernel::quintets(const Inputs& in, const Quintets& out) const {
  require_lengths(in.k, in.opc, in.rand, in.sqn_amf, out.autn, out.res, out.ck, out.ik);
  if (in.constants == nullptr) {
    implementation_->quintets({in.k.data(), in.opc.data(), in.rand.data(), in.sqn_amf.data(),
                               out.autn.data(), out.res.data(), out.ck.data(), out.ik.data()},
                              in.k.size());
    return;
  }
  const Outputs outputs(*implementation_, in);
  const std::vector<Block> out1 = outputs.out(1);
  const std::vector<Block> out2 = outputs.out(2);
  for (std::size_t i = 0; i < in.k.size(); ++i) {
    out.autn[i] = autn(in.sqn_amf[i], slice<0, 6>(out2[i]), slice<0, 8>(out1[i]));
    out.res[i] = slice<8, 8>(out2[i]);
  }
  std::ranges::copy(outputs.out(3), out.ck.begin());
  std::ranges::copy(outputs.out(4), out.ik.begin());
}

void Kernel::triplets(const Inputs& in, const Triplets& out) const {
  require_lengths(in.k, out.sres, out.kc);
  // A triplet does not depend on SQN. Computing an unused f1 is faster than three separate passes.
  const std::size_t count = in.k.size();
  const std::vector<SqnAmf> zeros(count);
  std::vector<Block> unused_autn(count);
  std::vector<Res> res(count);
  std::vector<Block> ck(count);
  std::vector<Block> ik(count);
  quintets({in.k, in.opc, in.rand, zeros, in.constants}, {unused_autn, res, ck, ik});
  for (std::size_t i = 0; i < count; ++i) {
    out.sres[i] = c2(res[i]);
    out.kc[i] = c3(ck[i], ik[i]);
  }
}

void Kernel::f1_star(const Inputs& in, std::span<Mac> mac_s) const {
  require_lengths(in.k, in.opc, in.rand, in.sqn_amf, mac_s);
  std::ranges::transform(Outputs(*implementation_, in).out(1), mac_s.begin(), slice<8, 8, 16>);
}

void Kernel::f5_star(const Inputs& in, std::span<Ak> ak) const {
  require_lengths(in.k, in.opc, in.rand, ak);
  std::ranges::transform(Outputs(*implementation_, in).out(5), ak.begin(), slice<0, 6, 16>);
}

void Kernel::opc(std::span<const Key> k, std::span<const Key> op, std::span<Key> opc) const {
  require_lengths(k, op, opc);
  std::vector<Block> blocks(k.size());
  std::ranges::transform(op, blocks.begin(), [](const Key& key) { return key.expose(); });
  implementation_->encrypt(k.data(), blocks.data(), blocks.size());
  for (std::size_t i = 0; i < k.size(); ++i) {
    opc[i] = Key(blocks[i] ^ op[i].expose());
    wipe(&blocks[i], sizeof(Block));
  }
}

}  // namespace quintet::milenage
