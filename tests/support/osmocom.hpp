// Wraps libosmogsm, whose Milenage shares no code with ours.
#pragma once

#include "milenage/types.hpp"

namespace quintet::test {

struct MilenageOutputs {
  Block autn;
  milenage::Res res;
  Block ck;
  Block ik;
  milenage::Mac mac_s;
  milenage::Ak ak_star;
  milenage::Sres sres;
  milenage::Kc kc;

  bool operator==(const MilenageOutputs&) const = default;
};

MilenageOutputs osmocom_milenage(const milenage::Key& k, const milenage::Key& opc,
                                 const Block& rand, const milenage::SqnAmf& sqn_amf);
milenage::Key osmocom_opc(const milenage::Key& k, const milenage::Key& op);
Bytes<32> osmocom_kasme(const Block& ck, const Block& ik, const Bytes<3>& sn_id,
                        const Bytes<6>& sqn_xor_ak);

}  // namespace quintet::test
