#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <unordered_map>

namespace quintet::auc {

/// Says on whose behalf a piece of work is done.
using ClientId = std::uint32_t;
/// The server's own work, which no client has asked for.
constexpr ClientId the_server = 0;

/// A queue that takes a job from each client in rotation. One client's jobs stay in order, and
/// however many it has, another client waits for only one of them. It is not thread-safe.
template <class Job>
class FairQueue {
 public:
  bool empty() const { return rotation_.empty(); }

  std::size_t size_of(ClientId client) const {
    const auto found = jobs_.find(client);
    return found == jobs_.end() ? 0 : found->second.size();
  }

  void push(ClientId client, Job job) {
    std::deque<Job>& own = jobs_[client];
    if (own.empty()) {
      rotation_.push_back(client);
    }
    own.push_back(std::move(job));
  }

  /// The job that `pop` would return. The queue must not be empty.
  const Job& front() const { return jobs_.at(rotation_.front()).front(); }

  ClientId front_client() const { return rotation_.front(); }

  /// Brings the first client that may go to the front. Returns false if no client may.
  bool skip_to(auto may_go) {
    const auto first = std::ranges::find_if(rotation_, may_go);
    if (first == rotation_.end()) {
      return false;
    }
    std::rotate(rotation_.begin(), first, first + 1);
    return true;
  }

  Job pop() {
    const auto own = jobs_.find(rotation_.front());
    Job job = std::move(own->second.front());
    own->second.pop_front();
    rotation_.pop_front();
    if (own->second.empty()) {
      jobs_.erase(own);
    } else {
      rotation_.push_back(own->first);
    }
    return job;
  }

 private:
  std::unordered_map<ClientId, std::deque<Job>> jobs_;
  std::deque<ClientId> rotation_;
};

}  // namespace quintet::auc
