// Acts as an MSC that asks for authentication tuples.
#include <unordered_map>

#include "api/gsup/codec/message.hpp"
#include "api/load/session.hpp"
#include "milenage/gsm.hpp"

namespace quintet::load {
namespace {

using gsup::Tag;
namespace ipa = gsup::ipa;

constexpr std::size_t gsup_window = 512;

// The tuples of one answer. A USIM's have a quintet and the triplet that is derived from it.
class Tuples {
 public:
  void add(std::string_view tuple);
  Failure check(Sim& sim) const;

 private:
  std::array<auc::Vector, Sim::max_together> quintets_{};
  std::array<auc::Vector, Sim::max_together> triplets_{};
  std::size_t count_ = 0;
  bool is_whole_ = true;
};

void Tuples::add(std::string_view tuple) {
  if (count_ == quintets_.size()) {
    is_whole_ = false;
    return;
  }
  auc::Vector& quintet = quintets_.at(count_);
  auc::Vector& triplet = triplets_.at(count_++);
  const std::span<std::uint8_t> keys = quintet.keys.expose();
  gsup::for_each_element(tuple, [&](Tag tag, std::string_view value) {
    if (tag == Tag::rand) {
      is_whole_ &= take_bytes(value, quintet.rand) && take_bytes(value, triplet.rand);
    } else if (tag == Tag::autn) {
      is_whole_ &= take_bytes(value, quintet.autn);
    } else if (tag == Tag::res || tag == Tag::sres) {
      is_whole_ &= take_response(value, tag == Tag::res ? quintet : triplet);
    } else if (tag == Tag::ck || tag == Tag::ik) {
      is_whole_ &= take_bytes(value, tag == Tag::ck ? keys.first(16) : keys.last(16));
    } else if (tag == Tag::kc) {
      is_whole_ &= take_bytes(value, std::span(triplet.keys.expose()).first(8));
    }
  });
}

Failure Tuples::check(Sim& sim) const {
  if (!is_whole_ || count_ == 0) {
    return malformed;
  }
  if (quintets_.front().is_triplet()) {
    return sim.check_all({.type = auc::VectorType::gsm}, std::span(triplets_).first(count_));
  }
  Failure failure = sim.check_all({}, std::span(quintets_).first(count_));
  for (std::size_t i = 0; i < count_ && failure.empty(); ++i) {
    const Bytes<32>& ck_ik = quintets_.at(i).keys.expose();
    const auc::Vector& triplet = triplets_.at(i);
    if (!std::ranges::equal(milenage::c2(quintets_.at(i).res()), triplet.res())) {
      failure = "wrong_res";
    } else if (milenage::c3(slice<0, 16>(ck_ik), slice<16, 16>(ck_ik)) !=
               slice<0, 8>(triplet.keys.expose())) {
      failure = "wrong_key";
    }
  }
  return failure;
}

class GsupSession final : public Session {
 public:
  GsupSession(Run& run, std::size_t number)
      : Session(run, gsup_window), name_(fmt::format("load-{}", number)) {}

  void send(Sim& sim) override {
    std::string imsi = wire::to_tbcd(sim.subscriber.imsi.text());
    gsup::Writer out(output_);
    out.message(gsup::Type::send_auth_info, gsup::Kind::request, [&] {
      out.text(Tag::imsi, imsi);
      if (sim.resync) {
        out.bytes(Tag::auts, sim.resync->auts).bytes(Tag::rand, sim.resync->rand);
      }
    });
    asked_[std::move(imsi)] = &sim;
  }

 private:
  void identify() {
    std::string tags;
    for (const auto& [tag, value] : {std::pair{ipa::IdTag::serial_number, name_},
                                     {ipa::IdTag::unit_name, name_},
                                     {ipa::IdTag::unit_id, "0/0/0"}}) {
      wire::append_number(tags, value.size() + 2, 2);
      tags += static_cast<char>(tag) + value + '\0';
    }
    gsup::Writer(output_).control(ipa::Control::id_resp, tags);
    become_ready();
  }

  void open() override { asked_.clear(); }

  std::size_t receive(std::string_view input) override {
    const std::size_t size = ipa::header_size + wire::number_in(input.substr(0, 2));
    if (input.size() < size) {
      return 0;
    }
    const std::string_view payload = input.substr(ipa::header_size, size - ipa::header_size);
    const auto stream = static_cast<ipa::Stream>(input[2]);
    if (stream == ipa::Stream::osmocom && payload.size() > 2 &&
        payload.front() == ipa::gsup_extension) {
      take_message(static_cast<std::uint8_t>(payload[1]), payload.substr(2));
    } else if (stream == ipa::Stream::control &&
               payload.starts_with(static_cast<char>(ipa::Control::id_get))) {
      identify();
    } else if (stream == ipa::Stream::control &&
               payload.starts_with(static_cast<char>(ipa::Control::ping))) {
      gsup::Writer(output_).control(ipa::Control::pong);
    }
    return size;
  }

  // GSUP has no request identifier, so an answer is known only by its IMSI, which comes first.
  void take_message(std::uint8_t type, std::string_view elements) {
    if (static_cast<gsup::Type>(type & ~3U) != gsup::Type::send_auth_info) {
      return;
    }
    Sim* sim = nullptr;
    std::string refusal;
    Tuples tuples;
    gsup::for_each_element(elements, [&](Tag tag, std::string_view value) {
      if (tag == Tag::imsi) {
        const auto asked = asked_.extract(std::string(value));
        sim = asked && asked.mapped()->session == this ? asked.mapped() : nullptr;
      } else if (tag == Tag::cause) {
        refusal = fmt::format("cause_{}", wire::number_in(value));
      } else if (tag == Tag::auth_tuple) {
        tuples.add(value);
      }
    });
    if (sim) {
      conclude(*sim, refusal.empty() ? tuples.check(*sim) : Failure(refusal));
    }
  }

  const std::string name_;
  std::unordered_map<std::string, Sim*> asked_;
};

}  // namespace

std::unique_ptr<Session> make_gsup_session(Run& run, std::size_t number) {
  return std::make_unique<GsupSession>(run, number);
}

}  // namespace quintet::load
