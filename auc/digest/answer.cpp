#include "auc/digest/answer.hpp"

#include "auc/base/base64.hpp"

namespace quintet::auc::digest {
namespace {

constexpr std::size_t max_cnonce_bytes = 256;

}  // namespace

Result<Answer> Answer::parse(std::string_view header) {
  Answer answer;
  if (trim(header).empty()) {
    return answer;
  }
  return parse_credentials(header)
      .and_then([&](Parameters parameters) {
        const Parameters& p = answer.parameters_ = std::move(parameters);
        answer.statement_ = {p["username"], p["realm"], p["nonce"], p["uri"],
                             p["qop"],      p["nc"],    p["cnonce"]};
        answer.response_ = p["response"];
        return answer.read_auts();
      })
      .and_then([&] { return answer.read_proof(); })
      .map([&] { return std::move(answer); });
}

Result<> Answer::read_auts() {
  const std::string_view text = parameters_["auts"];
  if (text.empty()) {
    return {};
  }
  const std::optional<std::string> bytes = parse_base64(text);
  if (!bytes || bytes->size() != sizeof(*auts_)) {
    return invalid("auts must be 14 bytes in base64");
  }
  auts_ = first_bytes<14>(*bytes);
  return {};
}

Result<> Answer::read_proof() {
  const Statement& s = statement_;
  if (s.nonce.empty()) {
    return {};
  }
  if (const auto bytes = parse_base64(s.nonce); bytes && bytes->size() >= sizeof(Block)) {
    rand_ = first_bytes<16>(*bytes);
  }
  if (s.username.empty()) {
    return invalid("it has a nonce but no username");
  }
  // With auts the rest proves nothing, since its password is empty (RFC 3310 3.4).
  if (auts_ || (parameters_.find("response") != nullptr && response().empty())) {
    return {};
  }
  for (const char* name : {"realm", "uri", "response"}) {
    if (!parameters_.find(name)) {
      return invalid("it has a nonce but no {}", name);
    }
  }
  if (s.qop.empty()) {
    return {};
  }
  const std::optional<std::uint64_t> nc = parse_number("0x" + std::string(s.nc));
  if (s.nc.size() > 8 || nc.value_or(0) == 0) {
    return invalid("with qop, nc must be 8 hex digits, from 00000001 up");
  }
  if (s.cnonce.empty() || s.cnonce.size() > max_cnonce_bytes) {
    return invalid("with qop, cnonce must be 1 to {} bytes", max_cnonce_bytes);
  }
  nc_ = static_cast<std::uint32_t>(*nc);
  return {};
}

}  // namespace quintet::auc::digest
