
#include <boost/json/value_to.hpp>
#include <fmt/format.h>

#include "api/cli/commands/commands.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/remote.hpp"
#include "api/http_client/client.hpp"
#include "api/rest/codec/import_options.hpp"
#include "auc/base/text.hpp"
#include "storage/base/files.hpp"
#include "storage/sim_files/formats/formats.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

std::string target_of(const Arguments& arguments) {
  rest::Query query;
  std::string target = "/v1/import";
  for (const std::string_view name : rest::import_query) {
    std::string flag(name);
    std::ranges::replace(flag, '_', '-');
    std::vector<std::string> values = arguments.list(flag);
    if (!flag.ends_with("column") && !values.empty()) {
      values = {arguments.text(flag)};
    }
    for (const std::string& value : values) {
      target +=
          fmt::format("{}{}={}", query.empty() ? '?' : '&', name, http::percent_encode(value));
      query.emplace(name, value);
    }
  }
  if (const auto options = rest::read_import_options(query); !options) {
    std::string detail = options.error().detail;
    std::replace(detail.begin(), std::ranges::find(detail, ' '), '_', '-');
    throw UsageError("--{}", detail);
  }
  return target;
}

std::string read_upload(const std::string& path) {
  std::optional<std::string> file =
      storage::read_file(path == "-" ? "/dev/stdin" : path, sims::max_file_bytes);
  if (!file) {
    throw std::runtime_error(
        fmt::format("{} is over the limit of {} MiB; split it", path, sims::max_file_bytes >> 20));
  }
  // A running osmo-hlr keeps its latest counters in the write-ahead log beside its database.
  if (file->starts_with("SQLite format 3") && std::filesystem::exists(path + "-wal")) {
    return sims::read_database_with_log(path);
  }
  return std::move(*file);
}

void print_report(const json::object& report) {
  std::vector<std::string> used;
  for (const json::key_value_pair& column : report.at("columns").at("used").as_object()) {
    const std::string_view name = column.value().as_string().subview();
    used.push_back(name == column.key()
                       ? std::string(name)
                       : fmt::format("{} as {}", name, std::string_view(column.key())));
  }
  const auto ignored = json::value_to<std::vector<std::string>>(report.at("columns").at("ignored"));
  print_fields({{"format", report.at("format")},
                {"used", auc::join(used, ", ")},
                {"ignored", ignored.empty() ? "-" : auc::join(ignored, ", ")},
                {"SQN", report.at("sqn")}});
  for (const json::value& note : report.at("notes").as_array()) {
    fmt::print("Note: {}\n", printable(note.as_string().subview()));
  }
  std::string counts;
  for (const std::string_view what : {"created", "updated", "unchanged", "repeated", "skipped"}) {
    if (const auto count = report.at(what).to_number<std::size_t>(); count > 0 || counts.empty()) {
      counts += fmt::format("{}{} {}", counts.empty() ? "" : ", ", count, what);
    }
    if (const json::value* const rekeyed = report.if_contains("rekeyed");
        what == "updated" && rekeyed != nullptr && *rekeyed != 0) {
      counts += fmt::format(" ({} rekeyed)", rekeyed->to_number<std::size_t>());
    }
  }
  fmt::print("{}: {}\n",
             report.at("dry_run") == true ? "Dry run, nothing changed. It would be" : "Imported",
             counts);
}

// Prints every fault. The error's detail repeats the first few after its first sentence, so only
// that sentence is thrown.
[[noreturn]] void print_faults(const Refused& refusal) {
  const json::value* const faults = refusal.problem.if_contains("faults");
  std::string detail = refusal.what();
  for (const json::value& item : faults ? faults->as_array() : json::array()) {
    const auto number = [&](const char* name) {
      return item.at(name).is_null() ? 0 : item.at(name).to_number<std::size_t>();
    };
    const sims::Fault fault{
        {number("line"), number("item")},
        item.at("column").is_null() ? "" : item.at("column").as_string().c_str(),
        item.at("detail").as_string().c_str()};
    fmt::print(stderr, "{}\n", printable(fault.text()));
    detail.resize(std::min(detail.size(), detail.find(". ")));
  }
  throw std::runtime_error(detail);
}

void import_subscribers(const Arguments& arguments) {
  const std::string target = target_of(arguments);
  const std::string file = read_upload(arguments.text("file"));
  try {
    const json::object outcome =
        with_progress(arguments, [&] { return send(arguments, "POST", target, file); });
    report(arguments, outcome, [&] { print_report(outcome); });
  } catch (const Refused& refusal) {
    report(arguments, refusal.problem, [] {});
    print_faults(refusal);
  }
}

}  // namespace

Command import_command() {
  const std::vector<Flag> flags{
      {"file", "FILE", "CSV, .xlsx, JSON, YAML, an SQL dump, hlr.db and more; - for stdin",
       Flag::positional},
      {"dry-run", "", "Report how the file is read, and change nothing", Flag::toggle},
      {"update", "", "Change subscribers that exist; never lowers a counter under the same key",
       Flag::toggle},
      {"force", "",
       "Take the file's SQNs even where a card has had higher ones, which repeats SQNs",
       Flag::toggle},
      {"op", "HEX", "The operator's OP, for rows with neither OP nor OPc; also QUINTET_OP",
       Flag::secret, "", true},
      {"amf", "HEX", "For rows with none"},
      {"profile", "NAME", "The named profile, for rows with none"},
      {"transport-key", "HEX", "Decrypt the keys with this; also QUINTET_TRANSPORT_KEY",
       Flag::secret, "", true},
      {"encrypted", "k,opc,op", "Which keys the transport key encrypts, if the columns do not say"},
      {"column", "FIELD=NAME", "The column that holds a field, by name or number; may be repeated",
       Flag::repeated},
      {"ignore-column", "NAME", "Leave this column out; may be repeated", Flag::repeated},
      {"pad-imsi", "", "Put back the leading zeros that a spreadsheet has dropped", Flag::toggle},
      {"format", "FORMAT",
       fmt::format("If it is not recognised: {}", auc::join(auc::names<sims::Format>, ", "))},
      {"sqn-format", "decimal|hex", "If that is not recognised"},
      {"encoding", "NAME", "If it is not Unicode or Windows-1252"},
      {"sheet", "NAME", "The sheet to read, if several have subscribers"}};
  return {"import", "Add the subscribers in a file, all or none",
          "  quintet import cards.xlsx --dry-run\n"
          "  quintet import batch.out --op-file op.hex\n"
          "  quintet import /var/lib/osmocom/hlr.db --update",
          flags + remote_flags(), import_subscribers};
}

}  // namespace quintet::cli
