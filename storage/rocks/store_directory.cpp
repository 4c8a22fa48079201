#include "storage/rocks/store_directory.hpp"

#include <charconv>

#include "auc/base/log.hpp"
#include "storage/base/files.hpp"

namespace quintet::storage {
namespace {

unsigned read_format_file(const std::filesystem::path& file) {
  const std::optional<std::string> text = read_small_file(file);
  if (!text) {
    return 0;
  }
  unsigned version = 0;
  std::from_chars(text->data(), text->data() + text->size(), version);
  if (version == 0) {
    throw StorageError("{} is damaged: it should hold the store's format version", file.string());
  }
  if (version > StoreDirectory::format_version) {
    throw StorageError(
        "the store in {} has format {}, which is newer than the format {} that this quintet reads; "
        "upgrade quintet (the number is in its file {})",
        file.parent_path().string(), version, StoreDirectory::format_version,
        file.filename().string());
  }
  return version;
}

}  // namespace

StoreDirectory::StoreDirectory(const RocksOptions& options)
    : options_(options),
      format_file_(options.directory / "FORMAT"),
      // The name must not start with LOG, because RocksDB would delete such a file.
      dropped_log_file_(options.directory / "JUMP-DUE"),
      stored_version_(read_format_file(format_file_)) {
  make_private_directory(options.directory);
}

std::unique_ptr<Database> StoreDirectory::open_database() const {
  const bool is_new = !is_established() && !Watermark::read(options_.directory);
  return std::make_unique<Database>(options_.directory,
                                    is_new ? std::nullopt : std::optional(survey()));
}

Database::Survey StoreDirectory::survey() const {
  const std::string where = options_.directory.string();
  if (!std::filesystem::exists(options_.directory / "CURRENT")) {
    throw StorageError("the store in {} has lost its file CURRENT; put the whole directory back",
                       where);
  }
  Database::Survey found = Database::survey(options_.directory);
  const std::optional<std::uint64_t> mark = Watermark::read(options_.directory);
  if (mark && found.sequence >= *mark) {
    if (!found.flaw.empty()) {
      log::warn("dropping the torn end of the log, in which nothing was acknowledged");
    }
    return found;
  }

  const std::string flaw =
      found.flaw.empty() ? "it ends before the write that SYNCED names" : found.flaw;
  if (!mark) {
    log::error("{}/SYNCED is lost, so the log's end cannot be told from damage", where);
  } else if (!options_.accept_damaged_log && !log_was_dropped()) {
    throw StorageError(
        "the log in {} is damaged ({}), and acknowledged changes are missing; "
        "--accept-damaged-log starts without them, and jumps every SQN forward",
        where, flaw);
  }
  // This marker is written before RocksDB drops the damaged log. Otherwise a crash in between would
  // leave no sign that the counters must jump, and SQNs could repeat.
  write_private_file(dropped_log_file_, flaw);
  return found;
}

bool StoreDirectory::log_was_dropped() const {
  return read_small_file(dropped_log_file_).has_value();
}

void StoreDirectory::mark_ready() const {
  if (stored_version_ != format_version) {
    write_private_file(format_file_, fmt::format("{}\n", format_version));
    if (is_established()) {
      log::info("the store went from format {} to {}, which earlier versions do not open",
                stored_version_, format_version);
    }
  }
  if (log_was_dropped()) {
    remove_file(dropped_log_file_);
  }
}

}  // namespace quintet::storage
