// Reads the fields of a JSON object into typed values, with errors that name the field.
//
// A read that fails returns nothing and records its error. Only the first error is kept, so a
// caller can read all its fields and check once. A field that is null counts as absent.
#pragma once

#include <simdjson.h>

#include "auc/base/error.hpp"
#include "auc/base/names.hpp"
#include "auc/identity/imsi.hpp"
#include "milenage/types.hpp"

namespace quintet::storage {

using Json = simdjson::dom::element;

/// Makes the parser refuse a document that is nested more than `max_depth` levels deep.
inline void limit_depth(simdjson::dom::parser& parser, std::size_t max_depth) {
  if (parser.max_depth() != max_depth + 1 &&
      parser.allocate(0, max_depth + 1) != simdjson::SUCCESS) {
    throw std::bad_alloc();
  }
}

class ObjectReader {
 public:
  using Names = std::span<const std::string_view>;

  /// With this for `known`, any field is allowed.
  static constexpr Names any_fields{};

  /// Any field that is not in `known`, or comes twice, is an error.
  ObjectReader(Json json, Names known) : ObjectReader(json, known, nullptr, {}, {}) {}
  /// Reads item `index` of the list named `list`. Errors are recorded in this reader only.
  ObjectReader(Json json, Names known, std::string_view list, std::size_t index)
      : ObjectReader(json, known, nullptr, list, index) {}
  /// Reads the field `name` of `parent`. Errors are recorded in `parent`.
  ObjectReader(Json json, Names known, ObjectReader& parent, std::string_view name)
      : ObjectReader(json, known, &parent, name, {}) {}

  void require(std::initializer_list<std::string_view> names);
  /// Records an error if the body has an `imsi` that differs from the IMSI in the request's path.
  void confirm_imsi(auc::Imsi in_path);
  /// Whether the field is present and not null.
  bool has(std::string_view name) const { return find(name).has_value(); }
  bool is_null(std::string_view name) const;
  /// Whether the field is an object with a member that is null.
  bool has_null_member(std::string_view name) const;

  [[gnu::always_inline]] std::optional<std::string_view> text(std::string_view name) {
    return get<std::string_view>(name, "must be a string, in quotes");
  }
  std::optional<std::vector<std::string>> texts(std::string_view name);
  std::optional<bool> flag(std::string_view name);
  std::optional<double> real(std::string_view name) {
    return get<double>(name, "must be a number");
  }
  /// Returns an empty IMSI if the field is absent or invalid.
  auc::Imsi imsi(std::string_view name);
  /// Accepts an integer, or a string of hex digits that starts with 0x.
  std::optional<std::uint64_t> number(std::string_view name);
  /// Reads an integer from 1 to `most`. Returns 1 if the field is absent.
  unsigned count(std::string_view name, unsigned most);
  std::optional<simdjson::dom::array> list(std::string_view name);
  /// Returns a reader for a nested object, whose errors are recorded in this reader.
  std::optional<ObjectReader> object(std::string_view name, Names known) {
    const std::optional<Json> json = find(name);
    return json ? std::make_optional<ObjectReader>(*json, known, *this, name) : std::nullopt;
  }
  ObjectReader item(Json json, Names known, std::string_view list, std::size_t index) {
    return {json, known, this, list, index};
  }

  /// Decodes a string of hex digits into `out`. Returns false if it is absent or invalid.
  bool hex(std::string_view name, std::span<std::uint8_t> out);
  bool hex(std::string_view name, Json json, std::span<std::uint8_t> out);

  template <class Enum>
  std::optional<Enum> choice(std::string_view name) {
    return choice<Enum>(name, text(name));
  }
  template <class Enum>
  std::optional<Enum> choice(std::string_view name, std::optional<std::string_view> given) {
    const std::optional<Enum> value = given ? auc::from_name<Enum>(*given) : std::nullopt;
    if (given && !value) {
      reject(name, "must be one of: " + join(auc::names<Enum>));
    }
    return value;
  }

  /// `complaint` completes the sentence "<name> ...".
  [[gnu::cold, gnu::noinline]] void reject(std::string_view name, std::string_view complaint,
                                           auc::Cause cause = auc::Cause::none);

  /// Returns `value`, or the first error if one was recorded.
  template <class T>
  auc::Result<T> result(T value) const {
    return error_ ? auc::Result<T>(auc::fail(*error_)) : std::move(value);
  }
  const std::optional<auc::Error>& error() const { return error_; }

 private:
  using Place = simdjson::dom::object::iterator;

  ObjectReader(Json json, Names known, ObjectReader* parent, std::string_view name,
               std::optional<std::size_t> index)
      : parent_(parent), name_(name), index_(index) {
    take(json, known);
  }
  void take(Json json, Names known);

  [[gnu::cold, gnu::noinline]] static std::string join(Names names);
  std::string path_to(std::string_view name) const;

  // Hashes a field name to one of 64 bits. Most fields are absent, and a clear bit in `present_`
  // shows that without a search or a function call.
  static constexpr std::uint64_t signature(std::string_view name) {
    return std::uint64_t{1} << (name.size() * 5 + static_cast<unsigned char>(name.back())) % 64;
  }
  [[gnu::always_inline]] std::optional<Json> find(std::string_view name) const {
    if ((present_ & signature(name)) == 0) {
      return std::nullopt;
    }
    const Place place = search(name);
    if (place == object_->end() || place.value().is_null()) {
      return std::nullopt;
    }
    return place.value();
  }
  // When this is inlined, `name` is a constant, and each comparison takes an instruction or two.
  [[gnu::always_inline]] Place search(std::string_view name) const {
    Place place = object_->begin();
    while (place != object_->end() && place.key() != name) {
      ++place;
    }
    return place;
  }

  template <class T>
  [[gnu::always_inline]] std::optional<T> get(std::string_view name, std::string_view complaint) {
    const std::optional<Json> json = find(name);
    T value{};
    if (!json) {
      return std::nullopt;
    }
    if (json->get(value) != simdjson::SUCCESS) {
      reject(name, complaint);
      return std::nullopt;
    }
    return value;
  }

  std::optional<simdjson::dom::object> object_;
  // The signatures of all the object's fields, ORed together. It is 0 if `object_` is empty.
  std::uint64_t present_ = 0;
  ObjectReader* parent_;
  std::string_view name_;
  std::optional<std::size_t> index_;
  std::optional<auc::Error> error_;
};

}  // namespace quintet::storage
