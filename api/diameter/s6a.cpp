// S6a and S6d (TS 29.272 5.2), for an MME or an SGSN.
#include "api/diameter/procedures.hpp"
#include "api/diameter/subscription_data.hpp"
#include "auc/mobility.hpp"

namespace quintet::diameter {
namespace {

using auc::Node;
using auc::Relocated;
using auc::Result;
using auc::Subscriber;
using auc::Vector;
using auc::VectorRequest;
using peers::VectorQueue;
using Reason = peers::Cancellation::Reason;

// ULR-Flags (7.3.7)
constexpr std::uint32_t single_registration = 1 << 0;
constexpr std::uint32_t from_mme = 1 << 1;
constexpr std::uint32_t initial_attach = 1 << 5;

auc::Imsi imsi_in(const Reader& avps) {
  avps.require({avp::user_name});
  const std::optional<auc::Imsi> imsi = auc::Imsi::parse(avps.identity(avp::user_name));
  if (!imsi) {
    avps.reject(avp::user_name, auc::Imsi::rule);
  }
  return imsi.value_or(auc::Imsi());
}

// Empty if there is none. Its check digit, if it has one, is dropped.
std::string imei_in(const Reader& avps) {
  const std::optional<Reader> terminal = avps.group(avp::terminal_information);
  const std::optional<Item> imei = terminal ? terminal->first(avp::imei) : std::nullopt;
  return imei && auc::is_digits(imei->data, 14, 16) ? std::string(imei->data.substr(0, 14)) : "";
}

std::optional<VectorRequest> request_in(const Reader& avps, const Avp& avp, auc::Imsi imsi) {
  const std::optional<Reader> asked = avps.group(avp);
  if (!asked) {
    return std::nullopt;
  }
  return VectorRequest{.imsi = imsi,
                       .count = count_in(*asked, avp::number_of_requested_vectors),
                       .resync = asked->sync_failure(avp::re_synchronization_info)};
}

void write_eps_vectors(Writer& out, std::span<const Vector> vectors) {
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    const Vector& vector = vectors[i];
    out.group(avp::e_utran_vector, [&] {
      out.number(avp::item_number, i + 1)
          .bytes(avp::rand, vector.rand)
          .bytes(avp::xres, vector.res());
      out.bytes(avp::autn, vector.autn).bytes(avp::kasme, vector.keys.expose());
    });
  }
}

void write_older_vectors(Writer& out, std::span<const Vector> vectors) {
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    const Vector& vector = vectors[i];
    const ByteView keys = vector.keys.expose();
    const bool is_triplet = VectorQueue::is_triplet(vector);
    out.group(is_triplet ? avp::geran_vector : avp::utran_vector, [&] {
      out.number(avp::item_number, i + 1).bytes(avp::rand, vector.rand);
      if (is_triplet) {
        out.bytes(avp::sres, vector.res()).bytes(avp::kc, keys.first(8));
      } else {
        out.bytes(avp::xres, vector.res()).bytes(avp::autn, vector.autn);
        out.bytes(avp::confidentiality_key, keys.first(16))
            .bytes(avp::integrity_key, keys.last(16));
      }
    });
  }
}

void answer_with(Call& call, std::span<const Vector> eps, std::span<const Vector> older) {
  call.answer(status::success, [&](Writer& out) {
    out.group(avp::authentication_info, [&] {
      write_eps_vectors(out, eps);
      write_older_vectors(out, older);
    });
  });
}

// A combined node asks for both kinds, and gets whichever there are.
void send_both(const std::shared_ptr<Call>& call, VectorRequest eps, VectorRequest older) {
  struct Gathered {
    std::array<std::vector<Vector>, 2> vectors;
    std::optional<auc::Error> error;
  };
  const auto gathered = std::make_shared<Gathered>();
  const auto ask = [=](std::size_t kind, const std::function<void()>& next) {
    const auto take = [=](const VectorQueue::Outcome& outcome) {
      if (outcome) {
        gathered->vectors.at(kind).assign(outcome->begin(), outcome->end());
      } else if (outcome.error().code == auc::Code::invalid_auts) {
        return call->refuse(outcome.error());
      } else {
        gathered->error = outcome.error();
      }
      next();
    };
    VectorQueue& queue = call->session.vectors();
    kind == 0 ? queue.add(call->caller, eps, take)
              : queue.add_for_either(call->caller, older, take);
  };
  const auto conclude = [=] {
    const auto& [first, second] = gathered->vectors;
    first.empty() && second.empty() ? call->refuse(*gathered->error)
                                    : answer_with(*call, first, second);
  };
  // The one with a resync goes first, or the other's SQNs would be stale.
  const std::size_t first = older.resync ? 1 : 0;
  ask(first, [=] { ask(1 - first, conclude); });
}

}  // namespace

void send_authentication_info(const std::shared_ptr<Call>& call) {
  const Reader& avps = call->avps;
  const auc::Imsi imsi = imsi_in(avps);
  avps.require({avp::visited_plmn_id});
  const std::string_view plmn = avps.octets(avp::visited_plmn_id).value_or("");
  std::optional<VectorRequest> eps =
      request_in(avps, avp::requested_eutran_authentication_info, imsi);
  std::optional<VectorRequest> older =
      request_in(avps, avp::requested_utran_geran_authentication_info, imsi);
  if (!eps && !older) {
    avps.require({avp::requested_eutran_authentication_info});
  }
  if (!call->is_well_formed()) {
    return;
  }
  if (!eps) {
    return call->session.vectors().add_for_either(
        call->caller, std::move(*older), [call](const auto& vectors) {
          vectors ? answer_with(*call, {}, *vectors) : call->refuse(vectors.error());
        });
  }
  eps->type = auc::VectorType::eps;
  eps->network.assign(plmn);
  if (!older) {
    call->session.vectors().add(call->caller, std::move(*eps), [call](const auto& vectors) {
      vectors ? answer_with(*call, *vectors, {}) : call->refuse(vectors.error());
    });
  } else if (eps->resync && older->resync) {
    call->refuse(status::unable_to_comply, "both kinds of request have an AUTS");  // 5.2.3.1.3
  } else {
    send_both(call, std::move(*eps), std::move(*older));
  }
}

// Skip-Subscriber-Data is not heeded, since the node's copy may be from before an edit.
void update_location(const std::shared_ptr<Call>& call) {
  const Reader& avps = call->avps;
  const auc::Imsi imsi = imsi_in(avps);
  avps.require({avp::ulr_flags, avp::visited_plmn_id});
  const std::uint32_t flags = avps.number(avp::ulr_flags).value_or(0);
  const bool is_mme = (flags & from_mme) != 0;
  const auc::Registration here = call->origin(is_mme ? Node::mme : Node::sgsn);
  const std::string imei = imei_in(avps);
  if (!call->is_well_formed() || !call->is_admitted(imsi)) {
    return;
  }

  const Node other = is_mme ? Node::sgsn : Node::mme;
  const bool is_initial = (flags & initial_attach) != 0;
  const bool leaves_other = is_initial || (is_mme && (flags & single_registration) != 0);
  const auto move = [=](Subscriber& subscriber) {
    auc::Whereabouts& where = subscriber.whereabouts;
    where.imei = imei.empty() ? where.imei : imei;
    if (leaves_other && !where.is_at(other, here.name)) {
      where.leave(other);
    }
    return attach(subscriber, here);
  };
  call->relocate(imsi, move, [=](const Relocated& moved) {
    call->directory().cancel_if_left(moved, here.node, Reason::moved);
    call->directory().cancel_if_left(moved, other,
                                     is_initial ? Reason::attached_elsewhere : Reason::moved);
    call->answer(status::success, [&](Writer& out) {
      constexpr std::uint32_t keeps_mme_and_sgsn_apart = 1;
      out.number(avp::ula_flags, keeps_mme_and_sgsn_apart);
      write_subscription_data(out, moved.subscriber.profile);
    });
  });
}

void purge_ue(const std::shared_ptr<Call>& call) {
  const auc::Imsi imsi = imsi_in(call->avps);
  const std::string host = call->avps.identity(avp::origin_host);
  if (!call->is_well_formed() || !call->is_admitted(imsi)) {
    return;
  }
  const auto move = [host](Subscriber& subscriber) {
    purge(subscriber, Node::mme, host);
    purge(subscriber, Node::sgsn, host);
    return Result<>();
  };
  call->relocate(imsi, move, [=](const Relocated& moved) {
    // Freeze M-TMSI, and freeze P-TMSI (7.3.48).
    const int flags = (moved.before.is_at(Node::mme, host) ? 1 : 0) |
                      (moved.before.is_at(Node::sgsn, host) ? 2 : 0);
    call->answer(status::success, [&](Writer& out) { out.number(avp::pua_flags, flags); });
  });
}

void notify(const std::shared_ptr<Call>& call) {
  const auc::Imsi imsi = imsi_in(call->avps);
  const std::string host = call->avps.identity(avp::origin_host);
  const std::string imei = imei_in(call->avps);
  if (!call->is_well_formed() || !call->is_admitted(imsi)) {
    return;
  }
  const auto is_there = [host](const auc::Whereabouts& where) {
    return where.is_at(Node::mme, host) || where.is_at(Node::sgsn, host);
  };
  const auto move = [=](Subscriber& subscriber) {
    if (is_there(subscriber.whereabouts) && !imei.empty()) {
      subscriber.whereabouts.imei = imei;
    }
    return Result<>();
  };
  call->relocate(imsi, move, [=](const Relocated& moved) {
    is_there(moved.before) ? call->answer(status::success)
                           : call->refuse(status::unknown_serving_node,
                                          "the subscriber is not registered at this node");
  });
}

void write_cancel_location(Writer& out, const peers::Cancellation& cancellation) {
  enum CancellationType {
    mme_update = 0,
    sgsn_update = 1,
    withdrawal = 2,
    initial_attach_procedure = 4
  };
  const bool is_mme = cancellation.registration.node == Node::mme;
  const std::array by_reason{is_mme ? mme_update : sgsn_update, initial_attach_procedure,
                             withdrawal};
  out.text(avp::user_name, cancellation.subscriber.imsi.text());
  out.number(avp::cancellation_type, by_reason.at(static_cast<std::size_t>(cancellation.reason)));
  out.number(avp::clr_flags, is_mme ? 1 : 0);
}

}  // namespace quintet::diameter
