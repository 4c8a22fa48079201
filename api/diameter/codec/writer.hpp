#pragma once

#include "api/diameter/codec/header.hpp"
#include "auc/base/text.hpp"

namespace quintet::diameter {

/// Appends messages and AVPs (RFC 6733 4) to a buffer. Each `body` argument is a function that
/// writes the contents of the message or group.
class Writer {
 public:
  explicit Writer(std::string& out) : out_(out) {}

  void message(const Header& header, auto body) {
    const std::size_t start = out_.size();
    append(Header::version << 24);
    append(header.flags << 24 | header.command);
    append(header.application);
    append(header.hop_by_hop);
    append(header.end_to_end);
    body();
    wire::write_number(&out_[start + 1], out_.size() - start, 3);
  }

  Writer& group(const Avp& avp, auto body) {
    const std::size_t start = out_.size();
    append(avp.code);
    append((avp.vendor != ietf ? 0x8000'0000 : 0) | (avp.is_mandatory ? 0x4000'0000 : 0));
    if (avp.vendor != ietf) {
      append(avp.vendor);
    }
    body();
    wire::write_number(&out_[start + 5], out_.size() - start, 3);
    return pad(out_.size() - start);
  }

  Writer& text(const Avp& avp, std::string_view value) {
    return group(avp, [&] { out_ += value; });
  }
  Writer& bytes(const Avp& avp, ByteView value) { return text(avp, auc::text_of(value)); }
  Writer& number(const Avp& avp, auto value) {
    return group(avp, [&] { append(static_cast<std::uint32_t>(value)); });
  }
  /// Writes an IPv4 address of 4 bytes, or an IPv6 address of 16.
  Writer& address(const Avp& avp, ByteView value) {
    return group(avp, [&] {
      wire::append_number(out_, value.size() == 4 ? 1 : 2, 2);
      out_ += auc::text_of(value);
    });
  }
  /// Appends an AVP that is already encoded, and pads it.
  Writer& copy(std::string_view avp) {
    out_ += avp;
    return pad(avp.size());
  }

 private:
  void append(std::uint32_t word) { wire::append_number(out_, word, 4); }
  Writer& pad(std::size_t size) {
    out_.append(-size % 4, '\0');
    return *this;
  }

  std::string& out_;
};

}  // namespace quintet::diameter
