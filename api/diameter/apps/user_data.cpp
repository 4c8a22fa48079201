#include "api/diameter/apps/user_data.hpp"

#include <sstream>

#include <pugixml.hpp>

namespace quintet::diameter {
namespace {

using auc::Condition;
using pugi::xml_node;

void add(xml_node parent, const char* name, const std::string& text) {
  parent.append_child(name).text() = text.c_str();
}

void add(xml_node parent, const char* name, std::size_t number) {
  add(parent, name, std::to_string(number));
}

void add_condition(xml_node spt, const Condition& condition, std::size_t group) {
  add(spt, "ConditionNegated", condition.negated ? 1 : 0);
  add(spt, "Group", group);
  const auto add_with_content = [&](const char* element, const char* name) {
    const xml_node node = spt.append_child(element);
    add(node, name, condition.value);
    if (!condition.content.empty()) {
      add(node, "Content", condition.content);
    }
  };
  switch (condition.kind) {
    case Condition::Kind::request_uri:
      return add(spt, "RequestURI", condition.value);
    case Condition::Kind::method:
      return add(spt, "Method", condition.value);
    case Condition::Kind::header:
      return add_with_content("SIPHeader", "Header");
    case Condition::Kind::session_case:
      return add(
          spt, "SessionCase",
          static_cast<std::size_t>(auc::from_name<auc::SessionCase>(condition.value).value()));
    case Condition::Kind::sdp_line:
      return add_with_content("SessionDescription", "Line");
  }
}

void add_criterion(xml_node node, const auc::Ifc& ifc) {
  add(node, "Priority", ifc.priority);
  if (!ifc.when.empty()) {
    xml_node trigger = node.append_child("TriggerPoint");
    // The value 0 means that the trigger matches if all conditions of any one group match.
    add(trigger, "ConditionTypeCNF", 0);
    for (std::size_t group = 0; group < ifc.when.size(); ++group) {
      for (const Condition& condition : ifc.when[group]) {
        add_condition(trigger.append_child("SPT"), condition, group);
      }
    }
  }
  const xml_node server = node.append_child("ApplicationServer");
  add(server, "ServerName", ifc.server);
  add(server, "DefaultHandling", static_cast<std::size_t>(ifc.default_handling));
}

}  // namespace

std::string user_data(const std::string& impi, const std::vector<std::string>& impus,
                      const std::vector<auc::Ifc>& criteria) {
  pugi::xml_document document;
  xml_node subscription = document.append_child("IMSSubscription");
  add(subscription, "PrivateID", impi);
  xml_node profile = subscription.append_child("ServiceProfile");
  for (const std::string& impu : impus) {
    add(profile.append_child("PublicIdentity"), "Identity", impu);
  }
  for (const auc::Ifc& ifc : criteria) {
    add_criterion(profile.append_child("InitialFilterCriteria"), ifc);
  }
  std::ostringstream xml;
  xml << R"(<?xml version="1.0" encoding="UTF-8"?>)";
  document.save(xml, "", pugi::format_raw | pugi::format_no_declaration);
  return xml.str();
}

}  // namespace quintet::diameter
