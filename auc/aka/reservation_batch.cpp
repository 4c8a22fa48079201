#include "auc/aka/reservation_batch.hpp"

#include <utility>

namespace quintet::auc {

std::uint32_t ReservationBatch::place_of(VectorRequest pattern) {
  pattern.imsi = {};
  if (patterns_.empty() || patterns_.back() != pattern) {
    patterns_.push_back(std::move(pattern));
  }
  return static_cast<std::uint32_t>(patterns_.size() - 1);
}

void ReservationBatch::add(VectorRequest request) {
  const Imsi imsi = request.imsi;
  items_.push_back({imsi, place_of(std::move(request)), none});
}

void ReservationBatch::add(const VectorRequest& pattern, std::span<const Imsi> imsis) {
  if (imsis.empty()) {
    return;
  }
  const std::uint32_t place = place_of(pattern);
  items_.resize(size() + imsis.size());
  std::ranges::transform(imsis, items_.end() - std::ssize(imsis), [&](Imsi imsi) {
    return Item{imsi, place, none};
  });
}

void ReservationBatch::add_refused(Imsi imsi, Error error) {
  add({imsi});
  refuse(size() - 1, std::move(error));
}

VectorRequest ReservationBatch::request(std::size_t i) const {
  VectorRequest whole = pattern(i);
  whole.imsi = imsi(i);
  return whole;
}

void ReservationBatch::prepare(std::uint32_t ind) {
  ind_ = ind;
  wipe_grants();
  grants_.resize(size());
}

void ReservationBatch::follow_auth_5g() {
  for (std::size_t i = 0; !are_all_usual() && i < size(); ++i) {
    if (pattern(i).follows_auth_5g && !is_usual(i) &&
        aside(i).credentials.auth_5g == Auth5g::eap_aka_prime) {
      VectorRequest changed = pattern(i);
      changed.type = VectorType::eap_aka_prime;
      items_[i].pattern = place_of(std::move(changed));
    }
  }
}

void ReservationBatch::describe(std::size_t i, SqnReservation& reservation) const {
  const VectorRequest& asked = pattern(i);
  reservation.imsi = imsi(i);
  reservation.ind = ind_;
  reservation.seq_count = asked.seq_count();
  reservation.type = asked.type;
  reservation.needs_long_res = asked.needs_long_res;
  reservation.needs_short_res = asked.needs_short_res;
  reservation.sync_failure = asked.resync ? &*asked.resync : nullptr;
}

SqnReservation& ReservationBatch::set_aside(std::size_t i) {
  if (is_usual(i)) {
    items_[i].aside = static_cast<std::uint32_t>(aside_.size());
    aside_.emplace_back();
  }
  SqnReservation& reservation = aside_[items_[i].aside];
  describe(i, reservation);
  return reservation;
}

std::span<SqnReservation> ReservationBatch::set_all_aside() {
  std::vector<SqnReservation> earlier = std::exchange(aside_, std::vector<SqnReservation>(size()));
  for (std::uint32_t i = 0; i < size(); ++i) {
    if (const std::uint32_t place = std::exchange(items_[i].aside, i); place != none) {
      aside_[i] = std::move(earlier[place]);
    }
    describe(i, aside_[i]);
  }
  return aside_;
}

SqnReservation ReservationBatch::reservation(std::size_t i) const {
  if (!is_usual(i)) {
    return aside(i);
  }
  const Grant& granted = grant(i);
  SqnReservation whole{.base = granted.base};
  describe(i, whole);
  whole.credentials.k.set_narrow(granted.k);
  whole.credentials.opc.set_narrow(granted.opc);
  whole.credentials.scheme.ind_bits = granted.ind_bits;
  whole.credentials.amf = granted.amf;
  whole.credentials.res_bytes = granted.res_bytes;
  return whole;
}

void ReservationBatch::wipe_grants() {
  if (!grants_.empty()) {
    wipe(grants_.data(), grants_.size() * sizeof(Grant));
    grants_.clear();
  }
}

void ReservationBatch::clear(std::size_t worth_keeping) {
  wipe_grants();
  items_.clear();
  patterns_.clear();
  aside_.clear();
  if (items_.capacity() > worth_keeping) {
    items_.shrink_to_fit();
    patterns_.shrink_to_fit();
    grants_.shrink_to_fit();
    aside_.shrink_to_fit();
  }
}

}  // namespace quintet::auc
