// Whatever an administrator does without force, no SQN is issued twice under one K.
#include <set>

#include "crash.hpp"
#include "storage/rocks/maintenance.hpp"
#include "support/property.hpp"

namespace quintet::test {
namespace {

enum class Step { take, add, edit, remove, import, restart, crash, rotate_key, last = rotate_key };

class Lab {
 public:
  Lab() { open(); }

  void run(Step step) {
    const auc::Subscriber card = any_card();
    switch (step) {
      case Step::take:
        return take(card.imsi);
      case Step::add:
        std::ignore = store_->create({card});
        return;
      case Step::edit:
        std::ignore = store_->patch(card.imsi, {.k = card.credentials.k,
                                                .opc = card.credentials.opc,
                                                .sqn = card.sqn,
                                                .ind_bits = card.credentials.scheme.ind_bits});
        return;
      case Step::remove:
        std::ignore = store_->remove(card.imsi);
        return;
      case Step::import:
        std::ignore = store_->import(std::vector{card, any_card()}, 1);
        return;
      case Step::crash:
        disk_.cut_power();
        store_.reset();
        disk_.restore_power(pick(0, 1) == 0 ? Tear::dropped : Tear::kept);
        return open();
      case Step::restart:
      case Step::rotate_key:
        RC_ASSERT((*store_)->close());
        store_.reset();
        if (step == Step::rotate_key) {
          rotate_rocks_keys(options(), {}, [](double /*progress*/) {});
        }
        return open();
    }
  }

  void take(auc::Imsi who) {
    const auc::SqnReservation got =
        store_->reserve({.imsi = who, .ind = pick(0U, 1U), .seq_count = pick(1U, 12U)});
    for (unsigned i = 1; !got.error && i <= got.seq_count; ++i) {
      const auc::Sqn sqn = got.credentials.scheme.after(got.base, i, got.ind);
      RC_ASSERT(issued_.emplace(who, auc::to_hex(got.credentials.k.expose()), sqn).second);
    }
  }

 private:
  static auc::Subscriber any_card() {
    const std::array keys{set1::k, set1::op, set1::opc};
    return auc::make_subscriber(imsi(pick(1, 2)), {.k = keys.at(pick(0, 2)),
                                                   .opc = keys.at(pick(0, 1)),
                                                   .sqn = pick(0, 2) * 100,
                                                   .ind_bits = pick(4, 5)})
        .value();
  }

  storage::RocksOptions options() const {
    storage::RocksOptions options = disk_.options();
    options.window = 8;
    return options;
  }

  void open() { store_.emplace(options()); }

  FaultyDisk disk_;
  std::optional<SyncStore> store_;
  std::set<std::tuple<auc::Imsi, std::string, auc::Sqn>> issued_;
};

TEST(Administration, NeverRepeatsAnSqnUnderOneK) {
  check_slow([] {
    Lab lab;
    for (int steps = pick(5, 40); steps > 0; --steps) {
      // The steps that open the store again take longest, and so are chosen less often.
      const Step most = pick(0, 3) == 0 ? Step::last : Step::import;
      lab.run(static_cast<Step>(pick(0, static_cast<int>(most))));
      if (pick(0, 2) > 0) {
        lab.take(imsi(pick(1, 2)));
      }
    }
  });
}

}  // namespace
}  // namespace quintet::test
