// A backup file, which any store can write and any store can be filled from: see docs/storage.md.
#pragma once

#include "auc/base/completion.hpp"
#include "auc/clients/client.hpp"
#include "auc/subscriber/subscriber.hpp"
#include "storage/base/files.hpp"
#include "storage/base/progress.hpp"
#include "storage/sealing/keyring.hpp"

namespace quintet::auc {
class Snapshot;
class Store;
}  // namespace quintet::auc

namespace quintet::storage {

/// Makes the file's bytes, a part at a time.
class BackupWriter : public std::enable_shared_from_this<BackupWriter> {
 public:
  BackupWriter(std::shared_ptr<auc::Snapshot> snapshot, MasterKey master)
      : snapshot_(std::move(snapshot)), master_(std::move(master)) {}

  /// An empty part is the end. `done` is called on any thread.
  void next(auc::Done<std::string> done);

 private:
  std::string start();
  std::string sealed_frame(const std::string& plaintext);

  std::shared_ptr<auc::Snapshot> snapshot_;
  MasterKey master_;
  Keyring keyring_;
  std::string header_hash_;
  std::size_t frames_ = 0;
};

/// Takes the file's bytes as they come, and finds its frames. That needs no key. Each method throws
/// StorageError for a file that is not a whole backup.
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
  /// The next sealed frame, if it is whole.
  std::optional<std::string> take();
  /// Call when there are no more bytes, and no more frames.
  void require_end() const;

  /// Set before the first sealed frame is taken.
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

/// Each method throws StorageError for a file that is cut, altered or under another key.
class BackupReader {
 public:
  /// Reads far enough to know that `master` is the right key.
  BackupReader(const Descriptor& file, const MasterKey& master);

  const BackupFrames::Header& header() const { return frames_.header(); }
  std::size_t client_count() const { return clients_.size(); }

  /// Fills an empty store, with every counter moved on by auc::lost_writes_jump. It commits only
  /// once the whole file has been found right.
  void restore_to(auc::Store& store, const Progress& progress);

 private:
  std::optional<std::string> next_sealed();
  std::string open(const std::string& sealed);
  std::vector<auc::Subscriber> subscribers_in(std::string_view plaintext);

  const Descriptor& file_;
  BackupFrames frames_;
  std::optional<Keyring> keyring_;
  std::size_t opened_ = 0;
  std::vector<auc::Client> clients_;
};

}  // namespace quintet::storage
