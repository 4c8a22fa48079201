// Tagged records, which format 2 is made of. docs/storage.md describes their bytes.
//
// Each value has a tag, and a value that equals its default is left out. So a later version can add
// a field without rewriting a single record. A reader refuses a tag that it does not know, because
// to skip the value and then write the record back would lose it.
#pragma once

#include <optional>

#include "auc/aka/key.hpp"
#include "auc/identity/imsi.hpp"
#include "auc/subscriber/password.hpp"
#include "storage/base/encoding.hpp"

namespace quintet::storage {

/// The first byte of a stored record of format 2. No record of format 1 starts with it, so a store
/// can hold records of both formats.
constexpr char format_2_mark = '\xf2';

/// A struct is stored by specialising this with `static void list(auto field)`, which calls
/// `field(tag, &T::member)` for each member.
template <class T>
struct Tags;

template <class T>
constexpr bool is_list = false;
template <class T>
inline constexpr bool is_list<std::vector<T>> = true;

template <class T>
constexpr bool is_optional = false;
template <class T>
inline constexpr bool is_optional<std::optional<T>> = true;

template <class T>
constexpr bool is_array = false;
template <class T, std::size_t N>
inline constexpr bool is_array<std::array<T, N>> = true;

template <class T>
void write_value(Encoder& out, const T& value);

template <class T>
void write_field(Encoder& out, unsigned tag, const T& value) {
  out.number(tag).nested([&] { write_value(out, value); });
}

template <class T>
void write_value(Encoder& out, const T& value) {
  if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
    out.number(static_cast<std::uint64_t>(value));
  } else if constexpr (std::is_same_v<T, std::string>) {
    out.bytes(auc::bytes_of(value));
  } else if constexpr (std::is_same_v<T, auc::Key>) {
    out.bytes(value.expose());
  } else if constexpr (std::is_same_v<T, auc::Password>) {
    out.bytes(auc::bytes_of(value.expose()));
  } else if constexpr (std::is_same_v<T, auc::Imsi>) {
    write_value(out, value.text());
  } else if constexpr (std::is_convertible_v<T, ByteView>) {
    out.bytes(value);
  } else if constexpr (is_optional<T>) {
    write_value(out, *value);  // An empty one equals its default, and so is never written.
  } else if constexpr (is_list<T> || is_array<T>) {
    for (const auto& item : value) {
      out.nested([&] { write_value(out, item); });
    }
  } else {
    static const T defaults{};
    Tags<T>::list([&](unsigned tag, auto member) {
      if (value.*member != defaults.*member) {
        write_field(out, tag, value.*member);
      }
    });
  }
}

[[noreturn]] inline void refuse_unknown_tag(std::uint64_t tag) {
  throw StorageError(
      "a stored record has a field (tag {}) that this quintet does not know; upgrade quintet", tag);
}

/// Calls `read(tag, bytes)` for each field. `read` returns false for a tag that it does not know,
/// and this function then throws StorageError.
void read_fields(std::string_view record, auto read) {
  for (Decoder in(record); !in.rest().empty();) {
    const std::uint64_t tag = in.number();
    if (!read(tag, in.text())) {
      refuse_unknown_tag(tag);
    }
  }
}

/// Reads a value that fills `bytes`. It throws StorageError if they are malformed.
template <class T>
T read_value(std::string_view bytes) {
  T value{};
  Decoder in(bytes);
  if constexpr (std::is_enum_v<T>) {
    value = in.choice<T>();
  } else if constexpr (std::is_integral_v<T>) {
    value = in.number<T>(0, std::numeric_limits<T>::max());
  } else if constexpr (std::is_same_v<T, std::string>) {
    return T(bytes);
  } else if constexpr (std::is_same_v<T, auc::Key>) {
    Decoder::require(bytes.size() == 16 || bytes.size() == 32);
    return auc::Key(auc::bytes_of(bytes));
  } else if constexpr (std::is_same_v<T, auc::Password>) {
    const auc::Result<auc::Password> password = auc::Password::parse(bytes);
    Decoder::require(password.has_value());
    return *password;
  } else if constexpr (std::is_same_v<T, auc::Imsi>) {
    Decoder::require(auc::Imsi::parse(bytes).has_value());
    return auc::Imsi::parse_or_none(bytes);
  } else if constexpr (is_optional<T>) {
    return read_value<typename T::value_type>(bytes);
  } else if constexpr (is_list<T>) {
    while (!in.rest().empty()) {
      value.push_back(read_value<typename T::value_type>(in.text()));
    }
  } else if constexpr (std::is_convertible_v<T, ByteView>) {
    value = in.bytes<sizeof(T)>();
  } else if constexpr (is_array<T>) {
    for (auto& item : value) {
      item = read_value<typename T::value_type>(in.text());
    }
  } else {
    read_fields(bytes, [&](std::uint64_t tag, std::string_view field) {
      bool is_known = false;
      Tags<T>::list([&]<class Member>(unsigned own_tag, Member T::*member) {
        if (own_tag == tag) {
          value.*member = read_value<Member>(field);
          is_known = true;
        }
      });
      return is_known;
    });
    return value;
  }
  Decoder::require(in.rest().empty());
  return value;
}

}  // namespace quintet::storage
