#pragma once

#include "auc/digest/answer.hpp"
#include "auc/digest/challenge_table.hpp"
#include "auc/digest/verdict.hpp"

namespace quintet::auc::digest {

/// Verifies an answer against its challenge, which was made from `vector`. On success it returns
/// Authentication-Info, to which the caller may still add a nextnonce. An error says what was
/// wrong.
Result<HeaderWriter> verify(const Request& request, const Answer& answer,
                            const Challenge& challenge, const Vector& vector);

/// Does the same for an answer that may be made with any of `passwords`.
Result<HeaderWriter> verify(const Request& request, const Answer& answer,
                            const Challenge& challenge,
                            std::initializer_list<std::string_view> passwords);

}  // namespace quintet::auc::digest
