// Computes rates from the difference between two readings of /metrics.

/** Maps each name, without its "quintet_", to its samples. */
export function parseMetrics(text) {
  const samples = {};
  for (const [, name, labels = "", value] of text.matchAll(/^quintet_(\w+)(\{.*\})? (\S+)$/gm)) {
    const pairs = [...labels.matchAll(/(\w+)="([^"]*)"/g)].map((match) => match.slice(1));
    (samples[name] ??= []).push({ ...Object.fromEntries(pairs), value: Number(value) });
  }
  return samples;
}

export function total(samples, name, isWanted = () => true) {
  return (samples[name] ?? []).filter(isWanted).reduce((sum, sample) => sum + sample.value, 0);
}

// Interpolates within a bucket, as Prometheus does. Returns null if there was no request.
function quantile(before, now, share) {
  const name = "http_request_duration_seconds_bucket";
  const counts = now[name].map((bucket, i) => bucket.value - before[name][i].value);
  const bounds = now[name].map((bucket) => Number(bucket.le));
  const rank = share * counts.at(-1);
  const i = counts.findIndex((count) => count >= rank);
  if (rank <= 0) return null;
  const [low, below] = [bounds[i - 1] ?? 0, counts[i - 1] ?? 0];
  return i === counts.length - 1
    ? low
    : low + ((bounds[i] - low) * (rank - below)) / (counts[i] - below);
}

/** Whether the server has started again between two readings, which resets its counters. */
export function hasRestarted(before, now) {
  const counters = Object.keys(now).filter((name) => /(?<!^(client|peer)_\w+)_total$/.test(name));
  return [...counters, "peer_faults_total"].some((name) => total(now, name) < total(before, name));
}

const INTERFACES = {
  s6a: "S6a",
  cx: "Cx",
  nudm: "Nudm",
  gsup: "GSUP",
  eap: "EAP",
  rest: "REST",
  digest: "Digest",
};

/** Returns [where, count] for each place where requests have failed between two readings. */
export function failuresBetween(before, now) {
  const count = (...what) => total(now, ...what) - total(before, ...what);
  const counts = Object.entries(INTERFACES).map(([name, title]) => [
    `on ${title}`,
    count("failures_total", (sample) => sample.interface === name),
  ]);
  counts.push(["from peers that were turned away or broke the rules", count("peer_faults_total")]);
  return counts.filter(([, failures]) => failures > 0);
}

export function ratesBetween(before, now, seconds) {
  const rate = (...what) => (total(now, ...what) - total(before, ...what)) / seconds;
  return {
    vectors: rate("vectors_total"),
    limited: rate("refusals_total"),
    refused: rate("failures_total") + rate("peer_faults_total"),
    resyncs: rate("resyncs_total", ({ outcome }) => outcome !== "invalid_auts"),
    invalid: rate("resyncs_total", ({ outcome }) => outcome === "invalid_auts"),
    p50: quantile(before, now, 0.5),
    p99: quantile(before, now, 0.99),
  };
}
