// Digest challenges that any node can take the answer to.
#pragma once

#include "auc/digest/challenges.hpp"
#include "storage/postgres/worker_pool.hpp"

namespace quintet::storage::postgres {

std::unique_ptr<auc::digest::Challenges> share_challenges(TaskPool& pool,
                                                          auc::digest::ChallengeLimits limits);

/// True if there may be more.
bool drop_expired_challenges(Session& db);

}  // namespace quintet::storage::postgres
