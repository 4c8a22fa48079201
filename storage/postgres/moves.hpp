// Changes of whereabouts. Those that wait together share one commit.
#pragma once

#include "auc/store.hpp"
#include "storage/postgres/database.hpp"

namespace quintet::storage::postgres {

/// One call of Store::relocate. Without a `move`, it only keeps its place among the others.
struct Relocation {
  auc::Imsi imsi;
  auc::Store::Move move;
  auc::Done<auc::Relocated> done;
  auc::Result<auc::Relocated> result;

  static std::size_t weight() { return 1; }
  void finish(bool succeeded);
};

void relocate(Session& db, std::span<Relocation> relocations);

}  // namespace quintet::storage::postgres
