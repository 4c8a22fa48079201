// Files that must be whole and durable. Each function throws StorageError, naming the path.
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
  /// Empty at the end.
  std::string read_some() const;
  /// Replaces the first bytes of the file, and syncs them.
  void overwrite(std::string_view content) const;

 private:
  std::filesystem::path path_;
  int descriptor_;
};

/// At most 4 KiB, which is enough for any key or token. Nothing if there is no such file.
std::optional<std::string> read_small_file(const std::filesystem::path& path);

/// Nothing if it has more than `max_bytes`.
std::optional<std::string> read_file(const std::filesystem::path& path, std::size_t max_bytes);

/// A file of mode 0600 that is either as it was, or whole, also after a power cut. A pipe or a
/// device is written to as it is.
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
  std::filesystem::path draft_;  // empty if there is none
  std::optional<Descriptor> file_;
  bool is_nameless_ = false;
};

void write_private_file(const std::filesystem::path& path, std::string_view content);

void rename_file(const std::filesystem::path& from, const std::filesystem::path& to);
void remove_file(const std::filesystem::path& path);

/// Syncs a file or a folder, and its name: whoever made it may not have, or may have failed to. It
/// passes over what we may not read, and what cannot be synced, such as a read-only mount.
void make_durable(const std::filesystem::path& path);

/// With mode 0700, as are any missing parents.
void make_private_directory(const std::filesystem::path& path);

}  // namespace quintet::storage
