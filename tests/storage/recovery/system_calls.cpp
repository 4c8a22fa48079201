// Defines the file calls that RocksDB and the store make. These definitions replace the C library's
// in the whole test program, and consult the FaultyDisk for any path that is under it.
#include <cstdarg>

#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "faulty_disk.hpp"

namespace {

using quintet::test::FaultyDisk;

enum Kind { reads, changes };

std::string link_to(int file) {
  return fmt::format("/proc/self/fd/{}", file);
}

FaultyDisk* disk_of(const char* path) {
  return FaultyDisk::under(path);
}

FaultyDisk* disk_of(int file) {
  std::error_code none;
  return FaultyDisk::under(std::filesystem::read_symlink(link_to(file), none).native());
}

// Calls the real function `name`, unless the disk fails.
template <class Result, class... Args>
Result pass(FaultyDisk* disk, Kind kind, const char* name, Result failure, Args... args) {
  const auto real = reinterpret_cast<Result (*)(Args...)>(dlsym(RTLD_NEXT, name));
  if (!disk) {
    return real(args...);
  }
  const auto locked = disk->lock();
  if (!disk->allows_call(kind == reads)) {
    errno = EIO;
    return failure;
  }
  return real(args...);
}

int sync_file(const char* name, int file) {
  FaultyDisk* const disk = disk_of(file);
  if (!disk) {
    return pass(nullptr, changes, name, -1, file);
  }
  const auto locked = disk->lock();
  if (!disk->allows_call(false)) {
    errno = EIO;
    return -1;
  }
  disk->sync(link_to(file));
  return 0;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc uses reserved names
extern "C" {

int open(const char* path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const bool creates = (flags & O_CREAT) != 0 || (flags & O_TMPFILE) == O_TMPFILE;
  const mode_t mode = creates ? va_arg(rest, mode_t) : 0;
  va_end(rest);
  return pass(disk_of(path), creates ? changes : reads, "open", -1, path, flags, mode);
}

ssize_t write(int file, const void* data, size_t size) {
  return pass(disk_of(file), changes, "write", -1L, file, data, size);
}

ssize_t pwrite(int file, const void* data, size_t size, off_t at) {
  return pass(disk_of(file), changes, "pwrite", -1L, file, data, size, at);
}

int ftruncate(int file, off_t size) {
  return pass(disk_of(file), changes, "ftruncate", -1, file, size);
}

// On a FaultyDisk this allocates only one byte. That disk is in memory, where the full allocation
// would take most of a test's time.
int fallocate(int file, int mode, off_t at, off_t size) {
  FaultyDisk* const disk = disk_of(file);
  return pass(disk, changes, "fallocate", -1, file, mode, at, disk ? 1 : size);
}

int fsync(int file) {
  return sync_file("fsync", file);
}

int fdatasync(int file) {
  return sync_file("fdatasync", file);
}

int mkdir(const char* path, mode_t mode) {
  return pass(disk_of(path), changes, "mkdir", -1, path, mode);
}

int linkat(int from_base, const char* from, int to_base, const char* to, int flags) {
  return pass(disk_of(to), changes, "linkat", -1, from_base, from, to_base, to, flags);
}

int rename(const char* from, const char* to) {
  return pass(disk_of(to), changes, "rename", -1, from, to);
}

int unlink(const char* path) {
  return pass(disk_of(path), changes, "unlink", -1, path);
}

ssize_t read(int file, void* data, size_t size) {
  return pass(disk_of(file), reads, "read", -1L, file, data, size);
}

ssize_t pread(int file, void* data, size_t size, off_t at) {
  return pass(disk_of(file), reads, "pread", -1L, file, data, size, at);
}

size_t(fread_unlocked)(void* data, size_t size, size_t count, FILE* stream) {
  return pass(disk_of(fileno(stream)), reads, "fread_unlocked", 0UL, data, size, count, stream);
}

int access(const char* path, int mode) {
  return pass(disk_of(path), reads, "access", -1, path, mode);
}

int stat(const char* path, struct stat* status) {
  return pass(disk_of(path), reads, "stat", -1, path, status);
}

// RocksDB sleeps for a second after each fault in a background thread. This cuts each sleep to a
// millisecond, to keep the tests fast.
int usleep(useconds_t time) {
  return pass(nullptr, reads, "usleep", -1, std::min(time, 1000U));
}

DIR* opendir(const char* path) {
  return pass<DIR*>(disk_of(path), reads, "opendir", nullptr, path);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
