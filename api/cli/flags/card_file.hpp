// Builds a software card from a command's flags, and keeps its SQNs in the file named by --state.
#pragma once

#include "api/cli/parser/command.hpp"
#include "auc/aka/card.hpp"

namespace quintet::cli {

std::vector<Flag> card_flags();

auc::Card load_card(const Arguments& arguments);
/// Does nothing without --state.
void save_card(const Arguments& arguments, const auc::Card& card);

}  // namespace quintet::cli
