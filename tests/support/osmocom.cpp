#include "support/osmocom.hpp"

// The library exports these, but installs no header for the first five.
extern "C" {
using In = const std::uint8_t*;
using Out = std::uint8_t*;
void milenage_generate(In opc, In amf, In k, In sqn, In rand, Out autn, Out ik, Out ck, Out res,
                       std::size_t* res_size);
int milenage_f1(In opc, In k, In rand, In sqn, In amf, Out mac_a, Out mac_s);
int milenage_f2345(In opc, In k, In rand, Out res, Out ck, Out ik, Out ak, Out ak_star);
int gsm_milenage(In opc, In k, In rand, Out sres, Out kc);
int milenage_opc_gen(Out opc, In k, In op);
void osmo_kdf_kasme(In ck, In ik, In sn_id, In sqn, In ak, Out kasme);
}

namespace quintet::test {

MilenageOutputs osmocom_milenage(const milenage::Key& k, const milenage::Key& opc,
                                 const Block& rand, const milenage::SqnAmf& sqn_amf) {
  const In key = k.expose().data();
  const In variant = opc.expose().data();
  const In sqn = sqn_amf.data();
  const In amf = &sqn_amf[6];
  MilenageOutputs out{};
  std::size_t res_size = out.res.size();
  milenage_generate(variant, amf, key, sqn, rand.data(), out.autn.data(), out.ik.data(),
                    out.ck.data(), out.res.data(), &res_size);
  milenage_f1(variant, key, rand.data(), sqn, amf, nullptr, out.mac_s.data());
  milenage_f2345(variant, key, rand.data(), nullptr, nullptr, nullptr, nullptr, out.ak_star.data());
  gsm_milenage(variant, key, rand.data(), out.sres.data(), out.kc.data());
  return out;
}

milenage::Key osmocom_opc(const milenage::Key& k, const milenage::Key& op) {
  milenage::Key opc;
  milenage_opc_gen(opc.expose().data(), k.expose().data(), op.expose().data());
  return opc;
}

Bytes<32> osmocom_kasme(const Block& ck, const Block& ik, const Bytes<3>& sn_id,
                        const Bytes<6>& sqn_xor_ak) {
  const Bytes<6> zero{};
  Bytes<32> kasme{};
  osmo_kdf_kasme(ck.data(), ik.data(), sn_id.data(), sqn_xor_ak.data(), zero.data(), kasme.data());
  return kasme;
}

}  // namespace quintet::test
