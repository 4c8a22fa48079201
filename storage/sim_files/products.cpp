#include "storage/sim_files/products.hpp"

#include <fmt/format.h>

#include "auc/base/text.hpp"
#include "auc/identity/ims_uri.hpp"
#include "storage/sim_files/row_builder.hpp"

namespace quintet::sims {
namespace {

void adjust_pyhss(RowBuilder& row) {
  if (row.place().item > 0) {
    row.note_once(
        "PyHSS's /auc/list has only the first 100 or 200 SIMs unless it gets ?page_size=0. Their "
        "numbers and rates are in /subscriber/list, which imports next, with --update. Only a dump "
        "of its database has their APNs too");
  }
  if (!row.has(Field::k)) {
    row.reject("ki",
               "the keys are missing: PyHSS strips them from /auc/list unless enable_insecure_auc "
               "is set under api in its config.yaml");
  } else if (!row.has(Field::imsi)) {
    row.reject("imsi",
               "imsi is missing: PyHSS may keep it only in /subscriber/list; copy it from the "
               "subscriber there that has this auc_id");
  }
}

void adjust_fhoss(RowBuilder& row) {
  const std::string identity(row.text(Field::impi));
  const std::string user = identity.substr(0, identity.find('@'));
  if (!auc::is_digits(user, 14, 15)) {
    return row.skip(identity, "its identity does not start with an IMSI");
  }
  row.put(Field::imsi, user);
  for (const Field field : {Field::op, Field::opc}) {
    if (row.text(field).find_first_not_of('0') == std::string::npos) {
      row.put(field, "");
    }
  }
  if (row.has(Field::op)) {
    row.put(Field::opc, "");
  }
}

void adjust_magma(RowBuilder& row) {
  const std::string forbidden = auc::lower_case(row.text(Field::access_restrictions));
  const auto bars = [&](std::string_view core, std::string_view access) {
    return forbidden.find(core) != std::string::npos ? access : "";
  };
  row.put(Field::access_restrictions,
          auc::trim(fmt::format("{} {}", bars("epc", "eutran"), bars("5gc", "nr"))));
}

// Amarisoft takes a bare user name for a SIP URI in its own domain.
std::string as_uris(std::string_view impus, const std::string& domain) {
  std::vector<std::string> uris = auc::split(impus, ' ');
  for (std::string& uri : uris) {
    if (uri.find(':') == std::string::npos) {
      uri.append(uri.find('@') == std::string::npos ? '@' + domain : "").insert(0, "sip:");
    }
  }
  return auc::join(uris, " ");
}

void adjust_amarisoft(RowBuilder& row) {
  if (!row.has(Field::algorithm)) {
    row.put(Field::algorithm, "xor");
    row.note_once("a card with no sim_algo is an XOR card, as in Amarisoft");
  }
  // Its AMF is a number, so 32768 and 0x8000 are the same.
  if (const Cell amf = row.cell(Field::amf); !amf.is_exact || amf.text.starts_with("0x")) {
    if (const std::optional<std::uint64_t> number = auc::parse_number(amf.text)) {
      row.put(Field::amf, fmt::format("{:04x}", *number));
    }
  }
  if (const std::optional<auc::Imsi> imsi = auc::Imsi::parse(row.text(Field::imsi));
      imsi && row.has(Field::impu)) {
    const std::string_view impi = row.text(Field::impi);
    const std::size_t at = impi.find('@');
    row.put(Field::impu, as_uris(row.text(Field::impu), at == std::string::npos
                                                            ? auc::home_domain(*imsi)
                                                            : std::string(impi.substr(at + 1))));
  }
}

void adjust_packetrusher(RowBuilder& row) {
  if (row.text(Field::mcc).size() != 3 || row.text(Field::mnc).size() < 2) {
    return row.reject("hplmn", "hplmn needs an mcc of three digits, and an mnc of two or three");
  }
  row.put(Field::imsi,
          fmt::format("{}{}{}", row.text(Field::mcc), row.text(Field::mnc), row.text(Field::msin)));
}

void adjust_yate(RowBuilder& row) {
  if (auc::equal_ignoring_case(row.text(Field::algorithm), "2G")) {
    row.skip(row.text(Field::imsi), "it is a 2G card with COMP128");
  } else if (auc::equal_ignoring_case(row.text(Field::algorithm), "3G")) {
    row.put(Field::algorithm, "");
  }
}

// TS 29.505 calls these keys encrypted, but OAI and free5GC store them in clear.
constexpr std::string_view udr_names = "encpermanentkey=k encopckey=opc enctopckey=opc";

constexpr auto products = std::to_array<Product>({
    {Format::pyhss, "aucid subscriberid|aucid defaultapn", "nam=network_access_mode"},
    {Format::pyhss, "aucid", "", Radix::decimal, adjust_pyhss},
    {Format::oai, "encpermanentkey supi", udr_names, Radix::hex},
    {Format::free5gc, "encpermanentkey", udr_names, Radix::hex},
    {.format = Format::oai,
     .signature = "mmeidentityidmmeidentity|mspsstatus|users key opc rand",
     .sqn_radix = Radix::decimal,
     .has_binary_keys = true},
    {.format = Format::oai,
     .signature = "uicc0|nssaisst",
     .names = "dnn=apns pdusessions=apns nssaisst=sst nssaisd=sd",
     .is_phone = true},
    {.format = Format::fhoss,
     .signature = "impi identity k",
     .names = "identity=impi",
     .sqn_radix = Radix::hex,
     .adjust = adjust_fhoss,
     .has_binary_keys = true},
    {.format = Format::magma,
     .signature = "authkey authopc",
     .names = "service=enabled activeapns=apns forbiddennetworktypes=access_restrictions",
     .adjust = adjust_magma},
    {Format::amarisoft, "uedb|uelist|simalgo|multisim",
     "pwd=password count=count r=milenage_r c=milenage_c keccakiter=keccak_iterations pdnlist=apns",
     Radix::hex, adjust_amarisoft},
    {Format::aether, "ueidstart|imsistart",
     "ueidstart=imsi ueidend=last_imsi imsistart=imsi imsiend=last_imsi", Radix::hex},
    {.format = Format::ueransim,
     .signature = "supi optype mcc|supi optype sessions",
     .names = "sessions=apns",
     .is_phone = true},
    {Format::packetrusher, "msin hplmn",
     "hplmnmcc=mcc hplmnmnc=mnc msin=msin dnn=apns snssaisst=sst snssaisd=sd", Radix::hex,
     adjust_packetrusher, true},
    {.format = Format::srsue,
     .signature = "usim nas|usim rf",
     .names = "nasapn=apns",
     .is_phone = true},
    {.format = Format::yate,
     .signature = "imsitype ki|listedbyimsi ki active",
     .names = "active=enabled imsitype=algorithm",
     .adjust = adjust_yate},
});

// Returns the first product that has a group of its signature among `names`, or null.
const Product* product_with_signature(std::span<const std::string> names) {
  static const auto groups = [] {
    std::vector<std::pair<const Product*, std::vector<std::string>>> all;
    for (const Product& product : products) {
      for (const std::string& group : auc::split(product.signature, '|')) {
        all.emplace_back(&product, auc::split(group, ' '));
      }
    }
    return all;
  }();
  const auto is_present = [&](const std::string& name) {
    return std::ranges::find(names, name) != names.end();
  };
  for (const auto& [product, group] : groups) {
    if (std::ranges::all_of(group, is_present)) {
      return product;
    }
  }
  return nullptr;
}

std::optional<Field> field_in(const Product& product, const std::string& name) {
  for (const std::string& pair : auc::split(product.names, ' ')) {
    if (pair.starts_with(name + '=')) {
      return auc::from_name<Field>(pair.substr(name.size() + 1));
    }
  }
  return std::nullopt;
}

// The user may give the last part of a path such as auth.secret for the whole.
bool is_called(std::string_view name, std::size_t number, std::string_view given) {
  const std::string wanted = normalised_name(given);
  return (number > 0 && given == std::to_string(number)) ||
         (!wanted.empty() && (normalised_name(name) == wanted ||
                              normalised_name(name.substr(name.rfind('.') + 1)) == wanted));
}

}  // namespace

const Product* find_product(std::span<const std::string> names, const Options& options) {
  const Product* const found = product_with_signature(names);
  // Each of these stands for several layouts, so its name alone chooses none.
  if (is_among(options.format, {Format::oai, Format::pyhss, Format::free5gc}) ||
      (found != nullptr && found->format == options.format)) {
    return found;
  }
  const auto* const named = std::ranges::find(products, options.format, &Product::format);
  return named == products.end() ? found : named;
}

bool is_ignored(std::string_view name, const Options& options) {
  return std::ranges::any_of(options.ignored_columns, [&](const std::string& given) {
    return is_called(name, 0, given) || auc::starts_with_ignoring_case(name, given + '.');
  });
}

Column column_for(Column usual, const Product* product, const Options& options,
                  std::size_t number) {
  for (const auto& [field, given] : options.columns) {
    if (is_called(usual.name, number, given)) {
      const bool keeps_trait = usual.field == field && usual.trait != Column::op_or_opc;
      return {usual.name.empty() ? given : usual.name, field,
              keeps_trait ? usual.trait : Column::plain, usual.radix};
    }
  }
  if (const std::optional<Field> field =
          product != nullptr ? field_in(*product, normalised_name(usual.name)) : std::nullopt) {
    usual = {usual.name, field};
  }
  if (is_ignored(usual.name, options) || (usual.field && options.columns.contains(*usual.field)) ||
      (number > 0 && std::ranges::count(options.ignored_columns, std::to_string(number)) > 0)) {
    return {usual.name, std::nullopt, Column::ignored};
  }
  return usual;
}

}  // namespace quintet::sims
