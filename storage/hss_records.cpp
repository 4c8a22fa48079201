#include "storage/hss_records.hpp"

#include "storage/encoding.hpp"

namespace quintet::storage {
namespace {

using auc::Apn;
using auc::Condition;
using auc::Ifc;
using auc::Registration;

template <std::size_t N>
std::optional<Bytes<N>> read_address(Decoder& in) {
  return in.flag() ? std::optional(in.bytes<N>()) : std::nullopt;
}

void write_apn(Encoder& out, const Apn& apn) {
  out.text(apn.name).choice(apn.type).number(apn.qci).number(apn.priority);
  out.flag(apn.may_preempt).flag(apn.preemptable).number(apn.ambr.uplink).number(apn.ambr.downlink);
  out.flag(apn.ipv4.has_value()).bytes(apn.ipv4 ? ByteView(*apn.ipv4) : ByteView());
  out.flag(apn.ipv6.has_value()).bytes(apn.ipv6 ? ByteView(*apn.ipv6) : ByteView());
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

void write_conditions(Encoder& out, const std::vector<Condition>& all) {
  out.list(all, [](Encoder& to, const Condition& each) {
    to.choice(each.kind).text(each.value).text(each.content).flag(each.negated);
  });
}

std::vector<Condition> read_conditions(Decoder& in) {
  return in.list([](Decoder& from) {
    return Condition{from.choice<Condition::Kind>(), from.string(), from.string(), from.flag()};
  });
}

void write_ifc(Encoder& out, const Ifc& ifc) {
  out.number(ifc.priority).text(ifc.server).choice(ifc.default_handling);
  out.list(ifc.when, write_conditions);
}

Ifc read_ifc(Decoder& in) {
  return {in.number(), in.string(), in.choice<auc::DefaultHandling>(), in.list(read_conditions)};
}

void write_registration(Encoder& out, const Registration& each) {
  out.choice(each.node).text(each.name).text(each.peer).text(each.host).text(each.realm);
  out.text(each.impi).text(each.impu).flag(each.is_registered).number(each.since);
}

Registration read_registration(Decoder& in) {
  return {.node = in.choice<auc::Node>(),
          .name = in.string(),
          .peer = in.string(),
          .host = in.string(),
          .realm = in.string(),
          .impi = in.string(),
          .impu = in.string(),
          .is_registered = in.flag(),
          .since = in.number<std::int64_t>()};
}

}  // namespace

std::string encode_service(const auc::ServiceProfile& service) {
  if (service == auc::ServiceProfile()) {
    return "";
  }
  return Encoder()
      .number(service.ambr.uplink)
      .number(service.ambr.downlink)
      .list(service.apns(), write_apn)
      .list(service.ifc, write_ifc)
      .take();
}

auc::ServiceProfile decode_service(std::string_view record) {
  auc::ServiceProfile service;
  if (Decoder in(record); !record.empty()) {
    service.ambr = {in.number(), in.number()};
    service.set_apns(in.list(read_apn));
    service.ifc = in.list(read_ifc);
  }
  return service;
}

std::string encode_whereabouts(const auc::Whereabouts& whereabouts) {
  return Encoder()
      .list(whereabouts.registrations, write_registration)
      .text(whereabouts.imei)
      .take();
}

auc::Whereabouts decode_whereabouts(std::string_view record) {
  Decoder in(record);
  return {in.list(read_registration), in.string()};
}

std::string encode_cancellation(const auc::Cancellation& cancellation) {
  const auc::Profile& profile = cancellation.subscriber.profile;
  Encoder out;
  out.text(cancellation.subscriber.imsi.text());
  out.text(profile.msisdn).text(profile.impi).texts(profile.impu);
  write_registration(out, cancellation.registration);
  return out.choice(cancellation.reason).take();
}

auc::Cancellation decode_cancellation(std::string_view record) {
  using Reason = auc::Cancellation::Reason;
  Decoder in(record);
  const std::optional<auc::Imsi> imsi = auc::Imsi::parse(in.text());
  Decoder::require(imsi.has_value());
  return {
      {.imsi = *imsi, .profile = {.msisdn = in.string(), .impi = in.string(), .impu = in.texts()}},
      read_registration(in),
      in.number<Reason>(0, static_cast<int>(Reason::withdrawn))};
}

}  // namespace quintet::storage
