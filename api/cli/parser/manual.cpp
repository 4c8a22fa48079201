#include "api/cli/parser/manual.hpp"

#include "api/embedded/embedded.hpp"

namespace quintet::cli {
namespace {

void for_each_command(const Command& command, const std::string& title,
                      const std::function<void(const Command&, const std::string&)>& visit) {
  visit(command, title);
  for (const Command& subcommand : command.subcommands) {
    for_each_command(subcommand, title + " " + subcommand.name, visit);
  }
}

std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char c : text) {
    escaped += c == '\\' ? "\\e" : c == '-' ? "\\-" : c == '\'' ? "\\(aq" : std::string{c};
  }
  return escaped;
}

std::string section_on(const Command& command, const std::string& title) {
  std::string heading = title;
  std::string flags;
  for (const Flag& flag : command.flags) {
    if (flag.is_positional()) {
      heading += flag.kind == Flag::positional ? " " + flag.value : " [" + flag.value + "]";
    }
    const std::string name = flag.is_positional() ? "" : "--" + flag.name + " ";
    const std::string from_file =
        flag.kind == Flag::secret ? ", --" + flag.name + "-file FILE" : "";
    flags +=
        fmt::format(".TP\n.B {}\n{}\n", roff(fmt::format("{}{}{}", name, flag.value, from_file)),
                    roff(flag.help_with_fallback()));
  }
  std::string examples;
  for (const std::string& line : auc::split(command.examples, '\n')) {
    examples += roff(line) + "\n";
  }
  return fmt::format(".SS {}\n{}.\n{}.PP\n.nf\n{}.fi\n", roff(heading), roff(command.summary),
                     flags, examples);
}

}  // namespace

std::string manual_page(const Command& root) {
  std::string page = fmt::format(
      ".TH QUINTET 1 \"\" \"Quintet {}\"\n.SH NAME\nquintet \\- authentication vector server and "
      "lab HSS\n"
      ".SH SYNOPSIS\n.B quintet\n.I COMMAND\n[\\fIFLAG\\fR...]\n.SH COMMANDS\n",
      version());
  for_each_command(root, root.name, [&](const Command& command, const std::string& title) {
    page += command.run ? section_on(command, title) : "";
  });
  return page +
         ".SH EXIT STATUS\n0 on success, 1 on failure, 2 on bad usage.\n"
         ".SH FILES\n.TP\n.I /etc/quintet/quintet.toml\nThe service's settings.\n"
         ".TP\n.I /var/lib/quintet\nIts store, its master key and the admin token.\n"
         ".TP\n.I /usr/share/doc/quintet\nThe full manual, and recipes for its peers.\n";
}

std::string bash_completion(const Command& root) {
  std::string cases;
  for_each_command(root, root.name, [&](const Command& command, const std::string& title) {
    std::string words = "--help";
    for (const Command& subcommand : command.subcommands) {
      words += " " + subcommand.name;
    }
    for (const Flag& flag : command.flags) {
      words += flag.is_positional() ? "" : " --" + flag.name;
      words += flag.kind == Flag::secret ? " --" + flag.name + "-file" : "";
    }
    cases += fmt::format("    \"{}\") words=\"{}\" leaf={} ;;\n", title, words,
                         command.subcommands.empty() ? "1" : "");
  });
  return fmt::format(R"(# Completes quintet's commands and flags, and otherwise file names.
_quintet_enter() {{
  case $1 in
{}    *) return 1 ;;
  esac
  path=$1
}}

_quintet() {{
  local word path words leaf current=${{COMP_WORDS[COMP_CWORD]}}
  _quintet_enter quintet
  for word in "${{COMP_WORDS[@]:1:COMP_CWORD-1}}"; do
    _quintet_enter "$path $word"
  done
  COMPREPLY=()
  if [[ ! $leaf || $current == -* ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
  fi
}}
complete -o default -F _quintet quintet
)",
                     cases);
}

}  // namespace quintet::cli
