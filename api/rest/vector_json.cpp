#include "api/rest/vector_json.hpp"

#include "auc/hex.hpp"

namespace quintet::rest {
namespace {

using auc::VectorType;

// XRES, XRES* or SRES, whose length varies.
struct Response {
  const auc::Vector& of;
};

// Writes without checks, into room that vectors_json_bound has made.
class Pen {
 public:
  explicit Pen(char* at) : at_(at) {}
  char* at() const { return at_; }

  Pen& operator<<(std::string_view text) {
    at_ = std::copy(text.begin(), text.end(), at_);
    return *this;
  }
  template <std::size_t N>
  Pen& operator<<(const Bytes<N>& bytes) {
    at_ = auc::write_hex(at_, bytes);
    return *this;
  }
  // All 16 bytes are written, since a fixed size is faster; what follows overwrites the excess.
  Pen& operator<<(Response response) {
    auc::write_hex(at_, response.of.response);
    at_ += 2 * response.of.response_bytes;
    return *this;
  }

 private:
  char* at_;
};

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
  const std::size_t start = out.size();
  out.resize(start + vectors_json_bound(vectors.size()));
  Pen pen(out.data() + start);
  pen << R"({"imsi":")" << request.imsi.text() << R"(","type":")" << name_of(request.type)
      << R"(","vectors":[)";
  for (const auc::Vector& vector : vectors) {
    if (&vector != vectors.data()) {
      pen << ",";
    }
    write_vector(pen, request.type, vector);
  }
  pen << "]}";
  out.resize(static_cast<std::size_t>(pen.at() - out.data()));
}

}  // namespace quintet::rest
