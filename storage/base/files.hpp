// Reads files, and writes them atomically and durably. On failure each function throws a
// StorageError that names the path.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace quintet::storage {

/// An open file or directory.
class Descriptor {
 public:
  Descriptor(const std::filesystem::path& path, int flags);
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  int get() const { return descriptor_; }
  /// Reads the next bytes. It returns an empty string at the end of the file.
  std::string read_some() const;
  /// Replaces the first bytes of the file, and syncs them.
  void overwrite(std::string_view content) const;

 private:
  std::filesystem::path path_;
  int descriptor_;
};

/// Reads at most 4 KiB, which is enough for any key or token. It returns nullopt if the file does
/// not exist.
std::optional<std::string> read_small_file(const std::filesystem::path& path);

/// Reads a whole file. It returns nullopt if the file is larger than `max_bytes`.
std::optional<std::string> read_file(const std::filesystem::path& path, std::size_t max_bytes);

/// Writes a file of mode 0600 atomically: even after a power cut, the path has either its old
/// content or everything that was appended before `commit`. A pipe or a device is written to
/// directly, without that guarantee.
class PrivateFile {
 public:
  explicit PrivateFile(const std::filesystem::path& path);
  PrivateFile(const PrivateFile&) = delete;
  PrivateFile& operator=(const PrivateFile&) = delete;
  ~PrivateFile();

  void append(std::string_view content);
  void commit();

 private:
  std::filesystem::path path_;
  // The temporary name that `commit` renames to `path_`. It is empty after `commit`, and for a pipe
  // or a device.
  std::filesystem::path draft_;
  std::optional<Descriptor> file_;
  bool is_nameless_ = false;
};

void write_private_file(const std::filesystem::path& path, std::string_view content);

void rename_file(const std::filesystem::path& from, const std::filesystem::path& to);
void remove_file(const std::filesystem::path& path);

/// Syncs a file or a directory, and its parent, because whoever created it may have skipped the
/// sync or failed at it. It skips paths that we may not read, and those that cannot be synced, such
/// as a read-only mount.
void make_durable(const std::filesystem::path& path);

/// Creates the directory and any missing parents with mode 0700, and syncs them.
void make_private_directory(const std::filesystem::path& path);

}  // namespace quintet::storage
