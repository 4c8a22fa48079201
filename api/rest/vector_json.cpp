#include "api/rest/vector_json.hpp"

#include "api/rest/pen.hpp"

namespace quintet::rest {
namespace {

using auc::VectorType;

// XRES, XRES* or SRES, whose length varies.
struct Response {
  const auc::Vector& of;
};

// Whole blocks are written, since a fixed size is faster.
Pen& operator<<(Pen& out, Response response) {
  const auc::Vector& vector = response.of;
  if (vector.response_bytes > sizeof(Block)) {
    return out << vector.response;
  }
  (out << slice<0, 16>(vector.response)).take_back(2 * (sizeof(Block) - vector.response_bytes));
  return out;
}

void write_vector(Pen& out, VectorType type, const auc::Vector& vector) {
  const Bytes<32>& keys = vector.keys.expose();
  out << R"({"rand":")" << vector.rand;
  if (type != VectorType::gsm) {
    out << R"(","autn":")" << vector.autn;
  }
  switch (type) {
    case VectorType::umts:
      out << R"(","xres":")" << Response{vector} << R"(","ck":")" << slice<0, 16>(keys)
          << R"(","ik":")" << slice<16, 16>(keys);
      break;
    case VectorType::gsm:
      out << R"(","sres":")" << Response{vector} << R"(","kc":")" << slice<0, 8>(keys);
      break;
    case VectorType::eps:
      out << R"(","xres":")" << Response{vector} << R"(","kasme":")" << keys;
      break;
    case VectorType::eap_aka_prime:
      out << R"(","xres":")" << Response{vector} << R"(","ck_prime":")" << slice<0, 16>(keys)
          << R"(","ik_prime":")" << slice<16, 16>(keys);
      break;
    case VectorType::five_g:
      out << R"(","xres_star":")" << Response{vector} << R"(","kausf":")" << keys;
      break;
  }
  out << R"("})";
}

}  // namespace

void append_vectors(std::string& out, const auc::VectorRequest& request,
                    std::span<const auc::Vector> vectors) {
  Pen pen(out, vectors_json_bound(vectors.size()));
  pen << R"({"imsi":")" << request.imsi << R"(","type":")" << name_of(request.type)
      << R"(","vectors":[)";
  for (const auc::Vector& vector : vectors) {
    if (&vector != vectors.data()) {
      pen << ",";
    }
    write_vector(pen, request.type, vector);
  }
  pen << "]}";
}

}  // namespace quintet::rest
