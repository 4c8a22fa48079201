#pragma once

#include "auc/digest/answer.hpp"
#include "auc/digest/challenge_table.hpp"
#include "auc/digest/verdict.hpp"

namespace quintet::auc::digest {

/// Holds an answer to its challenge, whose `vector` this is. Returns Authentication-Info, still
/// open for a nextnonce, or what was wrong.
Result<HeaderWriter> verify(const Request& request, const Answer& answer,
                            const Challenge& challenge, const Vector& vector);

}  // namespace quintet::auc::digest
