#include "api/cli/parser/command_line.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "api/cli/parser/config_file.hpp"
#include "api/embedded/embedded.hpp"
#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"

namespace quintet::cli {
namespace {

std::string option_name(const Flag& flag) {
  return flag.is_positional() ? flag.value : "--" + flag.name;
}

void declare(CLI::App& app, const Flag& flag) {
  const std::string help = flag.help_with_fallback();
  if (flag.kind == Flag::toggle) {
    app.add_flag(option_name(flag), help);
    return;
  }
  CLI::Option* const option = app.add_option(option_name(flag), CLI::callback_t(), help);
  if (flag.is_positional()) {
    option->required(flag.kind == Flag::positional)->option_text(" ");
    return;
  }
  option->option_text(flag.value);
  if (flag.kind == Flag::repeated) {
    option->take_all();
  } else if (flag.kind == Flag::secret) {
    app.add_option(option_name(flag) + "-file", CLI::callback_t(),
                   "The same from a file, or - for stdin")
        ->excludes(option)
        ->option_text("FILE");
  }
}

void declare(CLI::App& app, const Command& command) {
  app.footer("Examples:\n" + command.examples);
  for (const Flag& flag : command.flags) {
    declare(app, flag);
  }
  for (const Command& subcommand : command.subcommands) {
    // A subcommand is declared only so that the help lists it. `select` does the dispatching.
    app.add_subcommand(subcommand.name, subcommand.summary);
  }
}

// Normalises values, so that hex can be pasted as a trace shows it, and a choice can be in upper or
// lower case.
std::vector<std::string> normalise_values(const Flag& flag, std::vector<std::string> values) {
  for (std::string& value : values) {
    if (flag.value == "HEX") {
      value = auc::bare_hex(value);
    } else if (flag.value == "TYPE" || flag.value == "FORMAT" || flag.value == "ALGORITHM") {
      value = auc::lower_case(value);
    }
  }
  return values;
}

Arguments collect_arguments(const CLI::App& app, const Command& command) {
  Arguments arguments;
  for (const Flag& flag : command.flags) {
    const std::string name = option_name(flag);
    if (app.count(name) > 0) {
      arguments.set_if_absent(flag.name, normalise_values(flag, app.get_option(name)->results()),
                              name);
    } else if (flag.kind == Flag::secret && app.count(name + "-file") > 0) {
      const std::string path = app.get_option(name + "-file")->results().back();
      arguments.set_if_absent(flag.name, normalise_values(flag, {read_secret_file(path)}),
                              name + "-file");
    } else if (const auto value = variable_value(flag.name); value && flag.from_environment) {
      arguments.set_if_absent(flag.name, normalise_values(flag, {*value}),
                              variable_name(flag.name));
    }
  }
  if (arguments.has("config")) {
    read_config_file(arguments.text("config"), command.flags, arguments);
  }
  for (const Flag& flag : command.flags) {
    if (!flag.fallback.empty()) {
      arguments.set_fallback(flag.name, flag.fallback, option_name(flag));
    }
  }
  return arguments;
}

bool takes_value(const Command& command, const std::string& word) {
  const auto is_it = [&](const Flag& flag) {
    return flag.kind != Flag::toggle &&
           (word == option_name(flag) || word == option_name(flag) + "-file");
  };
  return std::ranges::any_of(command.flags, is_it) ||
         std::ranges::any_of(command.subcommands,
                             [&](auto& sub) { return takes_value(sub, word); });
}

// Finds the subcommand and removes its name from `words`, so that flags may also come before it.
const Command& select(const Command& command, std::vector<std::string>& words, std::string& title) {
  auto word = words.begin();
  while (word != words.end() && word->starts_with('-')) {
    word += takes_value(command, *word) && word + 1 != words.end() ? 2 : 1;
  }
  if (command.subcommands.empty() || word == words.end()) {
    return command;
  }
  const auto found = std::ranges::find(command.subcommands, *word, &Command::name);
  if (found == command.subcommands.end()) {
    throw UsageError("{} is not a command; try `{} --help`", auc::quote(*word), title);
  }
  title += " " + *word;
  words.erase(word);
  return select(*found, words, title);
}

}  // namespace

void run(const Command& root, std::vector<std::string> words) {
  std::string title = root.name;
  const Command& command = select(root, words, title);

  CLI::App app(command.summary, title);
  app.get_formatter()->column_width(36);
  app.set_version_flag("--version", fmt::format("quintet {}", version()),
                       "Print the version and exit");
  declare(app, command);
  try {
    std::ranges::reverse(words);  // CLI11 expects the words in reverse order.
    app.parse(words);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return;
  } catch (const CLI::ParseError& fault) {
    throw UsageError("{}; try `{} --help`", fault.what(), title);
  }
  if (!command.run) {
    std::cerr << app.help();
    throw UsageError("name a command");
  }
  command.run(collect_arguments(app, command));
}

}  // namespace quintet::cli
