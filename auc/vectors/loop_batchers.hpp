#pragma once

#include <map>
#include <mutex>

#include "auc/vectors/batcher.hpp"

namespace quintet::auc {

/// One Batcher for each event loop, which all of that loop's HTTP connections share. Thread-safe.
class LoopBatchers {
 public:
  explicit LoopBatchers(VectorService& service) : service_(service) {}

  Batcher& of(Executor& loop) {
    const std::lock_guard lock(mutex_);
    return batchers_.try_emplace(&loop, service_, Batcher::Serves::many_clients).first->second;
  }

 private:
  VectorService& service_;
  std::mutex mutex_;
  std::map<Executor*, Batcher> batchers_;
};

}  // namespace quintet::auc
