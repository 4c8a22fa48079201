#include "storage/sim_files/unicode.hpp"

#include <memory>

#include <iconv.h>
#include <simdjson.h>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"

namespace quintet::sims {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";

// Detects UTF-16 and UTF-32. Returns an empty string for an encoding that is compatible with ASCII.
std::string_view wide_encoding(std::string_view file) {
  for (const auto& [mark, name] : {std::pair{"\xff\xfe\0\0"sv, "UTF-32LE"},
                                   {"\0\0\xfe\xff"sv, "UTF-32BE"},
                                   {"\xff\xfe"sv, "UTF-16LE"},
                                   {"\xfe\xff"sv, "UTF-16BE"}}) {
    if (file.starts_with(mark)) {
      return name;
    }
  }
  // UTF-16 without a byte-order mark is mostly ASCII here, so every other byte is zero.
  const std::string_view start = file.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) {
    zeros.at(i % 2) += start[i] == '\0' ? 1 : 0;
  }
  if (std::max(zeros[0], zeros[1]) <= start.size() / 4 + std::min(zeros[0], zeros[1])) {
    return "";
  }
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

std::string convert(std::string& file, const std::string& encoding) {
  // A name with a slash is refused, because iconv reads what follows as options, such as one that
  // drops invalid input.
  iconv_t opened =
      iconv_open("UTF-8", encoding.find('/') == std::string::npos ? encoding.c_str() : "?");
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    refuse("--encoding {} is unknown; `iconv -l` lists the names", auc::quote(encoding));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);

  std::string text;
  text.reserve(file.size() + file.size() / 8);
  std::array<char, 1 << 16> buffer{};
  char* in = file.data();
  for (std::size_t left = file.size(); left > 0;) {
    char* out = buffer.data();
    std::size_t space_left = buffer.size();
    const bool is_stuck =
        iconv(opened, &in, &left, &out, &space_left) == SIZE_MAX && errno != E2BIG;
    text.append(buffer.data(), out);
    if (is_stuck) {
      refuse("line {} is not valid {}; save the file as UTF-8, or name its --encoding",
             std::ranges::count(text, '\n') + 1, encoding);
    }
  }
  return text;
}

}  // namespace

void remove_byte_order_mark(std::string& file) {
  if (file.starts_with(byte_order_mark)) {
    file.erase(0, byte_order_mark.size());
  }
}

void make_utf8(std::string& file, const std::string& encoding, ReadSummary& reading) {
  const std::string named = encoding.empty() ? std::string(wide_encoding(file)) : encoding;
  if (!named.empty()) {
    file = convert(file, named);
  }
  if (file.find('\0') != std::string::npos) {
    refuse("the file has zero bytes, so it is damaged, or is not text, .xlsx, BSON or hlr.db");
  }
  remove_byte_order_mark(file);
  if (!is_utf8(file)) {
    file = convert(file, "Windows-1252");
    reading.is_encoding_guessed = true;
    reading.note("the text is not UTF-8, and was read as Windows-1252; --encoding names another");
  }
  if (file.ends_with('\x1a')) {  // DOS ended text files with Ctrl-Z.
    file.pop_back();
  }
}

bool is_utf8(std::string_view text) {
  return simdjson::validate_utf8(text);
}

bool looks_garbled(std::string_view text) {
  std::size_t run = 0;  // The number of consecutive non-ASCII characters.
  for (std::size_t i = 0; i < text.size(); ++i) {
    if ((text[i] & 0xc0) != 0x80) {
      run = (text[i] & 0x80) != 0 ? run + 1 : 0;
      const bool was_utf8 = run == 2 && text.substr(0, i).ends_with("Ã");
      if (run == 3 || was_utf8) {
        return true;
      }
    }
  }
  return false;
}

std::string_view trim_padding(std::string_view text) {
  const auto is_plain = [](char c) { return c > ' ' && c < 0x7f; };
  for (std::size_t before = 0; !text.empty() && text.size() != before;) {
    if (is_plain(text.front()) && is_plain(text.back())) {
      break;
    }
    before = text.size();
    text = auc::trim(text);
    // These are the no-break space, the zero-width space, the two direction marks, the narrow
    // no-break space and the ideographic space.
    for (const std::string_view space : {"\u00a0"sv, "\u200b"sv, "\u200e"sv, "\u200f"sv, "\u202f"sv,
                                         "\u3000"sv, byte_order_mark}) {
      text.remove_prefix(text.starts_with(space) ? space.size() : 0);
      text.remove_suffix(text.ends_with(space) ? space.size() : 0);
    }
  }
  return text;
}

}  // namespace quintet::sims
