// S6a and S6d (TS 29.272 5.2), for an MME or an SGSN.
#include "api/diameter/apps/applications.hpp"
#include "api/diameter/apps/common.hpp"
#include "api/diameter/apps/s6a_dictionary.hpp"
#include "api/diameter/apps/subscription_data.hpp"
#include "api/diameter/base/call.hpp"
#include "auc/identity/imei.hpp"

namespace quintet::diameter {
namespace {

using auc::Issued;
using auc::Node;
using auc::Vector;
using auc::VectorRequest;

// ULR-Flags (7.3.7)
constexpr std::uint32_t single_registration = 1 << 0;
constexpr std::uint32_t from_mme = 1 << 1;
constexpr std::uint32_t initial_attach = 1 << 5;

// Supported-Features (7.3.10). Some MMEs allow 5G NSA only if the HSS confirms this feature.
constexpr std::uint32_t nr_feature_list = 2;
constexpr std::uint32_t nr_as_secondary_rat = 1 << 27;

bool offers_nr(const Reader& avps) {
  return std::ranges::any_of(avps.all(avp::supported_features), [&](const Item& item) {
    std::optional<Fault> ignored;  // A faulty list offers nothing, but is no reason to refuse.
    const Reader features(item.data, ignored);
    return features.number(avp::feature_list_id) == nr_feature_list &&
           (features.number(avp::feature_list).value_or(0) & nr_as_secondary_rat) != 0;
  });
}

auc::Imsi imsi_in(const Reader& avps) {
  avps.require({avp::user_name});
  const std::optional<auc::Imsi> imsi = auc::Imsi::parse(avps.identity(avp::user_name));
  if (!imsi) {
    avps.reject(avp::user_name, auc::Imsi::rule);
  }
  return imsi.value_or(auc::Imsi());
}

// The result is empty if the request has no valid IMEI.
std::string imei_in(const Reader& avps) {
  const std::optional<Reader> terminal = avps.group(avp::terminal_information);
  const std::optional<Item> imei = terminal ? terminal->first(avp::imei) : std::nullopt;
  return imei ? auc::parse_imei(imei->data) : "";
}

// The values of RAT-Type for 3GPP's radios start at 1000 (TS 29.212 5.3.31).
std::optional<auc::Access> access_in(const Reader& avps) {
  using enum auc::Access;
  constexpr std::array by_type{utran, geran, gan, hspa_evolution, eutran, nb_iot, nr, lte_m};
  const std::uint32_t place = avps.number(avp::rat_type).value_or(0) - 1000;
  return place < by_type.size() ? std::optional(by_type.at(place)) : std::nullopt;
}

std::optional<VectorRequest> request_in(const Reader& avps, const Avp& avp, auc::Imsi imsi) {
  const std::optional<Reader> asked = avps.group(avp);
  if (!asked) {
    return std::nullopt;
  }
  return VectorRequest{.imsi = imsi,
                       .count = count_in(*asked, avp::number_of_requested_vectors),
                       .resync = sync_failure_in(*asked, avp::re_synchronization_info)};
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

void write_utran_geran_vectors(Writer& out, std::span<const Vector> vectors) {
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    const Vector& vector = vectors[i];
    const ByteView keys = vector.keys.expose();
    const bool is_triplet = vector.is_triplet();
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

void answer_with(Call& call, std::span<const Vector> eps, std::span<const Vector> utran_geran) {
  call.answer(status::success, [&](Writer& out) {
    out.group(avp::authentication_info, [&] {
      write_eps_vectors(out, eps);
      write_utran_geran_vectors(out, utran_geran);
    });
  });
}

// A combined MME and SGSN asks for both E-UTRAN and UTRAN or GERAN vectors in one request. It gets
// whichever kinds can be issued.
class CombinedRequest : public std::enable_shared_from_this<CombinedRequest> {
 public:
  CombinedRequest(Call& call, VectorRequest eps, VectorRequest utran_geran)
      : call_(call.shared_from_this()),
        eps_{std::move(eps)},
        utran_geran_{std::move(utran_geran)} {}

  // The request with a resync goes first, because otherwise the other one's SQNs would be stale.
  void start() {
    if (utran_geran_.request.resync) {
      ask(utran_geran_, &eps_);
    } else {
      ask(eps_, &utran_geran_);
    }
  }

 private:
  struct Part {
    VectorRequest request;
    std::vector<Vector> vectors;
  };

  void ask(Part& part, Part* next) {
    auto take = [self = shared_from_this(), &part, next](const auc::Result<Issued>& issued) {
      self->take(part, issued, next);
    };
    auc::Batcher& batcher = call_->session.batcher();
    if (&part == &eps_) {
      batcher.add(call_->requester(), part.request, std::move(take));
    } else {
      batcher.add_for_2g_or_3g(call_->requester(), part.request, std::move(take));
    }
  }

  void take(Part& part, const auc::Result<Issued>& issued, Part* next) {
    if (issued) {
      part.vectors.assign(issued->vectors.begin(), issued->vectors.end());
    } else if (issued.error().code == auc::Code::invalid_auts) {
      return call_->fail(issued.error());
    }
    if (next) {
      ask(*next, nullptr);
    } else if (eps_.vectors.empty() && utran_geran_.vectors.empty()) {
      call_->fail(issued.error());
    } else {
      answer_with(*call_, eps_.vectors, utran_geran_.vectors);
    }
  }

  const std::shared_ptr<Call> call_;
  Part eps_;
  Part utran_geran_;
};

void serve_air(Call& call) {
  const Reader& avps = call.avps;
  const auc::Imsi imsi = imsi_in(avps);
  avps.require({avp::visited_plmn_id});
  const std::string_view plmn = avps.octets(avp::visited_plmn_id).value_or("");
  std::optional<VectorRequest> eps =
      request_in(avps, avp::requested_eutran_authentication_info, imsi);
  std::optional<VectorRequest> utran_geran =
      request_in(avps, avp::requested_utran_geran_authentication_info, imsi);
  if (!eps && !utran_geran) {
    avps.require({avp::requested_eutran_authentication_info});
  }
  if (!call.is_well_formed()) {
    return;
  }

  if (eps) {
    eps->type = auc::VectorType::eps;
    eps->network.assign(plmn);
  }
  auc::Batcher& batcher = call.session.batcher();
  if (!eps) {
    const auto answer = [](Call& call, const Issued& issued) {
      answer_with(call, {}, issued.vectors);
    };
    batcher.add_for_2g_or_3g(call.requester(), std::move(*utran_geran), auc::then(call, answer));
  } else if (!utran_geran) {
    const auto answer = [](Call& call, const Issued& issued) {
      answer_with(call, issued.vectors, {});
    };
    batcher.add(call.requester(), std::move(*eps), auc::then(call, answer));
  } else if (eps->resync && utran_geran->resync) {  // TS 29.272 5.2.3.1.3
    call.refuse(status::unable_to_comply, "both kinds of request have an AUTS");
  } else {
    std::make_shared<CombinedRequest>(call, std::move(*eps), std::move(*utran_geran))->start();
  }
}

// The flag Skip-Subscriber-Data is ignored, because the node's copy may be from before an edit.
void serve_ulr(Call& call) {
  const Reader& avps = call.avps;
  const auc::Imsi imsi = imsi_in(avps);
  avps.require({avp::ulr_flags, avp::visited_plmn_id});
  const std::uint32_t flags = avps.number(avp::ulr_flags).value_or(0);
  const bool is_mme = (flags & from_mme) != 0;
  auc::LocationUpdate update{.imsi = imsi,
                             .registration = call.origin(is_mme ? Node::mme : Node::sgsn),
                             .imei = imei_in(avps),
                             .is_initial_attach = (flags & initial_attach) != 0,
                             .is_single_registration = is_mme && (flags & single_registration) != 0,
                             .access = access_in(avps)};
  if (!call.is_well_formed()) {
    return;
  }
  const auto answer = [has_nr = offers_nr(avps)](Call& call, const auc::Subscriber& subscriber) {
    call.answer(status::success, [&](Writer& out) {
      if (has_nr) {
        out.group(avp::supported_features, [&] {
          out.number(avp::vendor_id, tgpp).number(avp::feature_list_id, nr_feature_list);
          out.number(avp::feature_list, nr_as_secondary_rat);
        });
      }
      constexpr std::uint32_t keeps_mme_and_sgsn_apart = 1;
      out.number(avp::ula_flags, keeps_mme_and_sgsn_apart);
      write_subscription_data(out, subscriber.profile);
    });
  };
  call.hss().update_location(call.requester(), std::move(update), auc::then(call, answer));
}

void serve_pur(Call& call) {
  const auc::Imsi imsi = imsi_in(call.avps);
  const std::string host = call.avps.identity(avp::origin_host);
  if (!call.is_well_formed()) {
    return;
  }
  const auto answer = [](Call& call, const std::vector<Node>& purged) {
    // PUA-Flags (7.3.48)
    constexpr std::uint32_t freeze_m_tmsi = 1;
    constexpr std::uint32_t freeze_p_tmsi = 2;
    std::uint32_t flags = 0;
    for (const Node node : purged) {
      flags |= node == Node::mme ? freeze_m_tmsi : freeze_p_tmsi;
    }
    call.answer(status::success, [&](Writer& out) { out.number(avp::pua_flags, flags); });
  };
  call.hss().purge(call.requester(), imsi, {Node::mme, Node::sgsn}, host, auc::then(call, answer));
}

void serve_nor(Call& call) {
  const auc::Imsi imsi = imsi_in(call.avps);
  const std::string host = call.avps.identity(avp::origin_host);
  const std::string imei = imei_in(call.avps);
  if (call.is_well_formed()) {
    call.hss().report_imei(call.requester(), imsi, imei, host,
                           auc::then(call, [](Call& call) { call.answer(status::success); }));
  }
}

// Cancellation-Type (7.3.24)
std::uint32_t cancellation_type(auc::Notice::Reason reason, bool is_mme) {
  enum Type { mme_update = 0, sgsn_update = 1, withdrawal = 2, initial_attach_procedure = 4 };
  switch (reason) {
    case auc::Notice::Reason::moved:
      return is_mme ? mme_update : sgsn_update;
    case auc::Notice::Reason::attached_elsewhere:
      return initial_attach_procedure;
    default:
      return withdrawal;
  }
}

void write_clr(Writer& out, const auc::Notice& notice) {
  const bool is_mme = notice.registration.node == Node::mme;
  out.text(avp::user_name, notice.imsi.text());
  out.number(avp::cancellation_type, cancellation_type(notice.reason, is_mme));
  // CLR-Flags (7.3.152)
  constexpr std::uint32_t to_mme = 1;
  constexpr std::uint32_t reattach_required = 2;
  out.number(avp::clr_flags,
             (is_mme ? to_mme : 0) |
                 (notice.reason == auc::Notice::Reason::detached ? reattach_required : 0));
}

// Open5GS's MME replaces its copy with what it gets, so the data is always whole.
void write_idr(Writer& out, const auc::Notice& notice) {
  out.text(avp::user_name, notice.imsi.text());
  write_subscription_data(out, *notice.profile);
}

Status s6a_status_of(const Call& call, const auc::Error& error) {
  if (error.cause == auc::Cause::no_apn) {
    return status::unknown_eps_subscription;
  }
  if (error.cause == auc::Cause::barred_access) {
    return status::rat_not_allowed;
  }
  if (error.cause == auc::Cause::not_registered) {
    return status::unknown_serving_node;
  }
  switch (error.code) {
    case auc::Code::unsupported_vector_type:
    case auc::Code::invalid_auts:
    case auc::Code::sqn_exhausted:
      return status::authentication_data_unavailable;
    case auc::Code::rate_limited:
    case auc::Code::unavailable:
      // Open5GS's MME turns DIAMETER_TOO_BUSY into EMM cause 42, which keeps the phone away for
      // hours. It turns the other two into cause 17, after which the phone tries again in seconds.
      if (call.is_relayed()) {
        return status::too_busy;
      }
      return call.header.is(command::authentication_information)
                 ? status::authentication_data_unavailable
                 : status::unable_to_comply;
    default:
      return common_status_of(error.code);
  }
}

}  // namespace

Application s6a() {
  static constexpr std::array procedures{Procedure{command::authentication_information, serve_air},
                                         Procedure{command::update_location, serve_ulr},
                                         Procedure{command::purge_ue, serve_pur, false},
                                         Procedure{command::notify, serve_nor, false}};
  static constexpr std::array groups{
      avp::supported_features, avp::terminal_information, avp::subscription_data,
      avp::requested_eutran_authentication_info, avp::requested_utran_geran_authentication_info};
  return {.name = "S6a",
          .id = s6a_application,
          .vendor = tgpp,
          .interface = auc::Interface::s6a,
          .procedures = procedures,
          .groups = groups,
          .status_of = s6a_status_of,
          .cancelling = {{command::cancel_location, write_clr}},
          .updating = {{command::insert_subscriber_data, write_idr}}};
}

}  // namespace quintet::diameter
