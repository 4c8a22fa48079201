#include "api/rest/codec/packed.hpp"

#include <cstring>

#include "api/rest/codec/problem.hpp"
#include "api/rest/codec/vector_request.hpp"
#include "api/wire/packed_vector.hpp"

namespace quintet::rest {
namespace {

void write_status(wire::PackedVector& record, unsigned status) {
  record.status = {static_cast<std::uint8_t>(status >> 8), static_cast<std::uint8_t>(status)};
}

void write_record(wire::PackedVector& record, const auc::Vector& vector) {
  // A vector may hold more of the response than the card sends, and that must not go out.
  static constexpr auto ones_then_zeros = [] {
    Bytes<2 * sizeof(Block)> bytes{};
    std::fill_n(bytes.begin(), sizeof(Block), 0xff);
    return bytes;
  }();
  const std::size_t size = std::min<std::size_t>(vector.response_bytes, sizeof(Block));
  Block mask;
  std::memcpy(&mask, &ones_then_zeros[sizeof(Block) - size], sizeof mask);
  Block response = slice<0, 16>(vector.response);
  for (std::size_t i = 0; i < response.size(); ++i) {
    response[i] &= mask[i];
  }
  write_status(record, 200);
  record.response_bytes = vector.response_bytes;
  record.rand = vector.rand;
  record.autn = vector.autn;
  record.response = response;
  record.keys = vector.keys.expose();
}

}  // namespace

auc::Result<> read_packed_request(const Query& query, std::string_view body,
                                  auc::VectorBatch& batch) {
  auc::Result<auc::VectorRequest> common = read_request(query);
  if (!common) {
    return auc::fail(common.error());
  }
  common->needs_short_res = true;
  std::vector<auc::Imsi> imsis;
  imsis.reserve(std::min(body.size() / (auc::Imsi::max_digits + 1) + 1, max_items));
  for (std::size_t length = 0; !body.empty();
       body.remove_prefix(std::min(length + 1, body.size()))) {
    if (imsis.size() == max_items) {
      return fail(auc::Code::too_large, "the body has more than {} lines; split it", max_items);
    }
    // A line is usually only digits, and as long as the one before it.
    const bool is_as_long = length < body.size() && body[length] == '\n';
    auc::Imsi imsi = is_as_long ? auc::Imsi::parse_or_none(body.substr(0, length)) : auc::Imsi();
    if (imsi.empty()) {
      length = std::min(body.find('\n'), body.size());
      imsi = auc::Imsi::parse_or_none(auc::trim(body.substr(0, length)));
    }
    imsis.push_back(imsi);
  }
  batch.add(*common, imsis);
  for (std::size_t i = 0; i < imsis.size(); ++i) {
    if (imsis[i].empty()) {
      batch.refuse(i, {auc::Code::invalid_request, "the line is no IMSI"});
    }
  }
  return {};
}

void append_packed(std::string& out, const auc::VectorBatch& batch, auc::Slice slice) {
  const std::size_t start = out.size();
  out.resize(start + (slice.end - slice.begin) * sizeof(wire::PackedVector));
  auto* record = reinterpret_cast<wire::PackedVector*>(&out[start]);
  for (std::size_t i = slice.begin; i < slice.end; ++i, ++record) {
    if (const auc::Error* const error = batch.error(i)) {
      write_status(*record, status_of(*error));
    } else {
      write_record(*record, batch.vectors(i).front());
    }
  }
}

}  // namespace quintet::rest
