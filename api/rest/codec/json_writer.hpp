#pragma once

#include "auc/base/hex.hpp"
#include "auc/identity/imsi.hpp"

namespace quintet::rest {

/// Appends pieces of JSON to a string, for the paths that are too hot for a JSON library.
///
/// Each `write` checks the capacity once, for all of its pieces. It works the size out from the
/// pieces themselves, so no caller can make it overrun the buffer.
class JsonWriter {
 public:
  /// The first `size` bytes of a value, in hex. Writing the whole value and then stepping back is
  /// faster than writing a variable length.
  template <std::size_t N>
  struct HexPrefix {
    const Bytes<N>& bytes;
    std::size_t size;
  };

  /// A text that is copied in one move, for the same reason.
  struct ShortText {
    static constexpr ShortText of(std::string_view text) {
      ShortText padded{{}, text.size()};
      std::ranges::copy(text, padded.characters.begin());
      return padded;
    }

    std::array<char, 16> characters;
    std::size_t size;
  };

  /// `expected_size` is only a hint, which saves growing the string later.
  JsonWriter(std::string& out, std::size_t expected_size)
      : out_(out), at_(out.data() + out.size()), end_(at_) {
    grow(expected_size);
  }
  JsonWriter(const JsonWriter&) = delete;
  JsonWriter& operator=(const JsonWriter&) = delete;
  ~JsonWriter() { out_.resize(static_cast<std::size_t>(at_ - out_.data())); }

  /// Text is written as it is, and bytes are written in hex.
  [[gnu::always_inline]] void write(const auto&... pieces) {
    if (const std::size_t size = (max_size_of(pieces) + ...);
        size > static_cast<std::size_t>(end_ - at_)) [[unlikely]] {
      grow(size + out_.size() / 2);
    }
    // The compiler must assume that a write through char* changes the members, but not a local.
    char* at = at_;
    ((at = put(at, pieces)), ...);
    at_ = at;
  }

 private:
  static constexpr std::size_t max_size_of(char /*c*/) { return 1; }
  static constexpr std::size_t max_size_of(std::string_view text) { return text.size(); }
  static constexpr std::size_t max_size_of(const ShortText& text) { return text.characters.size(); }
  static constexpr std::size_t max_size_of(auc::Imsi /*imsi*/) { return auc::Imsi::write_bytes; }
  template <std::size_t N>
  static constexpr std::size_t max_size_of(const Bytes<N>& /*bytes*/) {
    return 2 * N;
  }
  template <std::size_t N>
  static constexpr std::size_t max_size_of(HexPrefix<N> /*prefix*/) {
    return 2 * N;
  }

  static char* put(char* at, char c) {
    *at = c;
    return at + 1;
  }
  static char* put(char* at, std::string_view text) { return std::ranges::copy(text, at).out; }
  static char* put(char* at, const ShortText& text) {
    std::memcpy(at, text.characters.data(), text.characters.size());
    return at + std::min(text.size, text.characters.size());
  }
  static char* put(char* at, auc::Imsi imsi) { return imsi.write(at); }
  template <std::size_t N>
  static char* put(char* at, const Bytes<N>& bytes) {
    return auc::write_hex(at, bytes);
  }
  template <std::size_t N>
  static char* put(char* at, HexPrefix<N> prefix) {
    auc::write_hex(at, prefix.bytes);
    return at + 2 * std::min(prefix.size, N);
  }

  void grow(std::size_t free_bytes) {
    const auto used = static_cast<std::size_t>(at_ - out_.data());
    out_.resize(used + free_bytes);
    at_ = out_.data() + used;
    end_ = at_ + free_bytes;
  }

  std::string& out_;
  char* at_;
  char* end_;
};

}  // namespace quintet::rest
