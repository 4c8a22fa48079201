#include "api/sip/response.hpp"

#include "auc/base/text.hpp"

namespace quintet::sip {

std::optional<http::Answer> parse_response(std::string_view text) {
  constexpr std::string_view version = "SIP/2.0 ";
  const std::size_t head_end = text.find("\r\n\r\n");
  if (!text.starts_with(version) || head_end == std::string::npos ||
      !auc::is_digits(text.substr(version.size(), 3), 3, 3)) {
    return std::nullopt;
  }
  http::Answer answer{
      .status = static_cast<unsigned>(*auc::parse_number(text.substr(version.size(), 3))),
      .body = std::string(text.substr(head_end + 4))};
  std::string head(text.substr(0, head_end));
  for (const char* fold : {"\r\n ", "\r\n\t"}) {
    for (std::size_t at = 0; (at = head.find(fold, at)) != std::string::npos;) {
      head.erase(at, 2);
    }
  }
  for (const std::string& line : auc::split(head, '\n')) {
    if (const std::size_t colon = line.find(':'); colon != std::string::npos) {
      answer.headers.emplace_back(auc::trim(line.substr(0, colon)),
                                  auc::trim(line.substr(colon + 1)));
    }
  }
  return answer;
}

}  // namespace quintet::sip
