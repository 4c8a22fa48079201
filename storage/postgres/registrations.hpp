// Updates subscribers' registrations. Updates that are waiting at the same time share one commit.
#pragma once

#include "auc/store/store.hpp"
#include "storage/postgres/database.hpp"

namespace quintet::storage::postgres {

/// One call of Store::update_registrations.
struct RegistrationJob {
  auc::Imsi imsi;
  auc::Store::RegistrationEdit edit;
  auc::Done<auc::RegistrationChange> done;
  auc::Result<auc::RegistrationChange> result;

  static std::size_t weight() { return 1; }
  void finish(bool succeeded);
};

void update_registrations(Session& db, std::span<RegistrationJob> jobs);

}  // namespace quintet::storage::postgres
