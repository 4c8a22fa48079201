#pragma once

#include "harness/sync_store.hpp"
#include "storage/postgres/postgres_store.hpp"
#include "support/values.hpp"

namespace quintet::test {

/// A test of the contract that auc/store/store.hpp sets for every store. For PostgreSQL,
/// tests/e2e/test_postgres.py runs each with the URL of an empty database in STORE_UNDER_TEST.
class StoreContract : public testing::Test {
 protected:
  static constexpr std::size_t max_retired_counters = 8;

  SyncStore& store() { return *store_; }

  void restart() {
    ASSERT_TRUE(store()->close());
    store_.reset();
    store_.emplace(open());
  }

 private:
  std::unique_ptr<auc::Store> open() const {
    storage::RocksOptions options = directory_.options();
    options.max_retired_counters = max_retired_counters;
    const char* const url = secure_getenv("STORE_UNDER_TEST");
    return url ? storage::postgres::open_store({.url = storage::postgres::Url::parse(url),
                                                .master_key_file = options.master_key_file,
                                                .max_retired_counters = max_retired_counters})
               : open_rocks_store(options);
  }

  TemporaryDirectory directory_;
  std::optional<SyncStore> store_{open()};
};

}  // namespace quintet::test
