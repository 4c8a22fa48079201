#include "storage/postgres/change_set.hpp"

#include "auc/subscriber/index.hpp"
#include "auc/subscriber/mobility.hpp"
#include "storage/common/impi_index.hpp"
#include "storage/format/records.hpp"

namespace quintet::storage::postgres {
namespace {

using auc::Subscriber;

std::int64_t amf_of(const Subscriber& subscriber) {
  return subscriber.credentials.amf[0] << 8 | subscriber.credentials.amf[1];
}

}  // namespace

void IndexChanges::Columns::add(auc::Imsi imsi, std::vector<std::string> more) {
  keys.insert(keys.end(), more.size(), key_of(imsi));
  std::ranges::move(more, std::back_inserter(words));
}

void IndexChanges::write(Session& db) const {
  db.queue(R"(
    DELETE FROM quintet.impu_words USING unnest($1::bytea[], $2::int8[]) AS old (old_word, key)
    WHERE word = old_word AND imsi = key)",
           old_.words, old_.keys);
  db.queue(R"(
    INSERT INTO quintet.impu_words SELECT * FROM unnest($1::bytea[], $2::int8[])
    ON CONFLICT DO NOTHING)",
           new_.words, new_.keys);
}

auc::Registrations ChangeSet::remove_old_version(Subscriber old, const Subscriber* successor) {
  index_.erase(old.imsi, index_words(old));
  --amf_counts_[amf_of(old)];
  registration_counts_.add(old.registrations, -1);
  auc::EditedRegistrations edit = keep_registrations(std::move(old), successor);
  return edit.needs_notices() ? edited_.emplace_back(std::move(edit)).kept : edit.kept;
}

void ChangeSet::put(const Subscriber* old, Subscriber& subscriber, auc::Force force) {
  retired_.on_put(old, subscriber, force);
  if (old) {
    subscriber.registrations = remove_old_version(*old, &subscriber);
  }
  const auc::Credentials& credentials = subscriber.credentials;
  const Counter counter = Counter::of(subscriber.sqn, credentials.scheme, db_);
  keys_.push_back(key_of(subscriber.imsi));
  seqs_.push_back(counter.seq);
  inds_.push_back(counter.ind);
  ind_bits_.push_back(credentials.scheme.ind_bits);
  are_plain_.push_back(is_plain(credentials) ? 1 : 0);
  records_.push_back(encode_subscriber(subscriber, db_.keyring));
  registrations_.push_back(encode_registrations(subscriber.registrations));
  impis_.push_back(ImpiIndex::entry_of(subscriber));
  index_.put(subscriber.imsi, index_words(subscriber));
  ++amf_counts_[amf_of(subscriber)];
  registration_counts_.add(subscriber.registrations);
}

void ChangeSet::erase(const Subscriber& old) {
  retired_.on_remove(old);
  remove_old_version(old, nullptr);
  erased_.push_back(key_of(old.imsi));
}

std::vector<auc::EditedRegistrations> ChangeSet::commit() {
  db_.queue(R"(
    INSERT INTO quintet.subscribers
    SELECT imsi, seq, ind, ind_bits, is_plain > 0, record, registrations, nullif(impi, '')
    FROM unnest($1::int8[], $2::int8[], $3::int8[], $4::int8[], $5::int8[], $6::bytea[],
                $7::bytea[], $8::bytea[])
      AS new (imsi, seq, ind, ind_bits, is_plain, record, registrations, impi)
    ON CONFLICT (imsi) DO UPDATE
    SET (seq, ind, ind_bits, is_plain, record, registrations, impi) =
        (excluded.seq, excluded.ind, excluded.ind_bits, excluded.is_plain, excluded.record,
         excluded.registrations, excluded.impi))",
            keys_, seqs_, inds_, ind_bits_, are_plain_, records_, registrations_, impis_);
  db_.queue("DELETE FROM quintet.subscribers WHERE imsi = ANY ($1::int8[])", erased_);

  index_.write(db_);
  retired_.write();

  Numbers amfs;
  Numbers differences;
  for (const auto& [amf, difference] : amf_counts_) {
    if (difference != 0) {
      amfs.push_back(amf);
      differences.push_back(difference);
    }
  }
  db_.queue(R"(
    INSERT INTO quintet.amf_counts AS old SELECT * FROM unnest($1::int8[], $2::int8[])
    ON CONFLICT (amf) DO UPDATE SET subscribers = old.subscribers + excluded.subscribers)",
            amfs, differences);
  add_counts(db_, registration_counts_);
  db_.run("COMMIT");
  return std::move(edited_);
}

}  // namespace quintet::storage::postgres
