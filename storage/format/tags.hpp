// The tags of the structs that records hold. A tag never changes and is never reused, and neither
// does a member's default. The subscriber's own fields have their tags in
// auc/subscriber/fields.hpp.
#pragma once

#include "auc/clients/client.hpp"
#include "auc/subscriber/notice.hpp"
#include "auc/subscriber/subscriber.hpp"
#include "storage/format/tagged.hpp"

namespace quintet::storage {

template <>
struct Tags<milenage::Constants> {
  static void list(auto field) {
    field(1, &milenage::Constants::r);
    field(2, &milenage::Constants::c);
  }
};

template <>
struct Tags<auc::Ambr> {
  static void list(auto field) {
    field(1, &auc::Ambr::uplink);
    field(2, &auc::Ambr::downlink);
  }
};

template <>
struct Tags<auc::Snssai> {
  static void list(auto field) {
    field(1, &auc::Snssai::sst);
    field(2, &auc::Snssai::sd);
  }
};

template <>
struct Tags<auc::Flow> {
  static void list(auto field) {
    field(1, &auc::Flow::direction);
    field(2, &auc::Flow::description);
  }
};

template <>
struct Tags<auc::PccRule> {
  static void list(auto field) {
    field(1, &auc::PccRule::qci);
    field(2, &auc::PccRule::priority);
    field(3, &auc::PccRule::may_preempt);
    field(4, &auc::PccRule::preemptable);
    field(5, &auc::PccRule::mbr);
    field(6, &auc::PccRule::gbr);
    field(7, &auc::PccRule::flows);
  }
};

template <>
struct Tags<auc::Apn> {
  static void list(auto field) {
    field(1, &auc::Apn::name);
    field(2, &auc::Apn::type);
    field(3, &auc::Apn::qci);
    field(4, &auc::Apn::priority);
    field(5, &auc::Apn::may_preempt);
    field(6, &auc::Apn::preemptable);
    field(7, &auc::Apn::ambr);
    field(8, &auc::Apn::ipv4);
    field(9, &auc::Apn::ipv6);
    field(10, &auc::Apn::slice);
    field(11, &auc::Apn::framed_routes);
    field(12, &auc::Apn::pcc_rules);
  }
};

template <>
struct Tags<auc::Condition> {
  static void list(auto field) {
    field(1, &auc::Condition::kind);
    field(2, &auc::Condition::value);
    field(3, &auc::Condition::content);
    field(4, &auc::Condition::negated);
  }
};

template <>
struct Tags<auc::Ifc> {
  static void list(auto field) {
    field(1, &auc::Ifc::priority);
    field(2, &auc::Ifc::server);
    field(3, &auc::Ifc::default_handling);
    field(4, &auc::Ifc::when);
  }
};

template <>
struct Tags<auc::NamedProfile> {
  static void list(auto field) {
    field(1, &auc::NamedProfile::ambr);
    field(2, &auc::NamedProfile::apns);
    field(3, &auc::NamedProfile::ifc);
  }
};

template <>
struct Tags<auc::Registration> {
  static void list(auto field) {
    field(1, &auc::Registration::node);
    field(2, &auc::Registration::interface);
    field(3, &auc::Registration::name);
    field(4, &auc::Registration::peer);
    field(5, &auc::Registration::host);
    field(6, &auc::Registration::realm);
    field(7, &auc::Registration::impi);
    field(8, &auc::Registration::impu);
    field(9, &auc::Registration::is_registered);
    field(10, &auc::Registration::since);
    field(11, &auc::Registration::guami);
    field(12, &auc::Registration::rat_type);
    field(13, &auc::Registration::callback);
    field(14, &auc::Registration::data_callback);
    field(15, &auc::Registration::subscription_id);
  }
};

template <>
struct Tags<auc::Registrations> {
  static void list(auto field) {
    field(1, &auc::Registrations::entries);
    field(2, &auc::Registrations::imei);
  }
};

template <>
struct Tags<auc::Notice> {
  static void list(auto field) {
    field(1, &auc::Notice::imsi);
    field(2, &auc::Notice::registration);
    field(3, &auc::Notice::reason);
    field(4, &auc::Notice::impus);
  }
};

// A client's name is the key of its record.
template <>
struct Tags<auc::Client> {
  static void list(auto field) {
    field(1, &auc::Client::role);
    field(2, &auc::Client::token_hash);
    field(3, &auc::Client::ind);
    field(4, &auc::Client::rate);
    field(5, &auc::Client::imsi_prefixes);
    field(6, &auc::Client::types);
    field(7, &auc::Client::origin);
    field(8, &auc::Client::last_used);
  }
};

}  // namespace quintet::storage
