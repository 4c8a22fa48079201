// Reads the fields of a JSON object into typed values, with errors that name the field.
//
// A read that fails returns nothing and records its error. The first error stays, so a caller reads
// all that it wants and checks once. A field that is null reads as absent.
#pragma once

#include <simdjson.h>

#include "auc/base/error.hpp"
#include "auc/base/names.hpp"
#include "auc/identity/imsi.hpp"
#include "milenage/types.hpp"

namespace quintet::storage {

using Json = simdjson::dom::element;

class ObjectReader {
 public:
  using Names = std::span<const std::string_view>;

  /// Any field that is not in `known`, or comes twice, is an error.
  ObjectReader(Json json, Names known) : ObjectReader(json, known, nullptr, {}, {}) {}
  /// Item `index` of the list `list`. It keeps its errors to itself.
  ObjectReader(Json json, Names known, std::string_view list, std::size_t index)
      : ObjectReader(json, known, nullptr, list, index) {}
  /// The field `name` of `parent`, which gets its errors.
  ObjectReader(Json json, Names known, ObjectReader& parent, std::string_view name)
      : ObjectReader(json, known, &parent, name, {}) {}

  void require(std::initializer_list<std::string_view> names);
  /// A body may repeat the IMSI of its path.
  void confirm_imsi(auc::Imsi in_path);
  bool is_null(std::string_view name) const;

  [[gnu::always_inline]] std::optional<std::string_view> text(std::string_view name) {
    return get<std::string_view>(name, "must be a string, in quotes");
  }
  std::optional<std::vector<std::string>> texts(std::string_view name);
  std::optional<bool> flag(std::string_view name);
  /// Empty if it is absent or faulty.
  auc::Imsi imsi(std::string_view name);
  /// An integer, or a string that starts with 0x.
  std::optional<std::uint64_t> number(std::string_view name);
  /// From 1 to `most`, and 1 if it is absent.
  unsigned count(std::string_view name, unsigned most);
  std::optional<simdjson::dom::array> list(std::string_view name);
  /// Its errors are this object's.
  std::optional<ObjectReader> object(std::string_view name, Names known) {
    const std::optional<Json> json = find(name);
    return json ? std::make_optional<ObjectReader>(*json, known, *this, name) : std::nullopt;
  }
  ObjectReader item(Json json, Names known, std::string_view list, std::size_t index) {
    return {json, known, this, list, index};
  }

  /// Whether `out` was filled.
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
  void reject(std::string_view name, std::string_view complaint);

  /// `value`, unless there was an error.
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

  static std::string join(Names names);
  std::string path_to(std::string_view name) const;

  // One of 64 bits. Most fields are absent, and this tells so without a search or a call.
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
  // Inlined, it compares with a constant, which takes an instruction or two.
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
  std::uint64_t present_ = 0;  // the signatures of its fields; 0 without `object_`
  ObjectReader* parent_;
  std::string_view name_;
  std::optional<std::size_t> index_;
  std::optional<auc::Error> error_;
};

}  // namespace quintet::storage
