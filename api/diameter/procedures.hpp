// Every request that an application answers, and those that it sends.
#pragma once

#include "api/diameter/call.hpp"

namespace quintet::diameter {

// cx.cpp
Procedure authorize_user, assign_server, locate_user, authenticate_for_ims;
void write_registration_termination(Writer& out, const peers::Cancellation& cancellation);

// s6a.cpp
Procedure send_authentication_info, update_location, purge_ue, notify;
void write_cancel_location(Writer& out, const peers::Cancellation& cancellation);

struct Route {
  Application application;
  Command command;
  Procedure* procedure;
};

// clang-format off
inline constexpr std::array routes{
  Route{Application::cx,  Command::user_authorization,         authorize_user},
  Route{Application::cx,  Command::server_assignment,          assign_server},
  Route{Application::cx,  Command::location_info,              locate_user},
  Route{Application::cx,  Command::multimedia_auth,            authenticate_for_ims},
  Route{Application::s6a, Command::authentication_information, send_authentication_info},
  Route{Application::s6a, Command::update_location,            update_location},
  Route{Application::s6a, Command::purge_ue,                   purge_ue},
  Route{Application::s6a, Command::notify,                     notify},
};
// clang-format on

/// A request for more vectors gets this many.
constexpr unsigned max_vectors = 32;

/// How many vectors `avp` asks for: 1 if it is absent.
inline unsigned count_in(const Reader& avps, const Avp& avp) {
  const std::uint32_t count = avps.number(avp).value_or(1);
  if (count == 0) {
    avps.reject(avp, "must be at least 1");
  }
  return std::min(count, max_vectors);
}

}  // namespace quintet::diameter
