#include "auc/digest/service.hpp"

#include <bit>

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "auc/digest/verification.hpp"
#include "auc/ims_identity.hpp"
#include "auc/random.hpp"
#include "auc/sha256.hpp"
#include "auc/throttle.hpp"

namespace quintet::auc::digest {
namespace {

// Each part follows its length, so that no two lists hash alike.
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

// One request's way to its verdict. Each step ends by starting the next, or by `conclude`:
//
//     start -> identify -> judge -+-> challenge ---------------------------> conclude
//                                 +-> resynchronise -> challenge ---------->
//                                 +-> recall -> check -> (next nonce) ----->
class Service::Login : public std::enable_shared_from_this<Login> {
 public:
  Login(Service& service, std::shared_ptr<Caller> caller, Request&& request, Executor& executor,
        Done<Verdict> done)
      : service_(service),
        caller_(std::move(caller)),
        request_(std::move(request)),
        executor_(executor),
        done_(std::move(done)),
        challenge_{request_.terms} {}

  void start() {
    Result<Answer> answer = Answer::parse(request_.authorization);
    if (!answer) {
      imsi_ = imsi_in_username(request_.username).value_or(Imsi());  // for the timeline
      return conclude({Reason::malformed, "authorization is malformed: " + answer.error().detail});
    }
    answer_ = std::move(*answer);
    username_ = statement_.username.empty() ? request_.username : statement_.username;
    if (username_.empty()) {
      return conclude({Reason::identity_needed, www_authenticate("", Reason::identity_needed)});
    }
    service_.store_.find_impi(username_,
                              then<std::optional<Imsi>>([this](auto holder) { identify(holder); }));
  }

 private:
  using Live = std::optional<Challenge>;

  // A completion for the store, which goes on with `step` on the executor.
  template <class T>
  Done<T> resume(void (Login::*step)(const Result<T>&)) {
    return [self = shared_from_this(), step](Result<T> result) {
      self->executor_.dispatch([self, step, result = std::move(result)] { (*self.*step)(result); });
    };
  }

  // The same for a step that any error ends.
  template <class T = void>
  Done<T> then(auto step) {
    return [self = shared_from_this(), step = std::move(step)](Result<T> result) mutable {
      Executor& executor = self->executor_;
      executor.dispatch(
          [self = std::move(self), step = std::move(step), result = std::move(result)]() mutable {
            std::move(result).map(step).map_error([&](const Error& e) { self->done_(fail(e)); });
          });
    };
  }

  void identify(std::optional<Imsi> holder) {
    // To this client, an IMPI that it may not see is nobody's. A name that is nobody's takes the
    // same path as any other, so that it pays the same tokens and its decoy behaves alike.
    const Client& client = caller_->client;
    const std::optional<Imsi> named =
        holder && client.may_see(*holder) ? holder : imsi_in_username(username_);
    imsi_ = named ? *named : Imsi::stand_in(number_for("", normal_impi(username_)));
    if (request_.public_identity && named && client.may_see(imsi_)) {
      return service_.store_.find(imsi_, resume(&Login::check_public_identity));
    }
    judge();
  }

  void check_public_identity(const Result<Subscriber>& subscriber) {
    if (!subscriber && subscriber.error().code != Code::unknown_subscriber) {
      done_(fail(subscriber.error()));
    } else if (subscriber && !owns(*subscriber, *request_.public_identity, request_.realm)) {
      conclude({Reason::wrong_identity, "public_identity is not among this subscriber's impu"});
    } else {
      judge();
    }
  }

  void judge() {
    if (!answer_.has_proof() || !answer_.rand()) {
      return challenge(statement_.nonce.empty() ? Reason::initial : Reason::stale);
    }
    id_ = id_of(statement_.nonce);
    if (answer_.auts()) {
      return service_.challenges_->remove(
          id_, then<Live>([this](const Live& live) { resynchronise(live); }));
    }
    if (statement_.realm != request_.realm) {
      return challenge(Reason::stale);
    }
    service_.challenges_->use(id_, answer_.nc(), statement_.cnonce,
                              then<Live>([this](Live live) { recall(std::move(live)); }));
  }

  void recall(Live live) {
    if (!live) {
      return challenge(Reason::stale);
    }
    challenge_ = std::move(*live);
    if (challenge_.is_decoy) {
      return check(fail(unknown_subscriber(imsi_)));
    }
    service_.vectors_.recall(imsi_, algorithm().vector_type(), *answer_.rand(),
                             resume(&Login::check));
  }

  void resynchronise(const Live& live) {
    const SyncFailure failure{*answer_.rand(), *answer_.auts(), live.has_value()};
    if (!live) {
      return challenge(Reason::stale, failure);
    }
    challenge_.terms = live->terms;
    if (algorithm().family == Family::gsm) {
      return conclude({Reason::invalid_auts, "auts cannot answer a 2GAKA challenge"});
    }
    if (live->is_decoy) {
      return refuse(unknown_subscriber(imsi_));
    }
    // An answer is never limited. But that holds once, or a card could go on for ever for nothing.
    challenge(Reason::resync, failure, !live->follows_resync);
  }

  void check(const Result<Vector>& vector) {
    Result<HeaderWriter> info =
        vector.and_then([&](const Vector& v) { return verify(request_, answer_, challenge_, v); });
    if (!info) {
      const auto deny = [this, is_wrong = vector.has_value(), why = info.error()](const Live&) {
        is_wrong ? conclude({Reason::wrong_response, why.detail}) : refuse(why);
      };
      return service_.challenges_->remove(id_, then<Live>(deny));
    }
    info_ = std::move(*info);
    keys_ = session_keys(algorithm(), *vector);
    if (!request_.next_nonce) {
      return accept();
    }
    // If a limit refuses it, the login still stands.
    fetch_vector({}, false, [this] {
      if (batch_.error(0)) {
        return accept();
      }
      const std::string nonce = nonce_of(batch_.vectors(0).front());
      info_.quoted("nextnonce", nonce);
      remember(nonce, false, [this] { accept(); });
    });
  }

  void accept() {
    conclude({Reason::ok, info_.take(), std::move(keys_), imsi_, std::string(username_)});
  }

  void challenge(Reason reason, const std::optional<SyncFailure>& failure = {},
                 bool is_free = false) {
    fetch_vector(failure, is_free, [this, reason] {
      const std::optional<Error>& error = batch_.error(0);
      if (error && !needs_decoy(*error, reason)) {
        return refuse(*error);
      }
      const Vector vector = error ? decoy() : batch_.vectors(0).front();
      const std::string nonce = nonce_of(vector);
      Verdict verdict{reason, www_authenticate(nonce, reason)};
      // A P-CSCF sets up IPsec before the answer. The role could fetch whole vectors anyway.
      if (caller_->client.has_role(Role::vectors) && !request_.hide_subscribers) {
        verdict.keys = session_keys(algorithm(), vector);
      }
      remember(nonce, reason == Reason::resync,
               [this, verdict = std::move(verdict)]() mutable { conclude(std::move(verdict)); });
    });
  }

  void fetch_vector(const std::optional<SyncFailure>& failure, bool is_free, auto next) {
    const bool needs_long_res =
        challenge_.terms.stretch_password() && algorithm().has_short_password(4);
    batch_.add({.imsi = imsi_,
                .type = algorithm().vector_type(),
                .resync = failure,
                .needs_long_res = needs_long_res});
    source_ = number_for(client_id(), request_.source);
    const Payment payment{request_.source.empty() ? 0 : source_, is_free};
    service_.vectors_.issue(
        *caller_, batch_, executor_, [self = shared_from_this(), next] { next(); }, payment);
  }

  // Whether the error would tell a stranger something of a subscriber. A refused AUTS tells
  // nothing, since a decoy's is refused too.
  bool needs_decoy(const Error& error, Reason reason) const {
    if (!request_.hide_subscribers || reason == Reason::resync ||
        error.code == Code::rate_limited || error.code == Code::unavailable) {
      return false;
    }
    static Throttle throttle;
    if (!denial_for(error.code) && throttle.allows()) {
      spdlog::warn("sent a decoy challenge, because {}", error.detail);
    }
    return true;
  }

  // All of a real nonce looks random, except its AMF.
  Vector decoy() const {
    const Bytes<8> sqn_amf = concat(random_value<Bytes<6>>(), service_.store_.usual_amf());
    return {random_value<Block>(), concat(sqn_amf, random_value<Bytes<8>>())};
  }

  std::string nonce_of(const Vector& vector) const {
    return make_nonce(algorithm(), vector, request_.server_data);
  }

  void remember(std::string_view nonce, bool follows_resync, auto next) {
    service_.challenges_->add(id_of(nonce),
                              {challenge_.terms, follows_resync, batch_.error(0).has_value()},
                              {imsi_, source_, request_.source.empty()}, then(std::move(next)));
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
      header.token("stale", "true");  // or a client would take its keys for wrong, and give up
    }
    return header.take();
  }

  void refuse(const Error& error) {
    const std::optional<Reason> denial = denial_for(error.code);
    if (denial == Reason::unknown_subscriber && imsi_.is_stand_in()) {
      conclude({*denial, "username is no subscriber's impi, and does not start with an IMSI"});
    } else if (denial) {
      conclude({*denial, error.detail});
    } else {
      done_(fail(error));
    }
  }

  void conclude(Verdict&& verdict) {
    service_.verdicts_.add(cell(algorithm(), verdict.reason));
    // A vector that was refused is on the timeline already.
    if (batch_.size() == 0 || !batch_.error(0) || verdict.reason == Reason::ok) {
      service_.vectors_.timeline().add(
          *caller_, {imsi_, Event::Kind::digest, static_cast<std::uint8_t>(verdict.reason), 0,
                     algorithm().rank()});
    }
    done_(std::move(verdict));
  }

  Algorithm algorithm() const { return challenge_.terms.algorithm; }

  // Each server has an admin token of its own.
  std::string_view client_id() const {
    const Client& client = caller_->client;
    return client.name == ClientRegistry::admin_name ? "" : text_of(client.token_hash);
  }

  // Keyed, so that a stranger cannot pick a name or an address that collides with another's.
  std::uint64_t number_for(std::string_view client, std::string_view text) const {
    const std::string_view key = text_of(service_.key_.expose());
    return std::bit_cast<std::uint64_t>(slice<0, 8>(hash_of({key, client, text})));
  }

  ChallengeId id_of(std::string_view nonce) const {
    const auto subscriber = std::bit_cast<Bytes<8>>(imsi_);
    // Or a stranger could answer under a second name, and learn whether both are one subscriber's.
    const std::string_view name = request_.hide_subscribers ? username_ : "";
    return slice<0, 16>(hash_of({client_id(), text_of(subscriber), name, request_.realm, nonce}));
  }

  Service& service_;
  const std::shared_ptr<Caller> caller_;
  const Request request_;
  Executor& executor_;
  const Done<Verdict> done_;

  Answer answer_;
  const Statement& statement_ = answer_.statement();
  std::string_view username_;
  Imsi imsi_;
  std::uint64_t source_ = 0;
  ChallengeId id_{};
  Challenge challenge_;  // the one that is answered, or else only the terms for a new one
  VectorBatch batch_;
  HeaderWriter info_;
  std::vector<SessionKey> keys_;
};

void Service::authenticate(std::shared_ptr<Caller> caller, Request&& request, Executor& executor,
                           Done<Verdict> done) {
  if (const Result<> valid = request.terms.check(); !valid) {
    return done(fail(valid.error()));
  }
  std::make_shared<Login>(*this, std::move(caller), std::move(request), executor, std::move(done))
      ->start();
}

}  // namespace quintet::auc::digest
