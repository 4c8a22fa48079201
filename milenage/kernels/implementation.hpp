// Each kernel provides two functions. One computes whole quintets, which are the hot path. The
// other is bare AES, from which kernel.cpp builds the rest. This header is not installed.
//
// The arguments are plain pointers because a file built with wider instructions must share no
// inline function with the others: the linker might keep its copy, and run that on any CPU.
#pragma once

#include <cstddef>

#include "milenage/types.hpp"

namespace quintet::milenage {

struct QuintetColumns {
  const Key* k;
  const Key* opc;
  const Block* rand;
  const SqnAmf* sqn_amf;
  Block* autn;
  Res* res;
  Block* ck;
  Block* ik;
};
static_assert(sizeof(Key) == sizeof(Block), "kernels load several keys at once");

struct Implementation {
  const char* name;
  /// Computes f1 to f5 with the standard's constants.
  void (*quintets)(const QuintetColumns& columns, std::size_t count);
  /// blocks[i] = E[blocks[i]]k[i]
  void (*encrypt)(const Key* k, Block* blocks, std::size_t count);
};

extern const Implementation vaes512;
extern const Implementation vaes256;
extern const Implementation aesni;
extern const Implementation portable;

}  // namespace quintet::milenage
