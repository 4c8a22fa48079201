// Holds many requests for vectors as columns, together with what the store grants to each.
//
// Most requests differ only in their IMSIs, and are for a card with standard Milenage. Such a
// request is an IMSI and a Grant, and costs no constructor and no allocation. Any other outcome (an
// error, a resync, another algorithm) is kept aside, in a whole SqnReservation.
#pragma once

#include <vector>

#include "auc/aka/sqn_reservation.hpp"

namespace quintet::auc {

/// All that is needed to compute the vectors of a card with standard Milenage. It does not wipe
/// itself, so its owner must.
struct Grant {
  Block k;
  Block opc;
  Sqn base;  ///< The request gets the SEQs that follow this.
  Amf amf;
  std::uint8_t ind_bits;
  std::uint8_t res_bytes;

  /// The SQN of the request's vector number `n`, counted from 1.
  Sqn sqn(unsigned n, std::uint32_t ind) const { return SqnScheme{ind_bits}.after(base, n, ind); }
};

/// Each request succeeds or fails independently of the others.
class ReservationBatch {
 public:
  ReservationBatch() = default;
  ReservationBatch(const ReservationBatch&) = delete;
  ReservationBatch& operator=(const ReservationBatch&) = delete;
  ~ReservationBatch() { wipe_grants(); }

  void reserve(std::size_t size) { items_.reserve(size); }
  void add(VectorRequest request);
  /// Adds a request like `pattern` for each of the IMSIs.
  void add(const VectorRequest& pattern, std::span<const Imsi> imsis);
  /// Adds a request that its interface could not decode. It keeps its position in the batch.
  void add_refused(Imsi imsi, Error error);
  void refuse(std::size_t i, Error error) { set_aside(i).error = std::move(error); }
  /// Wipes the keys. It keeps its memory for the next use, unless that is for more requests than
  /// `worth_keeping`.
  void clear(std::size_t worth_keeping);

  std::size_t size() const { return items_.size(); }
  Imsi imsi(std::size_t i) const { return items_[i].imsi; }
  /// What request `i` asks for. Its neighbours may share that, so its own `imsi` is empty.
  const VectorRequest& pattern(std::size_t i) const { return patterns_[items_[i].pattern]; }
  VectorRequest request(std::size_t i) const;

  /// Call this after the last `add`, and before the batch goes to the store.
  void prepare(std::uint32_t ind);
  std::uint32_t ind() const { return ind_; }
  /// Call this once the store has served the batch. It applies `VectorRequest::follows_auth_5g`.
  void follow_auth_5g();

  // A store serves each request that has no error in one of these three ways.

  /// Returns the grant to fill in for an enabled card with standard Milenage and 5G-AKA, whose
  /// counter has `seq_left` SEQs to give. It returns null if the request needs `allocate_sqns`.
  [[gnu::always_inline]] Grant* try_grant(std::size_t i, std::uint64_t seq_left) {
    const VectorRequest& asked = pattern(i);
    if (asked.resync || asked.needs_long_res || !is_usual(i) || asked.seq_count() > seq_left)
        [[unlikely]] {
      return nullptr;
    }
    return &grants_[i];
  }
  /// Returns a reservation of the request, for `allocate_sqns`. It lasts until the next is made.
  SqnReservation& set_aside(std::size_t i);
  /// Does the same for all the requests, in their order.
  std::span<SqnReservation> set_all_aside();

  // These tell the outcomes.

  bool is_usual(std::size_t i) const { return items_[i].aside == none; }
  bool are_all_usual() const { return aside_.empty(); }
  /// Only a usual request has this.
  const Grant& grant(std::size_t i) const { return grants_[i]; }
  /// Only a request that is not usual has this.
  const SqnReservation& aside(std::size_t i) const { return aside_[items_[i].aside]; }
  /// Returns null if the request has not failed.
  const Error* error(std::size_t i) const {
    return is_usual(i) || !aside(i).error ? nullptr : &*aside(i).error;
  }
  /// Returns the outcome of any request. A usual one does not know its card's `delta`.
  SqnReservation reservation(std::size_t i) const;

 private:
  static constexpr std::uint32_t none = UINT32_MAX;

  // The numbers are places in `patterns_` and `aside_`.
  struct Item {
    Imsi imsi;
    std::uint32_t pattern;
    std::uint32_t aside;
  };

  std::uint32_t place_of(VectorRequest pattern);
  void describe(std::size_t i, SqnReservation& reservation) const;
  void wipe_grants();

  std::vector<Item> items_;
  std::vector<VectorRequest> patterns_;
  std::vector<Grant> grants_;
  std::vector<SqnReservation> aside_;
  std::uint32_t ind_ = 0;
};

}  // namespace quintet::auc
