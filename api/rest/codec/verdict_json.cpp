#include "api/rest/codec/verdict_json.hpp"

#include "api/rest/codec/json_writer.hpp"
#include "auc/base/text.hpp"

namespace quintet::rest {
namespace {

constexpr auc::CharClass is_plain([](char c) {
  return c != '"' && c != '\\' && !auc::is_control(c);
});

// Escapes a JSON string (RFC 8259 7). `text` is valid UTF-8, because any part of it that a user
// supplied arrived in JSON.
void write_escaped(JsonWriter& out, std::string_view text) {
  for (const char c : text) {
    if (is_plain(c)) {
      out.write(c);
    } else if (auc::is_control(c)) {
      out.write("\\u00", Bytes<1>{static_cast<std::uint8_t>(c)});
    } else {
      out.write('\\', c);
    }
  }
}

}  // namespace

void append_verdict(std::string& out, const auc::digest::Verdict& verdict) {
  constexpr std::size_t names_and_keys = 320;
  JsonWriter writer(out, names_and_keys + verdict.text.size() + verdict.username.size());
  writer.write(R"({"result":")", result_of(verdict.reason));
  if (verdict.reason == auc::digest::Reason::ok) {
    writer.write(R"(","imsi":")", verdict.imsi, R"(","username":")");
    write_escaped(writer, verdict.username);
    writer.write(R"(","authentication_info":")");
  } else {
    writer.write(R"(","reason":")", auc::name_of(verdict.reason),
                 is_challenge(verdict.reason) ? R"(","www_authenticate":")" : R"(","detail":")");
  }
  write_escaped(writer, verdict.text);
  for (const auc::digest::SessionKey& key : verdict.keys) {
    writer.write(&key == verdict.keys.data() ? R"(","keys":{")" : R"(",")", key.name, R"(":")",
                 key.hex);
  }
  writer.write(verdict.keys.empty() ? "\"}\n" : "\"}}\n");
}

}  // namespace quintet::rest
