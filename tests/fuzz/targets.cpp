// The libFuzzer targets. FUZZ_TARGET chooses one, and seeds.py shows the input of each.
// An exception that the server would not expect is a finding, like a crash, a leak or a hang.
#include <fstream>

#include <fcntl.h>
#include <zip.h>

#include "api/log/log.hpp"
#include "api/sip/response.hpp"
#include "auc/base/log.hpp"
#include "auc/diagnosis/pasted_log.hpp"
#include "auc/digest/answer.hpp"
#include "auc/digest/client.hpp"
#include "harness/memory_server.hpp"
#include "storage/backup/backup.hpp"
#include "storage/base/storage_error.hpp"
#include "storage/format/records.hpp"

namespace quintet::test {
namespace {

std::string setting(const char* name) {
  const char* const value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe)
  return value ? value : "";
}

// Returns the shared server. It is replaced after 1,000 uses, because inputs fill its store and
// remove the subscribers that other inputs need.
MemoryServer& the_server() {
  static unsigned uses = 0;
  if (uses == 0) {
    // This constructs RocksDB's own statics before `the_server`, so that they outlive it.
    const MemoryServer first;
  }
  // The server is destroyed before the leak check at exit, which could otherwise mistake a running
  // thread's caches for a leak.
  static std::optional<MemoryServer> the_server;
  if (uses++ % 1000 == 0) {
    the_server.emplace();
  }
  return *the_server;
}

std::filesystem::path scratch_file() {
  static const TemporaryDirectory directory;
  std::filesystem::remove(directory / "input");
  return directory / "input";
}

// Returns the text before `separator`, and removes both from the front of `input`.
std::string_view take(std::string_view& input, char separator) {
  const std::string_view part = input.substr(0, input.find(separator));
  input.remove_prefix(std::min(part.size() + 1, input.size()));
  return part;
}

void digest_header(std::string_view input) {
  (void)auc::digest::Answer::parse(input);
  auc::Card card(subscriber().credentials, {});
  auc::digest::Client client(card, {"user", "REGISTER", "sip:realm"}, [](const std::string&) {});
  if (client.answer({std::string(take(input, '\n'))})) {
    (void)client.check_success(input, "");
  }
}

void require_no_server_error(const std::string& answer) {
  if (answer.starts_with("HTTP/1.1 5")) {
    throw std::logic_error(answer);
  }
}

void request_body(std::string_view input) {
  const std::string_view line = take(input, '\n');
  require_no_server_error(the_server().over_http(
      fmt::format("{} HTTP/1.1\r\nX-API-Key: {}\r\nContent-Length: {}\r\n\r\n{}", line,
                  MemoryServer::admin_token, input.size(), input)));
}

// An unsupported protection scheme rightly gets 501.
void sbi_request(std::string_view input) {
  const std::string_view line = take(input, '\n');
  const std::string answer = the_server().over_sbi(
      fmt::format("{} HTTP/1.1\r\nContent-Length: {}\r\n\r\n{}", line, input.size(), input));
  require_no_server_error(answer.starts_with("HTTP/1.1 501") ? "" : answer);
}

void suci(std::string_view input) {
  static auc::HomeKeyCache keys;
  if (keys.keys()->empty()) {
    const Secret<32> secret(concat(set1::k.expose(), set1::k.expose()));
    keys.set(
        {.keys = {{1, {{auc::EciesProfile::a, secret}}}, {2, {{auc::EciesProfile::b, secret}}}}});
  }
  if (const auc::Result<auc::Suci> parsed = auc::Suci::parse(input)) {
    (void)keys.open(*parsed);
  }
  (void)auc::EciesPrivateKey::parse(input, std::nullopt);
}

// Imports the input as a SIM file, in a dry run. The input's length chooses the options.
void sim_file(std::string_view input) {
  const auto has = [&](unsigned one_in) { return input.size() % one_in == 0; };
  sims::Options options{.dry_run = true, .update = has(2), .pad_imsi = has(3)};
  options.op = has(5) ? std::optional(auc::Key(set1::op)) : std::nullopt;
  options.transport_key = has(7) ? std::optional(auc::Key(set1::k)) : std::nullopt;
  options.encoding = has(11) ? "CP1251" : "";
  // A few bytes can stand for a range of a million cards, which would take too long here.
  options.check_wanted = [checks = 0]() mutable {
    return ++checks < 5000 ? auc::Result<>() : auc::fail(auc::caller_has_hung_up());
  };
  options.ignored_columns.assign(has(13) ? 1 : 0, "sqn");
  if (has(17)) {
    options.columns = {{sims::Field::imsi, "1"}, {sims::Field::k, "2"}};
  }
  sims::Progress progress;
  MemoryServer& in_memory = the_server();
  (void)sims::import_file(in_memory.services, in_memory.admin(), std::string(input), options,
                          progress);
}

// A mutated ZIP archive would rarely pass its checksums, so most inputs list the files of a
// workbook, and this function packs them.
void workbook(std::string_view input) {
  if (input.empty() || input.starts_with("PK")) {
    return sim_file(input);
  }
  const std::filesystem::path file = scratch_file();
  zip_t* const archive = zip_open(file.c_str(), ZIP_CREATE, nullptr);
  while (!input.empty()) {
    std::string_view part = take(input, '\0');
    const std::string name(take(part, '\n'));
    zip_source_t* const source = zip_source_buffer(archive, part.data(), part.size(), 0);
    if (const zip_int64_t index = zip_file_add(archive, name.c_str(), source, 0); index >= 0) {
      zip_set_file_compression(archive, index, ZIP_CM_STORE, 0);
    } else {
      zip_source_free(source);
    }
  }
  if (zip_close(archive) != 0) {
    zip_discard(archive);
  } else if (exists(file)) {
    sim_file(storage::read_file(file, SIZE_MAX).value());
  }
}

void allowing_refusal(auto read) {
  try {
    read();
  } catch (const storage::StorageError& refusal) {
    log::debug("{}", refusal.what());
  }
}

// A mutated backup always fails authentication, so the input also goes straight to the decoders of
// the records that a backup holds.
void backup(std::string_view input) {
  static const storage::MasterKey master = storage::MasterKey::read(setting("FUZZ_MASTER_KEY"));
  const std::filesystem::path file = scratch_file();
  std::ofstream(file) << input;
  allowing_refusal([&] {
    const storage::Descriptor opened(file, O_RDONLY);
    storage::BackupReader(opened, master).restore_to(*the_server().store, [](double) {});
  });
  allowing_refusal([&] { storage::decode_without_keys(imsi(), input); });
  allowing_refusal([&] { storage::decode_client("name", input); });
  allowing_refusal([&] { storage::decode_registrations(input); });
  allowing_refusal([&] { storage::decode_notice(input); });
}

using Target = void (*)(std::string_view);

Target chosen_target() {
  static const log::Logging logging(log::Level::error, log::Format::json);
  const std::map<std::string, Target> targets{
      {"digest", digest_header},
      {"http", [](std::string_view in) { require_no_server_error(the_server().over_http(in)); }},
      {"http2", [](std::string_view in) { the_server().over_http(in); }},
      {"body", request_body},
      {"sbi", sbi_request},
      {"suci", suci},
      {"diameter", [](std::string_view in) { the_server().over_diameter(in); }},
      {"gsup", [](std::string_view in) { the_server().over_gsup(in); }},
      {"eap", [](std::string_view in) { the_server().over_eap_socket(in); }},
      {"sip", [](std::string_view in) { sip::parse_response(in); }},
      {"csv", sim_file},
      {"json", sim_file},
      {"documents", sim_file},
      {"bson", sim_file},
      {"sql", sim_file},
      {"log", [](std::string_view in) { auc::values_in_log(in); }},
      {"vendor", sim_file},
      {"osmo_hlr", sim_file},
      {"xlsx", workbook},
      {"backup", backup}};
  return targets.at(setting("FUZZ_TARGET"));
}

}  // namespace
}  // namespace quintet::test

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const quintet::test::Target target = quintet::test::chosen_target();
  target({data, size});
  return 0;
}
