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
  auc::VectorRequest request{reservation.imsi, reservation.type, reservation.seq_count};
  if (reservation.sync_failure) {
    request.resync = *reservation.sync_failure;
  }
  auc::ReservationBatch batch;
  batch.add(request);
  batch.prepare(reservation.ind);
  await([&](auto done) {
    store_->reserve(auc::the_server, batch, milenage::Kernel::fastest(), [done] { done({}); });
  });
  auc::SqnReservation outcome = batch.reservation(0);
  outcome.sync_failure = reservation.sync_failure;
  return outcome;
}

std::vector<std::uint64_t> SyncStore::take(auc::Imsi imsi, unsigned count) {
  const auc::SqnReservation reservation = reserve({.imsi = imsi, .seq_count = count});
  std::vector<std::uint64_t> seqs(reservation.error ? 0 : count);
  std::iota(seqs.begin(), seqs.end(), reservation.credentials.scheme.seq(reservation.base) + 1);
  return seqs;
}

auc::Result<auc::Subscriber> SyncStore::find(auc::Imsi imsi) {
  return await<auc::Subscriber>([&](auto done) { store_->find(auc::the_server, imsi, done); });
}

auc::Result<auc::Page> SyncStore::list(const auc::PageQuery& query) {
  return await<auc::Page>([&](auto done) { store_->list(auc::the_server, query, done); });
}

auc::Result<> SyncStore::create(const std::vector<auc::Subscriber>& subscribers, auc::Force force) {
  return await([&](auto done) { store_->create(subscribers, force, done); });
}

auc::Result<auc::Updated> SyncStore::patch(auc::Imsi imsi, const auc::SubscriberFields& fields,
                                           auc::Force force) {
  const auto edit = [&](const auc::Subscriber* current) {
    return current ? patch_subscriber(*current, fields, force)
                   : auc::fail(auc::unknown_subscriber(imsi));
  };
  return await<auc::Updated>([&](auto done) { store_->update(imsi, edit, force, done); });
}

auc::Result<> SyncStore::remove(auc::Imsi imsi) {
  const auto any = [](const auc::Subscriber& /*current*/) { return auc::Result<>(); };
  return await([&](auto done) { store_->remove(imsi, any, done); });
}

auc::Result<auc::Subscriber> SyncStore::find_impu(const std::string& impu) {
  return await<auc::Subscriber>([&](auto done) { store_->find_impu(auc::the_server, impu, done); });
}

auc::Result<auc::RegistrationChange> SyncStore::attach(auc::Imsi imsi, const std::string& mme) {
  const auto move = [&](auc::Subscriber& subscriber) {
    return auc::attach(subscriber, {.node = auc::Node::mme, .name = mme});
  };
  return await<auc::RegistrationChange>(
      [&](auto done) { store_->update_registrations(auc::the_server, imsi, move, done); });
}

auc::Result<> SyncStore::import(std::span<const auc::Subscriber> subscribers, std::size_t part_size,
                                auc::Force force) {
  const std::unique_ptr<auc::Transaction> transaction = store_->begin();
  while (!subscribers.empty()) {
    const auto part = subscribers.first(std::min(part_size, subscribers.size()));
    std::vector<auc::StagedSubscriber> rows;
    for (const auc::Subscriber& each : part) {
      rows.push_back({each, force});
    }
    if (auc::Result<> staged = transaction->stage(rows); !staged) {
      return staged;
    }
    subscribers = subscribers.subspan(part.size());
  }
  return transaction->commit([](std::size_t /*done*/) {});
}

auc::Result<auc::Client> SyncStore::add_client(const auc::Client& client) {
  auc::Client added;
  const auto add = [&](std::vector<auc::Client>& all) {
    return check_new_client(client, std::nullopt, all).map([&](const auc::Client& checked) {
      all.push_back(added = checked);
    });
  };
  return await([&](auto done) { store_->update_clients(add, done); }).map([&] { return added; });
}

auc::Result<> SyncStore::remove_client(const std::string& name) {
  const auto remove = [&](std::vector<auc::Client>& all) {
    std::erase_if(all, [&](const auc::Client& each) { return each.name == name; });
    return auc::Result<>();
  };
  return await([&](auto done) { store_->update_clients(remove, done); });
}

auc::Result<std::vector<auc::Sharer>> SyncStore::find_sharers(const auc::Subscriber& subscriber) {
  return await<std::vector<auc::Sharer>>([&](auto done) {
    store_->find_sharers(auc::the_server, exclusive_values(subscriber), done);
  });
}

auc::Result<std::vector<auc::Client>> SyncStore::list_clients() {
  return await<std::vector<auc::Client>>([&](auto done) { store_->list_clients(done); });
}

}  // namespace quintet::test
