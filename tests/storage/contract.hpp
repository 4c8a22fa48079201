#pragma once

#include "harness/sync_store.hpp"
#include "storage/postgres/postgres_store.hpp"
#include "support/values.hpp"

namespace quintet::test {

/// A test of the contract that auc/store/store.hpp sets for every store. For PostgreSQL,
/// tests/e2e/test_postgres.py runs each with the URL of an empty database in STORE_UNDER_TEST.
/// CTest runs them once more with STORE_IN_MEMORY set.
class StoreContract : public testing::Test {
 protected:
  static constexpr std::size_t max_retired_counters = 8;

  SyncStore& store() { return *store_; }

  /// A store in memory cannot be opened again, so it goes on.
  void restart() {
    if (is_in_memory_) {
      return;
    }
    ASSERT_TRUE(store()->close());
    store_.reset();
    store_.emplace(open());
  }

 private:
  std::unique_ptr<auc::Store> open() const {
    storage::RocksOptions options = directory_.options();
    options.max_retired_counters = max_retired_counters;
    const char* const url = secure_getenv("STORE_UNDER_TEST");
    options.is_in_memory = is_in_memory_;
    return url && !is_in_memory_
               ? storage::postgres::open_store({.url = storage::postgres::Url::parse(url),
                                                .master_key_file = options.master_key_file,
                                                .max_retired_counters = max_retired_counters})
               : open_rocks_store(options);
  }

  const bool is_in_memory_ = secure_getenv("STORE_IN_MEMORY") != nullptr;
  TemporaryDirectory directory_;
  std::optional<SyncStore> store_{open()};
};

}  // namespace quintet::test
