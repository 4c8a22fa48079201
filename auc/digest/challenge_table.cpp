#include "auc/digest/challenge_table.hpp"

#include <bit>

#include <boost/multi_index/hashed_index.hpp>
#include <boost/multi_index/key.hpp>
#include <boost/multi_index/ranked_index.hpp>
#include <boost/multi_index/sequenced_index.hpp>
#include <boost/multi_index_container.hpp>

namespace quintet::auc::digest {
namespace {

namespace mi = boost::multi_index;

struct Entry {
  ChallengeId id;
  Imsi subscriber;
  std::uint64_t source;
  Clock::time_point expiry;
  mutable Challenge challenge;
};

// An id is already a hash, and no peer can choose the ids that are stored, so its first bytes are a
// safe hash.
struct IdHash {
  std::size_t operator()(const ChallengeId& id) const {
    return std::bit_cast<std::size_t>(slice<0, 8>(id));
  }
};

// A ranked index counts the entries of a key in logarithmic time, and keeps them oldest first.
using Container = mi::multi_index_container<
    Entry, mi::indexed_by<mi::sequenced<>, mi::hashed_unique<mi::key<&Entry::id>, IdHash>,
                          mi::ranked_non_unique<mi::key<&Entry::source>>,
                          mi::ranked_non_unique<mi::key<&Entry::subscriber, &Entry::source>>>>;

}  // namespace

class ChallengeTable::Entries {
 public:
  explicit Entries(ChallengeLimits limits) : limits_(limits) {}

  std::optional<ChallengeId> add(const ChallengeId& id, Challenge challenge, Holder holder,
                                 Clock::time_point now) {
    // Each insertion drops a few expired entries. That is faster than they are added, and it never
    // holds the lock for long.
    expire(now, 4);
    by_id_.erase(id);  // An emulator with a seed makes the same nonces again after a reset.
    const Entry& added = *by_age_
                              .push_back({id, holder.subscriber, holder.source,
                                          now + limits_.lifetime, std::move(challenge)})
                              .first;
    const std::size_t size = by_age_.size();
    if (size > limits_.per_subscriber) {
      const auto [first, end] = by_subscriber_.equal_range_rank(added.subscriber);
      if (end - first > limits_.per_subscriber) {
        return evict(by_subscriber_, added, first, end);
      }
    }
    if (size > limits_.per_source && !holder.is_shared &&
        by_source_.count(added.source) > limits_.per_source) {
      return erase(*by_source_.lower_bound(added.source));
    }
    return size > limits_.in_all ? std::optional(evict(by_source_, added, 0, size)) : std::nullopt;
  }

  const Entry* find(const ChallengeId& id, Clock::time_point now) const {
    const auto found = by_id_.find(id);
    return found != by_id_.end() && now < found->expiry ? &*found : nullptr;
  }

  ChallengeId erase(const Entry& entry) {
    const ChallengeId id = entry.id;
    by_age_.erase(by_age_.iterator_to(entry));
    return id;
  }

  std::size_t expire(Clock::time_point now, std::size_t most) {
    for (; most > 0 && !by_age_.empty() && by_age_.front().expiry <= now; --most) {
      by_age_.pop_front();
    }
    return by_age_.size();
  }

 private:
  // Evicts one entry among the ranks from `first` to `end`. A source that holds many of those
  // entries is likely to hold the one at a quartile. Of the sources at the three quartiles and the
  // source of `added`, the one with the most entries loses its oldest.
  ChallengeId evict(auto& index, const Entry& added, std::size_t first, std::size_t end) {
    const auto& key = index.key_extractor();
    auto most = index.equal_range_rank(key(added));
    for (const std::size_t quartile : {1, 2, 3}) {
      const auto held =
          index.equal_range_rank(key(*index.nth(first + (end - first) * quartile / 4)));
      most = held.second - held.first >= most.second - most.first ? held : most;
    }
    return erase(*index.nth(most.first));
  }

  const ChallengeLimits limits_;
  Container by_age_;
  Container::nth_index<1>::type& by_id_ = by_age_.get<1>();
  Container::nth_index<2>::type& by_source_ = by_age_.get<2>();
  Container::nth_index<3>::type& by_subscriber_ = by_age_.get<3>();
};

ChallengeTable::ChallengeTable(ChallengeLimits limits)
    : entries_(std::make_unique<Entries>(limits)) {}

ChallengeTable::~ChallengeTable() = default;

std::optional<ChallengeId> ChallengeTable::add(const ChallengeId& id, Challenge challenge,
                                               Holder holder, Clock::time_point now) {
  const std::lock_guard lock(mutex_);
  return entries_->add(id, std::move(challenge), holder, now);
}

std::optional<Challenge> ChallengeTable::use(const ChallengeId& id, std::uint32_t nc,
                                             std::string_view cnonce, Clock::time_point now) {
  const std::lock_guard lock(mutex_);
  const Entry* const entry = entries_->find(id, now);
  if (!entry || nc <= entry->challenge.last_nc) {
    return std::nullopt;
  }
  Challenge& challenge = entry->challenge;
  challenge.last_nc = nc;
  if (challenge.uses++ == 0 && challenge.terms.algorithm.session) {
    challenge.first_cnonce = cnonce;
  }
  Challenge used = challenge;
  if (used.uses == used.terms.max_uses) {
    entries_->erase(*entry);
  }
  return used;
}

std::optional<Challenge> ChallengeTable::remove(const ChallengeId& id, Clock::time_point now) {
  const std::lock_guard lock(mutex_);
  const Entry* const entry = entries_->find(id, now);
  if (!entry) {
    return std::nullopt;
  }
  Challenge removed = std::move(entry->challenge);
  entries_->erase(*entry);
  return removed;
}

std::size_t ChallengeTable::size(Clock::time_point now) {
  constexpr std::size_t most_at_once = 100'000;
  const std::lock_guard lock(mutex_);
  return entries_->expire(now, most_at_once);
}

}  // namespace quintet::auc::digest
