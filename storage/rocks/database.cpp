#include "storage/rocks/database.hpp"

#include <array>
#include <cstdio>

#include <rocksdb/db.h>
#include <rocksdb/file_checksum.h>
#include <rocksdb/listener.h>
#include <rocksdb/slice_transform.h>
#include <rocksdb/table.h>

#include "auc/base/log.hpp"

namespace quintet::storage {
namespace {

// Returns whether stored data is damaged or missing. RocksDB also reports corruption when the disk
// merely fails to return a table's size or content, and such a fault may be transient.
bool is_damage(const rocksdb::Status& status) {
  const std::string text = status.ToString();
  const bool is_transient = text.find(std::generic_category().message(EIO)) != std::string::npos ||
                            text.ends_with("file read failed");
  return (status.IsCorruption() && !is_transient) || status.IsPathNotFound();
}

void require(const rocksdb::Status& status) {
  if (status.ok()) {
    return;
  }
  if (is_damage(status)) {
    throw StorageError("the store is damaged ({}); restore a backup", status.ToString());
  }
  throw StorageError("{}", status.ToString());
}

// Replaces RocksDB's LOG file, which would be one more thing to fail on a full disk.
class DebugLog : public rocksdb::Logger {
 public:
  DebugLog() : Logger(rocksdb::InfoLogLevel::WARN_LEVEL) {}

  using Logger::Logv;
  void Logv(const char* format, va_list arguments) override {
    std::array<char, 512> line{};
    std::vsnprintf(line.data(), line.size(), format, arguments);
    log::debug("RocksDB: {}", line.data());
  }
  void LogHeader(const char* /*format*/, va_list /*arguments*/) override {}
};

// Turns off RocksDB's automatic recovery. After a failed write the contents of the log are unknown,
// so the store reopens the database instead.
class NeverResume : public rocksdb::EventListener {
 public:
  void OnErrorRecoveryBegin(rocksdb::BackgroundErrorReason /*reason*/, rocksdb::Status /*error*/,
                            bool* auto_recovery) override {
    *auto_recovery = false;
  }
};

// Each change then writes a fresh MANIFEST, which replaces the old one atomically. Appending could
// leave a half-written MANIFEST, and the database would then not open.
void never_append_to_manifest(auto& options) {
  options.max_manifest_file_size = 1;
  // A RocksDB that has this option would otherwise raise that limit by itself.
  if constexpr (requires { options.max_manifest_space_amp_pct; }) {
    options.max_manifest_space_amp_pct = 0;
  }
}

rocksdb::Options usual_options() {
  rocksdb::Options options;
  options.wal_recovery_mode = rocksdb::WALRecoveryMode::kPointInTimeRecovery;
  never_append_to_manifest(options);
  options.listeners.push_back(std::make_shared<NeverResume>());
  options.max_bgerror_resume_count = 0;
  options.info_log = std::make_shared<DebugLog>();
  options.stats_dump_period_sec = 0;
  options.compression = rocksdb::kNoCompression;  // Most of a record is ciphertext.
  options.write_buffer_size = 32 << 20;
  // A large write has ascending keys of several kinds in turn. With this, RocksDB remembers its
  // place among the keys of each kind, and need not search for it each time.
  options.memtable_insert_with_hint_prefix_extractor.reset(rocksdb::NewCappedPrefixTransform(2));
  options.max_open_files = Database::max_open_files;
  options.table_cache_numshardbits = 0;
  options.file_checksum_gen_factory = rocksdb::GetFileChecksumGenCrc32cFactory();
  return options;
}

// The functions that open a database filled in a raw pointer until RocksDB 10, and a unique_ptr
// from then on.
rocksdb::Status open_into(std::unique_ptr<rocksdb::DB>& db, auto open) {
#if ROCKSDB_MAJOR >= 10
  return open(&db);
#else
  rocksdb::DB* opened = nullptr;
  rocksdb::Status status = open(&opened);
  db.reset(opened);
  return status;
#endif
}

rocksdb::Status open_to_read(const rocksdb::Options& options, const std::string& directory,
                             std::unique_ptr<rocksdb::DB>& db) {
  return open_into(
      db, [&](auto* out) { return rocksdb::DB::OpenForReadOnly(options, directory, out); });
}

rocksdb::Status open_to_write(const rocksdb::Options& options, const std::string& directory,
                              std::unique_ptr<rocksdb::DB>& db) {
  return open_into(db, [&](auto* out) { return rocksdb::DB::Open(options, directory, out); });
}

// RocksDB parses a table's properties before it verifies their checksum, and damage there can make
// it abort. So this verifies the checksums of the whole files first. It opens the database with the
// reader for another table format, so that no table gets parsed.
void check_tables(const std::filesystem::path& directory) {
  rocksdb::Options checksums_only = usual_options();
  checksums_only.table_factory.reset(rocksdb::NewCuckooTableFactory());
  checksums_only.paranoid_checks = false;
  checksums_only.skip_stats_update_on_db_open = true;
  std::unique_ptr<rocksdb::DB> db;
  require(open_to_read(checksums_only, directory, db));
  require(db->VerifyFileChecksums({}));
}

}  // namespace

Batch::Batch() : batch_(std::make_unique<rocksdb::WriteBatch>()) {}

Batch::~Batch() = default;

void Batch::put(std::string_view key, std::string_view value) {
  require(batch_->Put(key, value));
}

void Batch::erase(std::string_view key) {
  require(batch_->Delete(key));
}

bool Batch::empty() const {
  return batch_->Count() == 0;
}

void Batch::clear() {
  batch_ = std::make_unique<rocksdb::WriteBatch>();  // Clear() would keep a large batch's memory.
}

// Without an upper bound, RocksDB would step over every deleted key after the prefix to find the
// next live one. Each prefix ends with a separator, which can be incremented.
Cursor::Cursor(rocksdb::DB& db, const rocksdb::Snapshot* snapshot, std::string_view prefix,
               std::string_view from)
    : prefix_size_(prefix.size()), end_(prefix) {
  ++end_.back();
  upper_bound_ = std::make_unique<rocksdb::Slice>(end_);
  rocksdb::ReadOptions options;
  options.fill_cache = false;
  options.snapshot = snapshot;
  options.iterate_upper_bound = upper_bound_.get();
  iterator_.reset(db.NewIterator(options));
  iterator_->Seek(std::string(prefix).append(from));
}

Cursor::~Cursor() = default;

bool Cursor::valid() const {
  if (!iterator_->Valid()) {
    require(iterator_->status());
  }
  return iterator_->Valid();
}

void Cursor::next() {
  iterator_->Next();
}

std::string_view Cursor::key() const {
  return iterator_->key().ToStringView().substr(prefix_size_);
}

std::string_view Cursor::value() const {
  return iterator_->value().ToStringView();
}

Database::Survey Database::survey(const std::filesystem::path& directory) {
  check_tables(directory);
  rocksdb::Options strict = usual_options();
  strict.wal_recovery_mode = rocksdb::WALRecoveryMode::kAbsoluteConsistency;
  std::unique_ptr<rocksdb::DB> db;
  rocksdb::Status status = open_to_read(strict, directory, db);
  std::string flaw;
  if (status.IsCorruption()) {
    flaw = status.ToString();
    status = open_to_read(usual_options(), directory, db);
  }
  require(status);
  return {db->GetLatestSequenceNumber(), flaw};
}

Database::Database(const std::filesystem::path& directory, const std::optional<Survey>& survey) {
  rocksdb::Options options = usual_options();
  options.create_if_missing = !survey;
  options.disable_auto_compactions = true;
  require(open_to_write(options, directory, db_));
  if (survey && db_->GetLatestSequenceNumber() < survey->sequence) {
    throw StorageError("{} did not read the same twice; check the disk", directory.string());
  }
  watermark_.emplace(directory, db_->GetLatestSequenceNumber());
}

Database::Database() : memory_(rocksdb::NewMemEnv(rocksdb::Env::Default())) {
  rocksdb::Options options = usual_options();
  options.env = memory_.get();
  options.create_if_missing = true;
  require(open_to_write(options, "/quintet", db_));
}

Database::~Database() = default;

std::optional<std::string> Database::get(std::string_view key) const {
  std::string value;
  const rocksdb::Status status = db_->Get({}, key, &value);
  if (status.IsNotFound()) {
    return std::nullopt;
  }
  require(status);
  return value;
}

Cursor Database::scan(std::string_view prefix, std::string_view from) const {
  return {*db_, nullptr, prefix, from};
}

std::uint64_t Database::pin() {
  static std::atomic<std::uint64_t> last = 0;
  const std::uint64_t pin = ++last;
  const std::lock_guard lock(pins_mutex_);
  pins_[pin] = {db_->GetSnapshot(), [this](auto* snapshot) { db_->ReleaseSnapshot(snapshot); }};
  return pin;
}

void Database::unpin(std::uint64_t pin) {
  const std::lock_guard lock(pins_mutex_);
  pins_.erase(pin);
}

Cursor Database::scan_pinned(std::uint64_t pin, std::string_view prefix,
                             std::string_view from) const {
  const std::lock_guard lock(pins_mutex_);
  if (!pins_.contains(pin)) {
    throw StorageError("the store was opened again after a fault");
  }
  return {*db_, pins_.at(pin).get(), prefix, from};
}

void Database::start_compacting() {
  require(db_->EnableAutoCompaction({db_->DefaultColumnFamily()}));
}

void Database::compact() {
  rocksdb::CompactRangeOptions options;
  options.bottommost_level_compaction = rocksdb::BottommostLevelCompaction::kForce;
  require(db_->CompactRange(options, nullptr, nullptr));
}

void Database::write(const Batch& batch) {
  bytes_since_flush_ += batch.batch_->GetDataSize();
  rocksdb::WriteOptions options;
  options.sync = !memory_;
  options.disableWAL = !options.sync;
  require(db_->Write(options, batch.batch_.get()));
  if (watermark_) {
    watermark_->raise(db_->GetLatestSequenceNumber());
  }
}

void Database::flush() {
  bytes_since_flush_ = 0;
  require(db_->Flush({}));
}

}  // namespace quintet::storage
