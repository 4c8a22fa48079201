#include "storage/sim_files/export.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include "api/cli/commands/commands.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/remote.hpp"
#include "api/cli/io/sim_output.hpp"
#include "api/http_client/client.hpp"
#include "storage/base/files.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

// Returns the path of the output file, or an empty string for stdout.
std::string path_of(const Arguments& arguments) {
  if (arguments.has("file") && arguments.has("output")) {
    throw UsageError("FILE and --output say the same; give only one");
  }
  const std::string path = arguments.text("file") + arguments.text("output");
  return path == "-" ? "" : path;
}

sims::ExportFormat format_of(const Arguments& arguments, const std::string& path) {
  const bool is_json = path.empty() ? arguments.is_on("json") : path.ends_with(".json");
  if (!arguments.has("format") && path.ends_with(".xlsx")) {
    throw UsageError("an .xlsx cannot be written; name a .csv, which any spreadsheet opens");
  }
  if (arguments.text("format") == "sipp") {
    throw UsageError(
        "sipp needs OP, which the server does not keep; `quintet generate` writes its files");
  }
  if (!arguments.has("format")) {
    return is_json ? sims::ExportFormat::json : sims::ExportFormat::csv;
  }
  const auto format = arguments.choice<sims::ExportFormat>("format");
  if (const auc::Result<> possible = check_exportable(format, arguments.is_on("with-keys"));
      !possible) {
    throw UsageError("{}", possible.error().detail);
  }
  return format;
}

void make_stdout_private() {
  struct stat status {};
  if (fstat(STDOUT_FILENO, &status) != 0 || !S_ISREG(status.st_mode) ||
      fchmod(STDOUT_FILENO, 0600) != 0) {
    throw UsageError("--with-keys writes only to a file, which gets mode 0600; name one");
  }
}

void export_subscribers(const Arguments& arguments) {
  const std::string path = path_of(arguments);
  const bool with_keys = arguments.is_on("with-keys");
  const sims::ExportFormat format = format_of(arguments, path);
  const std::string prefix = arguments.text("imsi-prefix");
  const std::string target =
      fmt::format("/v1/export?format={}&with_keys={}{}&limit=2000&after=", auc::name_of(format),
                  with_keys, prefix.empty() ? "" : "&imsi_prefix=" + http::percent_encode(prefix));
  if (path.empty() && with_keys) {
    make_stdout_private();
  }
  SimOutput output(path, has_a_file_for_each(format));

  std::size_t exported = 0;
  std::size_t left_out = 0;
  for (json::value after = ""; after.is_string();) {
    const json::object page =
        call(arguments, "GET", target + http::percent_encode(after.get_string().subview()));
    sims::ExportedPart part{.text = json::value_to<std::string>(page.at("part"))};
    if (has_a_file_for_each(format)) {
      part.files = json::value_to<decltype(part.files)>(page.at("files"));
    }
    output.write(part);
    for (const json::value& why : page.at("left_out").as_array()) {
      fmt::print(stderr, "Left out {}\n", printable(why.as_string().subview()));
      ++left_out;
    }
    exported += page.at("exported").to_number<std::size_t>();
    after = page.at("next");
  }
  output.commit();
  if (!path.empty()) {
    report(
        arguments,
        {{"file", path}, {"exported", exported}, {"left_out", left_out}, {"with_keys", with_keys}},
        [&] {
          fmt::print("Exported {} to {}, {}\n", exported, printable(path),
                     with_keys ? "with their keys in clear" : "without keys");
        });
  }
}

}  // namespace

Command export_command() {
  const std::vector<Flag> flags{
      {"file", "FILE", "Where to, or a folder for the last three formats; stdout unless given",
       Flag::optional_positional},
      {"output", "FILE", "Another way to name FILE"},
      {"format", "FORMAT",
       "csv, json, srsran, hostapd, open5gs, pysim, ueransim, srsue or packetrusher; csv unless "
       "FILE ends in .json"},
      {"imsi-prefix", "DIGITS", "Only the IMSIs that start so"},
      {"with-keys", "", "Include K and OPc, in clear; the server logs this", Flag::toggle}};
  return {"export", "Write all subscribers to a file",
          "  quintet export subscribers.csv\n"
          "  quintet export user_db.csv --format srsran --with-keys",
          flags + remote_flags(), export_subscribers};
}

}  // namespace quintet::cli
