// HssService resolves an IMPI or an IMPU to a subscriber with these functions.
#include <bit>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "auc/crypto/sha256.hpp"
#include "auc/hss/hss_service.hpp"
#include "auc/store/subscriber_store.hpp"
#include "auc/subscriber/ims_identity.hpp"

namespace quintet::auc {

std::string ImsUser::realm() const {
  const std::string domain = domain_of("sip:" + impi);
  return domain.empty() ? domain_of(impu) : domain;
}

// The hash is keyed, so that nobody can choose a name that shares a token bucket with another.
Imsi HssService::placeholder_for(std::string_view name) const {
  const Bytes<32> hash = Sha256().update(key_.expose()).update(bytes_of(name)).finish();
  return Imsi::placeholder(std::bit_cast<std::uint64_t>(slice<0, 8>(hash)));
}

Imsi HssService::presumed_imsi(std::string_view impi) const {
  const std::optional<Imsi> named = imsi_in_username(impi);
  return named ? *named : placeholder_for(normal_impi(impi));
}

void HssService::resolve_impi(const Requester& who, std::string_view impi, Done<Imsi> done) {
  auto choose = [caller = who.caller, presumed = presumed_imsi(impi),
                 done = std::move(done)](const Result<std::optional<Imsi>>& found) {
    done(found.map([&](std::optional<Imsi> holder) {
      return holder && caller->client.may_see(*holder) ? *holder : presumed;
    }));
  };
  store_.find_impi(who.caller->id, impi, resume_on(who.executor, std::move(choose)));
}

void HssService::find_owner(const Requester& who, Imsi imsi, std::string impu, std::string realm,
                            Done<Subscriber> done) {
  auto check = [impu = std::move(impu), realm = std::move(realm),
                done = std::move(done)](Result<Subscriber> found) {
    if (found && !owns(*found, impu, realm)) {
      found = fail(Code::forbidden, Cause::wrong_identity,
                   "Public-Identity is not among this subscriber's impu");
    }
    done(std::move(found));
  };
  find(who, imsi, std::move(check));
}

void HssService::find_password(const Requester& who, Imsi imsi, Done<Password> done) {
  auto take = [done = std::move(done)](const Result<Subscriber>& found) {
    done(found.and_then([](const Subscriber& subscriber) {
      return check_enabled(subscriber).and_then([&] {
        return subscriber.has_password ? Result<Password>(subscriber.password)
                                       : fail(no_password());
      });
    }));
  };
  store_.find_with_keys(who.caller->id, imsi, resume_on(who.executor, std::move(take)));
}

// Until the store has answered, the name itself stands for the subscriber in the rate limits. So a
// flood of look-ups is refused without a query, and a flood on one name leaves the client's other
// users their tokens.
void HssService::identify(const Requester& who, const ImsUser& user, Charge charge,
                          Done<Subscriber> done) {
  const Imsi presumed =
      user.impi.empty() ? placeholder_for(normal_impu(user.impu)) : presumed_imsi(user.impi);
  if (fails(admission_.admit_lookup(*who.caller, presumed), done)) {
    return;
  }
  // The rules can match only once the IMSI is known. A request for vectors meets them later.
  if (charge == Charge::one_token && emulator().watches(who)) {
    done = [this, who, done = std::move(done)](const Result<Subscriber>& found) {
      if (!fails(found, done)) {
        emulator().intercept(who, found->imsi, done,
                             [found](const Requester& /*passed*/, auto next) { next(found); });
      }
    };
  }
  if (user.impi.empty()) {
    identify_by_impu(who, user.impu, charge, std::move(done));
  } else {
    identify_by_impi(who, user, charge, std::move(done));
  }
}

// A name that is nobody's costs a token too, as an unknown IMSI does.
Result<> HssService::admit(Caller& caller, Imsi imsi, Charge charge) {
  return charge == Charge::one_token || imsi.is_placeholder() ? admission_.admit(caller, imsi)
                                                              : admission_.authorise(caller, imsi);
}

void HssService::identify_by_impi(const Requester& who, const ImsUser& user, Charge charge,
                                  Done<Subscriber> done) {
  auto look_up = [=, this, done = std::move(done)](const Result<Imsi>& resolved) mutable {
    if (fails(resolved, done) || fails(admit(*who.caller, *resolved, charge), done)) {
      return;
    }
    const Imsi imsi = *resolved;
    if (imsi.is_placeholder()) {
      done(fail(Code::unknown_subscriber, "no subscriber has the impi {}", quote(user.impi)));
      return;
    }
    auto record_refusal = [this, imsi, caller = who.caller,
                           done = std::move(done)](Result<Subscriber> found) {
      if (!found) {
        timeline_.add_refusal(*caller, imsi, found.error());
      }
      done(std::move(found));
    };
    if (user.impu.empty()) {
      find(who, imsi, std::move(record_refusal));
    } else {
      find_owner(who, imsi, user.impu, user.realm(), std::move(record_refusal));
    }
  };
  resolve_impi(who, user.impi, std::move(look_up));
}

void HssService::identify_by_impu(const Requester& who, const std::string& impu, Charge charge,
                                  Done<Subscriber> done) {
  auto check = [=, this, caller = who.caller, done = std::move(done)](Result<Subscriber> found) {
    // A refusal would tell the client whose number this is, unless the IMPU says so anyway.
    if (found && !caller->client.may_see(found->imsi) && index_key(impu) != found->imsi.text()) {
      found = fail(unknown_impu());
    }
    if (!fails(admit(*caller, found ? found->imsi : placeholder_for(normal_impu(impu)), charge),
               done)) {
      done(std::move(found));
    }
  };
  store_.find_impu(who.caller->id, impu, resolve_and_resume(who, std::move(check)));
}

}  // namespace quintet::auc
