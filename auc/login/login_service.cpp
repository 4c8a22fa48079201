#include "auc/login/login_service.hpp"

#include <bit>

#include <fmt/format.h>

#include "auc/base/base64.hpp"
#include "auc/base/log.hpp"
#include "auc/base/throttle.hpp"
#include "auc/crypto/random.hpp"
#include "auc/crypto/sha256.hpp"
#include "auc/digest/verification.hpp"
#include "auc/identity/ims_uri.hpp"

namespace quintet::auc::digest {
namespace {

// Each part is prefixed by its length, so that different lists never give the same input to the
// hash.
Bytes<32> hash_of(std::initializer_list<std::string_view> parts) {
  fmt::memory_buffer all;
  for (const std::string_view part : parts) {
    all.append(std::bit_cast<std::array<char, 4>>(static_cast<std::uint32_t>(part.size())));
    all.append(part);
  }
  return Sha256().update(bytes_of({all.data(), all.size()})).finish();
}

std::optional<Reason> denial_for(Code code) {
  switch (code) {
    case Code::unknown_subscriber:
      return Reason::unknown_subscriber;
    case Code::subscriber_disabled:
      return Reason::subscriber_disabled;
    case Code::invalid_auts:
      return Reason::invalid_auts;
    default:
      return std::nullopt;
  }
}

}  // namespace

// One request on its way to a verdict. Each step ends by starting the next one, or by `conclude`:
//
//     start -> identify -> route -+-> challenge ---------------------------> conclude
//                                 +-> resynchronise -> challenge ---------->
//                                 +-> recompute -> check -> (next nonce) -->
class LoginService::Login : public std::enable_shared_from_this<Login> {
 public:
  Login(LoginService& service, Requester who, Request&& request, Done<Verdict> done)
      : service_(service),
        who_(std::move(who)),
        request_(std::move(request)),
        done_(std::move(done)),
        challenge_{request_.terms} {}

  void start() {
    Result<Answer> answer = Answer::parse(request_.authorization);
    if (!answer) {
      // The timeline needs an IMSI to record the denial under.
      imsi_ = imsi_in_username(request_.username).value_or(Imsi());
      return conclude({Reason::malformed, "authorization is malformed: " + answer.error().detail});
    }
    answer_ = std::move(*answer);
    username_ = statement_.username.empty() ? request_.username : statement_.username;
    if (username_.empty()) {
      return conclude({Reason::identity_needed, www_authenticate("", Reason::identity_needed)});
    }
    // An answer to a challenge is never rate-limited, so that a flood cannot stop a login that has
    // begun.
    if (!is_answer()) {
      const Result<> admitted = service_.admission_.admit_lookup(
          *who_.caller, service_.hss_.presumed_imsi(username_), source_to_charge());
      if (!admitted) {
        service_.vectors_.count_if_not_admitted(admitted.error());
        return fail(admitted.error());
      }
    }
    service_.hss_.resolve_impi(who_, username_, then(*this, &Login::identify));
  }

  void fail(const Error& error) {
    static Throttle throttle(10);
    if (error.is_end_user_limit && throttle.allows()) {
      log::warn("client {}: a Digest login from {} is {}", who_.caller->client.name,
                printable(request_.source.substr(0, 64)), error.detail);
    }
    done_(auc::fail(error));
  }

 private:
  using Live = std::optional<Challenge>;

  bool is_answer() const { return answer_.has_proof() && answer_.rand(); }

  // A name that belongs to no subscriber keeps its placeholder and takes the same path as any other
  // name. So it costs the same tokens, and its decoy behaves like a real challenge.
  void identify(Imsi imsi) {
    imsi_ = imsi;
    if (Emulator& emulator = service_.vectors_.emulator(); emulator.watches(who_)) {
      return apply_rules(emulator);
    }
    check_owner();
  }

  // XRES is computed only when the answer comes, so that is when a rule can spoil it.
  void apply_rules(Emulator& emulator) {
    const bool is_response = is_answer() && !answer_.auts();
    const bool has_vector = !algorithm().is_plain();
    Requester who = who_;
    who.procedure = is_response ? "answer" : "challenge";
    rule_ = emulator.rule_for(who, imsi_,
                              {.rand = has_vector && !is_response,
                               .autn = !is_response && algorithm().family > Family::gsm,
                               .xres = has_vector && is_response});
    emulator.obstruct(rule_, who_.executor, [self = shared_from_this()](const Result<>& passed) {
      if (passed) {
        self->check_owner();
      } else {
        self->refuse(passed.error());
      }
    });
  }

  void check_owner() {
    if (request_.public_identity && !imsi_.is_placeholder() && who_.caller->client.may_see(imsi_)) {
      service_.hss_.find_owner(who_, imsi_, *request_.public_identity, request_.realm,
                               [self = shared_from_this()](const Result<Subscriber>& owner) {
                                 self->check_public_identity(owner);
                               });
    } else {
      route();
    }
  }

  void check_public_identity(const Result<Subscriber>& owner) {
    if (owner && owner->credentials.algorithm == auc::Algorithm::none && request_.may_fall_back) {
      challenge_.terms.algorithm = {Family::plain};
    }
    if (owner || owner.error().code == Code::unknown_subscriber) {
      route();
    } else if (owner.error().cause == Cause::wrong_identity) {
      conclude({Reason::wrong_identity, "public_identity is not among this subscriber's impu"});
    } else {
      fail(owner.error());
    }
  }

  void route() {
    if (!is_answer()) {
      return challenge(statement_.nonce.empty() ? Reason::initial : Reason::stale);
    }
    id_ = id_of(statement_.nonce);
    if (answer_.auts()) {
      return service_.challenges_->remove(
          who_.caller->id, id_, resume_on(who_.executor, then(*this, &Login::resynchronise)));
    }
    if (statement_.realm != request_.realm) {
      return challenge(Reason::stale);
    }
    service_.challenges_->use(who_.caller->id, id_, answer_.nc(), statement_.cnonce,
                              resume_on(who_.executor, then(*this, &Login::recompute)));
  }

  void recompute(Live live) {
    if (!live) {
      return challenge(Reason::stale);
    }
    challenge_ = std::move(*live);
    if (challenge_.is_decoy) {
      return check(auc::fail(unknown_subscriber(imsi_)));
    }
    if (algorithm().is_plain()) {
      return service_.hss_.find_password(
          who_, imsi_, [self = shared_from_this()](const Result<Password>& found) {
            self->check_password(found);
          });
    }
    service_.vectors_.recompute(who_, imsi_, algorithm().vector_type(), *answer_.rand(),
                                [self = shared_from_this()](Result<Vector> vector) {
                                  if (vector && self->rule_) {
                                    self->rule_->alter({}, {}, {&*vector, 1});
                                  }
                                  self->check(vector);
                                });
  }

  void resynchronise(const Live& live) {
    const SyncFailure failure{*answer_.rand(), *answer_.auts(), live.has_value()};
    if (!live) {
      return challenge(Reason::stale, failure);
    }
    challenge_.terms = live->terms;
    if (algorithm().family <= Family::gsm) {
      return conclude({Reason::invalid_auts, fmt::format("auts cannot answer a {} challenge",
                                                         name_of(algorithm().family))});
    }
    if (live->is_decoy) {
      return refuse(unknown_subscriber(imsi_));
    }
    // The challenge that follows an AUTS costs no token, because an answer is never rate-limited.
    // That holds only for the first AUTS in a row, or a card could fetch free challenges for ever.
    challenge(Reason::resync, failure, !live->follows_resync);
  }

  void check(const Result<Vector>& vector) {
    Result<HeaderWriter> info =
        vector.and_then([&](const Vector& v) { return verify(request_, answer_, challenge_, v); });
    if (!info) {
      return deny(info.error(), vector.has_value());
    }
    info_ = std::move(*info);
    keys_ = session_keys(algorithm(), *vector);
    if (!request_.next_nonce) {
      return accept();
    }
    // The login succeeds even if a rate limit refuses the vector for the next nonce.
    fetch_vector({}, false, [this] {
      if (batch_.error(0)) {
        return accept();
      }
      const std::string nonce = nonce_of(batch_.vectors(0).front());
      info_.quoted("nextnonce", nonce);
      store_challenge(nonce, {challenge_.terms}, &Login::accept);
    });
  }

  void check_password(const Result<Password>& password) {
    Result<HeaderWriter> info = password.and_then([&](const Password& stored) {
      return verify(request_, answer_, challenge_,
                    std::initializer_list<std::string_view>{stored.expose()});
    });
    if (!info) {
      return deny(info.error(), password.has_value() || info.error().cause == Cause::no_password);
    }
    info_ = std::move(*info);
    if (!request_.next_nonce ||
        !service_.admission_.admit(*who_.caller, imsi_, source_to_charge())) {
      return accept();
    }
    const std::string nonce = plain_nonce();
    info_.quoted("nextnonce", nonce);
    store_challenge(nonce, {challenge_.terms}, &Login::accept);
  }

  // Whoever has answered wrongly gets no second try at the same challenge.
  void deny(const Error& why, bool is_wrong) {
    const auto report = [is_wrong, why](Login& login, const Live& /*removed*/) {
      if (is_wrong) {
        login.conclude({Reason::wrong_response, why.detail});
      } else {
        login.refuse(why);
      }
    };
    service_.challenges_->remove(who_.caller->id, id_,
                                 resume_on(who_.executor, then(*this, report)));
  }

  void accept() {
    conclude({Reason::ok, info_.take(), std::move(keys_), imsi_, std::string(username_)});
  }

  void challenge(Reason reason, const std::optional<SyncFailure>& failure = {},
                 bool is_free = false) {
    if (algorithm().is_plain()) {
      return challenge_for_password(reason);
    }
    fetch_vector(failure, is_free, [this, reason] {
      const Error* const error = batch_.error(0);
      if (error != nullptr && error->cause == Cause::no_card && request_.may_fall_back) {
        challenge_.terms.algorithm = {Family::plain};
        return challenge_for_password(reason);
      }
      if (error && !needs_decoy(*error, reason)) {
        return refuse(*error);
      }
      const Vector vector = error ? decoy() : batch_.vectors(0).front();
      const std::string nonce = nonce_of(vector);
      Verdict verdict{reason, www_authenticate(nonce, reason)};
      // A P-CSCF needs the keys with the challenge, because it sets up IPsec before the answer
      // arrives. They reveal nothing more to a client with the role `vectors`, which could fetch
      // whole vectors.
      if (who_.caller->client.has_role(Role::vectors) && !request_.hide_subscribers) {
        verdict.keys = session_keys(algorithm(), vector);
      }
      store_challenge(nonce, {challenge_.terms, reason == Reason::resync, error != nullptr},
                      [verdict = std::move(verdict)](Login& login) mutable {
                        login.conclude(std::move(verdict));
                      });
    });
  }

  // Such a challenge costs a token as a vector does, which limits the guessing of a password.
  void challenge_for_password(Reason reason) {
    const auto send = [self = shared_from_this(), reason](const Result<Password>& found) {
      if (!found && !self->needs_decoy(found.error(), reason)) {
        return self->refuse(found.error());
      }
      const std::string nonce = self->plain_nonce();
      self->store_challenge(nonce, {self->challenge_.terms, false, !found}, [=](Login& login) {
        login.conclude({reason, login.www_authenticate(nonce, reason)});
      });
    };
    if (const Result<> admitted =
            service_.admission_.admit(*who_.caller, imsi_, source_to_charge());
        !admitted) {
      return send(auc::fail(admitted.error()));
    }
    service_.hss_.find_password(
        who_, imsi_, [send, self = shared_from_this()](const Result<Password>& found) {
          if (!found && !denial_for(found.error().code)) {
            self->service_.timeline_.add_refusal(*self->who_.caller, self->imsi_, found.error());
          }
          send(found);
        });
  }

  std::string plain_nonce() const {
    return to_base64(
        bytes_of(std::string(text_of(random_value<Bytes<18>>())) + request_.server_data));
  }

  void fetch_vector(const std::optional<SyncFailure>& failure, bool is_free, auto next) {
    const bool needs_long_res =
        challenge_.terms.needs_long_password() && algorithm().has_short_password(4);
    batch_.add({.imsi = imsi_,
                .type = algorithm().vector_type(),
                .resync = failure,
                .needs_long_res = needs_long_res});
    if (rule_ && rule_->action != RuleAction::bad_xres) {
      batch_.alter(0, rule_);
    }
    service_.vectors_.issue(*who_.caller, batch_, who_.executor,
                            [self = shared_from_this(), next] { next(); },
                            {source_to_charge(), is_free});
  }

  // Whether the error would tell an unauthenticated user something about a subscriber. A refused
  // AUTS tells nothing, because an AUTS that answers a decoy is refused too.
  bool needs_decoy(const Error& error, Reason reason) const {
    if (!request_.hide_subscribers || reason == Reason::resync ||
        error.code == Code::rate_limited || error.code == Code::unavailable) {
      return false;
    }
    static Throttle throttle;
    if (!denial_for(error.code) && throttle.allows()) {
      log::warn("sent a decoy challenge, because {}", error.detail);
    }
    return true;
  }

  // A real nonce looks random except for its AMF, so a decoy is random with the most common AMF.
  Vector decoy() const {
    const Bytes<8> sqn_amf = concat(random_value<Bytes<6>>(), service_.vectors_.usual_amf());
    return {random_value<Block>(), concat(sqn_amf, random_value<Bytes<8>>())};
  }

  std::string nonce_of(const Vector& vector) const {
    return make_nonce(algorithm(), vector, request_.server_data);
  }

  void store_challenge(std::string_view nonce, Challenge issued, auto next) {
    service_.challenges_->add(who_.caller->id, id_of(nonce), std::move(issued),
                              {imsi_, source(), request_.source.empty()},
                              resume_on(who_.executor, then(*this, std::move(next))));
  }

  std::string www_authenticate(std::string_view nonce, Reason reason) const {
    HeaderWriter header("Digest");
    header.quoted("realm", request_.realm)
        .quoted("nonce", nonce)
        .token("algorithm", algorithm().name());
    if (const std::string_view options = challenge_.terms.qop_options(); !options.empty()) {
      header.quoted("qop", options);
    }
    if (reason == Reason::stale) {
      // Without this, a client would conclude that its keys are wrong, and give up.
      header.token("stale", "true");
    }
    return header.take();
  }

  void refuse(const Error& error) {
    const std::optional<Reason> denial = denial_for(error.code);
    if (denial == Reason::unknown_subscriber && imsi_.is_placeholder()) {
      conclude({*denial, "username is no subscriber's impi, and does not start with an IMSI"});
    } else if (denial) {
      conclude({*denial, error.detail});
    } else {
      fail(error);
    }
  }

  void conclude(Verdict&& verdict) {
    service_.verdicts_.add(counter_index(algorithm(), verdict.reason));
    // A vector that was refused is on the timeline already.
    if (batch_.size() == 0 || batch_.error(0) == nullptr || verdict.reason == Reason::ok ||
        algorithm().is_plain()) {
      service_.timeline_.add(*who_.caller, imsi_,
                             event::DigestVerdict{verdict.reason, algorithm()});
    }
    done_(std::move(verdict));
  }

  Algorithm algorithm() const { return challenge_.terms.algorithm; }

  // The admin gets a fixed id, because the servers of one store each have their own admin token.
  std::string_view client_id() const {
    const Client& client = who_.caller->client;
    return client.name == ClientRegistry::admin_name ? "" : text_of(client.token_hash);
  }

  // The hash is keyed, so that nobody can pick an address that collides with another user's.
  std::uint64_t source() {
    if (source_ == 0) {
      const std::string_view key = text_of(service_.key_.expose());
      source_ =
          std::bit_cast<std::uint64_t>(slice<0, 8>(hash_of({key, client_id(), request_.source})));
    }
    return source_;
  }

  std::uint64_t source_to_charge() { return request_.source.empty() ? 0 : source(); }

  ChallengeId id_of(std::string_view nonce) const {
    const auto subscriber = std::bit_cast<Bytes<8>>(imsi_);
    // The id includes the user name. Otherwise an unauthenticated user could answer under a second
    // name, and learn whether both names belong to one subscriber.
    const std::string_view name = request_.hide_subscribers ? username_ : "";
    return slice<0, 16>(hash_of({client_id(), text_of(subscriber), name, request_.realm, nonce}));
  }

  LoginService& service_;
  const Requester who_;
  const Request request_;
  const Done<Verdict> done_;

  Answer answer_;
  const Statement& statement_ = answer_.statement();
  std::string_view username_;
  Imsi imsi_;
  std::uint64_t source_ = 0;
  ChallengeId id_{};
  // The challenge that is being answered. If there is none, it holds only the terms for the
  // challenge to issue.
  Challenge challenge_;
  RulePointer rule_;
  VectorBatch batch_;
  HeaderWriter info_;
  std::vector<SessionKey> keys_;
};

void LoginService::authenticate(Requester who, Request&& request, Done<Verdict> done) {
  if (const Result<> valid = request.terms.check(); !valid) {
    return done(fail(valid.error()));
  }
  std::make_shared<Login>(*this, std::move(who), std::move(request), std::move(done))->start();
}

}  // namespace quintet::auc::digest
