#include "api/rest/codec/packed.hpp"

#include <cstring>

#include "api/rest/codec/problem.hpp"
#include "api/rest/codec/vector_request.hpp"
#include "api/wire/packed_vector.hpp"

namespace quintet::rest {
namespace {

wire::PackedVector record_with_status(unsigned status) {
  return {.status = {static_cast<std::uint8_t>(status >> 8), static_cast<std::uint8_t>(status)}};
}

wire::PackedVector record_of(const auc::Vector& vector) {
  wire::PackedVector record = record_with_status(200);
  record.response_bytes = vector.response_bytes;
  record.rand = vector.rand;
  record.autn = vector.autn;
  // A vector may hold more of the response than the card sends, and that must not go out.
  for (std::size_t i = 0; i < sizeof(Block); ++i) {
    record.response[i] = i < vector.response_bytes ? vector.response[i] : 0;
  }
  record.keys = vector.keys.expose();
  return record;
}

}  // namespace

auc::Result<> read_packed_request(const Query& query, std::string_view body,
                                  auc::VectorBatch& batch) {
  auc::Result<auc::VectorRequest> common = read_request(query);
  if (!common) {
    return auc::fail(common.error());
  }
  common->needs_short_res = true;
  batch.reserve(std::min(body.size() / (auc::Imsi::max_digits + 1) + 1, max_items));
  while (!body.empty()) {
    if (batch.size() == max_items) {
      return fail(auc::Code::too_large, "the body has more than {} lines; split it", max_items);
    }
    const std::string_view line = body.substr(0, body.find('\n'));
    body.remove_prefix(std::min(line.size() + 1, body.size()));
    auc::VectorRequest& request = batch.add();
    request = *common;
    request.imsi = auc::Imsi::parse_or_none(auc::trim(line));
    if (request.imsi.empty()) {
      batch.refuse_last({auc::Code::invalid_request, "the line is no IMSI"});
    }
  }
  return {};
}

std::size_t packed_size(std::size_t items) {
  return items * sizeof(wire::PackedVector);
}

void append_packed(std::string& out, const auc::VectorBatch& batch, auc::Slice slice) {
  const std::size_t start = out.size();
  out.resize(start + packed_size(slice.end - slice.begin));
  for (std::size_t i = slice.begin; i < slice.end; ++i) {
    const std::optional<auc::Error>& error = batch.error(i);
    const wire::PackedVector record =
        error ? record_with_status(status_of(*error)) : record_of(batch.vectors(i).front());
    std::memcpy(&out[start + packed_size(i - slice.begin)], &record, sizeof record);
  }
}

}  // namespace quintet::rest
