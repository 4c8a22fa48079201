#include "storage/rocks/maintenance.hpp"

#include "storage/format/home_network_record.hpp"
#include "storage/format/records.hpp"
#include "storage/rocks/layout.hpp"
#include "storage/rocks/rocks_store.hpp"
#include "storage/rocks/store_directory.hpp"

namespace quintet::storage {
namespace {

namespace fs = std::filesystem;

void close(auc::Store& store) {
  if (!store.close()) {
    throw StorageError("the store could not be written");
  }
}

void reseal(Database& database, Keyring& keyring, std::size_t total, const Progress& progress) {
  constexpr std::size_t records_per_write = 10'000;
  Batch batch;
  if (const std::optional<std::string> record = database.get(layout::home_network_key)) {
    batch.put(layout::home_network_key,
              encode_home_network(decode_home_network(*record, keyring), keyring));
  }
  std::size_t done = 0;
  for (Cursor records = database.scan(layout::subscriber_prefix); records.valid(); records.next()) {
    const auc::Imsi imsi = layout::imsi_in(records.key());
    batch.put(layout::subscriber_key(imsi),
              encode_subscriber(decode_subscriber(imsi, records.value(), keyring), keyring));
    if (++done % records_per_write == 0) {
      database.write(batch);
      batch.clear();
      progress(static_cast<double>(done) / static_cast<double>(total));
    }
  }
  database.write(batch);
}

}  // namespace

bool holds_store(const fs::path& directory) {
  return fs::exists(directory) && !fs::is_empty(directory);
}

void restore_rocks_store(const RocksOptions& options, BackupReader& backup,
                         const Progress& progress) {
  RocksOptions draft = options;
  draft.directory = StoreDirectory::draft_of(options.directory);
  draft.fingerprint_key = backup.fingerprint_key();
  fs::remove_all(draft.directory);  // An interrupted restore may have left one.
  try {
    const std::unique_ptr<auc::Store> store = open_rocks_store(draft);
    backup.restore_to(*store, progress);
    close(*store);
  } catch (...) {
    fs::remove_all(draft.directory);
    throw;
  }
  rename_file(draft.directory, options.directory);
}

// The stored key ring keeps both the old and the fresh data key until every record is resealed, so
// the store stays readable wherever the rotation is interrupted.
fs::path rotate_rocks_keys(RocksOptions options, const fs::path& new_key_file,
                           const Progress& progress) {
  fs::path old_key_file = options.master_key_file;
  if (const auto stored = StoreDirectory(options).open_database()->get(layout::keyring_key);
      stored && Keyring::is_under(*stored, new_key_file)) {
    // An interrupted rotation has already put the key ring under `new_key_file`.
    options.master_key_file = new_key_file;
  }
  // Opening and closing the store completes any recovery that a crash has made necessary.
  std::unique_ptr<auc::Store> store = open_rocks_store(options);
  const std::size_t total = store->subscriber_count();
  close(*store);
  store.reset();

  const std::unique_ptr<Database> database = StoreDirectory(options).open_database();
  database->start_compacting();
  Keyring keyring =
      Keyring::unwrap(database->get(layout::keyring_key).value(), options.master_key_file);
  const auto rewrap = [&](const MasterKey& master) {
    Batch batch;
    batch.put(layout::keyring_key, keyring.wrap(master));
    database->write(batch);
  };
  keyring.add_key();
  if (new_key_file.empty()) {
    old_key_file = MasterKey::replace(options.master_key_file, rewrap);
  } else {
    rewrap(MasterKey::read_or_make(new_key_file));
  }
  reseal(*database, keyring, total, progress);
  keyring.drop_old_keys();
  rewrap(MasterKey::read(new_key_file.empty() ? options.master_key_file : new_key_file));
  database->compact();
  return old_key_file;
}

}  // namespace quintet::storage
