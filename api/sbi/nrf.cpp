#include "api/sbi/nrf.hpp"

#include <condition_variable>

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include "auc/base/hex.hpp"
#include "auc/base/log.hpp"
#include "auc/crypto/sha256.hpp"

namespace quintet::sbi {
namespace {

namespace json = boost::json;

constexpr std::chrono::seconds nrf_timeout{2};
constexpr std::chrono::seconds retry_interval{1};
constexpr std::string_view heartbeat =
    R"([{"op":"replace","path":"/nfStatus","value":"REGISTERED"}])";

// The id is the same after each start, so a start after a crash replaces the old profile, which
// free5GC's NRF would keep for ever. That NRF also insists on the form of a random UUID.
std::string instance_id(std::string_view nf_type, std::string_view root) {
  Bytes<16> bytes = slice<0, 16>(
      auc::Sha256().update(auc::bytes_of(nf_type)).update(auc::bytes_of(root)).finish());
  bytes[6] = 0x40 | (bytes[6] & 0x0f);  // RFC 4122 4.4
  bytes[8] = 0x80 | (bytes[8] & 0x3f);
  std::string id = auc::to_hex(bytes);
  for (const std::size_t place : {8, 13, 18, 23}) {
    id.insert(place, 1, '-');
  }
  return id;
}

// Open5GS forgets a profile one second after its timer has run out.
std::chrono::milliseconds heartbeat_interval_in(const std::string& profile) {
  json::error_code ignored;
  const json::value answer = json::parse(profile, ignored);
  const json::value* const timer = answer.find_pointer("/heartBeatTimer", ignored);
  const std::int64_t seconds =
      timer != nullptr && timer->is_int64() && timer->get_int64() > 0 ? timer->get_int64() : 10;
  return std::chrono::milliseconds(500 * std::min<std::int64_t>(seconds, 60));
}

}  // namespace

NrfRegistration::NrfRegistration(const Context& context, NrfSettings settings,
                                 const net::Endpoint& listener)
    : context_(context), settings_(std::move(settings)), listener_(listener) {
  for (const Service service : context.offered) {
    const std::string_view nf_type = traits_of(service).nf_type;
    if (std::ranges::count(instances_, nf_type, &Instance::nf_type) == 0) {
      instances_.push_back({nf_type});
    }
  }
  context_.directory.nrf_state = 0;
  thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
}

void NrfRegistration::run(const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any sleeper;
  while (!stop.stop_requested()) {
    const auc::Clock::time_point start = auc::Clock::now();
    std::chrono::milliseconds pause = retry_interval;
    try {
      pause = refresh();
    } catch (const std::exception& fault) {
      report(fault.what());
    }
    sleeper.wait_until(lock, stop, start + pause, [] { return false; });
  }
  deregister();
}

// The profile leaves out plmnList and allowedNfTypes, so that it suits every core as it is shipped.
void NrfRegistration::describe(Instance& instance) const {
  std::string authority = settings_.advertised;
  if (authority.empty()) {
    const net::Endpoint nrf = net::Endpoint::resolve(http::locate(settings_.url).host_and_port);
    authority = listener_.reachable_from(nrf).text();
  }
  const char* const scheme = context_.has_tls ? "https" : "http";
  const std::string root = fmt::format("{}://{}", scheme, authority);
  const std::string host = http::locate(root).host;
  const std::string id = instance_id(instance.nf_type, root);
  json::object profile{
      {"nfInstanceId", id}, {"nfType", instance.nf_type}, {"nfStatus", "REGISTERED"}};
  json::object service{{"scheme", scheme}, {"nfServiceStatus", "REGISTERED"}, {"apiPrefix", root}};
  json::object& endpoint =
      service["ipEndPoints"].emplace_array().emplace_back(json::object_kind).get_object();
  endpoint["port"] = auc::parse_number(authority.substr(authority.rfind(':') + 1)).value_or(0);
  if (const std::optional<net::Address> address = net::Address::parse(host)) {
    endpoint[address->is_v4() ? "ipv4Address" : "ipv6Address"] = host;
    profile[address->is_v4() ? "ipv4Addresses" : "ipv6Addresses"].emplace_array().emplace_back(
        host);
  } else {
    profile["fqdn"] = service["fqdn"] = host;
  }
  json::array& services = profile["nfServices"].emplace_array();
  for (const Service each : context_.offered) {
    if (const auto [name, nf_type, version] = traits_of(each); nf_type == instance.nf_type) {
      service["serviceName"] = name;
      service["serviceInstanceId"] = name;
      service["versions"].emplace_array().push_back(
          json::object{{"apiVersionInUri", version},
                       {"apiFullVersion", fmt::format("{}.0.0", version.substr(1))}});
      services.push_back(service);
    }
  }
  instance.uri = fmt::format("{}/nnrf-nfm/v1/nf-instances/{}", settings_.url, id);
  instance.profile = serialize(profile);
}

std::chrono::milliseconds NrfRegistration::refresh() {
  std::vector<http::Outgoing> calls;
  for (Instance& each : instances_) {
    const bool is_heartbeat = each.is_registered;
    if (!is_heartbeat) {
      describe(each);
    }
    calls.push_back(
        {is_heartbeat ? "PATCH" : "PUT",
         each.uri,
         {{"content-type", is_heartbeat ? "application/json-patch+json" : "application/json"},
          {"user-agent", std::string(each.nf_type)}},
         is_heartbeat ? heartbeat : each.profile});
  }
  const std::vector<http::Answer> answers =
      http::fetch_together(calls, {settings_.tls, nrf_timeout});
  std::string fault;
  bool was_forgotten = false;
  for (std::size_t i = 0; i < answers.size(); ++i) {
    const http::Answer& answer = answers[i];
    const bool is_accepted = answer.status / 100 == 2;
    const bool was_heartbeat = std::exchange(instances_[i].is_registered, is_accepted);
    if (is_accepted && !answer.body.empty()) {
      heartbeat_interval_ = heartbeat_interval_in(answer.body);
    } else if (!is_accepted) {
      was_forgotten = was_forgotten || was_heartbeat;
      fault = fmt::format("it has answered {} to the {}'s {}", answer.status, instances_[i].nf_type,
                          was_heartbeat ? "heartbeat" : "registration");
    }
  }
  report(fault);
  if (fault.empty()) {
    return heartbeat_interval_;
  }
  // An NRF that has started again knows us no more, and no phone registers until it does.
  return std::chrono::milliseconds(retry_interval) / (was_forgotten ? 10 : 1);
}

void NrfRegistration::deregister() {
  std::vector<http::Outgoing> calls;
  for (const Instance& each : instances_) {
    if (each.is_registered) {
      calls.push_back({"DELETE", each.uri, {{"user-agent", std::string(each.nf_type)}}});
    }
  }
  try {
    if (!calls.empty()) {
      http::fetch_together(calls, {settings_.tls, nrf_timeout});
    }
  } catch (const std::exception& fault) {
    log::warn("cannot deregister at the NRF: {}", fault.what());
  }
}

// `fault` is empty after a success. Only a change goes into the log.
void NrfRegistration::report(const std::string& fault) {
  context_.directory.nrf_state = fault.empty() ? 1 : 0;
  if (std::exchange(last_fault_, fault) == fault) {
    return;
  }
  if (fault.empty()) {
    log::info("registered at the NRF {}", settings_.url);
  } else {
    log::warn("not registered at the NRF, and will keep trying: {}", fault);
  }
}

}  // namespace quintet::sbi
