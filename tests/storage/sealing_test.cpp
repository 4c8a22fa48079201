#include "harness/sync_store.hpp"
#include "storage/base/storage_error.hpp"
#include "storage/format/records.hpp"

namespace quintet::test {
namespace {

using storage::StorageError;

class Sealing : public testing::Test {
 protected:
  TemporaryDirectory directory;
  storage::Keyring keyring;
  std::string record = storage::encode_subscriber(subscriber(1), keyring);
};

TEST_F(Sealing, BindsKeysToTheirImsi) {
  EXPECT_EQ(decode_subscriber(imsi(1), record, keyring).credentials.k, set1::k);
  EXPECT_THROW(decode_subscriber(imsi(2), record, keyring), StorageError);
}

TEST_F(Sealing, NeverRepeatsACiphertext) {
  EXPECT_NE(storage::encode_subscriber(subscriber(1), keyring), record);
}

TEST_F(Sealing, AFlippedBitNeverGivesAnotherKey) {
  std::size_t refused = 0;
  for (std::size_t bit = 0; bit < 8 * record.size(); ++bit) {
    std::string damaged = record;
    damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ 1 << bit % 8);
    try {
      const auc::Credentials credentials = decode_subscriber(imsi(1), damaged, keyring).credentials;
      EXPECT_EQ(credentials.k, set1::k);
      EXPECT_EQ(credentials.opc, set1::opc);
    } catch (const StorageError&) {
      ++refused;
    }
  }
  EXPECT_GE(refused, 8 * (12 + 32 + 16));  // the nonce, the keys and the tag
}

TEST_F(Sealing, ACutRecordIsRefused) {
  for (std::size_t size = 0; size < record.size(); ++size) {
    EXPECT_THROW(storage::decode_without_keys(imsi(1), record.substr(0, size)), StorageError);
  }
}

}  // namespace
}  // namespace quintet::test
