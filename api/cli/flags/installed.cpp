#include "api/cli/flags/installed.hpp"

#include <unistd.h>

#include "api/cli/flags/serve_flags.hpp"
#include "api/cli/parser/config_file.hpp"
#include "api/net/endpoint.hpp"
#include "storage/base/data_dir.hpp"

namespace quintet::cli {
namespace {

constexpr const char* config_file = "/etc/quintet/quintet.toml";

// Makes a command call the server that has these settings, unless it is told of another.
void aim_at(Arguments server, Arguments& arguments, const std::string& source) {
  const bool has_tls = server.has("tls-cert");
  if (!arguments.has("server") && (server.has("listen") || has_tls)) {
    server.set_if_absent("listen", {"127.0.0.1:8700"}, "");
    const std::string address = server.read("listen", net::Endpoint::resolve).reachable().text();
    arguments.set_if_absent("server", {(has_tls ? "https://" : "http://") + address}, source);
    arguments.set_if_absent("server-certificate", server.list("tls-cert"), source);
  }
}

// In a container, a command has the same variables as the server.
void apply_server_variables(Arguments& arguments) {
  Arguments server;
  for (const char* flag : {"listen", "tls-cert"}) {
    if (const std::optional<std::string> value = variable_value(flag)) {
      server.set_if_absent(flag, {*value}, variable_name(flag));
    }
  }
  aim_at(std::move(server), arguments, variable_name("listen"));
}

void apply_installed_config(Arguments& arguments) {
  Arguments server;
  read_config_file(config_file, serve_flags(), server);
  for (const char* flag : {"data-dir", "master-key-file", "store", "admin-token"}) {
    if (server.has(flag)) {
      arguments.set_if_absent(flag, server.list(flag), config_file);
    }
  }
  aim_at(std::move(server), arguments, config_file);
}

}  // namespace

Arguments with_local_server(Arguments arguments) {
  apply_server_variables(arguments);
  if (!arguments.has("data-dir") &&
      !std::filesystem::exists(storage::DataDir::admin_token_file("data")) &&
      access(config_file, R_OK) == 0) {
    apply_installed_config(arguments);
  }
  arguments.set_if_absent("data-dir", {"data"}, "--data-dir");
  arguments.set_if_absent("server", {"http://127.0.0.1:8700"}, "--server");
  return arguments;
}

std::filesystem::path master_key_file(const Arguments& arguments) {
  const std::string given = arguments.text("master-key-file");
  return given.empty() ? storage::DataDir::master_key_file(arguments.text("data-dir"))
                       : std::filesystem::path(given);
}

std::optional<storage::postgres::Url> store_url(const Arguments& arguments) {
  return arguments.text("store").empty()
             ? std::nullopt
             : std::optional(arguments.read("store", storage::postgres::Url::parse));
}

}  // namespace quintet::cli
