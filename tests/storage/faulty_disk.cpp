#include "faulty_disk.hpp"

#include <filesystem>
#include <map>
#include <mutex>

#include <rocksdb/env.h>
#include <rocksdb/file_system.h>

namespace quintet::test {

using rocksdb::IODebugContext;
using rocksdb::IOOptions;
using rocksdb::IOStatus;

class FaultyDisk::Files : public rocksdb::FileSystemWrapper {
 public:
  Files() : FileSystemWrapper(FileSystem::Default()) {}
  const char* Name() const override { return "FaultyDisk"; }

  IOStatus NewWritableFile(const std::string& name, const rocksdb::FileOptions& options,
                           std::unique_ptr<rocksdb::FSWritableFile>* file,
                           IODebugContext* debug) override {
    return attempt([&] {
      IOStatus status = target()->NewWritableFile(name, options, file, debug);
      if (status.ok()) {
        *file = std::make_unique<File>(*this, name, std::move(*file));
        synced_sizes[name] = 0;
      }
      return status;
    });
  }

  IOStatus attempt(const std::function<IOStatus()>& operation) {
    const std::lock_guard lock(mutex);
    return --operations_left < 0 ? IOStatus::IOError("the disk has failed") : operation();
  }

  std::mutex mutex;
  std::map<std::string, std::uintmax_t> synced_sizes;
  std::atomic<long> operations_left = LONG_MAX;
  std::atomic<long> syncs = 0;

 private:
  class File : public rocksdb::FSWritableFileOwnerWrapper {
   public:
    File(Files& files, std::string name, std::unique_ptr<FSWritableFile> real)
        : FSWritableFileOwnerWrapper(std::move(real)), files_(files), name_(std::move(name)) {}

    IOStatus Append(const rocksdb::Slice& data, const IOOptions& options,
                    IODebugContext* debug) override {
      return files_.attempt([&] { return target()->Append(data, options, debug); });
    }
    IOStatus Append(const rocksdb::Slice& data, const IOOptions& options,
                    const rocksdb::DataVerificationInfo& /*checksum*/,
                    IODebugContext* debug) override {
      return Append(data, options, debug);
    }
    IOStatus Sync(const IOOptions& options, IODebugContext* debug) override {
      return files_.attempt([&] {
        files_.synced_sizes[name_] = target()->GetFileSize(options, debug);
        ++files_.syncs;
        return IOStatus::OK();
      });
    }
    IOStatus Fsync(const IOOptions& options, IODebugContext* debug) override {
      return Sync(options, debug);
    }

   private:
    Files& files_;
    std::string name_;
  };
};

FaultyDisk::FaultyDisk()
    : files_(std::make_shared<Files>()), env_(rocksdb::NewCompositeEnv(files_)) {}

FaultyDisk::~FaultyDisk() = default;

void FaultyDisk::fail_after(long operations) {
  files_->operations_left = operations;
}

bool FaultyDisk::has_failed() const {
  return files_->operations_left < 0;
}

void FaultyDisk::mend() {
  fail_after(LONG_MAX);
}

void FaultyDisk::lose_power(double fraction) {
  for (const auto& [name, synced] : files_->synced_sizes) {
    if (std::filesystem::exists(name)) {
      const auto unsynced = static_cast<double>(std::filesystem::file_size(name) - synced);
      std::filesystem::resize_file(name, synced + static_cast<std::uintmax_t>(unsynced * fraction));
    }
  }
  files_->synced_sizes.clear();
  mend();
}

long FaultyDisk::syncs() const {
  return files_->syncs;
}

}  // namespace quintet::test
