#include "api/rest/codec/vector_json.hpp"

#include "api/rest/codec/json_writer.hpp"
#include "api/rest/codec/problem.hpp"

namespace quintet::rest {
namespace {

using auc::VectorType;

constexpr auto short_names = [] {
  std::array<JsonWriter::ShortText, auc::names<VectorType>.size()> all{};
  std::ranges::transform(auc::names<VectorType>, all.begin(), JsonWriter::ShortText::of);
  return all;
}();

// `response` is XRES, XRES* or SRES, whose length varies.
void write_vector(JsonWriter& out, VectorType type, const auc::Vector& vector, auto response) {
  const Bytes<32>& keys = vector.keys.expose();
  const auto write_with_autn = [&](const auto&... rest) {
    out.write(R"({"rand":")", vector.rand, R"(","autn":")", vector.autn, rest..., R"("})");
  };
  switch (type) {
    case VectorType::umts:
      write_with_autn(R"(","xres":")", response, R"(","ck":")", slice<0, 16>(keys), R"(","ik":")",
                      slice<16, 16>(keys));
      break;
    case VectorType::gsm:
      out.write(R"({"rand":")", vector.rand, R"(","sres":")", response, R"(","kc":")",
                slice<0, 8>(keys), R"("})");
      break;
    case VectorType::eps:
      write_with_autn(R"(","xres":")", response, R"(","kasme":")", keys);
      break;
    case VectorType::eap_aka_prime:
      write_with_autn(R"(","xres":")", response, R"(","ck_prime":")", slice<0, 16>(keys),
                      R"(","ik_prime":")", slice<16, 16>(keys));
      break;
    case VectorType::five_g:
      write_with_autn(R"(","xres_star":")", response, R"(","kausf":")", keys);
      break;
  }
}

[[gnu::flatten]] void write_result(JsonWriter& writer, auc::Imsi imsi, VectorType type,
                                   std::span<const auc::Vector> vectors) {
  writer.write(R"({"imsi":")", imsi, R"(","type":")", short_names[static_cast<std::size_t>(type)],
               R"(","vectors":[)");
  for (const auc::Vector& vector : vectors) {
    if (&vector != vectors.data()) {
      writer.write(',');
    }
    if (vector.response_bytes > sizeof(Block)) {
      write_vector(writer, type, vector,
                   JsonWriter::HexPrefix<32>{vector.response, vector.response_bytes});
    } else {
      write_vector(writer, type, vector,
                   JsonWriter::HexPrefix<16>{slice<0, 16>(vector.response), vector.response_bytes});
    }
  }
  writer.write("]}");
}

}  // namespace

void append_vectors(std::string& out, auc::Imsi imsi, VectorType type,
                    std::span<const auc::Vector> vectors) {
  JsonWriter writer(out, results_json_size(1, vectors.size()));
  write_result(writer, imsi, type, vectors);
}

void append_results(std::string& out, const auc::VectorBatch& batch, auc::Slice slice) {
  JsonWriter writer(out, results_json_size(slice.end - slice.begin, batch.vector_count()));
  // In a flood every item has the same error, so the JSON of the last error is reused.
  const auc::Error* last_error = nullptr;
  std::string last_problem;
  for (std::size_t i = slice.begin; i < slice.end; ++i) {
    if (i > 0) {
      writer.write(',');
    }
    const auc::Error* const error = batch.error(i);
    if (!error) {
      write_result(writer, batch.imsi(i), batch.pattern(i).type, batch.vectors(i));
      continue;
    }
    if (last_error == nullptr || *error != *last_error) {
      last_error = error;
      last_problem = problem_json(*error);
    }
    const auc::Imsi imsi = batch.imsi(i);
    writer.write(R"({"imsi":)", imsi.empty() ? "null" : '"' + imsi.text() + '"', R"(,"error":)",
                 last_problem, '}');
  }
}

}  // namespace quintet::rest
