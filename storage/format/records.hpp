// The stored forms of subscribers, clients and notices: see docs/storage.md. Every encoder
// writes format 2. Every decoder also reads format 1, and throws StorageError for a bad record.
#pragma once

#include "auc/clients/client.hpp"
#include "auc/subscriber/counter.hpp"
#include "auc/subscriber/notice.hpp"
#include "storage/base/encoding.hpp"
#include "storage/sealing/keyring.hpp"

namespace quintet::storage {

/// Encodes everything but the IMSI, the counter and the registrations. The keys are sealed.
std::string encode_subscriber(const auc::Subscriber& subscriber, Keyring& keyring);
auc::Subscriber decode_subscriber(auc::Imsi imsi, std::string_view record, Keyring& keyring);
auc::Subscriber decode_without_keys(auc::Imsi imsi, std::string_view record);
/// Decodes only what a vector needs, which saves parsing the lists of a large profile.
auc::Credentials decode_credentials(auc::Imsi imsi, std::string_view record, Keyring& keyring);

std::string encode_registrations(const auc::Registrations& registrations);
auc::Registrations decode_registrations(std::string_view record);

/// Writes the IMSI, the counter, the subscriber record and the registrations record, for an import
/// or a backup.
void write_whole(Encoder& out, const auc::Subscriber& subscriber, auc::Force force,
                 Keyring& keyring);

/// Writes in place of that, for a transaction, that the subscriber is to be removed.
void write_removal(Encoder& out, auc::Imsi imsi);

struct Whole {
  auc::Subscriber subscriber;
  auc::Force force = auc::Force::no;
  std::string_view record;  ///< The part of the input that `encode_subscriber` made.
  bool is_removed = false;
};
Whole read_whole(Decoder& in, Keyring& keyring);

void write_retired(Encoder& out, const auc::RetiredCounter& counter);
auc::RetiredCounter read_retired(Decoder& in);

/// Encodes everything but the name.
std::string encode_client(const auc::Client& client);
auc::Client decode_client(std::string_view name, std::string_view record);

/// Notices are never read in format 1.
std::string encode_notice(const auc::Notice& notice);
auc::Notice decode_notice(std::string_view record);

}  // namespace quintet::storage
