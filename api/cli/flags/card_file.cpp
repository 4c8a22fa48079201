#include "api/cli/flags/card_file.hpp"

#include <fstream>
#include <sstream>

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include "api/cli/flags/field_flags.hpp"
#include "storage/base/files.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

auc::Card::Memory read_memory(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  try {
    const json::value state = json::parse(text.str());
    auc::Card::Memory memory{state.at("initial").to_number<auc::Sqn>()};
    for (const json::key_value_pair& slot : state.at("last").as_object()) {
      memory.last[std::stoul(slot.key())] = slot.value().to_number<auc::Sqn>();
    }
    return memory;
  } catch (const std::exception&) {
    throw std::runtime_error(fmt::format("{} is not a card's state; name another file", path));
  }
}

}  // namespace

std::vector<Flag> card_flags() {
  return field_flags(FieldSet::card, true) +
         std::vector<Flag>{
             {"state", "FILE", "Keep the card's SQNs here; without it the card is new"},
             {"sqn", "N", "Set the card's SQN, under every IND"}};
}

auc::Card load_card(const Arguments& arguments) {
  auc::Card::Memory memory;
  // The file is read even if --sqn replaces its state, so that a file of another kind is never
  // overwritten.
  if (const std::string path = arguments.text("state");
      std::filesystem::exists(path) && !std::filesystem::is_empty(path)) {
    memory = read_memory(path);
  }
  if (arguments.has("sqn")) {
    memory = {arguments.number("sqn", 0, auc::max_sqn)};
  }
  return {read_credentials(arguments), std::move(memory)};
}

void save_card(const Arguments& arguments, const auc::Card& card) {
  if (arguments.has("state")) {
    json::object last;
    for (const auto& [ind, sqn] : card.memory().last) {
      last[std::to_string(ind)] = sqn;
    }
    const json::object state{{"initial", card.memory().initial}, {"last", last}};
    storage::write_private_file(arguments.text("state"), serialize(state) + '\n');
  }
}

}  // namespace quintet::cli
