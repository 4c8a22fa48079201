// GSUP, Osmocom's protocol between an MSC or SGSN and its HLR, and the IPA frames that carry it.
#pragma once

#include <optional>

#include "api/wire/wire.hpp"
#include "auc/base/error.hpp"
#include "auc/base/text.hpp"

namespace quintet::gsup {

/// A frame is its payload's length in two bytes, its stream, and the payload.
namespace ipa {
constexpr std::size_t header_size = 3;
enum class Stream : std::uint8_t { osmocom = 0xee, control = 0xfe };
/// A payload starts with `gsup_extension` on the osmocom stream, and with a Control on the control
/// stream.
constexpr char gsup_extension = 0x05;
enum class Control : std::uint8_t { ping = 0, pong = 1, id_get = 4, id_resp = 5, id_ack = 6 };
enum class IdTag : std::uint8_t { serial_number = 0, unit_name = 1, unit_id = 8 };
}  // namespace ipa

/// The message types of the requests. The type of an error is its request's plus one, and that of a
/// result is its request's plus two.
enum class Type : std::uint8_t {
  update_location = 0x04,
  send_auth_info = 0x08,
  purge_ms = 0x0c,
  insert_data = 0x10,
  location_cancel = 0x1c,
  process_ss = 0x20,
  check_imei = 0x30,
  routing_error = 0x4c,  ///< It has only the form of a result.
};
enum class Kind : std::uint8_t { request, error, result, report };

enum class Tag : std::uint8_t {
  imsi = 0x01,
  cause = 0x02,
  auth_tuple = 0x03,
  pdp_info_complete = 0x04,
  pdp_info = 0x05,
  cancel_type = 0x06,
  msisdn = 0x08,
  message_class = 0x0a,
  pdp_context_id = 0x10,
  apn = 0x12,
  rand = 0x20,
  sres = 0x21,
  kc = 0x22,
  ik = 0x23,
  ck = 0x24,
  autn = 0x25,
  auts = 0x26,
  res = 0x27,
  cn_domain = 0x28,
  current_rat_type = 0x2a,
  session_id = 0x30,
  session_state = 0x31,
  ss_info = 0x35,
  sm_rp_mr = 0x40,
  sm_rp_cause = 0x44,
  imei = 0x50,
  imei_result = 0x51,
  num_vectors = 0x52,
  source_name = 0x60,
  destination_name = 0x61,
};

enum class Domain : std::uint8_t { packet = 1, circuit = 2 };

enum class SessionState : std::uint8_t { begin = 1, proceed, end };

/// The GMM causes of TS 24.008 10.5.5.14.
enum class Cause : std::uint8_t {
  gprs_not_allowed = 7,
  plmn_not_allowed = 11,
  network_failure = 17,
  congestion = 22,
  invalid_mandatory_information = 96,
  not_implemented = 97,
};

/// Each element has a tag, a length and a value. This calls `visit` with each one's tag and value.
void for_each_element(std::string_view elements, auto visit) {
  while (elements.size() >= 2) {
    const std::string_view value = elements.substr(2, static_cast<std::uint8_t>(elements[1]));
    visit(static_cast<Tag>(elements.front()), value);
    elements.remove_prefix(2 + value.size());
  }
}

/// A received message. It is a type byte, and then elements.
class Message {
 public:
  /// `bytes` must not be empty.
  explicit Message(std::string_view bytes) : bytes_(bytes) {}

  Type type() const { return static_cast<Type>(bytes_.front() & ~3); }
  Kind kind() const { return static_cast<Kind>(bytes_.front() & 3); }
  const std::string& bytes() const { return bytes_; }

  bool is_whole() const {
    std::size_t at = 1;
    while (at + 1 < bytes_.size()) {
      at += 2 + byte(at + 1);
    }
    return at == bytes_.size();
  }

  std::optional<std::string_view> find(Tag tag) const {
    for (std::size_t at = 1; at + 1 < bytes_.size(); at += 2 + byte(at + 1)) {
      if (static_cast<Tag>(byte(at)) == tag) {
        return std::string_view(bytes_).substr(at + 2, byte(at + 1));
      }
    }
    return std::nullopt;
  }

  /// Returns 0 if the element is absent.
  std::uint32_t number(Tag tag) const { return wire::number_in(find(tag).value_or("")); }

 private:
  std::uint8_t byte(std::size_t at) const { return bytes_[at]; }

  std::string bytes_;
};

/// Appends frames and elements to a buffer. Each `body` argument is a function that writes the
/// contents of the message or group.
class Writer {
 public:
  explicit Writer(std::string& out) : out_(out) {}

  void control(ipa::Control type, std::string_view rest = {}) {
    frame(ipa::Stream::control, [&] { put(type) += rest; });
  }
  void message(Type type, Kind kind, auto body) {
    frame(ipa::Stream::osmocom, [&] {
      put(ipa::gsup_extension);
      put(static_cast<int>(type) | static_cast<int>(kind));
      body();
    });
  }

  void copy(const Message& message) {
    frame(ipa::Stream::osmocom, [&] { put(ipa::gsup_extension) += message.bytes(); });
  }

  Writer& group(Tag tag, auto body) {
    const std::size_t start = (put(tag) += '\0').size();
    body();
    out_[start - 1] = static_cast<char>(out_.size() - start);
    return *this;
  }
  Writer& text(Tag tag, std::string_view value) {
    return group(tag, [&] { out_ += value; });
  }
  Writer& bytes(Tag tag, ByteView value) { return text(tag, auc::text_of(value)); }
  /// An element of a fixed size takes only one append, and an answer has dozens of these.
  template <std::size_t N>
  Writer& bytes(Tag tag, const Bytes<N>& value) {
    out_ += auc::text_of(concat(Bytes<2>{static_cast<std::uint8_t>(tag), N}, value));
    return *this;
  }
  Writer& number(Tag tag, auto value) {
    return group(tag, [&] { put(value); });
  }

 private:
  std::string& put(auto byte) { return out_ += static_cast<char>(byte); }

  void frame(ipa::Stream stream, auto body) {
    out_.append(2, '\0');
    const std::size_t start = put(stream).size();
    body();
    wire::write_number(&out_[start - ipa::header_size], out_.size() - start, 2);
  }

  std::string& out_;
};

}  // namespace quintet::gsup
