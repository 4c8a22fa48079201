// Writes and reads backup files. A backup of either kind of store can be restored into either kind.
// See docs/storage.md.
#pragma once

#include "auc/base/completion.hpp"
#include "auc/clients/client.hpp"
#include "auc/subscriber/home_network.hpp"
#include "auc/subscriber/subscriber.hpp"
#include "storage/base/files.hpp"
#include "storage/base/progress.hpp"
#include "storage/sealing/keyring.hpp"

namespace quintet::auc {
class Snapshot;
class Store;
}  // namespace quintet::auc

namespace quintet::storage {

/// Produces the bytes of a backup file, one part at a time.
class BackupWriter : public std::enable_shared_from_this<BackupWriter> {
 public:
  BackupWriter(std::shared_ptr<auc::Snapshot> snapshot, MasterKey master);

  /// Passes the next part to `done`, on any thread. An empty part marks the end of the file.
  void next(auc::Done<std::string> done);

 private:
  std::string start();
  void next_retired(auc::Done<std::string> done);
  std::string sealed_frame(const std::string& plaintext);

  std::shared_ptr<auc::Snapshot> snapshot_;
  MasterKey master_;
  Keyring keyring_;
  std::string header_hash_;
  std::size_t frames_ = 0;
  bool has_all_subscribers_ = false;
};

/// Splits the bytes of a backup file into frames as they arrive, which needs no key. Its methods
/// throw StorageError if the file is not a complete backup.
class BackupFrames {
 public:
  struct Header {
    std::int64_t made = 0;  ///< in Unix time
    std::size_t subscriber_count = 0;
    std::string keyring;
    std::string hash;
    std::uint64_t version = 0;
  };

  void append(std::string_view bytes) { unread_ += bytes; }
  /// Returns the next sealed frame, or nullopt if no complete one has arrived.
  std::optional<std::string> take();
  /// Throws unless the end marker was read. Call it once the input has ended and `take` has
  /// returned nullopt.
  void require_end() const;

  /// The header is valid once `take` has returned a frame.
  const Header& header() const { return header_; }
  double progress() const;

 private:
  std::optional<std::string> take_any();

  std::string unread_;
  bool has_version_ = false;
  Header header_;
  std::size_t frames_ = 0;
  bool has_ended_ = false;
};

/// Restores a backup file. Its methods throw StorageError if the file is truncated, altered, or
/// sealed under another master key.
class BackupReader {
 public:
  /// Reads far enough to know that `master` is the right key.
  BackupReader(const Descriptor& file, const MasterKey& master);

  const BackupFrames::Header& header() const { return frames_.header(); }
  std::size_t client_count() const { return clients_.size(); }

  /// The store that is restored to must have this as its own.
  const Secret<32>& fingerprint_key() const { return keyring_->fingerprint_key(); }

  /// Fills an empty store. Every counter is advanced by auc::lost_writes_jump, so that SQNs issued
  /// after the backup are not repeated. It commits only once the whole file has been verified.
  void restore_to(auc::Store& store, const Progress& progress);

 private:
  std::optional<std::string> next_sealed();
  std::string open(const std::string& sealed);
  struct Part;
  Part part_in(std::string_view plaintext);

  const Descriptor& file_;
  BackupFrames frames_;
  std::optional<Keyring> keyring_;
  std::size_t opened_ = 0;
  std::vector<auc::Client> clients_;
  auc::HomeNetwork home_network_;
};

}  // namespace quintet::storage
