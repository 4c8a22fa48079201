// Small files that must be whole and durable. Each function throws StorageError, naming the path.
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

 private:
  int descriptor_;
};

/// At most 4 KiB, which is enough for any key or token. Nothing if there is no such file.
std::optional<std::string> read_small_file(const std::filesystem::path& path);

/// With mode 0600. After a power cut the file is either as it was, or whole.
void write_private_file(const std::filesystem::path& path, std::string_view content);

void remove_file(const std::filesystem::path& path);

/// With mode 0700, as are any missing parents.
void make_private_directory(const std::filesystem::path& path);

}  // namespace quintet::storage
