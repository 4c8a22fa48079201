// The commands `restore` and `rotate-key`, which open the store of a stopped server directly.
#include "storage/postgres/maintenance.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include "api/cli/commands/commands.hpp"
#include "api/cli/flags/installed.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/progress_bar.hpp"
#include "api/log/log.hpp"
#include "api/server/process.hpp"
#include "auc/base/time_text.hpp"
#include "storage/base/data_dir.hpp"
#include "storage/rocks/maintenance.hpp"

namespace quintet::cli {
namespace {

namespace fs = std::filesystem;

std::vector<Flag> store_flags() {
  return {{"data-dir", "DIR", "The data directory of a stopped server [data, or the installed one]",
           Flag::single, "", true},
          {"master-key-file", "FILE", "The master key [DIR/master.key]", Flag::single, "", true},
          {"store", "URL", "postgresql://... [RocksDB, in DIR]", Flag::single, "", true},
          {"json", "", "Print JSON", Flag::toggle}};
}

storage::RocksOptions options_of(const Arguments& arguments) {
  return {storage::DataDir::database(arguments.text("data-dir")), master_key_file(arguments)};
}

// Runs `work` with a progress bar, as the owner of the data directory. For RocksDB, the directory
// is locked meanwhile.
void run_maintenance(const Arguments& arguments, std::string_view label,
                     const std::function<void(const storage::Progress&)>& work) {
  umask(077);
  const uid_t caller = geteuid();
  server::become_owner_of(arguments.text("data-dir"));
  const log::Logging logging(log::Level::warning, log::Format::text);
  std::optional<storage::DataDir> lock;
  if (!store_url(arguments)) {
    lock.emplace(arguments.text("data-dir"));
  }
  ProgressBar bar;
  try {
    work([&](double fraction) { bar.show(label, fraction); });
  } catch (const std::exception& fault) {
    if (geteuid() == caller || !std::string_view(fault.what()).ends_with("Permission denied")) {
      throw;
    }
    throw std::runtime_error(
        fmt::format("{}; this runs as the owner of the data directory, so put the key where that "
                    "user can reach it",
                    fault.what()));
  }
}

// Returns those of `path` and its parents that do not exist, innermost first.
std::vector<fs::path> missing_directories(const fs::path& path) {
  std::vector<fs::path> absent;
  for (fs::path each = fs::absolute(path); !fs::exists(each); each = each.parent_path()) {
    absent.push_back(each);
  }
  return absent;
}

void restore(const Arguments& given) {
  const Arguments arguments = with_local_server(given);
  const storage::RocksOptions options = options_of(arguments);
  const std::optional<storage::postgres::Url> url = store_url(arguments);
  const auto require_no_store = [&] {
    if (!url && storage::holds_store(options.directory)) {
      throw std::runtime_error(
          fmt::format("{} holds a store already; move that away, or give another --data-dir",
                      options.directory.string()));
    }
  };
  require_no_store();
  const storage::Descriptor file(
      arguments.text("file") == "-" ? "/dev/stdin" : arguments.text("file"), O_RDONLY);
  storage::BackupReader backup(file, storage::MasterKey::read(options.master_key_file));
  const std::vector<fs::path> made = missing_directories(arguments.text("data-dir"));
  try {
    run_maintenance(arguments, "restoring", [&](const storage::Progress& progress) {
      require_no_store();
      if (url) {
        storage::postgres::restore_store({*url, options.master_key_file}, backup, progress);
      } else {
        restore_rocks_store(options, backup, progress);
      }
    });
  } catch (...) {
    std::ranges::for_each(made, [](const fs::path& each) { rmdir(each.c_str()); });
    throw;
  }

  const std::size_t count = backup.header().subscriber_count;
  const std::string time = auc::time_text(backup.header().made);
  report(arguments, {{"subscribers", count}, {"clients", backup.client_count()}, {"made", time}},
         [&] {
           fmt::print(
               "Restored {} and {}, as they were at {}.\n"
               "Every counter is {} SEQs ahead, or less for a card that has few. Take a new backup "
               "now, and do not restore this one again.\nThe server needs the same master key, "
               "that of {}.\n",
               auc::counted(count, "subscriber"), auc::counted(backup.client_count(), "client"),
               time, auc::lost_writes_jump, printable(options.master_key_file.string()));
         });
}

void rotate_key(const Arguments& given) {
  const Arguments arguments = with_local_server(given);
  const storage::RocksOptions options = options_of(arguments);
  const std::optional<storage::postgres::Url> url = store_url(arguments);
  const std::string new_file = arguments.text("new-master-key-file");
  if (!url && !storage::holds_store(options.directory)) {
    throw std::runtime_error(
        fmt::format("there is no store in {}; name its --data-dir", arguments.text("data-dir")));
  }
  if (fs::exists(new_file) && storage::MasterKey::read(new_file).secret ==
                                  storage::MasterKey::read(options.master_key_file).secret) {
    arguments.reject("new-master-key-file", "has the old key");
  }
  std::string old_file;
  run_maintenance(arguments, "sealing", [&](const storage::Progress& progress) {
    old_file =
        url ? storage::postgres::rotate_keys({*url, options.master_key_file}, new_file, progress)
            : rotate_rocks_keys(options, new_file, progress);
  });
  const std::string file = new_file.empty() ? options.master_key_file.string() : new_file;
  report(arguments, {{"master_key_file", file}, {"old_master_key_file", old_file}}, [&] {
    fmt::print(
        "The new master key is in {}. Keep a copy of it, and take a new backup.\n"
        "Older backups need the old key, in {}. Move that away.\n",
        printable(file), printable(old_file));
    if (url || !new_file.empty()) {
      fmt::print("{}", url ? "Give every node the new key before you start it.\n"
                           : "Name the new key in the server's --master-key-file.\n");
    }
  });
}

}  // namespace

Command restore_command() {
  const std::vector<Flag> file{{"file", "FILE", "The backup; - for stdin", Flag::positional}};
  return {"restore", "Make a new store from a backup",
          "  quintet restore lab.backup --data-dir new --master-key-file master.key",
          file + store_flags(), restore};
}

Command rotate_key_command() {
  const std::vector<Flag> own{
      {"new-master-key-file", "FILE",
       "Change to this key, made if need be, and leave the old file alone"}};
  return {"rotate-key", "Seal a stopped server's store under a new master key",
          "  quintet rotate-key --data-dir data", store_flags() + own, rotate_key};
}

}  // namespace quintet::cli
