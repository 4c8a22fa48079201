// The command `home-key`, for the keys with which 5G cards conceal their identities.
#include "api/cli/commands/commands.hpp"
#include "api/cli/flags/request_body.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/remote.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

std::string home_key_path(const Arguments& arguments) {
  return fmt::format("/v1/home-keys/{}", arguments.number("id", 1, UINT8_MAX));
}

void print_home_key(const Arguments& arguments, const json::object& key) {
  report(arguments, key, [&] {
    print_fields(key);
    fmt::print(R"(
For UERANSIM, in the UE's file:
  protectionScheme: {scheme}
  homeNetworkPublicKeyId: {id}
  homeNetworkPublicKey: '{key}'
  routingIndicator: '0000'

For pySim-shell, in ADF.USIM/DF.5GS/EF.SUCI_Calc_Info:
  update_binary_decoded '{{"prot_scheme_id_list": [{{"priority": 0, "identifier": {scheme}, "key_index": 1}}], "hnet_pubkey_list": [{{"hnet_pubkey_identifier": {id}, "hnet_pubkey": "{key}"}}]}}'
)",
               fmt::arg("scheme", key.at("profile") == "A" ? 1 : 2),
               fmt::arg("id", key.at("id").to_number<unsigned>()),
               fmt::arg("key", printable(key.at("public_key").as_string().subview())));
  });
}

void add_home_key(const Arguments& arguments) {
  json::object fields;
  copy_texts(arguments, {"profile", "private-key"}, fields);
  if (fields.empty()) {
    throw UsageError("give --profile A or B to make a key, or --private-key-file to store one");
  }
  const std::string target =
      home_key_path(arguments) + (arguments.is_on("force") ? "?force=true" : "");
  print_home_key(arguments, call(arguments, "PUT", target, fields));
}

void show_home_key(const Arguments& arguments) {
  print_home_key(arguments, call(arguments, "GET", home_key_path(arguments)));
}

void list_home_keys(const Arguments& arguments) {
  const json::object answer = call(arguments, "GET", "/v1/home-keys");
  report(arguments, answer, [&] {
    print_table(answer.at("home_keys").as_array(), {"id", "profile", "public_key"});
  });
}

void remove_home_key(const Arguments& arguments) {
  call(arguments, "DELETE", home_key_path(arguments));
  report(arguments, {{"removed", arguments.number("id")}},
         [&] { fmt::print("Removed home-network key {}\n", arguments.number("id")); });
}

}  // namespace

Command home_key_command() {
  const std::vector<Flag> id{{"id", "ID", "The key's id, from 1 to 255", Flag::positional}};
  const std::vector<Flag> fields{
      {"profile", "A|B", "A is X25519, and B is P-256. A PEM file tells it itself"},
      {"private-key", "KEY", "Store this key, in PEM or hex, and make none", Flag::secret},
      {"force", "", "Replace a key, although the cards that hold it then fail", Flag::toggle}};
  const std::string adding =
      "  quintet home-key add 1 --profile A\n"
      "  quintet home-key add 2 --private-key-file /etc/open5gs/hnet/secp256r1-2.key";
  const std::string listing = "  quintet home-key list";
  return {.name = "home-key",
          .summary = "Manage the keys with which 5G cards conceal their identities",
          .examples = adding + "\n" + listing,
          .subcommands = {{"add", "Make or store a key, and print its public key", adding,
                           id + fields + remote_flags(), add_home_key},
                          {"show", "Print a public key, for UERANSIM and pySim too",
                           "  quintet home-key show 1", id + remote_flags(), show_home_key},
                          {"list", "List the keys", listing, remote_flags(), list_home_keys},
                          {"remove", "Remove a key. The cards that hold it can no longer register",
                           "  quintet home-key remove 1", id + remote_flags(), remove_home_key}}};
}

}  // namespace quintet::cli
