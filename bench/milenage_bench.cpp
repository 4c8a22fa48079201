// Compares every kernel with two baselines. Each computes whole quintets, every one under its own
// key, so the time includes key expansion. All get the same inputs, and a run whose outputs differ
// from the reference's is an error.
#include <bit>
#include <random>
#include <string>
#include <vector>

#include <benchmark/benchmark.h>
#include <openssl/evp.h>
extern "C" {
#include <osmocom/crypt/auth.h>
}

#include "aes_limit.hpp"
#include "milenage/kernel.hpp"
#include "milenage/reference.hpp"

namespace quintet::milenage {
namespace {

constexpr std::size_t batch_size = 1024;
constexpr std::uint64_t sqn = 0x1240;

struct Batch {
  Batch() {
    std::mt19937 random(35206);
    for (std::size_t i = 0; i < batch_size; ++i) {
      for (Block* block : {&k[i].expose(), &opc[i].expose(), &rand[i]}) {
        std::ranges::generate(*block, std::ref(random));
      }
      sqn_amf[i] = {0, 0, 0, 0, sqn >> 8, sqn & 0xff, 0x80, 0};
    }
  }

  bool is_right() const {
    for (std::size_t i = 0; i < batch_size; ++i) {
      const Reference f(k[i], opc[i]);
      if (autn[i] != milenage::autn(sqn_amf[i], f.f5(rand[i]), f.f1(rand[i], sqn_amf[i])) ||
          res[i] != f.f2(rand[i]) || ck[i] != f.f3(rand[i]) || ik[i] != f.f4(rand[i])) {
        return false;
      }
    }
    return true;
  }

  template <class T>
  using Column = std::array<T, batch_size>;
  alignas(64) Column<Key> k;
  Column<Key> opc;
  Column<Block> rand{};
  Column<SqnAmf> sqn_amf{};
  Column<Block> autn{};
  Column<Res> res{};
  Column<Block> ck{};
  Column<Block> ik{};
};

template <class Compute>
void measure(benchmark::State& state, Compute compute) {
  Batch batch;
  for ([[maybe_unused]] auto iteration : state) {
    compute(batch);
    benchmark::ClobberMemory();
  }
  state.SetItemsProcessed(state.iterations() * std::int64_t{batch_size});
  if (!batch.is_right()) {
    state.SkipWithError("wrong quintets");
  }
}

void with_kernel(benchmark::State& state, Kernel kernel) {
  measure(state, [&](Batch& b) {
    kernel.quintets({b.k, b.opc, b.rand, b.sqn_amf}, {b.autn, b.res, b.ck, b.ik});
  });
}

void with_libosmocore(benchmark::State& state) {
  osmo_sub_auth_data subscriber{.type = OSMO_AUTH_TYPE_UMTS, .algo = OSMO_AUTH_ALG_MILENAGE};
  auto& umts = subscriber.u.umts;
  umts.amf[0] = 0x80;
  measure(state, [&](Batch& b) {
    for (std::size_t i = 0; i < batch_size; ++i) {
      std::ranges::copy(b.k[i].expose(), umts.k);
      std::ranges::copy(b.opc[i].expose(), umts.opc);
      umts.sqn = sqn - 1;
      osmo_auth_vector vector;
      osmo_auth_gen_vec(&vector, &subscriber, b.rand[i].data());
      std::ranges::copy(vector.autn, b.autn[i].begin());
      std::copy_n(vector.res, b.res[i].size(), b.res[i].begin());
      std::ranges::copy(vector.ck, b.ck[i].begin());
      std::ranges::copy(vector.ik, b.ik[i].begin());
    }
  });
}

// This baseline does the least work that OpenSSL's EVP interface allows. It has one context, which
// is set up once and then only rekeyed. It makes one call for TEMP and one for the four output
// blocks, avoids the padding logic, and does everything else in vector registers.
void with_openssl(benchmark::State& state) {
  using Words [[gnu::vector_size(16)]] = std::uint32_t;
  EVP_CIPHER* cipher = EVP_CIPHER_fetch(nullptr, "AES-128-ECB", nullptr);
  EVP_CIPHER_CTX* context = EVP_CIPHER_CTX_new();
  EVP_EncryptInit_ex2(context, cipher, nullptr, nullptr, nullptr);
  const auto encrypt = [&](auto& blocks) {
    auto* bytes = reinterpret_cast<std::uint8_t*>(&blocks);
    EVP_Cipher(context, bytes, bytes, sizeof blocks);
  };
  const auto words = [](const Block& block) { return std::bit_cast<Words>(block); };
  const auto block = [](Words w) { return std::bit_cast<Block>(w); };
  const Constants standard;

  measure(state, [&](Batch& b) {
    for (std::size_t i = 0; i < batch_size; ++i) {
      EVP_EncryptInit_ex2(context, nullptr, b.k[i].expose().data(), nullptr, nullptr);
      const Words opc = words(b.opc[i].expose());
      Words temp = words(b.rand[i]) ^ opc;
      encrypt(temp);
      const Words x = words(concat(b.sqn_amf[i], b.sqn_amf[i])) ^ opc;
      const Words y = temp ^ opc;
      std::array out{block(temp ^ Words{x[2], x[3], x[0], x[1]}), block(y ^ words(standard.c[1])),
                     block(Words{y[1], y[2], y[3], y[0]} ^ words(standard.c[2])),
                     block(Words{y[2], y[3], y[0], y[1]} ^ words(standard.c[3]))};
      encrypt(out);
      const Words out1 = words(out[0]) ^ opc;
      const Words out2 = words(out[1]) ^ opc;
      const Words hidden = x ^ opc ^ (out2 & words({255, 255, 255, 255, 255, 255}));
      b.autn[i] = block(Words{hidden[0], hidden[1], out1[0], out1[1]});
      b.res[i] = slice<8, 8>(block(out2));
      b.ck[i] = block(words(out[2]) ^ opc);
      b.ik[i] = block(words(out[3]) ^ opc);
    }
  });
  EVP_CIPHER_CTX_free(context);
  EVP_CIPHER_free(cipher);
}

}  // namespace
}  // namespace quintet::milenage

int main(int argc, char** argv) {
  using namespace quintet::milenage;
  for (const Kernel kernel : Kernel::usable()) {
    const std::string name = "milenage/" + std::string(kernel.name());
    benchmark::RegisterBenchmark(name.c_str(), with_kernel, kernel);
    register_aes_limit(kernel.name());
  }
  benchmark::RegisterBenchmark("baseline/libosmocore", with_libosmocore);
  benchmark::RegisterBenchmark("baseline/openssl", with_openssl);
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) {
    return 2;
  }
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
