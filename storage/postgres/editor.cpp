#include "storage/postgres/editor.hpp"

#include <thread>

#include "auc/base/log.hpp"
#include "auc/subscriber/ims_identity.hpp"
#include "storage/common/store_rules.hpp"
#include "storage/format/records.hpp"

namespace quintet::storage::postgres {
namespace {

using auc::Imsi;
using auc::Result;
using auc::Subscriber;

Numbers keys_of(std::span<const Subscriber> subscribers) {
  Numbers keys;
  for (const Subscriber& subscriber : subscribers) {
    keys.push_back(key_of(subscriber.imsi));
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
Editor::Editor(const Database& database, Session& db,
               auc::Store::EndedRegistrationsWatcher on_withdrawal)
    : db_(db), on_withdrawal_(std::move(on_withdrawal)) {
  // Without this timeout, a node that hangs while it holds the lock would block all edits.
  db_.queue("SET idle_session_timeout = '60s'");
  while (!db_.run("SELECT pg_try_advisory_lock($1::int8)", locks::edits).front().flag(0)) {
    database.require_not_closing();
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  finish_or_drop_import([](std::size_t done) {
    if (done == 0) {
      log::warn("finishing an import that was committed before its node stopped");
    }
  });
}

void Editor::release() {
  db_.queue("SET idle_session_timeout = 0");
  db_.run("SELECT pg_advisory_unlock($1::int8)", locks::edits);
}

void Editor::commit(ChangeSet& changes) {
  std::ranges::for_each(changes.commit(), std::ref(on_withdrawal_));
}

Result<> Editor::check_impis(std::span<const Subscriber> subscribers) {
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
  return taken.check(subscribers);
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

Result<> Editor::create(std::vector<Subscriber> subscribers) {
  const Subscribers stored =
      subscribers_in(select_rows(db_, keys_of(subscribers)), db_, Keys::sealed);
  return sort_and_check_new(subscribers, [&](Imsi imsi) { return stored.contains(imsi); })
      .and_then([&] { return check_impis(subscribers); })
      .map([&] {
        ChangeSet changes(db_);
        for (Subscriber& subscriber : subscribers) {
          changes.put(nullptr, subscriber);
        }
        db_.queue("BEGIN");
        commit(changes);
      });
}

Result<auc::Updated> Editor::update(Imsi imsi, const auc::Store::Edit& edit) {
  db_.queue("BEGIN");
  const Subscribers stored = subscribers_in(lock_rows(db_, {key_of(imsi)}), db_, Keys::open);
  const Subscriber* const old = find_in(stored, imsi);
  ChangeSet changes(db_);
  Result<auc::Updated> updated = edit(old).and_then([&](Subscriber edited) {
    return check_impis({&edited, 1}).map([&] {
      changes.put(old, edited);
      return auc::Updated{std::move(edited), old == nullptr};
    });
  });
  commit(changes);
  return updated;
}

Result<> Editor::remove(Imsi imsi) {
  db_.queue("BEGIN");
  const Rows rows = lock_rows(db_, {key_of(imsi)});
  ChangeSet changes(db_);
  for (const Row& row : rows) {
    changes.erase(subscriber_in(row, db_, Keys::sealed));
  }
  commit(changes);
  return rows.empty() ? auc::fail(auc::unknown_subscriber(imsi)) : Result<>();
}

void Editor::stage_part(std::int64_t number, std::span<const Subscriber> subscribers) {
  Encoder out;
  for (const Subscriber& subscriber : subscribers) {
    write_whole(out, subscriber, db_.keyring);
  }
  db_.run("INSERT INTO quintet.import_parts VALUES ($1::int8, $2::bytea, $3::int8)", number,
          out.take(), db_.offset);
}

void Editor::commit_import(const std::function<void(std::size_t)>& progress) {
  db_.run("UPDATE quintet.meta SET is_import_committed = true");
  finish_or_drop_import(progress);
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
  std::vector<Subscriber> subscribers;
  for (Decoder in(part.front().bytes(0)); !in.rest().empty();) {
    std::string_view record;
    Subscriber& each = subscribers.emplace_back(read_whole(in, db_.keyring, record));
    // This part may already have been applied before a failover lost that commit, and its
    // subscribers may have been served. So the counter also makes every jump since it was staged.
    each.sqn = each.credentials.scheme.skip(each.sqn, db_.offset - part.front().number(1));
  }
  const Subscribers stored = subscribers_in(lock_rows(db_, keys_of(subscribers)), db_, Keys::open);
  ChangeSet changes(db_);
  for (Subscriber& each : subscribers) {
    const Subscriber* const old = find_in(stored, each.imsi);
    if (old != nullptr && old->credentials.k == each.credentials.k) {
      each.sqn = std::max(each.sqn, old->sqn);
    }
    changes.put(old, each);
  }
  commit(changes);
  return subscribers.size();
}

}  // namespace quintet::storage::postgres
