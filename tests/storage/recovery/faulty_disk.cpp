#include "faulty_disk.hpp"

#include <fstream>

#include <fcntl.h>
#include <sys/stat.h>

namespace quintet::test {
namespace {

namespace fs = std::filesystem;

std::atomic<FaultyDisk*> mounted = nullptr;
thread_local int bypasses = 0;

// While a Bypass exists, this thread's file calls go straight to the real disk.
struct Bypass {
  Bypass() { ++bypasses; }
  ~Bypass() { --bypasses; }
};

std::string content_of(const fs::path& file) {
  return storage::read_file(file, SIZE_MAX).value();
}

std::string torn(const std::string& synced, const std::string& written, Tear tear) {
  if (tear == Tear::kept) {
    return written;
  }
  if (tear == Tear::dropped || !written.starts_with(synced)) {
    return synced;  // A sector is overwritten completely or not at all.
  }
  std::string content = written.substr(0, (synced.size() + written.size()) / 2);
  std::mt19937 random(written.size());
  while (tear != Tear::halved && content.size() < written.size()) {
    content += static_cast<char>(tear == Tear::zeroed ? 0 : random());
  }
  return content;
}

}  // namespace

FaultyDisk::FaultyDisk() : TemporaryDirectory("/dev/shm") {
  mounted = this;
}

FaultyDisk::~FaultyDisk() {
  mounted = nullptr;
}

FaultyDisk* FaultyDisk::under(std::string_view path) {
  FaultyDisk* const disk = mounted;
  return disk && bypasses == 0 && path.starts_with(disk->path().native()) ? disk : nullptr;
}

void FaultyDisk::plan(const Fault& fault) {
  const auto locked = lock();
  fault_ = fault;
  has_failed_ = false;
}

bool FaultyDisk::has_failed() const {
  const auto locked = lock();
  return has_failed_;
}

void FaultyDisk::repair() {
  const auto locked = lock();
  fault_ = {};
}

long FaultyDisk::syncs() const {
  const auto locked = lock();
  return syncs_;
}

bool FaultyDisk::allows_call(bool is_read) {
  if (is_read && !fault_.of_reads) {
    return true;
  }
  if (!has_power_ || fault_.after-- > 0) {
    return has_power_;
  }
  has_failed_ = true;
  if (fault_.once) {
    repair();
  }
  return false;
}

void FaultyDisk::sync(const fs::path& path) {
  const Bypass bypass;
  ++syncs_;
  Inode& inode = inodes_.at(inode_at(path));
  if (is_directory(path)) {
    inode.names = names_in(path);
  } else {
    inode.content = content_of(path);
  }
}

void FaultyDisk::cut_power() {
  const auto locked = lock();
  has_power_ = false;
}

void FaultyDisk::restore_power(Tear tear, bool keeps_unsynced_names) {
  const auto locked = lock();
  const Bypass bypass;
  Image image;
  add_to_image(inode_at(path()), path(), tear, keeps_unsynced_names, image);
  inodes_.clear();
  remove_all(path());
  for (const auto& [name, content] : image) {
    if (content) {
      std::ofstream(name) << *content;
    } else {
      create_directory(name);
    }
  }
  for (const auto& [name, content] : image) {
    sync(name);
  }
  has_power_ = true;
}

ino_t FaultyDisk::inode_at(const fs::path& path) {
  struct stat status {};
  EXPECT_EQ(stat(path.c_str(), &status), 0) << path;
  if (Inode& inode = inodes_[status.st_ino]; !inode.handle) {
    inode.handle.emplace(path, O_RDONLY);
  }
  return status.st_ino;
}

std::map<std::string, ino_t> FaultyDisk::names_in(const fs::path& directory) {
  std::map<std::string, ino_t> names;
  for (const fs::path& entry : fs::directory_iterator(directory)) {
    names[entry.filename()] = inode_at(entry);
  }
  return names;
}

void FaultyDisk::add_to_image(ino_t number, const fs::path& path, Tear tear, bool keeps_names,
                              Image& image) {
  const Inode& inode = inodes_.at(number);
  const fs::path present = fmt::format("/proc/self/fd/{}", inode.handle->get());
  if (!is_directory(present)) {
    image[path] = torn(inode.content, content_of(present), tear);
    return;
  }
  image[path] = std::nullopt;
  for (const auto& [name, child] : keeps_names ? names_in(present) : inode.names) {
    add_to_image(child, path / name, tear, keeps_names, image);
  }
}

}  // namespace quintet::test
