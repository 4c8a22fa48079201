#include <cstdio>

#include "api/cli/commands/commands.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/parser/command_line.hpp"
#include "api/cli/parser/manual.hpp"
#include "api/server/process.hpp"
#include "auc/base/hex.hpp"

namespace quintet::cli {
namespace {

Command all_commands();

Command printing_command(const std::string& name, const char* summary, const char* use,
                         std::string (*text_of)(const Command&)) {
  return {name,
          summary,
          fmt::format(fmt::runtime(use), "quintet " + name),
          {},
          [text_of](const Arguments& /*none*/) { fmt::print("{}", text_of(all_commands())); }};
}

Command all_commands() {
  return {.name = "quintet",
          .summary = "An authentication vector server: AuC and lab HSS",
          .examples =
              "  quintet serve --demo\n"
              "  quintet subscriber list\n"
              "  quintet vectors 001010000000001\n\n"
              "Each command has its own --help.",
          .subcommands = {
              serve_command(),
              subscriber_command(),
              profile_command(),
              client_command(),
              home_key_command(),
              vectors_command(),
              import_command(),
              export_command(),
              timeline_command(),
              status_command(),
              generate_command(),
              load_command(),
              rule_command(),
              reset_command(),
              backup_command(),
              restore_command(),
              rotate_key_command(),
              card_command(),
              calc_command(),
              diagnose_command(),
              printing_command("manual", "Print the manual page", "  {} | man -l -", manual_page),
              printing_command("completion", "Print the completion for bash",
                               "  {} > ~/.local/share/bash-completion/completions/quintet",
                               bash_completion)}};
}

int print_error(std::string_view message, int status) {
  fmt::print(stderr, "quintet: {}\n", printable(message));
  return status;
}

}  // namespace
}  // namespace quintet::cli

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): only if stderr is gone
  using namespace quintet::cli;
  quintet::server::forbid_core_dumps();
  try {
    run(all_commands(), {argv + 1, argv + argc});
    return std::fflush(stdout) == 0 ? 0 : print_error("cannot write the output", 1);
  } catch (const UsageError& fault) {
    // The message is redacted, because it would echo a key that follows a mistyped flag.
    return print_error(quintet::auc::redact(fault.what()), 2);
  } catch (const Failed&) {
    return 1;
  } catch (const std::exception& fault) {
    return print_error(fault.what(), 1);
  }
}
