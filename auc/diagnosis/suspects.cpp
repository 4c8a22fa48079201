#include "auc/diagnosis/suspects.hpp"

#include <numeric>

#include "auc/aka/aka.hpp"

namespace quintet::auc {
namespace {

Key reversed(const Key& key) {
  Secret<32> bytes;
  std::ranges::reverse_copy(key.expose(), bytes.expose().begin());
  return Key(ByteView(bytes.expose()).first(key.size()));
}

class Lineup {
 public:
  explicit Lineup(const Belief& belief)
      : card_(belief.credentials), has_op_(belief.op), second_(belief.op.value_or(card_.opc)) {}

  std::vector<Suspect> make() {
    if (uses_opc(card_.algorithm)) {
      add_confused_keys();
    }
    add(Mistake::reversed_bytes, "the bytes of K are reversed",
        with_keys(card_, reversed(card_.k), second_));
    add_res_lengths();
    add_algorithms();
    return std::move(suspects_);
  }

 private:
  void add(Mistake mistake, std::string explanation, Credentials credentials) {
    suspects_.push_back({mistake, std::move(explanation), std::move(credentials)});
  }

  // `second` is taken as the belief takes its own: for OP or for OPc.
  Credentials with_keys(Credentials card, const Key& k, const Key& second) const {
    card.k = k;
    card.opc = has_op_ ? derive_opc(card, second) : second;
    return card;
  }

  void add_confused_keys() {
    const std::string_view name = has_op_ ? "OP" : "OPc";
    Credentials other = card_;
    other.opc = has_op_ ? second_ : derive_opc(card_, second_);
    if (has_op_) {
      add(Mistake::opc_for_op,
          "OP and OPc are swapped: OPc is taken for OP, so enter this value as OPc", other);
    } else {
      add(Mistake::op_for_opc,
          "OP and OPc are swapped: OP is taken for OPc, so enter this value as OP", other);
    }
    if (card_.k.size() == second_.size()) {
      add(Mistake::keys_swapped, fmt::format("K and {} are swapped", name),
          with_keys(card_, second_, card_.k));
    }
    add(Mistake::reversed_bytes, fmt::format("the bytes of {} are reversed", name),
        with_keys(card_, card_.k, reversed(second_)));
    add(Mistake::reversed_bytes, fmt::format("the bytes of K and of {} are reversed", name),
        with_keys(card_, reversed(card_.k), reversed(second_)));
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
          with_keys(other, card_.k, second_));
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
    // AUTN fits any RES length, so the believed one is tried first.
    std::vector<std::uint8_t> sizes(14, std::min<std::uint8_t>(card_.res_bytes, 16));
    std::iota(sizes.begin() + 1, sizes.end(), 4);
    for (const std::uint8_t size : sizes) {
      const std::string length =
          size == card_.res_bytes ? "" : fmt::format(" and res_bytes {}", size);
      add_algorithm("xor" + length, {.algorithm = Algorithm::xor_3g, .res_bytes = size});
      if (second_.size() == sizeof(Block) && has_res_of(Algorithm::milenage, size)) {
        add_algorithm("milenage, the standard's constants" + length, {.res_bytes = size});
      }
    }
  }

  const Credentials& card_;
  bool has_op_;
  Key second_;
  std::vector<Suspect> suspects_;
};

}  // namespace

std::vector<Suspect> suspects_of(const Belief& belief) {
  return Lineup(belief).make();
}

}  // namespace quintet::auc
