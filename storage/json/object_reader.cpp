#include "storage/json/object_reader.hpp"

#include <cstring>

#include <fmt/format.h>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"

namespace quintet::storage {
namespace {

// Compares four bytes at a time, which for short field names is faster than a call to memcmp. The
// last four bytes may overlap those compared before.
bool is_same(std::string_view left, std::string_view right) {
  constexpr std::size_t word = 4;
  const std::size_t size = left.size();
  if (size != right.size()) {
    return false;
  }
  if (size < word) {
    return std::equal(left.begin(), left.end(), right.begin(), std::equal_to());
  }
  const auto agree_at = [&](std::size_t at) {
    return std::memcmp(&left[at], &right[at], word) == 0;
  };
  for (std::size_t at = 0; at + word < size; at += word) {
    if (!agree_at(at)) {
      return false;
    }
  }
  return agree_at(size - word);
}

}  // namespace

// `take` and `imsi` run for each item of a bulk request, so all that they call is inlined, except
// for the code that reports an error.
[[gnu::flatten]] void ObjectReader::take(Json json, Names known) {
  if (!json.is_object()) {
    reject("", "must be a JSON object");
    return;
  }
  const simdjson::dom::object object = json.get_object().value_unsafe();
  if (known.empty()) {
    object_ = object;
    present_ = UINT64_MAX;
    return;
  }
  std::uint64_t seen = 0;
  std::uint64_t present = 0;
  for (const simdjson::dom::key_value_pair field : object) {
    const auto found = std::ranges::find_if(
        known, [&](std::string_view name) { return is_same(name, field.key); });
    if (found == known.end()) {
      reject(auc::quote(field.key), "is not a field here; there are: " + join(known));
      return;
    }
    present |= signature(field.key);
    const std::uint64_t bit = std::uint64_t{1} << (found - known.begin());
    if ((std::exchange(seen, seen | bit) & bit) != 0) {
      reject(field.key, "comes twice");
      return;
    }
  }
  object_ = object;
  present_ = present;
}

std::string ObjectReader::join(Names names) {
  return auc::join(names, ", ");
}

std::string ObjectReader::path_to(std::string_view name) const {
  std::string path = parent_ ? parent_->path_to(name_) : std::string(name_);
  if (index_) {
    path += fmt::format("[{}]", *index_);
  }
  return path.append(path.empty() || name.empty() ? "" : ".").append(name);
}

void ObjectReader::reject(std::string_view name, std::string_view complaint, auc::Cause cause) {
  ObjectReader* root = this;
  while (root->parent_) {
    root = root->parent_;
  }
  if (!root->error_) {
    const std::string path = path_to(name);
    root->error_ =
        auc::field_error(auc::Code::invalid_request, path.empty() ? "the body" : path, complaint);
    root->error_->field = path;
    root->error_->cause = cause;
  }
}

void ObjectReader::require(std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    if (!find(name)) {
      reject(name, "is required", auc::Cause::missing_field);
    }
  }
}

void ObjectReader::confirm_imsi(auc::Imsi in_path) {
  if (const auc::Imsi in_body = imsi("imsi"); !in_body.empty() && in_body != in_path) {
    reject("imsi", "differs from the one in the path; leave it out");
  }
}

bool ObjectReader::has_null_member(std::string_view name) const {
  simdjson::dom::object members;
  if (const std::optional<Json> json = find(name);
      json && json->get(members) == simdjson::SUCCESS) {
    for (const auto [key, value] : members) {
      if (value.is_null()) {
        return true;
      }
    }
  }
  return false;
}

bool ObjectReader::is_null(std::string_view name) const {
  return object_ && object_->at_key(name).is_null();
}

std::optional<std::vector<std::string>> ObjectReader::texts(std::string_view name) {
  constexpr std::string_view complaint = "must be a list of strings";
  const auto items = get<simdjson::dom::array>(name, complaint);
  if (!items) {
    return std::nullopt;
  }
  std::vector<std::string> texts;
  for (const Json item : *items) {
    if (!item.is_string()) {
      reject(name, complaint);
      return std::nullopt;
    }
    texts.emplace_back(item.get_string().value_unsafe());
  }
  return texts;
}

std::optional<bool> ObjectReader::flag(std::string_view name) {
  return get<bool>(name, "must be true or false");
}

[[gnu::flatten]] auc::Imsi ObjectReader::imsi(std::string_view name) {
  const std::optional<std::string_view> digits = text(name);
  const auc::Imsi imsi = digits ? auc::Imsi::parse_or_none(*digits) : auc::Imsi();
  if (digits && imsi.empty()) {
    reject(name, auc::Imsi::rule);
  }
  return imsi;
}

std::optional<std::uint64_t> ObjectReader::number(std::string_view name) {
  const std::optional<Json> json = find(name);
  if (json && json->is_string()) {
    const std::string_view digits = json->get_string().value_unsafe();
    const std::optional<std::uint64_t> value = auc::parse_number(digits);
    if (value && !auc::is_digits(digits, 1, digits.size())) {
      return value;
    }
  }
  return get<std::uint64_t>(name, "must be a whole number from 0 up, or a string such as \"0x20\"");
}

unsigned ObjectReader::count(std::string_view name, unsigned most) {
  const std::optional<Json> json = find(name);
  std::uint64_t value = 1;
  if (json && (json->get(value) != simdjson::SUCCESS || value < 1 || value > most)) {
    reject(name, fmt::format("must be a whole number from 1 to {}", most));
  }
  return static_cast<unsigned>(value);
}

std::optional<simdjson::dom::array> ObjectReader::list(std::string_view name) {
  return get<simdjson::dom::array>(name, "must be a list");
}

bool ObjectReader::hex(std::string_view name, std::span<std::uint8_t> out) {
  const std::optional<Json> json = find(name);
  return json && hex(name, *json, out);
}

bool ObjectReader::hex(std::string_view name, Json json, std::span<std::uint8_t> out) {
  const auc::Result<> parsed =
      json.is_string() ? auc::parse_hex(json.get_string().value_unsafe(), out)
                       : auc::invalid("must be a string of {} hex digits", 2 * out.size());
  if (!parsed) {
    reject(name, parsed.error().detail);
  }
  return parsed.has_value();
}

}  // namespace quintet::storage
