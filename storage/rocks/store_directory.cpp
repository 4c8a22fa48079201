#include "storage/rocks/store_directory.hpp"

#include <charconv>

#include "storage/files.hpp"

namespace quintet::storage {
namespace {

bool has_format_file(const std::filesystem::path& file) {
  const std::optional<std::string> text = read_small_file(file);
  if (!text) {
    return false;
  }
  unsigned version = 0;
  std::from_chars(text->data(), text->data() + text->size(), version);
  if (version == 0) {
    throw StorageError("{} is damaged: it should hold the store's format version", file.string());
  }
  if (version > StoreDirectory::format_version) {
    throw StorageError(
        "the store in {} has format {}, which is newer than the format {} that this quintet reads; "
        "upgrade quintet",
        file.parent_path().string(), version, StoreDirectory::format_version);
  }
  return true;
}

}  // namespace

StoreDirectory::StoreDirectory(const RocksOptions& options)
    : options_(options),
      format_file_(options.directory / "FORMAT"),
      dropped_log_file_(options.directory / "JUMP-DUE"),  // RocksDB would delete a LOG*
      established_(has_format_file(format_file_)) {
  make_private_directory(options.directory);
}

std::unique_ptr<Database> StoreDirectory::open_database() const {
  Database::Options options{.create = !established_, .env = options_.env};
  if (established_ && !std::filesystem::exists(options_.directory / "CURRENT")) {
    throw StorageError("the store in {} has lost its file CURRENT; put the whole directory back",
                       options_.directory.string());
  }
  try {
    auto database = std::make_unique<Database>(options_.directory, options);
    if (database->sequence() < Watermark::read(watermark_file()) && !log_was_dropped()) {
      throw Damaged("its log ends before the last write that was synced");
    }
    return database;
  } catch (const Damaged& damage) {
    if (!options_.accept_damaged_log) {
      throw StorageError(
          "the store in {} is damaged ({}); if the damage is in its log, --accept-damaged-log "
          "drops "
          "the changes after it and jumps every SQN forward",
          options_.directory.string(), damage.what());
    }
    // The evidence goes with the log, so the file comes first.
    write_private_file(dropped_log_file_, damage.what());
    options.drop_damaged_log = true;
    return std::make_unique<Database>(options_.directory, options);
  }
}

bool StoreDirectory::log_was_dropped() const {
  return read_small_file(dropped_log_file_).has_value();
}

std::unique_ptr<Watermark> StoreDirectory::mark_ready(const Database& database) const {
  auto watermark = std::make_unique<Watermark>(watermark_file(), database.sequence());
  if (!established_) {
    write_private_file(format_file_, fmt::format("{}\n", format_version));
  }
  if (log_was_dropped()) {
    remove_file(dropped_log_file_);
  }
  return watermark;
}

}  // namespace quintet::storage
