#include "api/http_client/client.hpp"

#include "api/cli/commands/commands.hpp"
#include "api/cli/flags/request_body.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/remote.hpp"
#include "auc/clients/client.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

void add_client(const Arguments& arguments) {
  json::object fields;
  copy_texts(arguments, {"name", "role"}, fields);
  copy_numbers(arguments, {"ind", "rate"}, fields);
  if (arguments.has("imsi-prefix")) {
    fields["imsi_prefixes"] = split_list(arguments, "imsi-prefix");
  }
  if (arguments.has("type")) {
    fields["types"] = split_list(arguments, "type");
  }
  const json::object client = call(arguments, "POST", "/v1/clients", fields);
  report(arguments, client, [&] {
    print_fields(client);
    fmt::print("\nKeep the token now: it cannot be shown again.\n");
  });
}

void list_clients(const Arguments& arguments) {
  const json::object answer = call(arguments, "GET", "/v1/clients");
  report(arguments, answer, [&] {
    print_table(answer.at("clients").as_array(),
                {"name", "role", "ind", "rate", "imsi_prefixes", "types"});
  });
}

void remove_client(const Arguments& arguments) {
  const std::string name = arguments.text("name");
  call(arguments, "DELETE", "/v1/clients/" + http::percent_encode(name));
  report(arguments, {{"removed", name}}, [&] { fmt::print("Removed {}\n", name); });
  if (auc::is_name_of_peer(name)) {
    fmt::print(stderr,
               "Note: a peer needs no token, so it comes back with no limits of its own; `quintet "
               "client bar {}` keeps it out\n",
               printable(name));
  }
}

void bar_client(const Arguments& arguments) {
  const std::string name = arguments.text("name");
  report(arguments,
         call(arguments, "POST", fmt::format("/v1/clients/{}/bar", http::percent_encode(name))),
         [&] { fmt::print("Barred {}. Removing its client lifts that.\n", printable(name)); });
}

}  // namespace

Command client_command() {
  const std::vector<Flag> name{{"name", "NAME", "The client", Flag::positional}};
  const std::vector<Flag> fields{
      {"role", "ROLE", "admin, vectors, digest, metrics or viewer", Flag::single, "vectors"},
      {"ind", "N", "Its IND; the least used unless set"},
      {"rate", "N", "Vectors a second, in place of the server's --client-rate"},
      {"imsi-prefix", "DIGITS", "Only IMSIs that start so; may be repeated", Flag::repeated},
      {"type", "TYPE", "Only this vector type; may be repeated", Flag::repeated}};
  const std::string adding = "  quintet client add mme-1 --imsi-prefix 00101 --type eps";
  const std::string listing = "  quintet client list";
  return {.name = "client",
          .summary = "Give a program a token, or take it away",
          .examples = adding + "\n" + listing,
          .subcommands = {{"add", "Add a client, and print its token once", adding,
                           name + fields + remote_flags(), add_client},
                          {"list", "List the clients", listing, remote_flags(), list_clients},
                          {"remove", "Remove a client, which revokes its token",
                           "  quintet client remove mme-1", name + remote_flags(), remove_client},
                          {"bar", "Refuse a peer, which would come back if it were only removed",
                           "  quintet client bar diameter:mme.localdomain", name + remote_flags(),
                           bar_client}}};
}

}  // namespace quintet::cli
