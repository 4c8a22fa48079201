#include "storage/rocks/impi_index.hpp"

#include <mutex>

#include "auc/ims_identity.hpp"

namespace quintet::storage {
namespace {

// Most IMPIs start with their own IMSI, and need no entry.
bool needs_entry(const auc::Subscriber& subscriber) {
  const std::string& impi = subscriber.profile.impi;
  return !impi.empty() && auc::imsi_in_username(impi) != subscriber.imsi;
}

}  // namespace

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
  if (needs_entry(subscriber)) {
    const std::unique_lock lock(mutex_);
    holders_[auc::normal_impi(subscriber.profile.impi)] = subscriber.imsi;
  }
}

void ImpiIndex::remove(const auc::Subscriber& subscriber) {
  if (needs_entry(subscriber)) {
    const std::unique_lock lock(mutex_);
    holders_.erase(auc::normal_impi(subscriber.profile.impi));
  }
}

void ImpiIndex::clear() {
  const std::unique_lock lock(mutex_);
  holders_.clear();
}

}  // namespace quintet::storage
