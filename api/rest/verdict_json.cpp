#include "api/rest/verdict_json.hpp"

#include "api/rest/pen.hpp"
#include "auc/text.hpp"

namespace quintet::rest {
namespace {

constexpr auc::CharClass is_plain([](char c) {
  return c != '"' && c != '\\' && !auc::is_control(c);
});

// RFC 8259 7. `text` is UTF-8, since all of a user's words in it came in as JSON.
void write_escaped(Pen& out, std::string_view text) {
  for (const char c : text) {
    if (is_plain(c)) {
      out << c;
    } else if (auc::is_control(c)) {
      out << "\\u00" << Bytes<1>{static_cast<std::uint8_t>(c)};
    } else {
      out << '\\' << c;
    }
  }
}

}  // namespace

void append_verdict(std::string& out, const auc::digest::Verdict& verdict) {
  constexpr std::size_t names_and_keys = 320;
  constexpr std::size_t longest_escape = 6;
  Pen pen(out, names_and_keys + longest_escape * (verdict.text.size() + verdict.username.size()));
  pen << R"({"result":")" << result_of(verdict.reason);
  if (verdict.reason == auc::digest::Reason::ok) {
    pen << R"(","imsi":")" << verdict.imsi.text() << R"(","username":")";
    write_escaped(pen, verdict.username);
    pen << R"(","authentication_info":")";
  } else {
    pen << R"(","reason":")" << auc::name_of(verdict.reason)
        << (is_challenge(verdict.reason) ? R"(","www_authenticate":")" : R"(","detail":")");
  }
  write_escaped(pen, verdict.text);
  for (const auc::digest::SessionKey& key : verdict.keys) {
    pen << (&key == verdict.keys.data() ? R"(","keys":{")" : R"(",")") << key.name << R"(":")"
        << key.hex;
  }
  pen << (verdict.keys.empty() ? "\"}\n" : "\"}}\n");
}

}  // namespace quintet::rest
