#include "auc/vectors/vector_maker.hpp"

#include "auc/aka/kdf.hpp"

namespace quintet::auc {

void VectorMaker::add(const VectorRequest& request, const SqnReservation& reservation,
                      std::span<Vector> vectors) {
  const Credentials& credentials = reservation.credentials;
  if (credentials.is_standard_milenage()) {
    Grant grant{credentials.k.narrow().expose(),
                credentials.opc.narrow().expose(),
                reservation.base,
                credentials.amf,
                credentials.scheme.ind_bits,
                credentials.res_bytes};
    add(request, grant, reservation.ind, vectors);
    return wipe(&grant, sizeof grant);
  }
  const Aka aka(credentials, kernel_);
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    const Sqn sqn = credentials.scheme.after(reservation.base, i + 1, reservation.ind);
    vectors[i] = aka.vector(request, vectors[i].rand, sqn);
  }
}

void VectorMaker::finish() {
  const auto used = [&](auto& column) { return std::span(column).first(used_); };
  kernel_.quintets({used(k_), used(opc_), used(rand_), used(sqn_amf_)},
                   {used(autn_), used(res_), used(ck_), used(ik_)});
  Kdf kdf;
  for (std::size_t lane = 0, count = used_; lane < count; ++lane) {
    const auto [request, vector] = targets_[lane];
    vector->autn = autn_[lane];
    std::memcpy(vector->keys.expose().data(), &ck_[lane], sizeof(Block));
    std::memcpy(&vector->keys.expose()[sizeof(Block)], &ik_[lane], sizeof(Block));
    std::memcpy(vector->response.data(), &res_[lane], sizeof(milenage::Res));
    if (request->type != VectorType::umts) {
      convert(*vector, *request, kdf);
    }
  }
  kdf.finish();
  used_ = 0;
}

}  // namespace quintet::auc
