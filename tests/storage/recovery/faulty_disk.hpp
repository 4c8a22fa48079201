// A directory on a simulated disk that can fail and lose power. A kill -9 leaves the page cache
// intact, so only a simulated power cut can reveal a missing sync.
//
// It intercepts the C library's file calls (see system_calls.cpp), and so covers both RocksDB's
// files and ours. It guarantees only what POSIX does: a file's content survives once the file is
// synced, and its name survives once its directory is synced.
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

/// Only one FaultyDisk may exist at a time.
class FaultyDisk : public TemporaryDirectory {
 public:
  struct Fault {
    long after = LONG_MAX;  ///< This many calls succeed before the fault.
    bool once = false;      ///< Whether only one call fails, and not all later ones too.
    bool of_reads = false;  ///< Whether calls that only read also count, and can fail.
  };

  FaultyDisk();
  ~FaultyDisk();

  void plan(const Fault& fault);
  /// Returns whether the planned fault has occurred.
  bool has_failed() const;
  void repair();

  /// After `cut_power`, every call that would change the disk fails until `restore_power`.
  void cut_power();
  void restore_power(Tear tear, bool keeps_unsynced_names = false);

  long syncs() const;

  // These are for system_calls.cpp, which holds `lock()` during each intercepted call.
  static FaultyDisk* under(std::string_view path);
  std::unique_lock<std::recursive_mutex> lock() const { return std::unique_lock(mutex_); }
  bool allows_call(bool is_read);
  void sync(const std::filesystem::path& path);

 private:
  // A file or a directory, as last synced.
  struct Inode {
    std::optional<storage::Descriptor> handle;  // This keeps the file readable after an unlink.
    std::string content;
    std::map<std::string, ino_t> names;
  };
  // The content of each path that survives a power cut. A directory has nullopt.
  using Image = std::map<std::filesystem::path, std::optional<std::string>>;

  ino_t inode_at(const std::filesystem::path& path);
  std::map<std::string, ino_t> names_in(const std::filesystem::path& directory);
  void add_to_image(ino_t number, const std::filesystem::path& path, Tear tear, bool keeps_names,
                    Image& image);

  mutable std::recursive_mutex mutex_;
  Fault fault_;
  bool has_failed_ = false;
  bool has_power_ = true;
  long syncs_ = 0;
  std::map<ino_t, Inode> inodes_;
};

}  // namespace quintet::test
