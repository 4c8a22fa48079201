#include "api/rest/routes/metrics.hpp"

#include <limits>

#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>

#include "api/embedded/embedded.hpp"
#include "api/rest/routes/routes.hpp"

namespace quintet::rest {
namespace {

using prometheus::ClientMetric;
using prometheus::MetricType;
using Labels = std::vector<ClientMetric::Label>;

// Collects the server's counters for prometheus-cpp to serialise. The server keeps its own counters
// for each thread, because that library's metrics take locks.
class Report {
 public:
  Report& family(MetricType type, const std::string& name, const std::string& help) {
    families_.push_back({"quintet_" + name, help, type, {}});
    return *this;
  }

  Report& sample(std::uint64_t value, Labels labels = {}) {
    ClientMetric& metric = families_.back().metric.emplace_back();
    metric.label = std::move(labels);
    metric.counter.value = metric.gauge.value = static_cast<double>(value);
    return *this;
  }

  template <class Enum>
  Report& samples(const std::string& label, const auto& counters) {
    for (std::size_t i = 0; i < auc::names<Enum>.size(); ++i) {
      sample(counters.total(i), {{label, std::string(auc::names<Enum>[i])}});
    }
    return *this;
  }

  void buckets(const auc::LatencyHistogram& latency) {
    const auto& bounds = auc::LatencyHistogram::bounds;
    ClientMetric::Histogram& histogram = families_.back().metric.emplace_back().histogram;
    for (std::size_t i = 0; i <= bounds.size(); ++i) {
      histogram.sample_count += latency.count(i);
      histogram.bucket.push_back(
          {histogram.sample_count,
           i < bounds.size() ? bounds[i] / 1e6 : std::numeric_limits<double>::infinity()});
    }
    histogram.sample_sum = std::chrono::duration<double>(latency.sum()).count();
  }

  std::string text() const { return prometheus::TextSerializer().Serialize(families_); }

 private:
  std::vector<prometheus::MetricFamily> families_;
};

void report_vectors(Report& report, const auc::VectorService& service,
                    const auc::Admission& admission) {
  const auc::VectorStatistics& statistics = service.statistics();
  report.family(MetricType::Counter, "vectors_total", "Vectors issued.")
      .samples<auc::VectorType>("type", statistics.vectors);
  report.family(MetricType::Counter, "resyncs_total", "AUTS received, by what they did.")
      .samples<auc::ResyncAction>("outcome", statistics.resyncs)
      .sample(statistics.errors.total(auc::Code::invalid_auts), {{"outcome", "invalid_auts"}});
  report
      .family(MetricType::Counter, "vector_errors_total", "Requests for vectors that were refused.")
      .samples<auc::Code>("code", statistics.errors);
  report.family(MetricType::Counter, "refusals_total", "Requests and items over a rate limit.")
      .samples<auc::Limit>("limit", admission.refusals());
  report.family(MetricType::Gauge, "kernel_info", "The Milenage kernel in use.")
      .sample(1, {{"kernel", std::string(service.kernel().name())}});
}

void report_digest(Report& report, auc::digest::LoginService& service) {
  using namespace auc::digest;
  report.family(MetricType::Gauge, "digest_pending_challenges", "Challenges that await an answer.")
      .sample(service.pending_challenges());
  report.family(MetricType::Counter, "digest_verdicts_total", "Verdicts on users' requests.");
  for (std::size_t rank = 0; rank < Algorithm::count; ++rank) {
    for (std::size_t i = 0; i < auc::names<Reason>.size(); ++i) {
      const Algorithm algorithm = Algorithm::of_rank(rank);
      const auto reason = static_cast<Reason>(i);
      if (const std::uint64_t total = service.verdicts(algorithm, reason); total > 0) {
        report.sample(total, {{"algorithm", algorithm.name()},
                              {"result", std::string(result_of(reason))},
                              {"reason", std::string(auc::name_of(reason))}});
      }
    }
  }
}

void report_requests(Report& report, const RequestStatistics& requests) {
  report.family(MetricType::Counter, "http_requests_total", "HTTP requests answered.");
  const auto add = [&](std::optional<std::size_t> place, const Route& route) {
    for (const unsigned status : RequestStatistics::statuses) {
      if (const std::uint64_t total = requests.total(place, status); total > 0) {
        report.sample(total, {{"method", std::string(route.method)},
                              {"route", std::string(route.path)},
                              {"status", std::to_string(status)}});
      }
    }
  };
  for (std::size_t i = 0; i < routes.size(); ++i) {
    add(i, routes[i]);
  }
  add(std::nullopt, {"other", "other"});
  report
      .family(MetricType::Histogram, "http_request_duration_seconds",
              "Time from a whole request to its answer.")
      .buckets(requests.latency);
}

void report_connections(Report& report, const net::ConnectionTable& connections) {
  report.family(MetricType::Gauge, "connections", "Open connections.").sample(connections.size());
  report.family(MetricType::Counter, "connections_dropped_total", "Connections lost to a cap.")
      .sample(connections.evictions(), {{"how", "evicted"}})
      .sample(connections.refusals(), {{"how", "refused"}});
}

void report_clients(Report& report, const auc::ClientRegistry& clients) {
  const auto callers = clients.all();
  const auto add = [&](const char* name, const char* help, auto count, auto shown_by) {
    report.family(MetricType::Counter, name, help);
    for (const std::shared_ptr<auc::Caller>& caller : callers) {
      if ((*caller).*shown_by > 0) {
        report.sample((*caller).*count, {{"client", caller->client.name}});
      }
    }
  };
  using auc::Caller;
  add("client_vectors_total", "Vectors issued to a client.", &Caller::vectors, &Caller::vectors);
  add("client_refusals_total", "Requests of a client that were over a rate limit.",
      &Caller::refusals, &Caller::refusals);
  add("peer_requests_total", "Requests of a peer that were answered.", &Caller::requests,
      &Caller::requests);
  add("peer_errors_total", "Requests of a peer that were refused.", &Caller::errors,
      &Caller::requests);
}

void report_peers(Report& report, const peers::Directory& directory) {
  std::map<std::string, std::uint64_t> connections;
  for (const peers::Directory::Link& link : directory.links()) {
    ++connections[link.client];
  }
  report.family(MetricType::Gauge, "peer_connections", "Open connections of a peer.");
  for (const auto& [client, count] : connections) {
    report.sample(count, {{"client", client}});
  }
  report
      .family(MetricType::Counter, "peer_faults_total",
              "Messages and connections that broke the rules.")
      .samples<auc::PeerProtocol>("interface", directory.faults());
  if (const int state = directory.nrf_state; state >= 0) {
    report.family(MetricType::Gauge, "nrf_registered", "1 while the NRF has our profiles.")
        .sample(static_cast<std::uint64_t>(state));
  }
}

void report_store(Report& report, const auc::Services& services) {
  report.family(MetricType::Gauge, "subscribers", "Subscribers in the store.")
      .sample(services.subscriber_count());
  report.family(MetricType::Gauge, "registered_subscribers",
                "Subscribers that a kind of node has registered.");
  const auc::RegistrationCounts counts = services.registration_counts();
  for (std::size_t i = 0; i < counts.by_node.size(); ++i) {
    if (static_cast<auc::Node>(i) != auc::Node::pending_scscf) {
      report.sample(static_cast<std::uint64_t>(counts.by_node[i]),
                    {{"node", std::string(auc::names<auc::Node>[i])}});
    }
  }
  report.family(MetricType::Gauge, "store_up", "1 while the store can be written.")
      .sample(services.health() ? 1 : 0);
  report.family(MetricType::Histogram, "store_sync_duration_seconds", "Time of a synced write.")
      .buckets(services.sync_latency());
}

}  // namespace

std::string render_metrics(const Context& context, const RequestStatistics& requests) {
  auc::Services& services = context.services;
  Report report;
  report.family(MetricType::Gauge, "build_info", "The version that runs.")
      .sample(1, {{"version", std::string(version())}});
  report_vectors(report, services.vectors, services.admission);
  report
      .family(MetricType::Counter, "failures_total",
              "Steps of a login that failed, whatever the cause.")
      .samples<auc::Interface>("interface", services.failures);
  report.family(MetricType::Gauge, "rules", "Rules that make the server misbehave on purpose.")
      .sample(services.emulator.rule_count());
  report.family(MetricType::Counter, "rule_hits_total", "Requests that a rule has acted on.")
      .sample(services.emulator.hits());
  report_digest(report, services.logins);
  report_requests(report, requests);
  report_connections(report, context.connections);
  report_clients(report, services.registry);
  report_peers(report, context.peers);
  report_store(report, services);
  return report.text();
}

}  // namespace quintet::rest
