// A disk for RocksDB that can fail and lose power. A kill -9 leaves the page cache whole, so only
// this can show that a sync is missing. It models the content of files, not their names.
#pragma once

#include <memory>

namespace rocksdb {
class Env;
}

namespace quintet::test {

class FaultyDisk {
 public:
  FaultyDisk();
  ~FaultyDisk();

  rocksdb::Env* env() const { return env_.get(); }

  /// After `operations` more writes and syncs, all of them fail.
  void fail_after(long operations);
  bool has_failed() const;
  /// Works again, and keeps whatever was written.
  void mend();
  /// Works again, but keeps only `fraction` of what each file had not synced.
  void lose_power(double fraction);

  long syncs() const;

 private:
  class Files;
  std::shared_ptr<Files> files_;
  std::unique_ptr<rocksdb::Env> env_;
};

}  // namespace quintet::test
