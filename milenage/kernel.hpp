// Milenage over batches in which every item may have its own key.
//
// A batch is a set of columns: item i is k[i], opc[i], rand[i] and so on. Columns need no alignment
// and must not overlap. A column of another length than `k` throws std::invalid_argument.
// Everything here is safe to call from any thread.
#pragma once

#include <string_view>
#include <vector>

#include "types.hpp"

namespace quintet::milenage {

struct Inputs {
  std::span<const Key> k;
  std::span<const Key> opc;
  std::span<const Block> rand;
  std::span<const SqnAmf> sqn_amf;       ///< read by f1 and f1* only
  const Constants* constants = nullptr;  ///< an operator's own, for the whole batch; slower
};

/// With RAND, these make the authentication vectors of TS 33.102 6.3.2.
struct Quintets {
  std::span<Block> autn;  ///< (SQN xor f5) || AMF || f1
  std::span<Res> res;     ///< f2
  std::span<Block> ck;    ///< f3
  std::span<Block> ik;    ///< f4
};

/// With RAND, these make GSM triplets.
struct Triplets {
  std::span<Sres> sres;
  std::span<Kc> kc;
};

struct Implementation;

/// One way to compute Milenage. A Kernel that exists can run on this CPU, and is cheap to copy.
class Kernel {
 public:
  /// Every kernel in this build, fastest first, whether or not this CPU can run it.
  static std::vector<std::string_view> names();
  /// Those that this CPU can run, fastest first. Never empty.
  static std::vector<Kernel> usable();
  static Kernel fastest();
  /// Throws std::invalid_argument, with the reason, for a name that is unknown or unusable here.
  static Kernel named(std::string_view name);

  std::string_view name() const;

  /// f1 to f5.
  void quintets(const Inputs& in, const Quintets& out) const;
  /// GSM-Milenage (TS 55.205), with its first way to derive SRES.
  void triplets(const Inputs& in, const Triplets& out) const;
  void f1_star(const Inputs& in, std::span<Mac> mac_s) const;
  void f5_star(const Inputs& in, std::span<Ak> ak) const;
  void opc(std::span<const Key> k, std::span<const Key> op, std::span<Key> opc) const;

 private:
  explicit Kernel(const Implementation& implementation) : implementation_(&implementation) {}

  const Implementation* implementation_;
};

}  // namespace quintet::milenage
