#pragma once

#include <atomic>
#include <memory>

namespace quintet::auc {

/// A bound on what the requests in progress may hold together, such as bytes. Thread-safe.
class Budget {
 public:
  /// A part of the budget. It is given back when its last copy is destroyed, and it may outlive the
  /// Budget.
  using Share = std::shared_ptr<void>;

  explicit Budget(std::size_t size) : size_(size) {}

  std::size_t size() const { return size_; }

  /// Takes `amount` from the budget. Returns null if less than that is free.
  Share take(std::size_t amount) {
    std::size_t taken = *taken_;
    do {
      if (taken + amount > size_) {
        return nullptr;
      }
    } while (!taken_->compare_exchange_weak(taken, taken + amount));
    return share_of(amount);
  }

  /// Takes `amount` even if less than that is free, for something that exists already.
  Share overdraw(std::size_t amount) {
    *taken_ += amount;
    return share_of(amount);
  }

  bool is_overdrawn() const { return *taken_ > size_; }

 private:
  Share share_of(std::size_t amount) const {
    return {taken_.get(), [taken = taken_, amount](void* /*same*/) { *taken -= amount; }};
  }

  std::size_t size_;
  std::shared_ptr<std::atomic<std::size_t>> taken_ = std::make_shared<std::atomic<std::size_t>>();
};

}  // namespace quintet::auc
