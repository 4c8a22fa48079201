#include "storage/common/retired_counters.hpp"

#include "auc/base/text.hpp"
#include "auc/crypto/sha256.hpp"

namespace quintet::storage {

RetiredCounters::Fingerprint RetiredCounters::fingerprint_of(
    const auc::Subscriber& subscriber) const {
  return slice<0, sizeof(Fingerprint)>(auc::Sha256()
                                           .update(key_.expose())
                                           .update(auc::bytes_of(subscriber.imsi.text() + ':'))
                                           .update(subscriber.credentials.k.expose())
                                           .finish());
}

void RetiredCounters::on_put(const auc::Subscriber* old, auc::Subscriber& next, auc::Force force) {
  auc::Sqn highest_used = 0;
  if (old != nullptr && is_same_card(*old, next)) {
    highest_used = old->sqn;
  } else {
    highest_used = may_have_any() ? take(fingerprint_of(next)) : 0;
    if (old != nullptr) {
      on_remove(*old);
    }
  }
  next.sqn = auc::counter_after_change(next.sqn, highest_used, force);
}

void RetiredCounters::on_remove(const auc::Subscriber& old) {
  if (old.sqn > 0) {
    add({fingerprint_of(old), old.sqn, old.credentials.scheme.ind_bits});
  }
}

}  // namespace quintet::storage
