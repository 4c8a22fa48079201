#include "storage/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "storage/storage_error.hpp"

namespace quintet::storage {
namespace {

namespace fs = std::filesystem;

void require(bool succeeded, std::string_view action, const fs::path& path) {
  if (!succeeded) {
    const std::error_code cause(errno, std::generic_category());
    throw StorageError("cannot {} {}: {}", action, path.string(), cause.message());
  }
}

// A new name is durable only once its directory is.
void sync_parent(const fs::path& path) {
  const fs::path parent = fs::absolute(path).parent_path();
  require(fsync(Descriptor(parent, O_RDONLY | O_DIRECTORY).get()) == 0, "sync", parent);
}

bool is_absent(const fs::path& path) {
  return access(path.c_str(), F_OK) != 0 && errno == ENOENT;
}

}  // namespace

Descriptor::Descriptor(const fs::path& path, int flags)
    : descriptor_(open(path.c_str(), flags | O_CLOEXEC, 0600)) {
  require(descriptor_ >= 0, "open", path);
}

Descriptor::~Descriptor() {
  close(descriptor_);
}

std::optional<std::string> read_small_file(const fs::path& path) {
  if (is_absent(path)) {
    return std::nullopt;
  }
  const Descriptor file(path, O_RDONLY);
  std::string content(4096, '\0');
  std::size_t size = 0;
  // A pipe, such as /dev/stdin, may give its content in pieces.
  while (const ssize_t got = read(file.get(), &content[size], content.size() - size)) {
    require(got > 0, "read", path);
    size += got;
  }
  content.resize(size);
  return content;
}

void write_private_file(const fs::path& path, std::string_view content) {
  const fs::path draft = path.string() + ".new";
  unlink(draft.c_str());
  const Descriptor file(draft, O_WRONLY | O_CREAT | O_EXCL);
  while (!content.empty()) {
    const ssize_t written = write(file.get(), content.data(), content.size());
    require(written > 0, "write", draft);
    content.remove_prefix(written);
  }
  require(fsync(file.get()) == 0, "sync", draft);
  require(rename(draft.c_str(), path.c_str()) == 0, "create", path);
  sync_parent(path);
}

void remove_file(const fs::path& path) {
  require(unlink(path.c_str()) == 0, "remove", path);
  sync_parent(path);
}

void make_private_directory(const fs::path& path) {
  fs::path partial;
  for (const fs::path& part : fs::absolute(path)) {
    partial /= part;
    if (is_absent(partial)) {
      require(mkdir(partial.c_str(), 0700) == 0 || errno == EEXIST, "create", partial);
      sync_parent(partial);
    }
  }
}

}  // namespace quintet::storage
