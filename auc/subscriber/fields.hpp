// The one description of a subscriber's fields.
//
// JSON in and out, the reset by null, CSV, the importer's columns, the command line's flags, the
// checks of an edit and the stored record all loop over `field_table`, and treat each field by its
// type. docs/architecture.md lists the steps to add a field.
#pragma once

#include <variant>

#include "auc/subscriber/field_checks.hpp"
#include "auc/subscriber/ims_identity.hpp"

namespace quintet::auc {

/// The fields that a user gave, before they are checked.
struct SubscriberFields {
  std::optional<Key> k;
  std::optional<Key> op;
  std::optional<Key> opc;
  std::optional<Algorithm> algorithm;
  std::optional<milenage::Constants> constants;
  std::optional<Amf> amf;
  std::optional<std::uint64_t> sqn;
  std::optional<std::uint64_t> ind_bits;
  std::optional<std::uint64_t> delta;
  std::optional<std::uint64_t> res_bytes;
  std::optional<std::uint64_t> keccak_iterations;
  std::optional<bool> enabled;
  std::optional<std::string> name;
  std::optional<std::string> msisdn;
  std::optional<std::string> iccid;
  std::optional<std::string> impi;
  std::optional<std::vector<std::string>> impu;
  std::optional<Ambr> ambr;
  std::optional<std::vector<Apn>> apns;
  std::optional<std::vector<Ifc>> ifc;
  std::optional<Auth5g> auth_5g;
  std::optional<std::string> profile;
  std::optional<Password> password;
  std::optional<std::vector<std::string>> other_msisdns;
  std::optional<NetworkAccessMode> network_access_mode;
  std::optional<std::vector<std::string>> access_restrictions;

  /// The names of the fields that shall come from the named profile again.
  std::vector<std::string_view> inherited;
  /// The user has fetched these fields and sends them back, so `sqn` may be out of date.
  bool is_sent_back = false;
};

/// Where a field of type T lives, both in a request and in a subscriber.
template <class T>
struct Accessor {
  using Value = T;
  using View = std::conditional_t<std::is_trivially_copyable_v<T>, T, const T&>;

  std::optional<T> SubscriberFields::*given;
  View (*get)(const Subscriber&);
  void (*set)(Subscriber&, const T&);
  /// Says what is wrong with a value, or returns an empty string. It may be null.
  std::string (*check)(const T&) = nullptr;
  /// The value that users see, for a field that is derived from others while it is not set.
  T (*derive)(const Subscriber&) = nullptr;
  /// These two are set for a field that comes from the named profile unless a subscriber has its
  /// own value.
  bool (*is_own)(const Subscriber&) = nullptr;
  void (*inherit)(Subscriber&) = nullptr;
};

/// For the last branch of code that treats each type of field, so that a new type does not build
/// until it has a branch of its own.
template <class T, class... Types>
constexpr bool is_one_of = (std::is_same_v<T, Types> || ...);

/// Makes the accessor of the member that `Path` leads to from a Subscriber.
template <auto... Path, class T>
constexpr Accessor<T> member(std::optional<T> SubscriberFields::*given,
                             decltype(Accessor<T>::check) check = nullptr,
                             decltype(Accessor<T>::derive) derive = nullptr) {
  return {given, [](const Subscriber& s) -> typename Accessor<T>::View { return (s.*....*Path); },
          [](Subscriber& s, const T& value) { (s.*....*Path) = value; }, check, derive};
}

/// Makes the accessor of a setting of the service profile that a named profile has too.
template <auto Get, auto Own, class T>
constexpr Accessor<T> inheritable(std::optional<T> SubscriberFields::*given) {
  return {.given = given,
          .get = [](const Subscriber& s) ->
          typename Accessor<T>::View { return (s.profile.service.*Get)(); },
          .set = [](Subscriber& s, const T& value) { s.profile.service.*Own = value; },
          .is_own = [](const Subscriber& s) { return (s.profile.service.*Own).has_value(); },
          .inherit = [](Subscriber& s) { (s.profile.service.*Own).reset(); }};
}

struct FieldSpec {
  enum class Exposure {
    shown,
    secret,      ///< It is sealed on disk, and only an export with the keys shows it.
    input_only,  ///< It is used up by the edit that gives it.
  };

  /// The field's name in JSON and in CSV. Its flag has the same name, with dashes.
  std::string_view name;
  /// Marks it in a stored record, so it never changes and is never reused. A field with tag 0 is
  /// not in the record. A record leaves out a default value, so the defaults never change either.
  unsigned tag;
  std::variant<Accessor<Key>, Accessor<Algorithm>, Accessor<milenage::Constants>, Accessor<Amf>,
               Accessor<std::uint64_t>, Accessor<bool>, Accessor<std::string>,
               Accessor<std::vector<std::string>>, Accessor<Ambr>, Accessor<std::vector<Apn>>,
               Accessor<std::vector<Ifc>>, Accessor<Auth5g>, Accessor<Password>,
               Accessor<NetworkAccessMode>>
      accessor;
  /// What `--help` calls its value, and says about it.
  std::string_view value_name;
  std::string_view help;
  /// Other names that an imported file may give its column, in lower case and with no punctuation.
  std::string_view column_names;
  Exposure exposure = Exposure::shown;
  /// Whether a null in JSON resets it. The keys and the counter have no default to return to.
  bool has_default = true;
  /// Whether the commands that act as a card, with no server, take its flag too.
  bool describes_card = false;
  /// Whether editing.cpp sets it together with other fields, and not by itself.
  bool has_own_rule = false;
  /// Whether an import drops the spaces, hyphens and brackets that people write among its digits.
  bool is_digits = false;
};

namespace field_rows {

using F = SubscriberFields;
using S = Subscriber;
using C = Credentials;
using P = ServiceProfile;
using enum FieldSpec::Exposure;

constexpr Accessor<milenage::Constants> constants{
    &F::constants, [](const S& s) { return s.credentials.milenage_constants(); },
    [](S& s, const milenage::Constants& value) { s.credentials.set_milenage_constants(value); }};

constexpr Accessor<std::string> profile{
    &F::profile, [](const S& s) -> const std::string& { return s.profile.service.profile; },
    [](S& s, const std::string& name) {
      s.profile.service.profile = name == default_profile_name ? "" : name;
    },
    check_profile_name, [](const S& s) { return std::string(s.profile.service.profile_name()); }};
constexpr Accessor<Password> password{&F::password,
                                      [](const S& s) -> const Password& { return s.password; },
                                      [](S& s, const Password& value) {
                                        s.password = value;
                                        s.has_password = !value.empty();
                                      }};

// clang-format off
/// The rows are in the order of the columns of an exported CSV file, so a new one goes last.
inline constexpr auto field_table = std::to_array<FieldSpec>({
  {.name = "k", .tag = 1, .accessor = member<&S::credentials, &C::k>(&F::k),
   .value_name = "HEX", .help = "The card's key",
   .column_names = "ki key kki authkey authenticationkey permanentkey secretkey subscriberkey",
   .exposure = secret, .has_default = false, .describes_card = true, .has_own_rule = true},

  {.name = "opc", .tag = 2, .accessor = member<&S::credentials, &C::opc>(&F::opc),
   .value_name = "HEX", .help = "Its OPc, or TUAK's TOPc", .column_names = "topc opckey",
   .exposure = secret, .has_default = false, .describes_card = true, .has_own_rule = true},

  {.name = "op", .tag = 0, .accessor = Accessor<Key>{&F::op},
   .value_name = "HEX", .help = "Or the operator's OP or TOP", .column_names = "top opkey",
   .exposure = input_only, .has_default = false, .describes_card = true, .has_own_rule = true},

  {.name = "algorithm", .tag = 3,
   .accessor = member<&S::credentials, &C::algorithm>(&F::algorithm),
   .value_name = "ALGORITHM", .help = "milenage (unless set), tuak, xor, xor-2g, or none for no card",
   .column_names = "alg algo auth authalgo authalgorithm",
   .describes_card = true, .has_own_rule = true},

  {.name = "amf", .tag = 4, .accessor = member<&S::credentials, &C::amf>(&F::amf),
   .value_name = "HEX", .help = "8000 unless set",
   .column_names = "authenticationmanagementfield"},

  // The counter has a record of its own, which is rewritten far more often.
  {.name = "sqn", .tag = 0, .accessor = member<&S::sqn>(&F::sqn, check_range<0, max_sqn>),
   .value_name = "N", .help = "The last SQN used", .column_names = "sequencenumber lastsqn",
   .has_default = false},

  {.name = "ind_bits", .tag = 5,
   .accessor = member<&S::credentials, &C::scheme, &SqnScheme::ind_bits>(
       &F::ind_bits, check_range<0, max_ind_bits>),
   .value_name = "N", .help = "The card's IND bits; 5 unless set",
   .column_names = "indbitlen indlen", .describes_card = true},

  {.name = "delta", .tag = 6,
   .accessor = member<&S::credentials, &C::scheme, &SqnScheme::delta>(
       &F::delta, check_range<1, max_sqn>),
   .value_name = "N", .help = "How far ahead the card accepts a SEQ; 2^28 unless set",
   .describes_card = true},

  {.name = "res_bytes", .tag = 7,
   .accessor = member<&S::credentials, &C::res_bytes>(&F::res_bytes),
   .value_name = "N", .help = "The card's RES length; 8 unless set",
   .column_names = "reslen reslength", .describes_card = true, .has_own_rule = true},

  {.name = "keccak_iterations", .tag = 8,
   .accessor = member<&S::credentials, &C::keccak_iterations>(
       &F::keccak_iterations, check_range<1, UINT8_MAX>),
   .value_name = "N", .help = "TUAK's; 1 unless set",
   .describes_card = true, .has_own_rule = true},


  {.name = "enabled", .tag = 10, .accessor = member<&S::credentials, &C::enabled>(&F::enabled),
   .value_name = "true|false", .help = "Whether it gets vectors"},

  {.name = "name", .tag = 11,
   .accessor = member<&S::profile, &Profile::name>(&F::name, check_text),
   .value_name = "TEXT", .help = "A name for people", .column_names = "label subscribername"},

  {.name = "msisdn", .tag = 12,
   .accessor = member<&S::profile, &Profile::msisdn>(&F::msisdn, check_msisdn),
   .value_name = "DIGITS", .help = "Its phone number", .column_names = "phone phonenumber",
   .is_digits = true},

  {.name = "iccid", .tag = 13,
   .accessor = member<&S::profile, &Profile::iccid>(&F::iccid, check_iccid),
   .value_name = "DIGITS", .help = "The number printed on the card", .column_names = "icc",
   .is_digits = true},

  {.name = "impi", .tag = 14,
   .accessor = member<&S::profile, &Profile::impi>(&F::impi, check_impi, impi_of),
   .value_name = "NAME", .help = "Its IMS private identity", .column_names = "privateidentity"},

  {.name = "impu", .tag = 15,
   .accessor = member<&S::profile, &Profile::impu>(&F::impu, check_impu, impu_of),
   .value_name = "URI", .help = "An IMS public identity; may be repeated",
   .column_names = "impus publicidentity"},

  {.name = "ambr", .tag = 16,
   .accessor = inheritable<&P::ambr, &P::own_ambr>(&F::ambr),
   .value_name = "UP/DOWN", .help = "Its rate in all, such as 50M/100M; '' for its profile's"},

  {.name = "apns", .tag = 17, .accessor = inheritable<&P::apns, &P::own_apns>(&F::apns),
   .value_name = "NAME,KEY=VALUE",
   .help = "Such as internet,qci=9,sst=1,sd=000080; once for each APN; '' for its profile's"},

  {.name = "ifc", .tag = 18,
   .accessor = inheritable<&P::ifc, &P::own_ifc>(&F::ifc),
   .value_name = "URI|JSON",
   .help = "An application server, or a filter criterion; may be repeated; '' for its profile's"},
  // It takes two columns and two flags: one for the rotations, and one for the constants.
  {.name = "milenage", .tag = 9, .accessor = constants,
   .exposure = secret, .describes_card = true, .has_own_rule = true},
  {.name = "auth_5g", .tag = 19, .accessor = member<&S::credentials, &C::auth_5g>(&F::auth_5g),
   .value_name = "METHOD", .help = "5g-aka (unless set) or eap-aka-prime"},
  {.name = "profile", .tag = 20, .accessor = profile,
   .value_name = "NAME", .help = "Its named profile; default unless set"},
  {.name = "password", .tag = 21, .accessor = password,
   .value_name = "TEXT", .help = "For a softphone, which has no card; '' for none",
   .column_names = "sippassword", .exposure = secret},
  {.name = "other_msisdns", .tag = 22,
   .accessor = member<&S::profile, &Profile::other_msisdns>(&F::other_msisdns, check_other_msisdns),
   .value_name = "DIGITS", .help = "A further phone number; may be repeated; '' for none"},
  {.name = "network_access_mode", .tag = 23,
   .accessor = member<&S::profile, &Profile::service, &P::network_access_mode>(
       &F::network_access_mode),
   .value_name = "MODE", .help = "packet_and_circuit (unless set), only_packet or only_circuit"},
  {.name = "access_restrictions", .tag = 24,
   .accessor = member<&S::profile, &Profile::service, &P::access_restrictions>(
       &F::access_restrictions, check_access_restrictions),
   .value_name = "ACCESS", .help = "Such as geran, utran, eutran or nr; may be repeated; '' for none"},
});
// clang-format on

}  // namespace field_rows

using field_rows::field_table;

/// Calls `visit(field, accessor)` for each field, with the accessor of that field's own type.
void for_each_field(auto visit) {
  for (const FieldSpec& field : field_table) {
    std::visit([&](const auto& accessor) { visit(field, accessor); }, field.accessor);
  }
}

/// A subscriber with the default of every field.
inline const Subscriber& default_subscriber() {
  static const Subscriber defaults;
  return defaults;
}

template <class T>
bool has_default_value(const Accessor<T>& accessor, const Subscriber& subscriber) {
  return accessor.is_own ? !accessor.is_own(subscriber)
                         : accessor.get(subscriber) == accessor.get(default_subscriber());
}

}  // namespace quintet::auc
