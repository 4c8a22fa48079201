#include "storage/postgres/shared_challenges.hpp"

#include "storage/base/encoding.hpp"

namespace quintet::storage::postgres {
namespace {

using auc::Done;
using auc::digest::Algorithm;
using auc::digest::Challenge;
using auc::digest::ChallengeId;
using auc::digest::ChallengeTable;

std::string encode_terms(const Challenge& challenge) {
  const auc::digest::Terms& terms = challenge.terms;
  return Encoder()
      .text(terms.algorithm.name())
      .flag(terms.auth)
      .flag(terms.auth_int)
      .number(terms.max_uses)
      .flag(challenge.follows_resync)
      .flag(challenge.is_decoy)
      .take();
}

// Decodes the first row, if any, from the columns terms, uses_left, last_nc and first_cnonce.
std::optional<Challenge> challenge_in(const Rows& rows) {
  if (rows.empty()) {
    return std::nullopt;
  }
  const Row& row = rows.front();
  Decoder in(row.bytes(0));
  const std::optional<Algorithm> algorithm = Algorithm::parse(in.text());
  Decoder::require(algorithm.has_value());
  Challenge challenge{
      {*algorithm, in.flag(), in.flag(), in.number<std::uint32_t>()}, in.flag(), in.flag()};
  challenge.uses = challenge.terms.max_uses - row.number(1);
  challenge.last_nc = row.number(2);
  challenge.first_cnonce = algorithm->session ? row.bytes(3) : "";
  return challenge;
}

// Only the database decides whether a challenge is valid. `added_` tracks the challenges that this
// node has added, and serves only to enforce the limits by choosing which one to evict.
class SharedChallenges final : public auc::digest::Challenges {
 public:
  SharedChallenges(TaskPool& pool, auc::digest::ChallengeLimits limits)
      : pool_(pool), lifetime_(limits.lifetime), added_(limits) {}

  void add(auc::ClientId client, const ChallengeId& id, Challenge challenge,
           ChallengeTable::Holder holder, Done<> done) override {
    pool_.ask(
        client,
        [=, this](Session& db) {
          if (const auto evicted = added_.add(id, {}, holder, Clock::now())) {
            if (*evicted == id) {
              return auc::Result<>();
            }
            db.queue(erase, auc::text_of(*evicted));
          }
          db.run(R"(
            INSERT INTO quintet.challenges (id, expiry, terms, uses_left)
            VALUES ($1::bytea, now() + $2::int8 * interval '1 s', $3::bytea, $4::int8))",
                 auc::text_of(id), lifetime_.count(), encode_terms(challenge),
                 challenge.terms.max_uses);
          return auc::Result<>();
        },
        std::move(done));
  }

  void use(auc::ClientId client, const ChallengeId& id, std::uint32_t nc, std::string_view cnonce,
           Done<std::optional<Challenge>> done) override {
    pool_.ask(
        client,
        [=, this, cnonce = std::string(cnonce)](Session& db) {
          std::optional<Challenge> used = challenge_in(db.run(R"(
            UPDATE quintet.challenges
            SET uses_left = uses_left - 1, last_nc = $2::int8,
                first_cnonce = coalesce(first_cnonce, $3::bytea)
            WHERE id = $1::bytea AND expiry > now() AND uses_left > 0 AND last_nc < $2
            RETURNING terms, uses_left, last_nc, first_cnonce)",
                                                              auc::text_of(id), nc, cnonce));
          if (used && used->uses == used->terms.max_uses) {
            db.run(erase, auc::text_of(id));
            added_.remove(id, Clock::now());
          }
          return used;
        },
        std::move(done));
  }

  void remove(auc::ClientId client, const ChallengeId& id,
              Done<std::optional<Challenge>> done) override {
    pool_.ask(
        client,
        [=, this](Session& db) {
          const Rows removed = db.run(R"(
            DELETE FROM quintet.challenges WHERE id = $1::bytea AND expiry > now() AND uses_left > 0
            RETURNING terms, uses_left, last_nc, first_cnonce)",
                                      auc::text_of(id));
          added_.remove(id, Clock::now());
          return challenge_in(removed);
        },
        std::move(done));
  }

  std::size_t size() override { return added_.size(Clock::now()); }

 private:
  static constexpr Sql erase = "DELETE FROM quintet.challenges WHERE id = $1::bytea";

  TaskPool& pool_;
  std::chrono::seconds lifetime_;
  ChallengeTable added_;
};

}  // namespace

std::unique_ptr<auc::digest::Challenges> share_challenges(TaskPool& pool,
                                                          auc::digest::ChallengeLimits limits) {
  return std::make_unique<SharedChallenges>(pool, limits);
}

bool drop_expired_challenges(Session& db) {
  constexpr std::size_t at_once = 10'000;
  return db.run(R"(
    DELETE FROM quintet.challenges WHERE id = ANY (ARRAY(
      SELECT id FROM quintet.challenges WHERE expiry <= now()
      LIMIT $1::int8 FOR UPDATE SKIP LOCKED))
    RETURNING true)",
                at_once)
             .size() == at_once;
}

}  // namespace quintet::storage::postgres
