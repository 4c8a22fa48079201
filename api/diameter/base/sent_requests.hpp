#pragma once

#include <deque>
#include <functional>

#include "api/diameter/codec/header.hpp"
#include "api/diameter/codec/reader.hpp"

namespace quintet::diameter {

/// Our own requests on one connection that await their answers (RFC 6733 6.2.1).
class SentRequests {
 public:
  /// A peer need never answer, so past this many the oldest request is forgotten.
  static constexpr std::size_t max_waiting = 32'768;

  using OnAnswer = std::function<void(const Reader& avps)>;

  void add(const Header& request, OnAnswer on_answer) {
    if (waiting_.size() == max_waiting) {
      waiting_.pop_front();
    }
    waiting_.emplace_back(request, std::move(on_answer));
  }

  /// Removes the request that `answer` belongs to, and returns its callback. The callback is empty
  /// if there is no such request.
  OnAnswer take(const Header& answer) {
    const auto found = std::find_if(waiting_.begin(), waiting_.end(), [&](const auto& each) {
      return each.first.hop_by_hop == answer.hop_by_hop && each.first.command == answer.command;
    });
    if (found == waiting_.end()) {
      return {};
    }
    OnAnswer on_answer = std::move(found->second);
    waiting_.erase(found);
    return on_answer;
  }

 private:
  std::deque<std::pair<Header, OnAnswer>> waiting_;  // The oldest comes first.
};

}  // namespace quintet::diameter
