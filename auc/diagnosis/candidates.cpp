#include "auc/diagnosis/candidates.hpp"

#include <numeric>

#include "auc/aka/aka.hpp"

namespace quintet::auc {
namespace {

Key reversed(const Key& key) {
  Secret<32> bytes;
  std::ranges::reverse_copy(key.expose(), bytes.expose().begin());
  return Key(ByteView(bytes.expose()).first(key.size()));
}

class CandidateBuilder {
 public:
  explicit CandidateBuilder(const ExpectedCredentials& expected)
      : card_(expected.credentials),
        has_op_(expected.op),
        op_or_opc_(expected.op.value_or(card_.opc)) {}

  std::vector<Candidate> make() {
    if (uses_opc(card_.algorithm)) {
      add_confused_keys();
    }
    add(Mistake::reversed_bytes, "the bytes of K are reversed",
        with_keys(card_, reversed(card_.k), op_or_opc_));
    add_res_lengths();
    add_algorithms();
    return std::move(candidates_);
  }

 private:
  void add(Mistake mistake, std::string explanation, Credentials credentials) {
    candidates_.push_back({mistake, std::move(explanation), std::move(credentials)});
  }

  // Returns `card` with other keys. `op_or_opc` is taken for OP if the user gave an OP, and
  // otherwise for OPc.
  Credentials with_keys(Credentials card, const Key& k, const Key& op_or_opc) const {
    card.k = k;
    card.opc = has_op_ ? derive_opc(card, op_or_opc) : op_or_opc;
    return card;
  }

  void add_confused_keys() {
    const std::string_view name = has_op_ ? "OP" : "OPc";
    Credentials other = card_;
    other.opc = has_op_ ? op_or_opc_ : derive_opc(card_, op_or_opc_);
    if (has_op_) {
      add(Mistake::opc_for_op,
          "OP and OPc are swapped: OPc is taken for OP, so enter this value as OPc", other);
    } else {
      add(Mistake::op_for_opc,
          "OP and OPc are swapped: OP is taken for OPc, so enter this value as OP", other);
    }
    if (card_.k.size() == op_or_opc_.size()) {
      add(Mistake::keys_swapped, fmt::format("K and {} are swapped", name),
          with_keys(card_, op_or_opc_, card_.k));
    }
    add(Mistake::reversed_bytes, fmt::format("the bytes of {} are reversed", name),
        with_keys(card_, card_.k, reversed(op_or_opc_)));
    add(Mistake::reversed_bytes, fmt::format("the bytes of K and of {} are reversed", name),
        with_keys(card_, reversed(card_.k), reversed(op_or_opc_)));
  }

  void add_res_lengths() {
    Credentials other = card_;
    for (other.res_bytes = 4; other.res_bytes <= 32; ++other.res_bytes) {
      if (has_res_of(other.algorithm, other.res_bytes)) {
        add(Mistake::wrong_res_length,
            fmt::format("the RES length is wrong: it was made with res_bytes {}, not {}",
                        other.res_bytes, card_.res_bytes),
            other);
      }
    }
  }

  void add_algorithms() {
    const auto add_algorithm = [&](std::string_view how, const Credentials& other) {
      add(Mistake::wrong_algorithm, fmt::format("the algorithm is wrong: it was made with {}", how),
          with_keys(other, card_.k, op_or_opc_));
    };
    if (card_.algorithm == Algorithm::tuak) {
      Credentials other = card_;
      for (other.keccak_iterations = 1; other.keccak_iterations != 0; ++other.keccak_iterations) {
        add_algorithm(fmt::format("keccak_iterations {}", other.keccak_iterations), other);
      }
    }
    if (card_.k.size() != sizeof(Block)) {
      return;
    }
    add_algorithm("xor-2g", {.algorithm = Algorithm::xor_2g});
    // AUTN does not depend on the RES length, so the expected length is tried first.
    std::vector<std::uint8_t> sizes(14, std::min<std::uint8_t>(card_.res_bytes, 16));
    std::iota(sizes.begin() + 1, sizes.end(), 4);
    for (const std::uint8_t size : sizes) {
      const std::string length =
          size == card_.res_bytes ? "" : fmt::format(" and res_bytes {}", size);
      add_algorithm("xor" + length, {.algorithm = Algorithm::xor_3g, .res_bytes = size});
      if (op_or_opc_.size() == sizeof(Block) && has_res_of(Algorithm::milenage, size)) {
        add_algorithm("milenage, the standard's constants" + length, {.res_bytes = size});
      }
    }
  }

  const Credentials& card_;
  bool has_op_;
  Key op_or_opc_;
  std::vector<Candidate> candidates_;
};

}  // namespace

std::vector<Candidate> candidates_for(const ExpectedCredentials& expected) {
  return CandidateBuilder(expected).make();
}

}  // namespace quintet::auc
