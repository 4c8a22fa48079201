#pragma once

#include <future>

#include "storage/rocks/rocks_store.hpp"
#include "support/values.hpp"

namespace quintet::test {

class TemporaryDirectory {
 public:
  explicit TemporaryDirectory(
      const std::filesystem::path& parent = std::filesystem::temp_directory_path());
  TemporaryDirectory(const TemporaryDirectory&) = delete;
  TemporaryDirectory& operator=(const TemporaryDirectory&) = delete;
  ~TemporaryDirectory() { std::filesystem::remove_all(path_); }

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(std::string_view name) const { return path_ / name; }
  storage::RocksOptions options() const { return {path_ / "db", path_ / "master.key"}; }

 private:
  std::filesystem::path path_;
};

/// A store whose calls wait for their results.
class SyncStore {
 public:
  explicit SyncStore(const storage::RocksOptions& options) : store_(open_rocks_store(options)) {}
  explicit SyncStore(std::unique_ptr<auc::Store> store) : store_(std::move(store)) {}
  auc::Store& operator*() const { return *store_; }
  auc::Store* operator->() const { return store_.get(); }

  auc::SqnReservation reserve(auc::SqnReservation reservation);
  /// Reserves `count` SEQs and returns them. The result is empty if the store refuses.
  std::vector<std::uint64_t> take(auc::Imsi imsi, unsigned count = 1);

  auc::Result<auc::Subscriber> find(auc::Imsi imsi);
  auc::Result<auc::Page> list(const auc::PageQuery& query);
  auc::Result<> create(const std::vector<auc::Subscriber>& subscribers,
                       auc::Force force = auc::Force::no);
  auc::Result<auc::Updated> patch(auc::Imsi imsi, const auc::SubscriberFields& fields,
                                  auc::Force force = auc::Force::no);
  auc::Result<> remove(auc::Imsi imsi);
  auc::Result<auc::Subscriber> find_impu(const std::string& impu);
  auc::Result<std::vector<auc::Sharer>> find_sharers(const auc::Subscriber& subscriber);
  /// Registers the subscriber at the MME of this name.
  auc::Result<auc::RegistrationChange> attach(auc::Imsi imsi, const std::string& mme);
  /// Imports the subscribers in one transaction, staging `part_size` of them at a time.
  auc::Result<> import(std::span<const auc::Subscriber> subscribers, std::size_t part_size = 2,
                       auc::Force force = auc::Force::no);
  auc::Result<auc::Client> add_client(const auc::Client& client);
  auc::Result<> remove_client(const std::string& name);
  auc::Result<std::vector<auc::Client>> list_clients();

 private:
  std::unique_ptr<auc::Store> store_;
};

}  // namespace quintet::test
