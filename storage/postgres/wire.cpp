#include "storage/postgres/wire.hpp"

#include <libpq-fe.h>

namespace quintet::storage::postgres {
namespace {

constexpr std::uint32_t bytea_oid = 17;
constexpr std::uint32_t int8_oid = 20;

void append(std::string& out, std::uint64_t value, int size) {
  for (int shift = 8 * (size - 1); shift >= 0; shift -= 8) {
    out += static_cast<char>(value >> shift);
  }
}

// Encodes a one-dimensional array whose lower bound is 1 and which contains no NULL.
template <class T>
std::string array_of(std::uint32_t element_oid, const std::vector<T>& elements) {
  std::string out;
  for (const auto word : {1U, 0U, element_oid, static_cast<std::uint32_t>(elements.size()), 1U}) {
    append(out, word, 4);
  }
  for (const T& element : elements) {
    const std::string bytes = parameter(element);
    append(out, bytes.size(), 4);
    out += bytes;
  }
  return out;
}

}  // namespace

std::string parameter(std::int64_t number) {
  std::string out;
  append(out, number, sizeof number);
  return out;
}

std::string parameter(std::string_view bytes) {
  return std::string(bytes);
}

std::string parameter(const Numbers& numbers) {
  return array_of(int8_oid, numbers);
}

std::string parameter(const Strings& strings) {
  return array_of(bytea_oid, strings);
}

std::int64_t Row::number(int column) const {
  std::uint64_t value = 0;
  for (const char byte : bytes(column)) {
    value = value << 8 | static_cast<std::uint8_t>(byte);
  }
  return static_cast<std::int64_t>(value);
}

std::string_view Row::bytes(int column) const {
  return {PQgetvalue(result_, index_, column),
          static_cast<std::size_t>(PQgetlength(result_, index_, column))};
}

Rows::Rows(pg_result* result) : result_(result, PQclear) {
  for (int index = 0, count = PQntuples(result); index < count; ++index) {
    rows_.emplace_back(result, index);
  }
}

}  // namespace quintet::storage::postgres
