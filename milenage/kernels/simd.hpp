// Milenage on AES instructions, written once for every register width. Internal.
//
// A register has one or more 128-bit lanes, and each lane serves one item with its own key. AES has
// a latency of several cycles, so `Ways` registers go through each step together.
//
// A kernel's file supplies `Lanes`, a register with these operations, each applied lane by lane:
//
//   width                  lanes in a register
//   load, store            n blocks, n at most `width`
//   load_doubled           n 64-bit values, each into both halves of its lane
//   store_right_halves     the last 64 bits of n lanes
//   repeat(left, right)    a constant, given as two little-endian words
//   ^, &, aesenc, aesenclast, shuffle
//   rot<Bits>              rot() of TS 35.206, by whole bytes
//   shift<Count>           moves each byte Count places to the right, bringing in zeros
//   left_halves(a, b)      the first 64 bits of a, then those of b
//
// `Lanes` must be in an unnamed namespace, which keeps all that is instantiated here in that file.
#pragma once

#include <array>

#include "milenage/kernels/implementation.hpp"

namespace quintet::milenage {

template <class Lanes, std::size_t Ways>
class Simd {
 public:
  static void quintets(const QuintetColumns& shared, std::size_t count) {
    // The output stores cannot alias a local copy, so the compiler need not reload the pointers.
    const QuintetColumns columns = shared;
    in_steps(count, [&]<std::size_t N>(Schedules<N>& keys, std::size_t at, std::size_t lanes) {
      quintet_step(columns, keys, at, lanes);
    });
  }

  static void encrypt(const Key* k, Block* blocks, std::size_t count) {
    in_steps(count, [&]<std::size_t N>(Schedules<N>& keys, std::size_t at, std::size_t lanes) {
      std::array<Lanes, N> state;
      for (std::size_t way = 0; way < N; ++way) {
        state[way] = Lanes::load(blocks + at + way * width, lanes);
      }
      expand_and_encrypt(k + at, lanes, keys, state);
      for (std::size_t way = 0; way < N; ++way) {
        state[way].store(blocks + at + way * width, lanes);
      }
    });
  }

 private:
  static constexpr std::size_t width = Lanes::width;
  static constexpr std::size_t rounds = 10;
  using Schedule = std::array<Lanes, rounds + 1>;
  template <std::size_t N>
  using Schedules = std::array<Schedule, N>;

  // Calls step(keys, at, lanes) with `Ways` registers while there are enough items to fill them,
  // and then with one register at a time.
  template <class Step>
  static void in_steps(std::size_t count, Step step) {
    std::size_t at = 0;
    if (count >= Ways * width) {
      Schedules<Ways> keys;
      for (; at + Ways * width <= count; at += Ways * width) {
        step(keys, at, width);
      }
      wipe_schedules(keys);
    }
    if (at < count) {
      Schedules<1> keys;
      for (; at < count; at += width) {
        step(keys, at, count - at < width ? count - at : width);
      }
      wipe_schedules(keys);
    }
  }

  template <std::size_t N>
  static void wipe_schedules(Schedules<N>& keys) {
    keys = {};
    asm volatile("" : : "r"(&keys) : "memory");
  }

  // FIPS 197 5.2. With RotWord of the last word in all four columns, ShiftRows changes nothing, so
  // aesenclast gives SubWord(RotWord(w)) xor Rcon. Unlike aeskeygenassist it is fast, and wide.
  [[gnu::always_inline]] static Lanes next_round_key(Lanes key, std::uint64_t rcon) {
    constexpr std::uint64_t rot_word = 0x0c0f0e0d'0c0f0e0d;
    const std::uint64_t rcons = rcon << 32 | rcon;
    const Lanes word =
        key.shuffle(Lanes::repeat(rot_word, rot_word)).aesenclast(Lanes::repeat(rcons, rcons));
    key = key ^ key.template shift<4>();
    return key ^ key.template shift<8>() ^ word;
  }

  // Encrypts `state` while it expands the keys, and leaves their schedules in `keys`.
  template <std::size_t N>
  [[gnu::always_inline]] static void expand_and_encrypt(const Key* k, std::size_t lanes,
                                                        Schedules<N>& keys,
                                                        std::array<Lanes, N>& state) {
    for (std::size_t way = 0; way < N; ++way) {
      keys[way][0] = Lanes::load(k + way * width, lanes);
      state[way] = state[way] ^ keys[way][0];
    }
#pragma GCC unroll 10
    for (std::size_t round = 1; round <= rounds; ++round) {
      const std::uint64_t rcon = round <= 8 ? 1U << (round - 1) : 0x1bU << (round - 9);
#pragma GCC unroll 8
      for (std::size_t way = 0; way < N; ++way) {
        const Lanes key = keys[way][round] = next_round_key(keys[way][round - 1], rcon);
        state[way] = round < rounds ? state[way].aesenc(key) : state[way].aesenclast(key);
      }
    }
  }

  template <std::size_t N>
  [[gnu::always_inline]] static void quintet_step(const QuintetColumns& columns, Schedules<N>& keys,
                                                  std::size_t at, std::size_t lanes) {
    std::array<Lanes, N> temp;
    for (std::size_t way = 0; way < N; ++way) {
      const std::size_t i = at + way * width;
      temp[way] = Lanes::load(columns.rand + i, lanes) ^ Lanes::load(columns.opc + i, lanes);
    }
    expand_and_encrypt(columns.k + at, lanes, keys, temp);
#pragma GCC unroll 8
    for (std::size_t way = 0; way < N; ++way) {
      outputs(columns, keys[way], temp[way], at + way * width, lanes);
    }
  }

  // OUT1 to OUT4 of TS 35.206 4.1, and the quintet made of them.
  [[gnu::always_inline]] static void outputs(const QuintetColumns& columns, const Schedule& keys,
                                             Lanes temp, std::size_t i, std::size_t lanes) {
    const auto c = [](std::uint64_t last_byte) { return Lanes::repeat(0, last_byte << 56); };
    const Lanes opc = Lanes::load(columns.opc + i, lanes);
    const Lanes in1 = Lanes::load_doubled(columns.sqn_amf + i, lanes);
    const Lanes masked = temp ^ opc;
    std::array<Lanes, 4> out{keys[0] ^ temp ^ (in1 ^ opc).template rot<64>(),
                             keys[0] ^ masked ^ c(1), keys[0] ^ masked.template rot<32>() ^ c(2),
                             keys[0] ^ masked.template rot<64>() ^ c(4)};
#pragma GCC unroll 9
    for (std::size_t round = 1; round < rounds; ++round) {
      for (Lanes& block : out) {
        block = block.aesenc(keys[round]);
      }
    }
    for (Lanes& block : out) {
      // The final "xor OPc" is folded into the last round key.
      block = block.aesenclast(keys[rounds] ^ opc);
    }

    const Lanes ak = out[1] & Lanes::repeat(0xffff'ffff'ffff, 0);
    Lanes::left_halves(in1 ^ ak, out[0]).store(columns.autn + i, lanes);
    out[1].store_right_halves(columns.res + i, lanes);
    out[2].store(columns.ck + i, lanes);
    out[3].store(columns.ik + i, lanes);
  }
};

}  // namespace quintet::milenage
