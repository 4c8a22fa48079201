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
  std::span<const SqnAmf> sqn_amf;  ///< Only f1 and f1* read it.
  /// An operator's own constants for the whole batch, or null for the standard ones. Custom
  /// constants are slower.
  const Constants* constants = nullptr;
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
  /// Returns the name of every kernel in this build, fastest first, whether or not this CPU can run
  /// it.
  static std::vector<std::string_view> names();
  /// Returns the kernels that this CPU can run, fastest first. There is always at least one.
  static std::vector<Kernel> usable();
  static Kernel fastest();
  /// Throws std::invalid_argument, with the reason, for a name that is unknown or unusable here.
  static Kernel named(std::string_view name);

  std::string_view name() const;

  /// Computes f1 to f5.
  void quintets(const Inputs& in, const Quintets& out) const;
  /// Computes GSM-Milenage (TS 55.205), with that standard's first way to derive SRES.
  void triplets(const Inputs& in, const Triplets& out) const;
  void f1_star(const Inputs& in, std::span<Mac> mac_s) const;
  void f5_star(const Inputs& in, std::span<Ak> ak) const;
  void opc(std::span<const Key> k, std::span<const Key> op, std::span<Key> opc) const;

 private:
  explicit Kernel(const Implementation& implementation) : implementation_(&implementation) {}

  const Implementation* implementation_;
};

}  // namespace quintet::milenage
