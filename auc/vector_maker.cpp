#include "auc/vector_maker.hpp"

#include "auc/kdf.hpp"
#include "auc/text.hpp"
#include "milenage/gsm.hpp"

namespace quintet::auc {
namespace {

// Phones refuse an LTE, EAP-AKA' or 5G vector without the separation bit (TS 33.102 annex H).
Amf amf_for(VectorType type, Amf stored) {
  if (type != VectorType::umts) {
    stored[0] |= 0x80;
  }
  return stored;
}

void set_response(Vector& vector, ByteView response) {
  vector.response = {};
  std::ranges::copy(response, vector.response.begin());
  vector.response_bytes = static_cast<std::uint8_t>(response.size());
}

}  // namespace

void VectorMaker::add(const VectorRequest& request, const Claim& claim, std::span<Vector> vectors) {
  const Credentials& credentials = claim.credentials;
  // One call of the kernel takes one set of constants.
  if (credentials.constants.get() != constants_) {
    finish();
    constants_ = credentials.constants.get();
  }
  const Amf amf = amf_for(request.type, credentials.amf);
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    k_[used_] = credentials.k;
    opc_[used_] = credentials.opc;
    rand_[used_] = vectors[i].rand;
    sqn_amf_[used_] = concat(to_bytes(credentials.scheme.after(claim.base, i + 1, claim.ind)), amf);
    orders_[used_] = {&request, &vectors[i], credentials.res_bytes};
    if (++used_ == lanes) {
      finish();
    }
  }
}

void VectorMaker::finish() {
  const auto used = [&](auto& column) { return std::span(column).first(used_); };
  kernel_.quintets({used(k_), used(opc_), used(rand_), used(sqn_amf_), constants_},
                   {used(autn_), used(res_), used(ck_), used(ik_)});
  for (std::size_t lane = 0; lane < used_; ++lane) {
    derive(lane);
  }
  used_ = 0;
}

// Turns a lane's quintet into the type of vector that was ordered.
void VectorMaker::derive(std::size_t lane) {
  const Order& order = orders_[lane];
  Vector& vector = *order.vector;
  const Block& ck = ck_[lane];
  const Block& ik = ik_[lane];
  const ByteView xres = ByteView(res_[lane]).first(order.res_bytes);
  const ByteView network = bytes_of(order.request->network);
  const Bytes<6> sqn_xor_ak = slice<0, 6>(autn_[lane]);
  Bytes<32>& keys = vector.keys.expose();

  vector.autn = autn_[lane];
  set_response(vector, xres);
  switch (order.request->type) {
    case VectorType::umts:
      keys = concat(ck, ik);
      break;
    case VectorType::gsm:
      vector.autn = {};  // its SQN was never claimed
      keys = concat(milenage::c3(ck, ik), Bytes<24>{});
      set_response(vector, milenage::c2(xres));
      break;
    case VectorType::eps:
      keys = Kdf(ck, ik).kasme(network, sqn_xor_ak);
      break;
    case VectorType::eap_aka_prime:
      keys = Kdf(ck, ik).ck_ik_prime(network, sqn_xor_ak);
      break;
    case VectorType::five_g: {
      const Kdf kdf(ck, ik);
      keys = kdf.kausf(network, sqn_xor_ak);
      set_response(vector, kdf.xres_star(network, vector.rand, xres));
      break;
    }
  }
}

Vector recompute(const Credentials& credentials, VectorType type, const Block& rand,
                 milenage::Kernel kernel) {
  const VectorRequest request{.type = type};
  const Claim claim{.credentials = credentials};
  Vector vector{rand};
  VectorMaker maker(kernel);
  maker.add(request, claim, {&vector, 1});
  maker.finish();
  vector.autn = {};
  return vector;
}

}  // namespace quintet::auc
