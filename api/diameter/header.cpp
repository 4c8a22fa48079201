#include "api/diameter/header.hpp"

namespace quintet::diameter {

std::string Header::name() const {
  using enum Command;
  constexpr std::array<std::pair<Command, const char*>, 13> names{
      {{capabilities_exchange, "CER"},
       {device_watchdog, "DWR"},
       {disconnect_peer, "DPR"},
       {user_authorization, "UAR"},
       {server_assignment, "SAR"},
       {location_info, "LIR"},
       {multimedia_auth, "MAR"},
       {registration_termination, "RTR"},
       {update_location, "ULR"},
       {cancel_location, "CLR"},
       {authentication_information, "AIR"},
       {purge_ue, "PUR"},
       {notify, "NOR"}}};
  for (const auto& [known, name] : names) {
    if (known == command) {
      return name;
    }
  }
  return "command " + std::to_string(static_cast<std::uint32_t>(command));
}

}  // namespace quintet::diameter
