#include "auc/vectors/vector_maker.hpp"

#include "auc/aka/aka.hpp"
#include "auc/aka/kdf.hpp"

namespace quintet::auc {

void VectorMaker::add(const VectorRequest& request, const SqnReservation& reservation,
                      std::span<Vector> vectors) {
  const Credentials& credentials = reservation.credentials;
  const Amf amf = amf_for(request, credentials.amf);
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    const Sqn sqn = credentials.scheme.after(reservation.base, i + 1, reservation.ind);
    if (!credentials.is_standard_milenage()) {
      vectors[i] = Aka(credentials, kernel_).vector(request, vectors[i].rand, sqn);
      continue;
    }
    k_[used_] = credentials.k.narrow();
    opc_[used_] = credentials.opc.narrow();
    rand_[used_] = vectors[i].rand;
    sqn_amf_[used_] = concat(to_bytes(sqn), amf);
    vectors[i].response_bytes = credentials.res_bytes;
    targets_[used_] = {&request, &vectors[i]};
    if (++used_ == lanes) {
      finish();
    }
  }
}

void VectorMaker::finish() {
  const auto used = [&](auto& column) { return std::span(column).first(used_); };
  kernel_.quintets({used(k_), used(opc_), used(rand_), used(sqn_amf_)},
                   {used(autn_), used(res_), used(ck_), used(ik_)});
  Kdf kdf;
  for (std::size_t lane = 0; lane < used_; ++lane) {
    Vector& vector = *targets_[lane].vector;
    vector.autn = autn_[lane];
    vector.keys.expose() = concat(ck_[lane], ik_[lane]);
    std::ranges::copy(res_[lane], vector.response.begin());
    if (targets_[lane].request->type != VectorType::umts) {
      convert(vector, *targets_[lane].request, kdf);
    }
  }
  kdf.finish();
  used_ = 0;
}

}  // namespace quintet::auc
