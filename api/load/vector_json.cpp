#include "api/load/vector_json.hpp"

#include "auc/base/hex.hpp"

namespace quintet::load {

std::string_view text_in(const Json& json) {
  std::string_view text;
  return json.get(text) == simdjson::SUCCESS ? text : "";
}

bool read_vector(const Json& json, auc::Vector& vector) {
  simdjson::dom::object fields;
  if (json.get(fields) != simdjson::SUCCESS) {
    return false;
  }
  const std::span<std::uint8_t> keys = vector.keys.expose();
  for (const auto [name, value] : fields) {
    const std::string_view hex = text_in(simdjson::dom::element(value));
    const std::size_t size = std::min(hex.size() / 2, keys.size());
    std::span<std::uint8_t> to;
    if (name == "rand" || name == "autn") {
      to = name == "rand" ? vector.rand : vector.autn;
    } else if (name == "xres" || name == "xres_star" || name == "xresStar" || name == "sres") {
      to = std::span(vector.response).first(size);
      vector.response_bytes = static_cast<std::uint8_t>(size);
    } else if (name == "ik" || name == "ik_prime" || name == "ikPrime") {
      to = keys.last(size);
    } else if (name == "ck" || name == "ck_prime" || name == "ckPrime" || name == "kc" ||
               name == "kasme" || name == "kausf") {
      to = keys.first(size);
    }
    if (!to.empty() && !auc::parse_hex(hex, to)) {
      return false;
    }
  }
  return true;
}

}  // namespace quintet::load
