#include "storage/postgres/database.hpp"

#include <utility>

#include "auc/aka/sqn.hpp"
#include "auc/base/log.hpp"
#include "auc/crypto/random.hpp"
#include "storage/common/store_rules.hpp"
#include "storage/postgres/requirements.hpp"

namespace quintet::storage::postgres {
namespace {

using Purpose = Options::Purpose;

// Returns how many SEQs every counter skips after a change of timeline. A promoted standby may lack
// the latest commits, so without the skip their SQNs would be issued again.
//
// There is one jump for each promotion, because the jump of the previous promotion may be among the
// lost commits. Fixed jumps alone could reach the same SEQs twice: two standbys that are promoted
// one after the other can get the same timeline number, and a restore makes the same jump. So a
// further part comes from the clock. The sum stays below a card's default delta.
std::int64_t jump_between(Timeline stored, Timeline now) {
  constexpr std::int64_t jump = auc::lost_writes_jump;
  const std::int64_t promotions = stored.system == now.system ? now.number - stored.number : 1;
  // The clock's part grows by 4,000 SEQs a second, which is faster than any card takes vectors.
  // It wraps to zero about every three and a half hours.
  const std::int64_t ticks =
      std::chrono::system_clock::now().time_since_epoch() / std::chrono::microseconds(250);
  return std::clamp<std::int64_t>(promotions, 1, 8) * jump + ticks % (3 * jump);
}

// Advances every counter if the timeline has changed, and returns the offset. Every session runs
// this before it touches a subscriber, so no SQN is issued on a timeline before its jump. The WHERE
// clause lets only the first node make the jump.
SeqOffset follow_timeline(Connection& db, Timeline now) {
  const Meta meta = Meta::read(db);
  if (meta.timeline == now) {
    return meta.offset;
  }
  const std::int64_t jump = jump_between(meta.timeline, now);
  const Rows jumped = db.run(R"(
    UPDATE quintet.meta
    SET system_identifier = $1::int8, timeline = $2::int8, seq_jumps = seq_jumps + $3::int8
    WHERE (system_identifier, timeline) <> ($1, $2) RETURNING true)",
                             now.system, now.number, jump);
  if (!jumped.empty()) {
    log::warn(
        "PostgreSQL at {} is on a new timeline, and may have lost commits: every SQN skips {} SEQs",
        db.server(), jump);
  }
  return Meta::read(db).offset;
}

}  // namespace

Database::Database(Options options)
    : options_(std::move(options)), node_number_(auc::random_value<std::uint32_t>() >> 1) {
  check_requirements(options_.url);
  Connection db(options_.url);
  take_node_lock(db);
  db.run("SELECT pg_advisory_lock($1::int8)", locks::schema);
  if (!has_schema(db)) {
    make_schema(db, {.keyring = Keyring(options_.fingerprint_key)
                                    .wrap(MasterKey::read_or_make(options_.master_key_file)),
                     .timeline = Timeline::of(db),
                     .is_restoring = options_.purpose == Purpose::restore});
  }
  const std::string keyring = Meta::read(db).keyring;
  master_key_ = MasterKey::find(options_.master_key_file, [&](const MasterKey& key) {
    return Keyring::unwrap(keyring, key).has_value();
  });
  if (db.run("SHOW fsync").front().bytes(0) == "off") {
    log::warn("PostgreSQL runs with fsync off: if it loses power, SQNs can repeat");
  }
  log::info("the store is PostgreSQL at {}", db.server());
}

void Database::take_node_lock(Connection& db) const {
  if (options_.purpose == Purpose::serve &&
      !db.run("SELECT pg_try_advisory_lock_shared($1::int8)", locks::nodes).front().flag(0)) {
    throw StorageError("quintet restore or rotate-key is at work on the database; wait for it");
  }
}

// Returns the server's timeline, and refuses one that is older than this node has seen.
Timeline Database::check_timeline(Connection& db) {
  const Timeline now = Timeline::of(db);
  const std::lock_guard lock(mutex_);
  if (now.system == newest_.system && now.number < newest_.number) {
    throw StorageError(
        "PostgreSQL at {} is on timeline {}, and has been replaced by a primary on timeline {}; "
        "stop it, or make it a standby",
        db.server(), now.number, newest_.number);
  }
  return newest_ = now;
}

std::unique_ptr<Session> Database::connect() {
  const std::uint64_t generation = generation_;
  auto session = std::make_unique<Session>(options_.url);
  take_node_lock(*session);
  session->run("SELECT pg_advisory_lock_shared($1::int8::int4, $2::int8::int4)",
               locks::node_numbers, node_number_);
  const Timeline timeline = check_timeline(*session);
  const Meta meta = Meta::read(*session);
  if (meta.is_restoring && options_.purpose != Purpose::restore) {
    throw StorageError("a restore into this database did not finish; run quintet restore again");
  }
  std::optional<Keyring> keyring = Keyring::unwrap(meta.keyring, master_key_);
  if (!keyring) {
    throw StorageError("the database now has another master key; start this node again with that");
  }
  // Each connection checks, because a failover can lead to a standby that missed the migration.
  migrate_schema(*session);
  session->keyring = std::move(*keyring);
  session->offset = follow_timeline(*session, timeline);
  session->generation = generation;
  return session;
}

auc::Result<> Database::attempt(std::unique_ptr<Session>& session,
                                const std::function<void(Session&)>& work) {
  const std::uint64_t generation = session ? session->generation : generation_.load();
  try {
    if (!session) {
      session = connect();
    }
    work(*session);
    return {};
  } catch (const std::exception& fault) {
    if (!session || dynamic_cast<const DatabaseError*>(&fault) != nullptr) {
      report(generation, fault.what());
    } else {
      log::error("cannot use the store: {}", fault.what());
    }
  }
  session.reset();
  return auc::fail(store_unavailable());
}

void Database::report(std::uint64_t generation, std::string_view fault) {
  const std::lock_guard lock(mutex_);
  if (generation == generation_) {
    ++generation_;
    usable_until_ = Clock::time_point();
    if (std::exchange(last_fault_, fault) != fault) {
      log::error("the store is unavailable: {}", fault);
    }
  }
}

void Database::renew(const Session& session, Clock::time_point asked) {
  const std::lock_guard lock(mutex_);
  if (session.generation == generation_) {
    if (!is_usable() && usable_until_.load() != Clock::time_point()) {
      log::warn("the store was unavailable: no word from PostgreSQL for over a second");
    }
    usable_until_ = asked + lease;
    if (!std::exchange(last_fault_, {}).empty()) {
      log::info("the store is available again, at {}", session.server());
    }
  }
}

void Database::require_not_closing() const {
  if (is_closing_) {
    throw StorageError("the server is stopping");
  }
}

}  // namespace quintet::storage::postgres
