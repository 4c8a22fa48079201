#include "storage/rocks/import_log.hpp"

#include "storage/common/store_rules.hpp"
#include "storage/rocks/layout.hpp"

namespace quintet::storage {

void ImportLog::append(std::size_t part, std::span<const auc::StagedSubscriber> subscribers) {
  batch_.put(layout::import_key(part), encode_part(subscribers, keyring_));
}

void ImportLog::commit() {
  batch_.put(layout::import_committed_key, "");
}

bool ImportLog::is_committed() const {
  return database_.get(layout::import_committed_key).has_value();
}

std::size_t ImportLog::take_part(const Take& take) {
  const Cursor parts = database_.scan(layout::import_prefix);
  if (!parts.valid()) {
    batch_.erase(layout::import_committed_key);
    return 0;
  }
  std::size_t count = 0;
  for (Decoder in(parts.value()); !in.rest().empty(); ++count) {
    take(read_whole(in, keyring_));
  }
  batch_.erase(std::string(layout::import_prefix).append(parts.key()));
  return count;
}

void ImportLog::drop() {
  for (Cursor parts = database_.scan(layout::import_prefix); parts.valid(); parts.next()) {
    batch_.erase(std::string(layout::import_prefix).append(parts.key()));
  }
}

}  // namespace quintet::storage
