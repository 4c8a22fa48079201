#include "api/cli/io/remote.hpp"

#include <future>

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include "api/cli/flags/installed.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/progress_bar.hpp"
#include "api/http_client/client.hpp"
#include "auc/base/text.hpp"
#include "auc/identity/imsi.hpp"
#include "storage/base/data_dir.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

}  // namespace

std::string token_of(const Arguments& arguments) {
  std::string token = arguments.text("token");
  if (token.empty()) {
    token = variable_value("admin-token").value_or(arguments.text("admin-token"));
  }
  if (token.empty()) {
    try {
      token = read_secret_file(storage::DataDir::admin_token_file(arguments.text("data-dir")));
    } catch (const std::runtime_error& fault) {
      throw std::runtime_error(fmt::format(
          "no token: {}; give --token, QUINTET_TOKEN, or the server's --data-dir", fault.what()));
    }
  }
  if (std::ranges::any_of(token, auc::is_control)) {
    arguments.reject("token", "must be one line");
  }
  return token;
}

namespace {

http::Answer exchange(const Arguments& given, http::Outgoing outgoing) {
  const Arguments arguments = with_local_server(given);
  const bool needs_token = outgoing.url != "/readyz";
  std::string server = arguments.text("server");
  server.erase(server.find_last_not_of('/') + 1);
  outgoing.url = (server.find("://") == std::string::npos ? "http://" : "") + server + outgoing.url;
  if (needs_token) {
    outgoing.headers.emplace_back("Authorization", "Bearer " + token_of(arguments));
  }
  outgoing.headers.emplace_back("Connection", "close");
  try {
    return fetch(outgoing, {arguments.text("client-cert"), arguments.text("client-key"),
                            arguments.text("server-ca"), arguments.text("server-certificate")});
  } catch (const std::invalid_argument& fault) {
    arguments.reject("server", fault.what());
  }
}

json::object object_in(const http::Answer& answer) {
  json::error_code error;
  json::value parsed = json::parse(answer.body, error);
  const json::value* const detail = parsed.find_pointer("/detail", error);
  if (answer.status / 100 == 2 && parsed.is_object()) {
    return std::move(parsed.get_object());
  }
  if (!detail || !detail->is_string()) {
    throw std::runtime_error(fmt::format(
        "--server answered {}, but it does not seem to be a Quintet server", answer.status));
  }
  throw Refused(std::move(parsed.get_object()));
}

json::object reporting_refusal(const Arguments& arguments,
                               const std::function<json::object()>& request) {
  try {
    return request();
  } catch (const Refused& refusal) {
    report(arguments, refusal.problem, [] {});
    throw;
  }
}

}  // namespace

std::vector<Flag> remote_flags() {
  std::vector<Flag> flags{
      {"server", "URL", "The server [http://127.0.0.1:8700, or the installed one]"},
      {"token", "TOKEN", "An API token; also QUINTET_TOKEN", Flag::secret},
      {"data-dir", "DIR", "Without a token, use the admin token here [data, or the installed one]"},
      {"server-ca", "FILE", "Trust this CA for https, not the system's"},
      {"client-cert", "FILE", "A certificate, for a server that wants one"},
      {"client-key", "FILE", "Its key"},
  };
  for (Flag& flag : flags) {
    flag.from_environment = true;
  }
  return flags + std::vector<Flag>{{"json", "", "Print JSON", Flag::toggle}};
}

json::object send(const Arguments& arguments, const std::string& method, const std::string& target,
                  std::string_view body, const std::function<void(std::string_view)>& sink) {
  const http::Answer answer = exchange(arguments, {method, target, {}, body, sink});
  if (answer.status == 204 || (sink && answer.status == 200)) {
    return {};
  }
  return object_in(answer);
}

json::object call(const Arguments& arguments, const std::string& method, const std::string& target,
                  const json::value& body) {
  return reporting_refusal(arguments, [&] {
    return send(arguments, method, target, body.is_null() ? "" : serialize(body));
  });
}

json::object with_progress(const Arguments& arguments,
                           const std::function<json::object()>& request) {
  std::future<json::object> answer = std::async(std::launch::async, request);
  ProgressBar bar;
  std::string phase = "sending";
  double fraction = 0;
  while (bar.is_shown() &&
         answer.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) {
    try {
      const json::object progress = send(arguments, "GET", "/v1/import", "");
      if (progress.at("phase") != "idle") {
        phase = printable(progress.at("phase").as_string().subview());
        fraction = progress.at("percent").to_number<double>() / 100;
      }
      bar.show(phase, fraction);
    } catch (const std::exception&) {
      break;  // The answer to the request itself will report the cause.
    }
  }
  return answer.get();
}

json::object fetch_and_patch(const Arguments& arguments, const std::string& query,
                             const FieldsFor& edit) {
  constexpr unsigned precondition_failed = 412;
  constexpr int max_tries = 10;
  const std::string path = subscriber_path(arguments);
  return reporting_refusal(arguments, [&] {
    for (int tries = 1;; ++tries) {
      const http::Answer fetched = exchange(arguments, {"GET", path});
      const std::string body = serialize(edit(object_in(fetched)));
      http::Headers condition;
      for (const std::string& etag : fetched.all("ETag")) {
        condition.emplace_back("If-Match", etag);
      }
      const http::Answer patched = exchange(arguments, {"PATCH", path + query, condition, body});
      if (patched.status != precondition_failed || tries == max_tries) {
        return object_in(patched);
      }
    }
  });
}

void print_warnings(const json::object& answer) {
  if (const json::value* const warnings = answer.if_contains("warnings")) {
    for (const json::value& warning : warnings->as_array()) {
      fmt::print(stderr, "Warning: {}\n", printable(warning.as_string().subview()));
    }
  }
}

Flag imsi_argument() {
  return {"imsi", "IMSI", "The subscriber", Flag::positional};
}

std::string subscriber_path(const Arguments& arguments) {
  if (!auc::Imsi::parse(arguments.text("imsi"))) {
    arguments.reject("imsi", auc::Imsi::rule);
  }
  return "/v1/subscribers/" + arguments.text("imsi");
}

}  // namespace quintet::cli
