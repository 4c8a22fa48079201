#include "api/cli/commands/commands.hpp"
#include "api/cli/flags/trace_flags.hpp"
#include "api/cli/io/sim_output.hpp"
#include "auc/base/text.hpp"
#include "auc/crypto/random.hpp"
#include "storage/sim_files/generator.hpp"
#include "storage/sim_files/phone_files.hpp"

namespace quintet::cli {
namespace {

sims::Generator read_generator(const Arguments& arguments, std::uint64_t count) {
  const auto range = [&](const char* flag, std::size_t fewest, std::size_t most) {
    return arguments.read(flag, [&](const std::string& first) -> std::optional<sims::NumberRange> {
      if (first.starts_with('+') && std::string_view(flag) != "msisdn") {
        throw std::invalid_argument("must be only digits");
      }
      return arguments.has(flag) ? std::make_optional<sims::NumberRange>(first, count, fewest, most)
                                 : std::nullopt;
    });
  };
  const auto key = [&](const char* flag) -> std::optional<auc::Key> {
    const std::optional<Block> bytes = read_bytes<16>(arguments, flag);
    if (bytes && arguments.text("format") == "sipp" && std::ranges::count(*bytes, 0) > 0) {
      arguments.reject(flag, "has a zero byte, at which sipp would end it");
    }
    return bytes ? std::optional(auc::Key(*bytes)) : std::nullopt;
  };
  return {.seed = arguments.has("seed") ? std::to_string(arguments.number("seed"))
                                        : auc::to_hex(auc::random_value<Bytes<32>>()),
          .imsis = range("imsi", auc::Imsi::min_digits, auc::Imsi::max_digits).value(),
          .msisdns = range("msisdn", 1, 15),
          .iccids = range("iccid", 17, 19),
          .shared_k = key("k"),
          .given_op = key("op")};
}

// An export's CSV has every field, and here all but a few have their defaults.
std::string short_csv(const auc::Page& page, bool is_first) {
  const bool has_msisdns = !page.subscribers.front().profile.msisdn.empty();
  std::string text =
      is_first ? fmt::format("imsi,k,opc,iccid{}\n", has_msisdns ? ",msisdn" : "") : "";
  for (const auc::Subscriber& each : page.subscribers) {
    text += fmt::format("{},{},{},{}{}{}\n", sims::imsi_cell(each.imsi),
                        sims::key_cell(each.credentials.k), sims::key_cell(each.credentials.opc),
                        each.profile.iccid, has_msisdns ? "," : "", each.profile.msisdn);
  }
  return text;
}

std::string sipp_rows(const auc::Page& page, bool is_first, const auc::Key& op) {
  std::string text(is_first ? sims::sipp_header : "");
  for (const auc::Subscriber& each : page.subscribers) {
    text += sims::sipp_row(each.imsi, each.credentials.k, op);
  }
  return text;
}

void write_scenario_beside(const std::filesystem::path& rows) {
  if (rows.empty() || !is_regular_file(rows) || rows.extension() == ".xml") {
    fmt::print(stderr,
               "`quintet generate --format sipp-scenario` prints a scenario for these rows\n");
    return;
  }
  const std::filesystem::path scenario = std::filesystem::path(rows).replace_extension(".xml");
  storage::write_private_file(scenario, sims::sipp_scenario());
  fmt::print(stderr, "Run: sipp -sf {} -inf {} REGISTRAR\n", scenario.string(), rows.string());
}

void generate_sims(const Arguments& arguments) {
  constexpr std::uint64_t page_size = 1000;
  const std::string path = arguments.text("output") == "-" ? "" : arguments.text("output");
  const std::string name = arguments.is_on("json") ? "json" : arguments.text("format");
  const auto format = auc::from_name<sims::ExportFormat>(name);
  if (!format && name != "sipp" && name != "sipp-scenario") {
    arguments.reject("format", fmt::format("must be one of: {}, sipp, sipp-scenario",
                                           auc::join(auc::names<sims::ExportFormat>, ", ")));
  }
  const std::uint64_t count = arguments.number("count", 1, 1'000'000'000);
  const sims::Generator generator = read_generator(arguments, count);
  SimOutput output(path,
                   format && has_a_file_for_each(*format) &&
                       (count > 1 || path.ends_with('/') || std::filesystem::is_directory(path)));
  if (name == "sipp-scenario") {
    output.write({sims::sipp_scenario()});
    return output.commit();
  }

  auc::PageQuery query{.with_keys = true};
  for (std::uint64_t start = 0; start < count; start += page_size) {
    auc::Page page{.more = start + page_size < count};
    for (std::uint64_t offset = start; offset < std::min(start + page_size, count); ++offset) {
      page.subscribers.push_back(generator.at(offset));
    }
    if (!format) {
      output.write({sipp_rows(page, start == 0, generator.op())});
    } else if (format == sims::ExportFormat::csv) {
      output.write({short_csv(page, start == 0)});
    } else {
      output.write(export_page(*format, query, page));
    }
    query.after = page.subscribers.back().imsi;
  }
  output.commit();
  if (!format) {
    write_scenario_beside(path);
  }
}

}  // namespace

Command generate_command() {
  return {
      "generate",
      "Make up SIMs for a test, with no server",
      "  quintet generate --imsi 001010000000001 --count 100000 > sims.csv\n"
      "  quintet generate --count 10 --seed 7 --format ueransim --output phones",
      {{"imsi", "FIRST", "The first IMSI", Flag::single, "001010000000001"},
       {"count", "N", "How many", Flag::single, "1"},
       {"seed", "N", "Gives the same keys each time, which anybody can then guess"},
       {"k", "HEX", "One K for all; otherwise each has its own", Flag::secret},
       {"op", "HEX", "The OP of all; otherwise one is made up", Flag::secret},
       {"msisdn", "FIRST", "The first phone number"},
       {"iccid", "FIRST", "The first ICCID, without its check digit [made from the IMSI]"},
       {"format", "FORMAT", "One of export's, or sipp or sipp-scenario", Flag::single, "csv"},
       {"output", "PATH", "A file, or a folder for several simulated phones; stdout unless given"},
       {"json", "", "The same as --format json", Flag::toggle}},
      generate_sims};
}

}  // namespace quintet::cli
