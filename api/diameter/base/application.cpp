#include "api/diameter/base/application.hpp"

#include <fmt/format.h>

#include "auc/base/text.hpp"

namespace quintet::diameter {

LocalNode::LocalNode(Identity identity, std::vector<Application> applications)
    : identity_(std::move(identity)),
      applications_(std::move(applications)),
      groups_(avp::base_groups.begin(), avp::base_groups.end()) {
  for (const Application& each : applications_) {
    groups_.insert(groups_.end(), each.groups.begin(), each.groups.end());
  }
}

const Application* LocalNode::application(std::uint32_t id) const {
  const auto found = std::ranges::find(applications_, id, &Application::id);
  return found == applications_.end() ? nullptr : &*found;
}

std::string LocalNode::none_of_the_applications(std::string_view also) const {
  std::vector<std::string_view> names;
  std::ranges::transform(applications_, std::back_inserter(names), &Application::name);
  if (!also.empty()) {
    names.push_back(also);
  }
  if (names.size() == 1) {
    return fmt::format("not {}", names.front());
  }
  return fmt::format("neither {} nor {}", auc::join(std::span(names).first(names.size() - 1), ", "),
                     names.back());
}

void LocalNode::write_origin(Writer& out) const {
  out.text(avp::origin_host, identity_.host).text(avp::origin_realm, identity_.realm);
}

void write_application_id(Writer& out, const Application& application) {
  out.group(avp::vendor_specific_application_id, [&] {
    out.number(avp::vendor_id, application.vendor).number(avp::auth_application_id, application.id);
  });
}

void write_preamble(Writer& out, const Application& application) {
  constexpr std::uint32_t no_state_maintained = 1;
  if (application.has_sessions) {
    out.number(avp::auth_application_id, application.id);
    return;
  }
  write_application_id(out, application);
  out.number(avp::auth_session_state, no_state_maintained);
}

}  // namespace quintet::diameter
