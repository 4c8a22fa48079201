// The services of this module share these steps of an administrative request.
#pragma once

#include "auc/clients/requester.hpp"
#include "auc/subscriber/counter.hpp"

namespace quintet::auc {

/// An administrative request takes no tokens, because the rate limits count vectors, and an
/// administrator must be able to act during a flood. So only the role is checked.
inline Result<> check_role(const Caller& caller, Role role) {
  if (!caller.client.has_role(role)) {
    return fail(Code::forbidden, "client {} has the role {}, and this needs {}", caller.client.name,
                name_of(caller.client.role), name_of(role));
  }
  return {};
}

inline Result<> check_admin(const Caller& caller) {
  return check_role(caller, Role::admin);
}

inline Result<> check_may_view(const Caller& caller, Imsi imsi) {
  return check_role(caller, Role::viewer).and_then([&] {
    return caller.client.may_ask({.imsi = imsi, .count = 0});
  });
}

inline std::string by(Force force) {
  return force == Force::yes ? " by force" : "";
}

/// Returns false if it has refused the request through `done`.
template <class T>
bool admit_admin(const Requester& who, const Done<T>& done) {
  return !fails(check_admin(*who.caller), done);
}

/// Returns a completion for the store. After a success it calls `record` with the result on the
/// store's own thread, which still runs when a stopping server has ended its event loops. It then
/// resumes `done`.
template <class T>
Done<T> record_and_resume(const Requester& who, auto record, Done<T> done) {
  return [record = std::move(record),
          done = resume_on(who.executor, std::move(done))](Result<T> result) mutable {
    result.map(std::ref(record));
    done(std::move(result));
  };
}

}  // namespace quintet::auc
