#include "storage/base/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "auc/crypto/random.hpp"
#include "storage/base/storage_error.hpp"

namespace quintet::storage {
namespace {

namespace fs = std::filesystem;

void require(bool succeeded, std::string_view action, const fs::path& path) {
  if (!succeeded) {
    const std::error_code cause(errno, std::generic_category());
    throw StorageError("cannot {} {}: {}", action, path.string(), cause.message());
  }
}

// A file's name survives a power cut only once its directory has been synced.
void sync_parent(const fs::path& path) {
  const fs::path parent = fs::absolute(path).parent_path();
  require(fsync(Descriptor(parent, O_RDONLY | O_DIRECTORY).get()) == 0, "sync", parent);
}

bool is_absent(const fs::path& path) {
  return access(path.c_str(), F_OK) != 0 && errno == ENOENT;
}

std::string link_to(const Descriptor& file) {
  return fmt::format("/proc/self/fd/{}", file.get());
}

}  // namespace

Descriptor::Descriptor(const fs::path& path, int flags)
    : path_(path), descriptor_(open(path.c_str(), flags | O_CLOEXEC, 0600)) {
  require(descriptor_ >= 0, "open", path);
}

Descriptor::~Descriptor() {
  close(descriptor_);
}

std::string Descriptor::read_some() const {
  std::string part(1 << 16, '\0');
  const ssize_t got = read(descriptor_, part.data(), part.size());
  require(got >= 0, "read", path_);
  part.resize(got);
  return part;
}

void Descriptor::overwrite(std::string_view content) const {
  require(pwrite(descriptor_, content.data(), content.size(), 0) == std::ssize(content), "write",
          path_);
  require(fdatasync(descriptor_) == 0, "sync", path_);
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

std::optional<std::string> read_file(const fs::path& path, std::size_t max_bytes) {
  const Descriptor file(path, O_RDONLY);
  const std::size_t size = fs::is_regular_file(path) ? fs::file_size(path) : 0;
  if (size > max_bytes) {
    return std::nullopt;
  }
  std::string content;
  content.reserve(size);
  for (std::string part; !(part = file.read_some()).empty(); content += part) {
    if (content.size() + part.size() > max_bytes) {
      return std::nullopt;
    }
  }
  return content;
}

PrivateFile::PrivateFile(const fs::path& path) : path_(path) {
  if (fs::exists(path) && !fs::is_regular_file(path)) {
    file_.emplace(path, O_WRONLY);
    return;
  }
  // Resolve any symbolic link, so that `commit` replaces its target and not the link itself.
  path_ = fs::weakly_canonical(path);
  const fs::path parent = fs::absolute(path_).parent_path();
  require(access(parent.c_str(), W_OK) == 0, "create", path);
  draft_ = fmt::format("{}.{:08x}.new", path_.string(), auc::random_value<std::uint32_t>());
  // An O_TMPFILE file has no name until `commit`, so not even kill -9 leaves a partial file behind.
  try {
    file_.emplace(parent, O_WRONLY | O_TMPFILE);
    is_nameless_ = access(link_to(*file_).c_str(), F_OK) == 0;
  } catch (const StorageError&) {
    is_nameless_ = false;  // Not every file system supports O_TMPFILE.
  }
  if (!is_nameless_) {
    file_.emplace(draft_, O_WRONLY | O_CREAT | O_EXCL);
  }
}

PrivateFile::~PrivateFile() {
  if (!draft_.empty()) {
    unlink(draft_.c_str());
  }
}

void PrivateFile::append(std::string_view content) {
  while (!content.empty()) {
    const ssize_t written = write(file_->get(), content.data(), content.size());
    require(written > 0, "write", path_);
    content.remove_prefix(written);
  }
}

void PrivateFile::commit() {
  if (!draft_.empty()) {
    require(fsync(file_->get()) == 0, "sync", path_);
    require(!is_nameless_ || linkat(AT_FDCWD, link_to(*file_).c_str(), AT_FDCWD, draft_.c_str(),
                                    AT_SYMLINK_FOLLOW) == 0,
            "create", path_);
    rename_file(draft_, path_);
    draft_.clear();
  }
}

void write_private_file(const fs::path& path, std::string_view content) {
  PrivateFile file(path);
  file.append(content);
  file.commit();
}

void rename_file(const fs::path& from, const fs::path& to) {
  require(rename(from.c_str(), to.c_str()) == 0, "create", to);
  sync_parent(to);
}

void remove_file(const fs::path& path) {
  require(unlink(path.c_str()) == 0, "remove", path);
  sync_parent(path);
}

void make_durable(const fs::path& path) {
  const fs::path real = fs::canonical(path);
  for (const fs::path& each : {real, real.parent_path()}) {
    if (access(each.c_str(), R_OK) == 0 || errno != EACCES) {
      const Descriptor file(each, O_RDONLY | O_NONBLOCK);
      require(fsync(file.get()) == 0 || errno == EINVAL || errno == EROFS, "sync", each);
    }
  }
}

void make_private_directory(const fs::path& path) {
  if (is_absent(path)) {
    make_private_directory(fs::absolute(path).parent_path());
    require(mkdir(path.c_str(), 0700) == 0 || errno == EEXIST, "create", path);
  }
  make_durable(path);
}

}  // namespace quintet::storage
