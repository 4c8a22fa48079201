#pragma once

#include <string>

#include "auc/hex.hpp"
#include "auc/imsi.hpp"

namespace quintet::rest {

/// Appends at most `bound` bytes to a string, without a check for each piece. For hot paths.
class Pen {
 public:
  Pen(std::string& out, std::size_t bound) : out_(out) {
    out.resize(out.size() + bound);
    at_ = out.data() + out.size() - bound;
  }
  Pen(const Pen&) = delete;
  Pen& operator=(const Pen&) = delete;
  ~Pen() { out_.resize(static_cast<std::size_t>(at_ - out_.data())); }

  Pen& operator<<(char c) {
    *at_++ = c;
    return *this;
  }
  Pen& operator<<(std::string_view text) {
    at_ = std::copy(text.begin(), text.end(), at_);
    return *this;
  }
  Pen& operator<<(auc::Imsi imsi) {
    at_ = imsi.write(at_);
    return *this;
  }
  /// In hex.
  template <std::size_t N>
  Pen& operator<<(const Bytes<N>& bytes) {
    at_ = auc::write_hex(at_, bytes);
    return *this;
  }
  void take_back(std::size_t size) { at_ -= size; }

 private:
  std::string& out_;
  char* at_;
};

}  // namespace quintet::rest
