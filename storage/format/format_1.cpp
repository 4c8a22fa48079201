#include "storage/format/format_1.hpp"

#include "storage/base/encoding.hpp"

namespace quintet::storage::format_1 {
namespace {

using auc::Apn;
using auc::Condition;
using auc::Credentials;
using auc::Ifc;
using auc::Registration;

template <std::size_t N>
std::optional<Bytes<N>> read_address(Decoder& in) {
  return in.flag() ? std::optional(in.bytes<N>()) : std::nullopt;
}

Apn read_apn(Decoder& in) {
  return {.name = in.string(),
          .type = in.choice<auc::PdnType>(),
          .qci = in.number(),
          .priority = in.number(),
          .may_preempt = in.flag(),
          .preemptable = in.flag(),
          .ambr = {in.number(), in.number()},
          .ipv4 = read_address<4>(in),
          .ipv6 = read_address<16>(in)};
}

std::vector<Condition> read_conditions(Decoder& in) {
  return in.list([](Decoder& from) {
    return Condition{from.choice<Condition::Kind>(), from.string(), from.string(), from.flag()};
  });
}

Ifc read_ifc(Decoder& in) {
  return {in.number(), in.string(), in.choice<auc::DefaultHandling>(), in.list(read_conditions)};
}

auc::ServiceProfile read_service(std::string_view record) {
  auc::ServiceProfile service;
  if (Decoder in(record); !record.empty()) {
    // Format 1 has no profiles, so only a value other than the default is the subscriber's own.
    const auto own = []<class T>(T value, const T& usual) {
      return value == usual ? std::nullopt : std::optional(std::move(value));
    };
    service.own_ambr = own(auc::Ambr{in.number(), in.number()}, service.ambr());
    service.own_apns = own(in.list(read_apn), service.apns());
    service.own_ifc = own(in.list(read_ifc), service.ifc());
  }
  return service;
}

Credentials read_settings(Decoder& in) {
  Credentials credentials;
  credentials.algorithm = in.choice<auc::Algorithm>();
  credentials.enabled = in.flag();
  credentials.amf = in.bytes<2>();
  credentials.scheme.ind_bits = in.number<std::uint8_t>(0, auc::max_ind_bits);
  credentials.scheme.delta = in.number(1, auc::max_sqn);
  credentials.res_bytes = in.number<std::uint8_t>(0, UINT8_MAX);
  credentials.keccak_iterations = in.number<std::uint8_t>(1, UINT8_MAX);
  Decoder::require(auc::has_res_of(credentials.algorithm, credentials.res_bytes));
  return credentials;
}

// Format 1 does not record which interface a registration came over, so it is inferred: only Cx
// registers S-CSCFs, and only Diameter gives a host.
Registration read_registration(Decoder& in) {
  Registration registration{.node = in.choice<auc::Node>(),
                            .name = in.string(),
                            .peer = in.string(),
                            .host = in.string(),
                            .realm = in.string(),
                            .impi = in.string(),
                            .impu = in.string(),
                            .is_registered = in.flag(),
                            .since = in.number<std::int64_t>()};
  if (registration.node == auc::Node::scscf || registration.node == auc::Node::pending_scscf) {
    registration.interface = auc::Interface::cx;
  } else {
    registration.interface = registration.host.empty() ? auc::Interface::gsup : auc::Interface::s6a;
  }
  return registration;
}

}  // namespace

std::string_view read_subscriber(std::string_view record, auc::Subscriber& subscriber) {
  Decoder in(record);
  subscriber.credentials = read_settings(in);
  const std::string_view sealed = in.text();
  auc::Profile& profile = subscriber.profile;
  profile.name = in.text();
  profile.msisdn = in.text();
  profile.iccid = in.text();
  profile.impi = in.text();
  profile.impu = in.texts();
  profile.service = read_service(in.text());
  return sealed;
}

void read_keys(std::string_view plaintext, Credentials& credentials) {
  Decoder in(plaintext);
  credentials.k = auc::Key(auc::bytes_of(in.text()));
  credentials.opc = auc::Key(auc::bytes_of(in.text()));
  if (!in.rest().empty()) {
    milenage::Constants constants{.r = in.bytes<5>()};
    std::ranges::generate(constants.c, [&] { return in.bytes<16>(); });
    credentials.constants = std::make_shared<milenage::Constants>(constants);
  }
}

auc::Registrations read_registrations(std::string_view record) {
  Decoder in(record);
  return {in.list(read_registration), in.string()};
}

auc::Client read_client(std::string_view record) {
  Decoder in(record);
  auc::Client client;
  client.role = in.choice<auc::Role>();
  client.token_hash = in.bytes<32>();
  client.ind = in.number<std::uint32_t>();
  if (const std::uint64_t rate = in.number(); rate > 0) {
    client.rate = rate - 1;
  }
  client.imsi_prefixes = in.texts();
  client.types = in.list(&Decoder::choice<auc::VectorType>);
  return client;
}

}  // namespace quintet::storage::format_1
