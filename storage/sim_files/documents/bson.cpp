#include <bson/bson.h>

#include "auc/base/text.hpp"
#include "storage/sim_files/documents/to_json.hpp"

namespace quintet::sims {
namespace {

// MongoDB has this limit too.
constexpr std::size_t max_bson_bytes = 16 << 20;

// A document starts with its size, in four little-endian bytes.
std::size_t bson_size(std::string_view bytes) {
  std::size_t size = 0;
  for (std::size_t i = 0; i < 4 && i < bytes.size(); ++i) {
    size |= std::size_t{static_cast<std::uint8_t>(bytes[i])} << 8 * i;
  }
  return size;
}

}  // namespace

// After the size come the type and the name of the first member.
bool is_bson(std::string_view bytes) {
  constexpr char last_type = 0x13;
  return bytes.size() > 7 && bson_size(bytes) > 7 && bson_size(bytes) <= max_bson_bytes &&
         bytes[4] > 0 && bytes[4] <= last_type && (bytes[5] == '_' || auc::is_letter(bytes[5]));
}

std::string bson_to_json(std::string_view bytes, const Options& options) {
  JsonText out;
  for (std::size_t number = 1; !bytes.empty(); ++number) {
    stop_if_unwanted(options);
    const std::size_t size = bson_size(bytes);
    if (size > bytes.size() || bytes.size() < 5) {
      refuse("document {} of the BSON is cut short; run mongodump again", number);
    }
    bson_t document;
    std::size_t length = 0;
    const bool is_framed =
        size <= max_bson_bytes && bson_init_static(&document, auc::bytes_of(bytes).data(), size);
    const std::unique_ptr<char, void (*)(void*)> json(
        is_framed ? bson_as_relaxed_extended_json(&document, &length) : nullptr, bson_free);
    if (!json) {
      refuse("document {} of the BSON is damaged; run mongodump again", number);
    }
    out.go_to_line(number);
    out.append({json.get(), length});
    bytes.remove_prefix(size);
  }
  return std::move(out.text);
}

}  // namespace quintet::sims
