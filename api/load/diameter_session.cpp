// Acts as an MME that sends AIRs, or as an S-CSCF that sends MARs.
#include "api/diameter/apps/applications.hpp"
#include "api/diameter/apps/cx_dictionary.hpp"
#include "api/diameter/apps/s6a_dictionary.hpp"
#include "api/diameter/codec/reader.hpp"
#include "api/diameter/codec/writer.hpp"
#include "api/load/session.hpp"
#include "auc/subscriber/ims_identity.hpp"

namespace quintet::load {
namespace {

namespace avp = diameter::avp;
namespace command = diameter::command;
using diameter::Header;
using diameter::Reader;

constexpr std::size_t diameter_window = 512;
constexpr Bytes<3> visited_plmn{0x00, 0xf1, 0x10};  // 001-01

std::string_view data_of(const Reader& avps, const diameter::Avp& wanted) {
  const std::optional<diameter::Item> item = avps.first(wanted);
  return item ? item->data : "";
}

// Returns the name of the failure, such as result_5001, or an empty string for a success.
std::string refusal_in(const Reader& avps) {
  const std::uint32_t code = result_in(avps);
  return code == diameter::status::success.code ? "" : fmt::format("result_{}", code);
}

class DiameterSession final : public Session {
 public:
  DiameterSession(Run& run, std::size_t number)
      : Session(run, diameter_window), host_(fmt::format("load-{}.localdomain", number)) {
    if (is_s6a_) {
      request_.type = auc::VectorType::eps;
      request_.network.assign(auc::text_of(visited_plmn));
    }
  }

  // The Hop-by-Hop Identifier names the SIM, and the End-to-End Identifier its request.
  void send(Sim& sim) override {
    const auto index = static_cast<std::uint32_t>(index_of(sim));
    const diameter::Command asked =
        is_s6a_ ? command::authentication_information : command::multimedia_auth;
    diameter::Writer out(output_);
    out.message({Header::request | Header::proxiable, asked.code, application_.id, index,
                 end_to_end_of(sim)},
                [&] {
                  out.group(avp::session_id, [&] {
                    output_.append(host_).append(";0;").append(std::to_string(++sessions_));
                  });
                  write_preamble(out, application_);
                  write_origin(out);
                  out.text(avp::destination_realm, realm_);
                  if (is_s6a_) {
                    write_air(out, sim);
                  } else {
                    write_mar(out, sim);
                  }
                });
  }

 private:
  std::uint32_t end_to_end_of(const Sim& sim) const {
    // RFC 6733 3 wants it to be unique, so that a server does not take a request for a duplicate.
    constexpr std::uint32_t odd = 0x9e37'79b1;
    return static_cast<std::uint32_t>(index_of(sim)) + odd * (2 * sim.serial + sim.messages);
  }

  void write_origin(diameter::Writer& out) const {
    out.text(avp::origin_host, host_).text(avp::origin_realm, "localdomain");
  }

  static void write_resync(diameter::Writer& out, const diameter::Avp& name, const Sim& sim) {
    if (sim.resync) {
      out.bytes(name, concat(sim.resync->rand, sim.resync->auts));
    }
  }

  static void write_air(diameter::Writer& out, const Sim& sim) {
    out.text(avp::user_name, sim.subscriber.imsi.text()).bytes(avp::visited_plmn_id, visited_plmn);
    out.group(avp::requested_eutran_authentication_info, [&] {
      write_resync(out.number(avp::number_of_requested_vectors, 1), avp::re_synchronization_info,
                   sim);
    });
  }

  static void write_mar(diameter::Writer& out, const Sim& sim) {
    const std::string impi = impi_of(sim.subscriber);
    const std::vector<std::string>& impus = sim.subscriber.profile.impu;
    out.text(avp::user_name, impi)
        .text(avp::public_identity, impus.empty() ? "sip:" + impi : impus.front());
    out.number(avp::sip_number_auth_items, 1).text(avp::server_name, "sip:load.localdomain");
    out.group(avp::sip_auth_data_item, [&] {
      write_resync(out.text(avp::sip_authentication_scheme, "Digest-AKAv1-MD5"),
                   avp::sip_authorization, sim);
    });
  }

  void open() override {
    const net::Address own = net::Address::parse(local_address()).value();
    diameter::Writer out(output_);
    out.message({Header::request, command::capabilities_exchange.code}, [&] {
      write_origin(out);
      out.address(avp::host_ip_address, ByteView(own.bytes).last(own.is_v4() ? 4 : 16));
      out.number(avp::vendor_id, diameter::ietf).text(avp::product_name, "Quintet");
      write_application_id(out.number(avp::supported_vendor_id, diameter::tgpp), application_);
    });
  }

  std::size_t receive(std::string_view input) override {
    const std::size_t size = input.size() < Header::size ? SIZE_MAX : Header::length_of(input);
    if (input.front() != Header::version || size < Header::size) {
      disconnect(malformed);
      return 0;
    }
    if (size > input.size()) {
      return 0;
    }
    const Header header = Header::of(input);
    std::optional<diameter::Fault> ignored;
    const Reader avps(input.substr(Header::size, size - Header::size), ignored);
    if (header.has(Header::request)) {
      acknowledge(header, avps);
    } else if (header.is(command::capabilities_exchange)) {
      take_capabilities(avps);
    } else if (header.hop_by_hop < run_.sims().size()) {
      if (Sim& sim = run_.sims()[header.hop_by_hop];
          sim.session == this && end_to_end_of(sim) == header.end_to_end) {
        take_answer(sim, avps);
      }
    }
    return size;
  }

  void acknowledge(Header header, const Reader& avps) {
    header.flags &= Header::proxiable;
    diameter::Writer out(output_);
    out.message(header, [&] {
      if (const std::optional<diameter::Item> session = avps.first(avp::session_id)) {
        out.copy(session->whole);
      }
      write_origin(out.number(avp::result_code, diameter::status::success.code));
    });
  }

  void take_capabilities(const Reader& avps) {
    if (const std::string refusal = refusal_in(avps); !refusal.empty()) {
      throw std::runtime_error(fmt::format("the server refuses {} with {} {}", host_, refusal,
                                           auc::printable(data_of(avps, avp::error_message))));
    }
    realm_ =
        run_.settings().realm.empty() ? avps.identity(avp::origin_realm) : run_.settings().realm;
    become_ready();
  }

  void take_answer(Sim& sim, const Reader& avps) {
    auc::Vector vector{};
    if (const std::string refusal = refusal_in(avps); !refusal.empty()) {
      run_.finish(sim, refusal);
    } else {
      const bool is_whole = is_s6a_ ? read_aia(avps, vector) : read_maa(avps, vector);
      conclude(sim, is_whole ? sim.check(request_, vector) : malformed);
    }
  }

  static bool read_aia(const Reader& avps, auc::Vector& vector) {
    const std::optional<Reader> info = avps.group(avp::authentication_info);
    const std::optional<Reader> item = info ? info->group(avp::e_utran_vector) : std::nullopt;
    return item && take_bytes(data_of(*item, avp::rand), vector.rand) &&
           take_bytes(data_of(*item, avp::autn), vector.autn) &&
           take_response(data_of(*item, avp::xres), vector) &&
           take_bytes(data_of(*item, avp::kasme), vector.keys.expose());
  }

  static bool read_maa(const Reader& avps, auc::Vector& vector) {
    const std::optional<Reader> item = avps.group(avp::sip_auth_data_item);
    const std::string_view challenge = item ? data_of(*item, avp::sip_authenticate) : "";
    const std::span<std::uint8_t> keys = vector.keys.expose();
    return take_bytes(challenge.substr(0, 16), vector.rand) &&
           take_bytes(challenge.substr(16), vector.autn) &&
           take_response(data_of(*item, avp::sip_authorization), vector) &&
           take_bytes(data_of(*item, avp::confidentiality_key), keys.first(16)) &&
           take_bytes(data_of(*item, avp::integrity_key), keys.last(16));
  }

  const bool is_s6a_ = run_.settings().via == Via::s6a;
  const diameter::Application application_ = is_s6a_ ? diameter::s6a() : diameter::cx();
  const std::string host_;
  std::string realm_;
  auc::VectorRequest request_;
  std::uint32_t sessions_ = 0;
};

}  // namespace

std::unique_ptr<Session> make_diameter_session(Run& run, std::size_t number) {
  return std::make_unique<DiameterSession>(run, number);
}

}  // namespace quintet::load
