#include "api/rest/verdict_json.hpp"

#include <utility>

#include "auc/hex.hpp"
#include "auc/text.hpp"

namespace quintet::rest {
namespace {

// RFC 8259 7. `value` is UTF-8, since all of a user's text in it came in as JSON.
void append_member(std::string& out, std::string_view name, std::string_view value) {
  out.append(out.ends_with('{') ? "\"" : ",\"").append(name).append("\":\"");
  const char* plain = value.data();
  for (const char& c : value) {
    if (c == '"' || c == '\\') {
      out.append(std::exchange(plain, &c), &c) += '\\';
    } else if (auc::is_control(c)) {
      out.append(std::exchange(plain, &c + 1), &c) += fmt::format("\\u{:04x}", int{c});
    }
  }
  out.append(plain, value.data() + value.size()) += '"';
}

}  // namespace

void append_verdict(std::string& out, const auc::digest::Verdict& verdict) {
  out += '{';
  append_member(out, "result", result_of(verdict.reason));
  if (verdict.reason == auc::digest::Reason::ok) {
    append_member(out, "imsi", verdict.imsi.text());
    append_member(out, "username", verdict.username);
    append_member(out, "authentication_info", verdict.text);
  } else {
    append_member(out, "reason", auc::name_of(verdict.reason));
    append_member(out, is_challenge(verdict.reason) ? "www_authenticate" : "detail", verdict.text);
  }
  if (!verdict.keys.empty()) {
    out += R"(,"keys":{)";
    for (const auc::digest::SessionKey& key : verdict.keys) {
      append_member(out, key.name, auc::to_hex(auc::bytes_of(key.bytes)));
    }
    out += '}';
  }
  out += "}\n";
}

}  // namespace quintet::rest
