#include "storage/postgres/editor.hpp"

#include <deque>
#include <thread>

#include "auc/base/log.hpp"
#include "auc/subscriber/ims_identity.hpp"
#include "auc/subscriber/index.hpp"
#include "storage/common/store_rules.hpp"
#include "storage/format/records.hpp"
#include "storage/postgres/client_cache.hpp"

namespace quintet::storage::postgres {
namespace {

using auc::Imsi;
using auc::Result;
using auc::Subscriber;

Numbers keys_of(std::span<const Subscriber* const> subscribers) {
  Numbers keys;
  for (const Subscriber* const subscriber : subscribers) {
    keys.push_back(key_of(subscriber->imsi));
  }
  return keys;
}

const Subscriber* find_in(const Subscribers& subscribers, Imsi imsi) {
  const auto found = subscribers.find(imsi);
  return found == subscribers.end() ? nullptr : &found->second;
}

}  // namespace

// The constructor polls for the lock, because an import can hold it for longer than the statement
// timeout allows a statement to wait.
Editor::Editor(const Database& database, Session& db, auc::Store::EditWatcher on_edit)
    : database_(database), db_(db), on_edit_(std::move(on_edit)) {
  // Without this timeout, a node that hangs while it holds the lock would block all edits.
  db_.queue("SET idle_session_timeout = '60s'");
  while (!db_.run("SELECT pg_try_advisory_lock($1::int8)", locks::edits).front().flag(0)) {
    database.require_not_closing();
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  upgrade_index();
  finish_or_drop_import([](std::size_t done) {
    if (done == 0) {
      log::warn("finishing an import that was committed before its node stopped");
    }
  });
}

// Changes the index of schema 1 into the present one. It can be interrupted and done again.
void Editor::upgrade_index() {
  if (db_.run("SELECT is_indexed FROM quintet.meta").front().flag(0)) {
    return;
  }
  auc::PageQuery query{.limit = 5000};
  for (bool more = true; more; database_.require_not_closing()) {
    const auc::Page page = list(database_, db_, query).value();
    IndexChanges changes;
    for (const Subscriber& subscriber : page.subscribers) {
      if (const auto old = format_1_index_words(subscriber); old != index_words(subscriber)) {
        changes.erase(subscriber.imsi, old);
        changes.put(subscriber.imsi, index_words(subscriber));
      }
      query.after = subscriber.imsi;
    }
    changes.write(db_);
    more = page.more;
    db_.run("UPDATE quintet.meta SET is_indexed = true WHERE $1::int8 = 0", more);
  }
}

void Editor::release() {
  db_.queue("SET idle_session_timeout = 0");
  db_.run("SELECT pg_advisory_unlock($1::int8)", locks::edits);
}

void Editor::commit(ChangeSet& changes) {
  std::ranges::for_each(changes.commit(), std::ref(on_edit_));
}

Result<> Editor::check_impis_and_profiles(std::span<const Subscriber> subscribers) {
  Strings impis;
  for (const Subscriber& subscriber : subscribers) {
    if (!subscriber.profile.impi.empty()) {
      impis.push_back(auc::normal_impi(subscriber.profile.impi));
    }
  }
  ImpiIndex taken;
  for (const Row& row : db_.run(
           "SELECT impi, imsi FROM quintet.subscribers WHERE impi = ANY ($1::bytea[])", impis)) {
    taken.add(std::string(row.bytes(0)), imsi_of(row.number(1)));
  }
  const bool names_a_profile = std::ranges::any_of(
      subscribers, [](const Subscriber& each) { return !each.profile.service.profile.empty(); });
  return taken.check(subscribers).and_then([&] {
    return names_a_profile ? check_profiles(subscribers, read_home_network(db_)) : Result<>();
  });
}

void Editor::load(ImpiIndex& impis) {
  for (std::string after;;) {
    const Rows rows = db_.run(
        "SELECT impi, imsi FROM quintet.subscribers WHERE impi > $1::bytea ORDER BY impi LIMIT "
        "10000",
        after);
    if (rows.empty()) {
      return;
    }
    for (const Row& row : rows) {
      after = row.bytes(0);
      impis.add(after, imsi_of(row.number(1)));
    }
  }
}

Result<> Editor::create(std::vector<Subscriber> subscribers, auc::Force force) {
  std::vector<const Subscriber*> all;
  std::ranges::transform(subscribers, std::back_inserter(all), [](auto& each) { return &each; });
  const Subscribers stored = subscribers_in(select_rows(db_, keys_of(all)), db_, Keys::sealed);
  ChangeSet changes(database_, db_);
  changes.prepare(all);
  return sort_and_check_new(subscribers, [&](Imsi imsi) { return stored.contains(imsi); })
      .and_then([&] { return check_impis_and_profiles(subscribers); })
      .map([&] {
        for (Subscriber& subscriber : subscribers) {
          changes.put(nullptr, subscriber, force);
        }
        db_.queue("BEGIN");
        commit(changes);
      });
}

Result<auc::Updated> Editor::update(Imsi imsi, const auc::Store::Edit& edit, auc::Force force) {
  db_.queue("BEGIN");
  const Subscribers stored = subscribers_in(lock_rows(db_, {key_of(imsi)}), db_, Keys::open);
  const Subscriber* const old = find_in(stored, imsi);
  ChangeSet changes(database_, db_);
  Result<auc::Updated> updated = edit(old).and_then([&](Subscriber edited) {
    return check_impis_and_profiles({&edited, 1}).map([&] {
      changes.prepare(std::array{&edited});
      changes.put(old, edited, force);
      return auc::Updated{std::move(edited), old == nullptr};
    });
  });
  commit(changes);
  return updated;
}

Result<> Editor::remove(Imsi imsi, const auc::Store::Check& check) {
  db_.queue("BEGIN");
  ChangeSet changes(database_, db_);
  Result<> removed = auc::fail(auc::unknown_subscriber(imsi));
  for (const Row& row : lock_rows(db_, {key_of(imsi)})) {
    Subscriber old = subscriber_in(row, db_, Keys::sealed);
    removed = check(old).map([&] {
      try {
        old = subscriber_in(row, db_, Keys::open);
      } catch (const StorageError& fault) {
        // Removing such a subscriber is the way to get rid of its damaged record.
        log::warn("{}, so its counter is not kept", fault.what());
        old.sqn = 0;
      }
      changes.erase(old);
    });
  }
  commit(changes);
  return removed;
}

Result<> Editor::remove_profile(const std::string& name) {
  const std::vector<auc::Sharer> holders =
      find_sharers(db_, std::array{auc::ExclusiveValue{.word = auc::profile_word(name)}});
  return update_home_network(db_, [&](auc::HomeNetwork& network) {
    return erase_profile(network, name,
                         holders.empty() ? std::nullopt : std::optional(holders.front().imsi));
  });
}

void Editor::restore_retired(std::span<const auc::RetiredCounter> counters) {
  RetiredRows rows(db_, database_.options().max_retired_counters);
  for (const auc::RetiredCounter& counter : counters) {
    rows.add(counter);
  }
  db_.queue("BEGIN");
  rows.write();
  db_.run("COMMIT");
}

void Editor::stage_part(std::int64_t number, std::span<const auc::StagedSubscriber> subscribers) {
  db_.run("INSERT INTO quintet.import_parts VALUES ($1::int8, $2::bytea, $3::int8)", number,
          encode_part(subscribers, db_.keyring), db_.offset.exact + db_.offset.jumps);
}

void Editor::mark_import_committed() {
  db_.run("UPDATE quintet.meta SET is_import_committed = true");
}

void Editor::finish_or_drop_import(const std::function<void(std::size_t)>& progress) {
  const Rows state = db_.run(
      "SELECT is_import_committed, min(number), max(number) + 1 "
      "FROM quintet.meta LEFT JOIN quintet.import_parts ON true GROUP BY 1");
  const bool is_committed = state.front().flag(0);
  std::size_t done = 0;
  for (std::int64_t part = state.front().number(1); part < state.front().number(2); ++part) {
    if (is_committed) {
      progress(done);
      done += apply_part(part);
    } else {
      db_.run("DELETE FROM quintet.import_parts WHERE number = $1::int8", part);
    }
  }
  if (is_committed) {
    db_.run("UPDATE quintet.meta SET is_import_committed = false");
  }
}

std::size_t Editor::apply_part(std::int64_t number) {
  db_.queue("BEGIN");
  const Rows part = db_.run(
      "DELETE FROM quintet.import_parts WHERE number = $1::int8 RETURNING subscribers, seq_offset",
      number);
  const std::uint64_t jumped = db_.offset.exact + db_.offset.jumps - part.front().number(1);
  std::deque<Whole> wholes;
  std::vector<const Subscriber*> all;
  for (Decoder in(part.front().bytes(0)); !in.rest().empty();) {
    Subscriber& each = wholes.emplace_back(read_whole(in, db_.keyring)).subscriber;
    // This part may already have been applied before a failover lost that commit, and its
    // subscribers may have been served. So the counter also makes every jump since it was staged.
    const auc::SqnScheme& scheme = each.credentials.scheme;
    each.sqn = scheme.skip(each.sqn, scheme.scaled(jumped));
    all.push_back(&each);
  }
  ChangeSet changes(database_, db_);
  changes.prepare(all);
  const Subscribers stored = subscribers_in(lock_rows(db_, keys_of(all)), db_, Keys::open);
  for (Whole& each : wholes) {
    const Subscriber* const old = find_in(stored, each.subscriber.imsi);
    if (!each.is_removed) {
      changes.put(old, each.subscriber, each.force);
    } else if (old != nullptr) {
      changes.erase(*old);
    }
  }
  commit(changes);
  return all.size();
}

}  // namespace quintet::storage::postgres
