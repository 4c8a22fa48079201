#include <cstdio>

#include <sys/resource.h>

#include "api/cli/command_line.hpp"
#include "api/cli/output.hpp"
#include "auc/hex.hpp"

namespace quintet::cli {
namespace {

Command all_commands() {
  return {.name = "quintet",
          .summary = "An authentication vector server: AuC and lab HSS",
          .examples =
              "  quintet serve --demo\n"
              "  quintet subscriber list\n"
              "  quintet vectors 001010000000001\n\n"
              "Each command has its own --help.",
          .subcommands = {serve_command(), subscriber_command(), client_command(),
                          vectors_command(), import_command(), export_command(), card_command(),
                          calc_command(), diagnose_command()}};
}

int complain(std::string_view message, int status) {
  fmt::print(stderr, "quintet: {}\n", printable(message));
  return status;
}

}  // namespace
}  // namespace quintet::cli

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): only if stderr is gone
  using namespace quintet::cli;
  const rlimit none{0, 0};
  setrlimit(RLIMIT_CORE, &none);  // a core dump would hold keys
  try {
    run(all_commands(), {argv + 1, argv + argc});
    return std::fflush(stdout) == 0 ? 0 : complain("cannot write the output", 1);
  } catch (const UsageError& fault) {
    // A key that follows a mistyped flag would come back in the message.
    return complain(quintet::auc::redact(fault.what()), 2);
  } catch (const Failed&) {
    return 1;
  } catch (const std::exception& fault) {
    return complain(fault.what(), 1);
  }
}
