#include "workload.hpp"

#include "storage/rocks/maintenance.hpp"
#include "support/card.hpp"

namespace quintet::test {
namespace {

using auc::Code;

// Returns whether the change has been made. An earlier attempt may have made it despite reporting a
// failure, and the retry then fails with `if_repeated`.
bool is_done(const auc::Result<>& result, Code if_repeated) {
  return result || result.error().code == if_repeated;
}

}  // namespace

Workload::Workload(FaultyDisk& disk, unsigned seed, std::function<void()> on_refusal)
    : disk_(disk), options_(disk.options()), random_(seed), on_refusal_(std::move(on_refusal)) {
  options_.window = 8;
  options_.reopen_interval = std::chrono::milliseconds(1);
}

void Workload::run() {
  std::unique_ptr<SyncStore> store = start();
  work(*store);
  disk_.cut_power();
  store.reset();
  disk_.restore_power(tears.at(random_() % tears.size()));

  work(*start());
  retry_until_done(
      [&] { return !storage::rotate_rocks_keys(options_, {}, [](double) {}).empty(); });
  work(*start());
}

void Workload::check() {
  const std::unique_ptr<SyncStore> store = start();
  for (const auto& [number, known] : present_) {
    const std::optional<auc::Subscriber> found = find(*store, number);
    ASSERT_TRUE(found) << "subscriber " << number << " is lost";
    EXPECT_GE(found->profile.name.size(), known.edits) << "an edit is lost";
    take(*store, number);
  }
  for (const unsigned number : removed_) {
    EXPECT_FALSE(find(*store, number)) << "subscriber " << number << " is back";
  }
  for (const unsigned number : importing_) {
    EXPECT_EQ(find(*store, number).has_value(), find(*store, importing_[0]).has_value())
        << "part of an import is in";
  }
}

void Workload::retry_until_done(const std::function<bool()>& attempt) {
  for (;; on_refusal_()) {
    try {
      if (attempt()) {
        return;
      }
    } catch (const std::runtime_error& fault) {
      // The store must not report a failing disk as damaged data or as a lost key.
      EXPECT_THAT(fault.what(), testing::Not(testing::ContainsRegex("damaged|master key|lost")));
    }
  }
}

std::unique_ptr<SyncStore> Workload::start() {
  std::unique_ptr<SyncStore> store;
  retry_until_done([&] { return (store = std::make_unique<SyncStore>(options_)) != nullptr; });
  return store;
}

std::optional<auc::Subscriber> Workload::find(SyncStore& store, unsigned number) {
  auc::Result<auc::Subscriber> found;
  retry_until_done([&] {
    found = store.find(imsi(number));
    return found || found.error().code != Code::unavailable;
  });
  return found ? std::optional(*found) : std::nullopt;
}

void Workload::work(SyncStore& store) {
  create(store);
  for (const auto change : {&Workload::resync, &Workload::import, &Workload::edit,
                            &Workload::remove, &Workload::resync}) {
    take(store, random_subscriber());
    (this->*change)(store, random_subscriber());
    take(store, random_subscriber());
  }
}

void Workload::take(SyncStore& store, unsigned number) {
  const unsigned count = 1 + random_() % 10;
  auc::SqnReservation reservation;
  retry_until_done([&] {
    reservation = store.reserve({.imsi = imsi(number), .seq_count = count});
    return !reservation.error;
  });
  EXPECT_EQ(reservation.credentials.k, set1::k);
  const std::uint64_t base = reservation.credentials.scheme.seq(reservation.base);
  EXPECT_GE(base, std::exchange(present_.at(number).seq, base + count)) << "a SEQ is repeated";
}

void Workload::resync(SyncStore& store, unsigned number) {
  const std::uint64_t seq_ms = present_.at(number).seq + 100;
  const auc::SyncFailure failure = sync_failure(seq_ms << 5);
  retry_until_done(
      [&] { return !store.reserve({.imsi = imsi(number), .sync_failure = &failure}).error; });
  present_.at(number).seq = seq_ms;
}

void Workload::edit(SyncStore& store, unsigned number) {
  const std::string name(present_.at(number).edits + 1, 'x');
  retry_until_done([&] { return store.patch(imsi(number), {.name = name}).has_value(); });
  ++present_.at(number).edits;
}

void Workload::create(SyncStore& store) {
  const unsigned number = next_number_++;
  retry_until_done([&] { return is_done(store.create({subscriber(number)}), Code::conflict); });
  present_[number] = {};
}

void Workload::remove(SyncStore& store, unsigned number) {
  present_.erase(number);
  retry_until_done([&] { return is_done(store.remove(imsi(number)), Code::unknown_subscriber); });
  removed_.insert(number);
}

// Runs an import of two parts, which edits one subscriber whose counter is in use and adds three.
void Workload::import(SyncStore& store, unsigned number) {
  std::vector<auc::Subscriber> file{subscriber(number)};
  file[0].profile.name.assign(present_.at(number).edits + 1, 'x');
  while (file.size() < 4) {
    file.push_back(subscriber(importing_.emplace_back(next_number_++)));
  }
  retry_until_done([&] { return store.import(file).has_value(); });
  ++present_.at(number).edits;
  for (const unsigned added : std::exchange(importing_, {})) {
    present_[added] = {};
  }
}

unsigned Workload::random_subscriber() {
  return std::next(present_.begin(), static_cast<int>(random_() % present_.size()))->first;
}

}  // namespace quintet::test
