#include "storage/common/impi_index.hpp"

#include <mutex>

#include "auc/subscriber/ims_identity.hpp"

namespace quintet::storage {

std::string ImpiIndex::entry_of(const auc::Subscriber& subscriber) {
  const std::string& impi = subscriber.profile.impi;
  return impi.empty() || auc::imsi_in_username(impi) == subscriber.imsi ? ""
                                                                        : auc::normal_impi(impi);
}

std::optional<auc::Imsi> ImpiIndex::find(std::string_view impi) const {
  const std::shared_lock lock(mutex_);
  const auto found = holders_.empty() ? holders_.end() : holders_.find(auc::normal_impi(impi));
  return found == holders_.end() ? std::nullopt : std::optional(found->second);
}

auc::Result<> ImpiIndex::check(std::span<const auc::Subscriber> subscribers) const {
  ImpiIndex earlier;
  for (const auc::Subscriber& subscriber : subscribers) {
    const std::string& impi = subscriber.profile.impi;
    const auc::Imsi holder = find(impi).value_or(earlier.find(impi).value_or(subscriber.imsi));
    if (holder != subscriber.imsi) {
      return fail(auc::Code::conflict, "the impi of {} is already that of {}; each needs its own",
                  subscriber.imsi.text(), holder.text());
    }
    earlier.add(subscriber);
  }
  return {};
}

void ImpiIndex::add(const auc::Subscriber& subscriber) {
  add(entry_of(subscriber), subscriber.imsi);
}

void ImpiIndex::add(std::string entry, auc::Imsi holder) {
  if (!entry.empty()) {
    const std::unique_lock lock(mutex_);
    holders_[std::move(entry)] = holder;
  }
}

void ImpiIndex::remove(const auc::Subscriber& subscriber) {
  if (const std::string entry = entry_of(subscriber); !entry.empty()) {
    const std::unique_lock lock(mutex_);
    holders_.erase(entry);
  }
}

void ImpiIndex::clear() {
  const std::unique_lock lock(mutex_);
  holders_.clear();
}

}  // namespace quintet::storage
