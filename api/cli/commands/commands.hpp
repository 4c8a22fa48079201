// Declares every command of `quintet`. Their definitions are in the source files of this folder.
#pragma once

#include "api/cli/parser/command.hpp"

namespace quintet::cli {

Command serve_command();
Command subscriber_command();
Command profile_command();
Command client_command();
Command home_key_command();
Command vectors_command();
Command import_command();
Command export_command();
Command timeline_command();
Command status_command();
Command rule_command();
Command reset_command();
Command generate_command();
Command load_command();
Command backup_command();
Command restore_command();
Command rotate_key_command();
Command card_command();
Command calc_command();
Command diagnose_command();

}  // namespace quintet::cli
