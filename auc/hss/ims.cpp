// HssService answers an I-CSCF and an S-CSCF with these procedures (TS 29.228 6). All of a
// subscriber's public identities are one implicit registration set.
#include "auc/digest/hash.hpp"
#include "auc/hss/hss_service.hpp"
#include "auc/identity/ims_uri.hpp"
#include "auc/store/subscriber_store.hpp"

namespace quintet::auc {
namespace {

tl::unexpected<Error> user_not_registered() {
  return fail(Code::not_found, Cause::not_registered, "this user is not registered");
}

// An S-CSCF that has challenged the user must also get the answer, so it comes before the one that
// serves the user. A deregistration goes to the one that serves the user.
Result<std::string> scscf_for(const Subscriber& subscriber, AuthorizationType type) {
  const Registration* const serving = subscriber.registrations.at(Node::scscf);
  const Registration* const pending = subscriber.registrations.at(Node::pending_scscf);
  if (type == AuthorizationType::de_registration) {
    const Registration* const scscf = serving ? serving : pending;
    return scscf ? Result<std::string>(scscf->name) : user_not_registered();
  }
  const Registration* const scscf = pending ? pending : serving;
  return check_enabled(subscriber).map([&] {
    return scscf != nullptr && type == AuthorizationType::registration ? scscf->name : "";
  });
}

}  // namespace

void HssService::authorize_registration(const Requester& who, const ImsUser& user,
                                        AuthorizationType type, Done<std::string> done) {
  identify(
      who, user, Charge::one_token,
      [this, type, caller = who.caller, done = std::move(done)](const Result<Subscriber>& found) {
        done(found.and_then([&](const Subscriber& subscriber) {
          Result<std::string> scscf = scscf_for(subscriber, type);
          if (!scscf && scscf.error().code == Code::subscriber_disabled) {
            timeline_.add_refusal(*caller, subscriber.imsi, scscf.error());
          }
          return scscf;
        }));
      });
}

void HssService::locate(const Requester& who, std::string impu, bool is_originating,
                        Done<std::string> done) {
  identify(who, {.impu = std::move(impu)}, Charge::one_token,
           [is_originating, done = std::move(done)](const Result<Subscriber>& found) {
             done(found.and_then([&](const Subscriber& subscriber) -> Result<std::string> {
               if (const Registration* const scscf = subscriber.registrations.at(Node::scscf)) {
                 return scscf->name;
               }
               if (subscriber.credentials.enabled &&
                   (is_originating || subscriber.profile.service.serves_unregistered())) {
                 return "";
               }
               return user_not_registered();
             }));
           });
}

void HssService::assign_server(const Requester& who, const ImsUser& user, Assignment assignment,
                               Registration scscf, Done<ServerAssignment> done) {
  auto edit = [=, this, done = std::move(done)](Result<Subscriber> found) mutable {
    if (fails(found, done)) {
      return;
    }
    const Imsi imsi = found->imsi;
    CancelAt cancel_at;
    if (assignment == Assignment::registration) {
      cancel_at.emplace_back(Node::scscf, Notice::Reason::moved);
    }
    edit_registrations(
        who, imsi, [=](Subscriber& stored) { return assign(stored, assignment, scscf); },
        std::move(cancel_at),
        [before = std::move(*found), done = std::move(done)](Result<RegistrationChange> change) {
          done(change ? ServerAssignment{std::move(change->subscriber)}
                      : ServerAssignment{before, change.error()});
        });
  };
  identify(who, user, Charge::one_token, std::move(edit));
}

void HssService::authenticate(const Requester& who, Batcher& batcher, ImsAuthentication request,
                              Done<ImsCredentials> done) {
  using Scheme = ImsAuthentication::Scheme;
  auto check = [=, this, &batcher, done = std::move(done)](Result<Subscriber> found) mutable {
    if (found && request.scheme == Scheme::unsupported) {
      const Imsi imsi = found->imsi;
      found =
          fail(Code::unsupported_vector_type, Cause::wrong_scheme,
               "the scheme must be Digest-AKAv1-MD5, Digest-AKAv2-MD5, SIP Digest or Digest-MD5");
      timeline_.add_refusal(*who.caller, imsi, found.error());
    }
    if (!found) {
      vectors_.count_if_not_admitted(found.error());
      done(fail(found.error()));
    } else if (request.scheme == Scheme::password ||
               (request.scheme == Scheme::any && found->credentials.algorithm == Algorithm::none)) {
      send_ha1(who, std::move(request), std::move(*found), std::move(done));
    } else {
      send_quintets(who, batcher, std::move(request), std::move(*found), std::move(done));
    }
  };
  identify(who, request.user, Charge::with_the_vectors, std::move(check));
}

// An S-CSCF challenges in the domain of the identity that is being registered.
void HssService::send_ha1(const Requester& who, ImsAuthentication request, Subscriber subscriber,
                          Done<ImsCredentials> done) {
  const Imsi imsi = subscriber.imsi;
  if (emulator().watches(who)) {
    return emulator().intercept(who, imsi, std::move(done),
                                [=, this](const Requester& passed, auto next) {
                                  send_ha1(passed, request, subscriber, std::move(next));
                                });
  }
  if (fails(admission_.admit(*who.caller, imsi), done)) {
    return;
  }
  find_password(who, imsi, [=, this, done = std::move(done)](const Result<Password>& password) {
    if (!password) {
      timeline_.add_refusal(*who.caller, imsi, password.error());
      return done(fail(password.error()));
    }
    const ImsUser& user = request.user;
    const std::string realm = domain_of(user.impu).empty() ? user.realm() : domain_of(user.impu);
    const ImsCredentials credentials{
        .realm = realm, .ha1 = h(digest::Hash::md5, {user.impi, realm, password->expose()})};
    timeline_.add(*who.caller, imsi,
                  event::DigestVerdict{digest::Reason::initial, {digest::Family::plain}});
    expect_login(who, subscriber, request.scscf, [=](const Result<>& noted) {
      done(noted.map([&] { return ImsCredentials(credentials); }));
    });
  });
}

void HssService::send_quintets(const Requester& who, Batcher& batcher, ImsAuthentication request,
                               Subscriber subscriber, Done<ImsCredentials> done) {
  VectorRequest vectors{.imsi = subscriber.imsi, .count = request.count, .resync = request.resync};
  auto answer = [this, who, scscf = std::move(request.scscf), subscriber = std::move(subscriber),
                 done = std::move(done)](const Result<Issued>& issued) mutable {
    if (!fails(issued, done)) {
      expect_login(who, std::move(subscriber), std::move(scscf),
                   [copy = std::vector(issued->vectors.begin(), issued->vectors.end()),
                    done = std::move(done)](const Result<>& noted) {
                     done(noted.map([&] { return ImsCredentials{copy}; }));
                   });
    }
  };
  batcher.add(who, std::move(vectors), std::move(answer));
}

// This is stored before the vectors leave, so that the I-CSCF sends the user's answer to the S-CSCF
// that has them. Usually nothing changes, and then there is no write to wait for.
void HssService::expect_login(const Requester& who, Subscriber subscriber, Registration scscf,
                              Done<> done) {
  const Registrations before = subscriber.registrations;
  auc::expect_login(subscriber, scscf);
  if (subscriber.registrations == before) {
    done({});
    return;
  }
  auto edit = [scscf = std::move(scscf)](Subscriber& stored) {
    auc::expect_login(stored, scscf);
    return Result<>();
  };
  edit_registrations(who, subscriber.imsi, std::move(edit), {},
                     [done = std::move(done)](const Result<RegistrationChange>& change) {
                       done(change.map([](const RegistrationChange& /*made*/) {}));
                     });
}

}  // namespace quintet::auc
