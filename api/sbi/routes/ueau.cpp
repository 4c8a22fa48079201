// Nudm_UEAU, from which an AUSF gets its vectors (TS 29.503 5.4).
#include "api/rest/codec/json_writer.hpp"
#include "api/sbi/routes/common.hpp"
#include "api/sbi/routes/routes.hpp"

namespace quintet::sbi {
namespace {

using auc::VectorType;
using rest::JsonWriter;

constexpr std::size_t usual_answer_bytes = 400;

struct HssAuthType {
  std::string_view in_path;
  std::string_view name;
  VectorType type;
};

constexpr std::array hss_auth_types{
    HssAuthType{"eps-aka", "EPS_AKA", VectorType::eps},
    HssAuthType{"eap-aka", "EAP_AKA", VectorType::umts},
    HssAuthType{"eap-aka-prime", "EAP_AKA_PRIME", VectorType::eap_aka_prime},
    HssAuthType{"ims-aka", "IMS_AKA", VectorType::umts},
    HssAuthType{"gba-aka", "GBA_AKA", VectorType::umts},
    HssAuthType{"umts-aka", "UMTS_AKA", VectorType::umts}};

// TS 24.501 9.12.1. The name of a private network ends with its NID.
bool is_serving_network_name(std::string_view name) {
  constexpr std::string_view form = "5G:mnc###.mcc###.3gppnetwork.org";
  constexpr std::size_t nid_digits = 11;
  const auto fits = [](char expected, char c) {
    return expected == '#' ? auc::is_digit(c) : c == expected;
  };
  const std::string_view nid = name.substr(std::min(name.size(), form.size()));
  return name == "5G:NSWO" ||
         (std::ranges::equal(form, name.substr(0, form.size()), fits) &&
          (nid.empty() || (nid.size() == 1 + nid_digits && nid.front() == ':' &&
                           std::ranges::all_of(nid.substr(1), auc::is_hex_digit))));
}

std::optional<auc::SyncFailure> read_resync(ObjectReader& body) {
  std::optional<ObjectReader> fields =
      body.object("resynchronizationInfo", ObjectReader::any_fields);
  if (!fields) {
    return std::nullopt;
  }
  auc::SyncFailure failure{};
  fields->require({"rand", "auts"});
  fields->hex("rand", failure.rand);
  fields->hex("auts", failure.auts);
  return failure;
}

auc::Result<auc::Imsi> open_supi_or_suci(Call& call) {
  constexpr std::string_view field = "{supiOrSuci}";
  const std::string_view text = call.parameters[0];
  if (!text.starts_with(auc::Suci::prefix)) {
    return parse_supi(text, field);
  }
  const auc::Result<auc::Suci> suci = auc::Suci::parse(text);
  if (!suci) {
    return auc::invalid_field(field, "{}", suci.error().detail);
  }
  return call.services.hss.open_suci(call.requester(), *suci);
}

void write_vector(JsonWriter& out, std::string_view av_type, VectorType type,
                  const auc::Vector& vector) {
  const Bytes<32>& keys = vector.keys.expose();
  out.write(R"({"avType":")", av_type, R"(","rand":")", vector.rand, R"(","autn":")", vector.autn,
            type == VectorType::five_g ? R"(","xresStar":")" : R"(","xres":")");
  const auto write_halves = [&](std::string_view suffix) {
    out.write(R"(","ck)", suffix, R"(":")", slice<0, 16>(keys), R"(","ik)", suffix, R"(":")",
              slice<16, 16>(keys));
  };
  out.write(JsonWriter::HexPrefix<32>{vector.response, vector.response_bytes});
  if (type == VectorType::five_g || type == VectorType::eps) {
    out.write(type == VectorType::eps ? R"(","kasme":")" : R"(","kausf":")", keys);
  } else {
    write_halves(type == VectorType::eap_aka_prime ? "Prime" : "");
  }
  out.write(R"("})");
}

// Open5GS needs `supi`, although the schema does not.
void write_auth_data(std::string& body, const auc::Issued& issued) {
  const VectorType type = issued.batch->pattern(issued.place).type;
  const bool is_eap = type == VectorType::eap_aka_prime;
  JsonWriter out(body, usual_answer_bytes);
  out.write(R"({"authType":")", is_eap ? "EAP_AKA_PRIME" : "5G_AKA",
            R"(","authenticationVector":)");
  write_vector(out, is_eap ? "EAP_AKA_PRIME" : "5G_HE_AKA", type, issued.vectors.front());
  out.write(R"(,"supi":"imsi-)", issued.batch->imsi(issued.place), R"("})");
}

void write_hss_vectors(std::string& body, const HssAuthType& kind, const auc::Issued& issued) {
  JsonWriter out(body, usual_answer_bytes);
  out.write(R"({"hssAuthenticationVectors":)");
  for (const auc::Vector& vector : issued.vectors) {
    out.write(&vector == issued.vectors.data() ? '[' : ',');
    write_vector(out, kind.name, kind.type, vector);
  }
  out.write("]}");
}

void issue(Call& call, auc::VectorRequest request, auto write) {
  request.needs_short_res = true;
  call.batcher.add_for_http(call.requester(), std::move(request), call.exchange.has_more_input(),
                            auc::then(call, [write](Call& call, const auc::Issued& issued) {
                              write(call.exchange.response().body, issued);
                              call.reply(200);
                            }));
}

// The schema has these as optional, but each is an input of its type's keys.
void read_hss_network(ObjectReader& body, auc::VectorRequest& request) {
  if (request.type == VectorType::eps) {
    body.require({"servingNetworkId"});
    if (const std::optional<auc::Plmn> plmn = read_plmn(body, "servingNetworkId")) {
      request.network.assign(auc::text_of(plmn->sn_id()));
    }
  } else if (request.type == VectorType::eap_aka_prime) {
    body.require({"anId"});
    request.network.assign(body.text("anId").value_or(""));
    if (request.network.empty() || request.network.text().size() > auc::max_text_bytes) {
      body.reject("anId", "must name an access network, such as WLAN");
    }
  }
}

}  // namespace

auc::Result<> generate_auth_data(Call& call, ObjectReader& body) {
  auc::VectorRequest request{
      .type = VectorType::five_g, .resync = read_resync(body), .follows_auth_5g = true};
  request.network.assign(body.text("servingNetworkName").value_or(""));
  if (!is_serving_network_name(request.network.text())) {
    body.reject("servingNetworkName",
                "must be like 5G:mnc001.mcc001.3gppnetwork.org, with three digits in the MNC");
  }
  if (body.error()) {
    return auc::fail(*body.error());
  }
  return open_supi_or_suci(call).map([&](auc::Imsi imsi) {
    request.imsi = imsi;
    issue(call, std::move(request), write_auth_data);
  });
}

auc::Result<> generate_av(Call& call, ObjectReader& body) {
  constexpr unsigned max_vectors = 5;
  const auto* const in_path =
      std::ranges::find(hss_auth_types, call.parameters[1], &HssAuthType::in_path);
  if (in_path == hss_auth_types.end()) {
    return auc::invalid_field("{hssAuthType}",
                              "must be eps-aka, eap-aka, eap-aka-prime, ims-aka or gba-aka");
  }
  // UMTS_AKA has no path of its own in the standard, so the two need only give the same keys.
  const auto* const kind =
      std::ranges::find(hss_auth_types, body.text("hssAuthType"), &HssAuthType::name);
  if (kind == hss_auth_types.end() || kind->type != in_path->type) {
    return auc::invalid_field("hssAuthType", "must be {}, as the path says", in_path->name);
  }
  auc::VectorRequest request{.type = kind->type,
                             .count = body.count("numOfRequestedVectors", max_vectors),
                             .resync = read_resync(body)};
  read_hss_network(body, request);
  return supi_in_path(call, body).map([&](auc::Imsi imsi) {
    request.imsi = imsi;
    issue(call, std::move(request), [kind](std::string& out, const auc::Issued& issued) {
      write_hss_vectors(out, *kind, issued);
    });
  });
}

// The AUSF replaces its own verdict with the one in our answer, so that must be the request's.
auc::Result<> confirm_authentication(Call& call, ObjectReader& body) {
  const bool has_succeeded = body.flag("success") == true;
  const auto reply = [has_succeeded](Call& call) {
    if (!has_succeeded) {
      call.services.failures.add(auc::Interface::nudm);
    }
    call.reply_with_echo(new_id());
  };
  return supi_in_path(call, body).map([&](auc::Imsi imsi) {
    call.services.hss.report_authentication(call.requester(), imsi, has_succeeded,
                                            auc::then(call, reply));
  });
}

}  // namespace quintet::sbi
