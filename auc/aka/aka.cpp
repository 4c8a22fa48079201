#include "auc/aka/aka.hpp"

#include <stdexcept>

#include "auc/aka/kdf.hpp"
#include "auc/aka/tuak.hpp"
#include "auc/aka/xor.hpp"
#include "auc/base/text.hpp"
#include "milenage/gsm.hpp"

namespace quintet::auc {
namespace {

using milenage::SqnAmf;

// Presents one set of inputs to the Milenage kernel, which only takes batches.
struct MilenageInputs {
  MilenageInputs(const Credentials& credentials, const Block& rand, const SqnAmf& sqn_amf)
      : k(credentials.k.narrow()),
        opc(credentials.opc.narrow()),
        batch{{&k, 1}, {&opc, 1}, {&rand, 1}, {&sqn_amf, 1}, credentials.constants.get()} {}

  milenage::Key k;
  milenage::Key opc;
  milenage::Inputs batch;
};

// The callers check `check_serves` first, so this marks a bug. It must not fall back on any other
// algorithm, because one XOR vector would reveal K.
[[noreturn]] void throw_unserved(Algorithm algorithm) {
  throw std::logic_error(
      fmt::format("algorithm {} has no such function", static_cast<int>(algorithm)));
}

Tuak tuak_of(const Credentials& credentials) {
  return {credentials.k, credentials.opc, credentials.keccak_iterations, {credentials.res_bytes}};
}

void set_response(Vector& vector, ByteView response) {
  vector.response = {};
  std::ranges::copy(response, vector.response.begin());
  vector.response_bytes = static_cast<std::uint8_t>(response.size());
}

void set_triplet(Vector& vector, const milenage::Sres& sres, const milenage::Kc& kc) {
  vector.autn = {};  // A triplet has no AUTN, and no SQN was reserved for it.
  vector.keys.expose() = concat(kc, Bytes<24>{});
  set_response(vector, sres);
}

}  // namespace

Result<> check_serves(const Credentials& credentials, VectorType type) {
  if (credentials.algorithm == Algorithm::none) {
    return fail(Code::unsupported_vector_type, Cause::no_card,
                "this subscriber has no k, and so logs in only with its password");
  }
  if (!traits_of(credentials.algorithm).has_sqn && type != VectorType::gsm) {
    return fail(Code::unsupported_vector_type,
                "this card's algorithm is {}, which has no SQN and serves only the type gsm "
                "and Digest's 2GAKA",
                name_of(credentials.algorithm));
  }
  // c2 and the derivations take a RES of at most 128 bits.
  if (credentials.res_bytes > sizeof(Block) && type != VectorType::umts) {
    return fail(Code::unsupported_vector_type,
                "this card's res_bytes is {}, which serves only the type umts; {} needs at most 16",
                credentials.res_bytes, name_of(type));
  }
  return {};
}

Key derive_opc(const Credentials& credentials, const Key& op) {
  switch (credentials.algorithm) {
    case Algorithm::tuak:
      return Tuak::topc(credentials.k, op, credentials.keccak_iterations);
    case Algorithm::milenage:
    // The XOR algorithms use no OPc, but a file may give one, which is then kept as Milenage's.
    case Algorithm::xor_3g:
    case Algorithm::xor_2g: {
      const milenage::Key k = credentials.k.narrow();
      const milenage::Key narrow_op = op.narrow();
      milenage::Key opc;
      milenage::Kernel::fastest().opc({&k, 1}, {&narrow_op, 1}, {&opc, 1});
      return opc;
    }
    case Algorithm::none:
      break;
  }
  throw_unserved(credentials.algorithm);
}

Vector Aka::quintet(const Block& rand, const SqnAmf& sqn_amf) const {
  const auto make = [&](const Block& autn, ByteView res, const Block& ck, const Block& ik) {
    Vector vector{.rand = rand, .autn = autn};
    vector.keys.expose() = concat(ck, ik);
    set_response(vector, res.first(credentials_.res_bytes));
    return vector;
  };
  switch (credentials_.algorithm) {
    case Algorithm::milenage: {
      Block autn{};
      milenage::Res res{};
      Block ck{};
      Block ik{};
      kernel_.quintets(MilenageInputs(credentials_, rand, sqn_amf).batch,
                       {{&autn, 1}, {&res, 1}, {&ck, 1}, {&ik, 1}});
      return make(autn, res, ck, ik);
    }
    case Algorithm::tuak: {
      const Tuak f = tuak_of(credentials_);
      const Tuak::Outputs out = f.f2345(rand);
      return make(milenage::autn(sqn_amf, out.ak, slice<0, 8>(f.f1(rand, sqn_amf))), out.res,
                  slice<0, 16>(out.ck), slice<0, 16>(out.ik));
    }
    case Algorithm::xor_3g: {
      const Xor f(credentials_.k.narrow(), rand);
      return make(milenage::autn(sqn_amf, f.f5(), f.f1(sqn_amf)), f.f2(), f.f3(), f.f4());
    }
    case Algorithm::xor_2g:
    case Algorithm::none:
      break;
  }
  throw_unserved(credentials_.algorithm);
}

Vector Aka::vector(const VectorRequest& request, const Block& rand, Sqn sqn) const {
  if (credentials_.algorithm == Algorithm::xor_2g) {
    const Xor2g f(credentials_.k.narrow(), rand);
    Vector vector{.rand = rand};
    set_triplet(vector, f.a3(), f.a8());
    return vector;
  }
  Vector vector = quintet(rand, concat(to_bytes(sqn), amf_for(request, credentials_.amf)));
  Kdf kdf;
  convert(vector, request, kdf);
  kdf.finish();
  return vector;
}

Block Aka::autn(const Block& rand, Sqn sqn, Amf amf) const {
  return quintet(rand, concat(to_bytes(sqn), amf)).autn;
}

// AUTN starts with SQN xor AK, so computing it for SQN 0 gives AK itself. `open_auts` finds its AK
// in the same way.
std::optional<Sqn> Aka::open_autn(const Block& rand, const Block& autn) const {
  const Sqn sqn = to_sqn(slice<0, 6>(autn ^ this->autn(rand, 0, {})));
  const bool is_right = equal_in_constant_time(autn, this->autn(rand, sqn, slice<6, 2>(autn)));
  return is_right ? std::optional(sqn) : std::nullopt;
}

Auts Aka::auts(const Block& rand, Sqn sqn_ms, Amf amf) const {
  const SqnAmf sqn_amf = concat(to_bytes(sqn_ms), amf);
  const auto make = [&](const milenage::Ak& ak, const milenage::Mac& mac_s) {
    return concat(to_bytes(sqn_ms) ^ ak, mac_s);
  };
  switch (credentials_.algorithm) {
    case Algorithm::milenage: {
      const MilenageInputs inputs(credentials_, rand, sqn_amf);
      milenage::Ak ak{};
      milenage::Mac mac_s{};
      kernel_.f5_star(inputs.batch, {&ak, 1});
      kernel_.f1_star(inputs.batch, {&mac_s, 1});
      return make(ak, mac_s);
    }
    case Algorithm::tuak: {
      const Tuak f = tuak_of(credentials_);
      return make(f.f5_star(rand), slice<0, 8>(f.f1_star(rand, sqn_amf)));
    }
    case Algorithm::xor_3g: {
      const Xor f(credentials_.k.narrow(), rand);
      return make(f.f5(), f.f1(sqn_amf));
    }
    case Algorithm::xor_2g:
    case Algorithm::none:
      break;
  }
  throw_unserved(credentials_.algorithm);
}

std::optional<Sqn> Aka::open_auts(const Block& rand, const Auts& auts, Amf amf) const {
  const Sqn sqn_ms = to_sqn(slice<0, 6>(auts ^ this->auts(rand, 0)));
  const bool is_right = equal_in_constant_time(auts, this->auts(rand, sqn_ms, amf));
  return is_right ? std::optional(sqn_ms) : std::nullopt;
}

void convert(Vector& vector, const VectorRequest& request, Kdf& kdf) {
  Secret<32>& keys = vector.keys;
  const ByteView network = bytes_of(request.network.text());
  const Bytes<6> sqn_xor_ak = slice<0, 6>(vector.autn);
  switch (request.type) {
    case VectorType::umts:
      break;
    case VectorType::gsm:
      set_triplet(vector, milenage::c2(vector.res()),
                  milenage::c3(slice<0, 16>(keys.expose()), slice<16, 16>(keys.expose())));
      break;
    case VectorType::eps:
      kdf.set_key(keys);
      kdf.kasme(network, sqn_xor_ak, keys);
      break;
    case VectorType::eap_aka_prime:
      kdf.set_key(keys);
      kdf.ck_ik_prime(network, sqn_xor_ak, keys);
      break;
    case VectorType::five_g:
      kdf.set_key(keys);
      kdf.kausf(network, sqn_xor_ak, keys);
      kdf.xres_star(network, vector.rand, vector.res(), std::span(vector.response).first<16>());
      vector.response_bytes = 16;
      break;
  }
}

}  // namespace quintet::auc
