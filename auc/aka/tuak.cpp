#include "auc/aka/tuak.hpp"

#include <boost/endian/conversion.hpp>
#include <nettle/sha3.h>

#include "auc/base/text.hpp"

namespace quintet::auc {
namespace {

// The bits of the INSTANCE byte that select the function.
constexpr std::size_t for_topc = 0x00;
constexpr std::size_t for_f1 = 0x00;
constexpr std::size_t for_f1_star = 0x80;
constexpr std::size_t for_f2345 = 0x40;
constexpr std::size_t for_f5_star = 0xc0;

// Returns the bits of INSTANCE that encode the size of a MAC or RES. They equal the size in bytes,
// except that a size of 4 sets no bit.
constexpr std::size_t size_bits(std::size_t bytes) {
  return bytes & 0x38;
}

// Applies Keccak-f[1600]. This uses Nettle, because OpenSSL has the permutation only inside SHAKE,
// which cannot iterate it.
void keccak(Bytes<200>& bytes, unsigned iterations) {
  sha3_state state{};
  for (std::size_t i = 0; i < SHA3_STATE_LENGTH; ++i) {
    state.a[i] = boost::endian::load_little_u64(&bytes[8 * i]);
  }
  for (unsigned i = 0; i < iterations; ++i) {
    sha3_permute(&state);
  }
  for (std::size_t i = 0; i < SHA3_STATE_LENGTH; ++i) {
    boost::endian::store_little_u64(&bytes[8 * i], state.a[i]);
  }
  wipe(&state, sizeof state);
}

// TUAK reverses the bytes of each value, both when it writes the state and when it reads it.
template <std::size_t N = 32>
Bytes<N> read(const Secret<200>& state, std::size_t offset, std::size_t size = N) {
  Bytes<N> value{};
  std::ranges::reverse_copy(ByteView(state.expose()).subspan(offset, size), value.begin());
  return value;
}

}  // namespace

Tuak::State Tuak::permute(std::size_t instance, const Block& rand,
                          const milenage::SqnAmf& sqn_amf) const {
  State state;
  Bytes<200>& bytes = state.expose();
  const auto write = [&](std::size_t offset, ByteView value) {
    std::ranges::reverse_copy(value, &bytes[offset]);
  };
  write(0, topc_.expose());
  bytes[32] = static_cast<std::uint8_t>(instance | (k_.size() == 32 ? 0x01 : 0));
  write(33, bytes_of("TUAK1.0"));
  write(40, rand);
  write(56, sqn_amf);
  write(64, k_.expose());
  bytes[96] = 0x1f;
  bytes[135] = 0x80;
  keccak(bytes, iterations_);
  return state;
}

Key Tuak::topc(const Key& k, const Key& top, unsigned iterations) {
  const Secret<32> topc(read(Tuak(k, top, iterations, {}).permute(for_topc, {}, {}), 0));
  return Key(topc.expose());
}

Tuak::Output Tuak::f1(const Block& rand, const milenage::SqnAmf& sqn_amf) const {
  return read(permute(for_f1 | size_bits(sizes_.mac), rand, sqn_amf), 0, sizes_.mac);
}

Tuak::Output Tuak::f1_star(const Block& rand, const milenage::SqnAmf& sqn_amf) const {
  return read(permute(for_f1_star | size_bits(sizes_.mac), rand, sqn_amf), 0, sizes_.mac);
}

Tuak::Outputs Tuak::f2345(const Block& rand) const {
  const std::size_t key_bits = (sizes_.ck == 32 ? 0x04 : 0) | (sizes_.ik == 32 ? 0x02 : 0);
  const State state = permute(for_f2345 | size_bits(sizes_.res) | key_bits, rand, {});
  return {read(state, 0, sizes_.res), read(state, 32, sizes_.ck), read(state, 64, sizes_.ik),
          read<6>(state, 96)};
}

milenage::Ak Tuak::f5_star(const Block& rand) const {
  return read<6>(permute(for_f5_star, rand, {}), 96);
}

}  // namespace quintet::auc
