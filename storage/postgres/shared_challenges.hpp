// Keeps Digest challenges in the database, so that any node can verify the answer to one.
#pragma once

#include "auc/digest/challenges.hpp"
#include "storage/postgres/worker_pool.hpp"

namespace quintet::storage::postgres {

std::unique_ptr<auc::digest::Challenges> share_challenges(TaskPool& pool,
                                                          auc::digest::ChallengeLimits limits);

/// Deletes one batch of expired challenges. It returns true if more may remain.
bool drop_expired_challenges(Session& db);

}  // namespace quintet::storage::postgres
