#include "api/cli/commands/bulk_edit.hpp"

#include <iostream>

#include <unistd.h>

#include "api/cli/io/output.hpp"
#include "api/cli/io/remote.hpp"
#include "auc/identity/imsi.hpp"

namespace quintet::cli {
namespace {

boost::json::object call_for_many(const Arguments& arguments, const std::string& method,
                                  bool dry_run, const boost::json::value& body = {}) {
  const std::string target =
      fmt::format("/v1/subscribers?imsi_prefix={}{}{}", arguments.text("imsi-prefix"),
                  dry_run ? "&dry_run=true" : "", arguments.is_on("force") ? "&force=true" : "");
  return with_progress(arguments, [&] { return call(arguments, method, target, body); });
}

std::string subscribers_in(const boost::json::object& answer, const char* name) {
  return auc::counted(answer.at(name).to_number<std::size_t>(), "subscriber");
}

void confirm_removal(const Arguments& arguments) {
  const boost::json::object answer = call_for_many(arguments, "DELETE", true);
  if (answer.at("removed") == 0) {
    return;
  }
  fmt::print(stderr, "Remove {} with the prefix {}, and their keys? [y/N] ",
             subscribers_in(answer, "removed"), arguments.text("imsi-prefix"));
  std::string line;
  std::getline(std::cin, line);
  if (const std::string reply = auc::lower_case(auc::trim(line)); reply != "y" && reply != "yes") {
    std::fputs(isatty(STDIN_FILENO) == 0 || std::cin.eof() ? "\n" : "", stderr);
    throw std::runtime_error("nothing was removed; answer y, or add --yes");
  }
}

}  // namespace

std::vector<Flag> one_or_many_flags() {
  return {{"imsi", "IMSI", "The subscriber", Flag::optional_positional},
          {"imsi-prefix", "DIGITS", "In place of IMSI: all whose IMSIs start so, or none of them"},
          {"dry-run", "", "With --imsi-prefix: only count them", Flag::toggle}};
}

bool is_for_many(const Arguments& arguments) {
  const bool is_many = arguments.has("imsi-prefix");
  if (is_many == arguments.has("imsi")) {
    throw UsageError("give either an IMSI or --imsi-prefix");
  }
  if (is_many && !auc::is_digits(arguments.text("imsi-prefix"), 1, auc::Imsi::max_digits)) {
    arguments.reject("imsi-prefix", "must be 1 to 15 digits");
  }
  if (!is_many && arguments.is_on("dry-run")) {
    arguments.reject("dry-run", "needs --imsi-prefix");
  }
  return is_many;
}

void edit_many(const Arguments& arguments, const boost::json::object& fields) {
  const bool dry_run = arguments.is_on("dry-run");
  const boost::json::object answer = call_for_many(arguments, "PATCH", dry_run, fields);
  report(arguments, answer, [&] {
    fmt::print("{} {}{}\n", dry_run ? "Dry run, nothing changed. It would change" : "Changed",
               subscribers_in(answer, "changed"),
               answer.contains("unchanged")
                   ? fmt::format("; {} had those values already", serialize(answer.at("unchanged")))
                   : "");
  });
}

void remove_many(const Arguments& arguments) {
  const bool dry_run = arguments.is_on("dry-run");
  if (!dry_run && !arguments.is_on("yes")) {
    confirm_removal(arguments);
  }
  const boost::json::object answer = call_for_many(arguments, "DELETE", dry_run);
  report(arguments, answer, [&] {
    fmt::print("{} {}\n", dry_run ? "Dry run, nothing changed. It would remove" : "Removed",
               subscribers_in(answer, "removed"));
  });
}

}  // namespace quintet::cli
