#include "auc/aka/kdf.hpp"

#include <stdexcept>

#include <boost/container/static_vector.hpp>
#include <boost/endian/conversion.hpp>

namespace quintet::auc {
namespace {

constexpr std::size_t block_bytes = sizeof(Sha256Block);
constexpr std::size_t least_padding = 1 + 8;

// Adds the padding of FIPS 180-4 5.1.1 to `blocks`, which hold `size` bytes and then zeros. The
// length includes one more block, because HMAC has hashed the padded key before these.
void pad(std::span<Sha256Block> blocks, std::size_t size) {
  blocks[size / block_bytes][size % block_bytes] = 0x80;
  boost::endian::store_big_u64(&blocks.back()[block_bytes - 8], 8 * (block_bytes + size));
}

// Writes four words of a hash. Two at a time take half the loads and stores.
void write_words(const std::uint32_t* words, std::uint8_t* out) {
  boost::endian::store_big_u64(out, std::uint64_t{words[0]} << 32 | words[1]);
  boost::endian::store_big_u64(out + 8, std::uint64_t{words[2]} << 32 | words[3]);
}

// Writes the hash, or its second half if `out` holds only that.
void write_digest(const Sha256State& state, std::span<std::uint8_t> out) {
  if (out.size() == sizeof state) {
    write_words(state.data(), out.data());
  }
  write_words(&state[4], out.last<16>().data());
}

}  // namespace

Kdf::~Kdf() {
  wipe(keys_.data(), used_keys_ * sizeof(KeySlot));
  wipe(derivations_.data(), 2 * used_keys_ * sizeof(Derivation));
}

void Kdf::set_key(const Secret<32>& ck_ik) {
  if (key_count_ == max_keys) {
    finish();
  }
  KeySlot& key = keys_[key_count_++];
  used_keys_ = std::max(used_keys_, key_count_);
  const Secret<block_bytes> padded(concat(ck_ik.expose(), Bytes<32>{}));
  for (std::size_t i = 0; i < block_bytes; ++i) {
    key.inner_pad[i] = padded.expose()[i] ^ 0x36;
    key.outer_pad[i] = padded.expose()[i] ^ 0x5c;
  }
  key.hmac = {sha256_start, sha256_start};
}

// S = FC || P0 || L0 || P1 || L1 ...
void Kdf::derive(std::span<std::uint8_t> out, std::uint8_t fc, const auto&... parameters) {
  const std::size_t size = 1 + (... + (parameters.size() + 2));
  if (size + least_padding > max_blocks * block_bytes) {
    throw std::length_error("a network's name is too long to derive keys from");
  }
  Derivation& derivation = derivations_.at(derivation_count_);
  const std::span blocks =
      std::span(derivation.s).first((size + least_padding + block_bytes - 1) / block_bytes);
  derivation.key = &keys_.at(key_count_ - 1);
  derivation.blocks = blocks.size();
  derivation.out = out.data();
  derivation.out_bytes = out.size();
  ++derivation_count_;

  // Only the last blocks need zeroing, because the parameters fill all those before them.
  blocks[size / block_bytes] = {};
  blocks.back() = {};
  auto* end = reinterpret_cast<std::uint8_t*>(&derivation.s);
  const auto append = [&](const auto& parameter) {
    end = std::copy_n(parameter.data(), parameter.size(), end);
    boost::endian::store_big_u16(end, static_cast<std::uint16_t>(parameter.size()));
    end += 2;
  };
  *end++ = fc;
  (append(parameters), ...);
  pad(blocks, size);
}

void Kdf::kasme(ByteView sn_id, const Bytes<6>& sqn_xor_ak, Secret<32>& out) {
  derive(out.expose(), 0x10, sn_id, sqn_xor_ak);
}

void Kdf::ck_ik_prime(ByteView network_name, const Bytes<6>& sqn_xor_ak, Secret<32>& out) {
  derive(out.expose(), 0x20, network_name, sqn_xor_ak);
}

void Kdf::kausf(ByteView serving_network_name, const Bytes<6>& sqn_xor_ak, Secret<32>& out) {
  derive(out.expose(), 0x6a, serving_network_name, sqn_xor_ak);
}

void Kdf::xres_star(ByteView serving_network_name, const Block& rand, ByteView xres,
                    std::span<std::uint8_t, 16> out) {
  derive(out, 0x6b, serving_network_name, rand, xres);
}

// Each step of HMAC runs for all derivations together, so that their hashes run in parallel.
void Kdf::finish() {
  if (key_count_ == 0) {
    return;
  }
  const std::span derivations = std::span(derivations_).first(derivation_count_);
  boost::container::static_vector<Sha256Lane, max_derivations> lanes;
  const auto run = [&] {
    compress({lanes.data(), lanes.size()});
    lanes.clear();
  };

  for (KeySlot& key : std::span(keys_).first(key_count_)) {
    lanes.push_back({&key.hmac.inner, &key.inner_pad});
    lanes.push_back({&key.hmac.outer, &key.outer_pad});
  }
  run();

  std::size_t most_blocks = 0;
  for (Derivation& each : derivations) {
    each.hmac = each.key->hmac;
    most_blocks = std::max(most_blocks, each.blocks);
    lanes.push_back({&each.hmac.inner, each.s.data()});
  }
  run();
  for (std::size_t block = 1; block < most_blocks; ++block) {
    for (Derivation& each : derivations) {
      if (block < each.blocks) {
        lanes.push_back({&each.hmac.inner, &each.s[block]});
      }
    }
    run();
  }

  for (Derivation& each : derivations) {
    Sha256Block& block = each.s.front() = {};
    write_digest(each.hmac.inner, std::span(block).first<32>());
    pad({&block, 1}, 32);
    lanes.push_back({&each.hmac.outer, &block});
  }
  run();

  for (const Derivation& each : derivations) {
    write_digest(each.hmac.outer, {each.out, each.out_bytes});
  }
  key_count_ = 0;
  derivation_count_ = 0;
}

}  // namespace quintet::auc
