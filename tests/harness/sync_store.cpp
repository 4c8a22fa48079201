#include "harness/sync_store.hpp"

#include <numeric>

#include "auc/subscriber/mobility.hpp"

namespace quintet::test {
namespace {

template <class T = void>
auc::Result<T> await(auto start) {
  const auto promise = std::make_shared<std::promise<auc::Result<T>>>();
  start([promise](auc::Result<T> result) { promise->set_value(std::move(result)); });
  return promise->get_future().get();
}

}  // namespace

TemporaryDirectory::TemporaryDirectory(const std::filesystem::path& parent) {
  std::string name = parent / "quintet-XXXXXX";
  path_ = mkdtemp(name.data());
}

auc::SqnReservation SyncStore::reserve(auc::SqnReservation reservation) {
  await([&](auto done) {
    store_->reserve({&reservation, 1}, milenage::Kernel::fastest(), [done] { done({}); });
  });
  return reservation;
}

std::vector<std::uint64_t> SyncStore::take(auc::Imsi imsi, unsigned count) {
  const auc::SqnReservation reservation = reserve({.imsi = imsi, .seq_count = count});
  std::vector<std::uint64_t> seqs(reservation.error ? 0 : count);
  std::iota(seqs.begin(), seqs.end(), reservation.credentials.scheme.seq(reservation.base) + 1);
  return seqs;
}

auc::Result<auc::Subscriber> SyncStore::find(auc::Imsi imsi) {
  return await<auc::Subscriber>([&](auto done) { store_->find(imsi, done); });
}

auc::Result<auc::Page> SyncStore::list(const auc::PageQuery& query) {
  return await<auc::Page>([&](auto done) { store_->list(query, done); });
}

auc::Result<> SyncStore::create(const std::vector<auc::Subscriber>& subscribers) {
  return await([&](auto done) { store_->create(subscribers, done); });
}

auc::Result<auc::Updated> SyncStore::patch(auc::Imsi imsi, const auc::SubscriberFields& fields) {
  const auto edit = [&](const auc::Subscriber* current) {
    return current ? patch_subscriber(*current, fields, auc::Force::yes)
                   : auc::fail(auc::unknown_subscriber(imsi));
  };
  return await<auc::Updated>([&](auto done) { store_->update(imsi, edit, done); });
}

auc::Result<> SyncStore::remove(auc::Imsi imsi) {
  return await([&](auto done) { store_->remove(imsi, done); });
}

auc::Result<auc::Subscriber> SyncStore::find_impu(const std::string& impu) {
  return await<auc::Subscriber>([&](auto done) { store_->find_impu(impu, done); });
}

auc::Result<auc::RegistrationChange> SyncStore::attach(auc::Imsi imsi, const std::string& mme) {
  const auto move = [&](auc::Subscriber& subscriber) {
    return auc::attach(subscriber, {.node = auc::Node::mme, .name = mme});
  };
  return await<auc::RegistrationChange>(
      [&](auto done) { store_->update_registrations(imsi, move, done); });
}

auc::Result<> SyncStore::import(std::span<const auc::Subscriber> subscribers,
                                std::size_t part_size) {
  const std::unique_ptr<auc::Transaction> transaction = store_->begin();
  while (!subscribers.empty()) {
    const auto part = subscribers.first(std::min(part_size, subscribers.size()));
    if (auc::Result<> staged = transaction->stage({part.begin(), part.end()}); !staged) {
      return staged;
    }
    subscribers = subscribers.subspan(part.size());
  }
  return transaction->commit([](std::size_t /*done*/) {});
}

auc::Result<auc::Client> SyncStore::add_client(const auc::Client& client) {
  const auto make_client = [&](auto existing) {
    return check_new_client(client, std::nullopt, existing);
  };
  return await<auc::Client>([&](auto done) { store_->add_client(make_client, done); });
}

auc::Result<> SyncStore::remove_client(const std::string& name) {
  return await([&](auto done) { store_->remove_client(name, done); });
}

auc::Result<std::vector<auc::Client>> SyncStore::list_clients() {
  return await<std::vector<auc::Client>>([&](auto done) { store_->list_clients(done); });
}

}  // namespace quintet::test
