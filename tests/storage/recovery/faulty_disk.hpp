// A directory whose disk can fail and lose power. A kill -9 leaves the page cache whole, so only
// this can show that a sync is missing.
//
// It lies under the C library's calls (system_calls.cpp), and so under RocksDB's files and ours
// alike. It promises what POSIX does: a file's content lasts once the file is synced, and its name
// once its directory is.
#pragma once

#include <climits>
#include <map>
#include <mutex>

#include <sys/types.h>

#include "harness/sync_store.hpp"
#include "storage/base/files.hpp"

namespace quintet::test {

/// What a power cut makes of the bytes that were not synced.
enum class Tear { dropped, kept, halved, zeroed, garbled };
inline constexpr std::array tears{Tear::dropped, Tear::kept, Tear::halved, Tear::zeroed,
                                  Tear::garbled};

/// There is one at a time.
class FaultyDisk : public TemporaryDirectory {
 public:
  struct Fault {
    long after = LONG_MAX;  ///< how many calls succeed first
    bool once = false;      ///< or else from then on
    bool of_reads = false;  ///< whether calls that change nothing count, and fail
  };

  FaultyDisk();
  ~FaultyDisk();

  void plan(const Fault& fault);
  /// Whether the planned fault has struck.
  bool has_failed() const;
  void mend();

  /// Nothing more reaches the disk, until the power is back.
  void cut_power();
  void restore_power(Tear tear, bool keeps_unsynced_names = false);

  long syncs() const;

  // For system_calls.cpp, which holds the lock during each call.
  static FaultyDisk* under(std::string_view path);
  std::unique_lock<std::recursive_mutex> lock() const { return std::unique_lock(mutex_); }
  bool admits(bool is_read);
  void sync(const std::filesystem::path& path);

 private:
  // A file or a directory, as last synced.
  struct Inode {
    std::optional<storage::Descriptor> handle;  // outlives its names
    std::string content;
    std::map<std::string, ino_t> names;
  };
  using Image = std::map<std::filesystem::path, std::optional<std::string>>;  // none: a directory

  ino_t inode_at(const std::filesystem::path& path);
  std::map<std::string, ino_t> names_in(const std::filesystem::path& directory);
  void survive(ino_t number, const std::filesystem::path& path, Tear tear, bool keeps_names,
               Image& image);

  mutable std::recursive_mutex mutex_;
  Fault fault_;
  bool has_failed_ = false;
  bool has_power_ = true;
  long syncs_ = 0;
  std::map<ino_t, Inode> inodes_;
};

}  // namespace quintet::test
