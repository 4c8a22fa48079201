import { getLive, poll } from "./api.js";
import { WINDOW_SECONDS, duration, liveChart } from "./charts.js";
import {
  badge,
  button,
  card,
  empty,
  fill,
  h,
  heading,
  link,
  mono,
  number,
  problem,
  table,
  time,
  view,
} from "./dom.js";
import { extent } from "./history.js";
import { failuresBetween, hasRestarted, parseMetrics, ratesBetween, total } from "./metrics.js";
import { addSubscriber } from "./subscriber_form.js";

const charts = [
  { title: "Vectors", series: [["vectors", "a second", "accent"]] },
  {
    title: "Refusals",
    series: [
      ["refused", "a second", "bad"],
      ["limited", "of them rate-limited", "warn"],
    ],
  },
  {
    title: "Resyncs",
    series: [
      ["resyncs", "a second", "info"],
      ["invalid", "with a wrong AUTS", "bad"],
    ],
  },
  {
    title: "REST latency",
    series: [
      ["p50", "median", "accent"],
      ["p99", "99th percentile", "info"],
    ],
    format: duration,
    least: 1e-4,
  },
];

// A rate over a longer time than this would draw traffic at moments when there was none.
const LONGEST_INTERVAL_SECONDS = 6;

// These are kept when the user leaves the page, so that the charts keep their history. A reading
// has no samples if the server did not answer, and no rates if there is none just before it.
let readings = [];

function takeReading(samples) {
  const time = performance.now() / 1000;
  const last = readings.at(-1);
  if (samples && last?.samples && time - last.time < 1) return;
  const known = readings.findLast((each) => each.samples);
  if (samples && known && hasRestarted(known.samples, samples))
    readings.forEach((each) => delete each.samples);
  const follows = samples && last?.samples && time - last.time < LONGEST_INTERVAL_SECONDS;
  const rates = follows ? ratesBetween(last.samples, samples, time - last.time) : {};
  readings = [...readings, { time, samples, ...rates }];
  readings = readings.filter((each) => time - each.time <= WINDOW_SECONDS);
}

function summaryOf(samples) {
  if (!samples) return { Store: "No answer" };
  return {
    Store: total(samples, "store_up") ? "Ready" : "Down",
    Subscribers: number(total(samples, "subscribers")),
    "Failed so far": number(total(samples, "failures_total")),
    Kernel: samples.kernel_info[0].kernel,
    Version: samples.build_info[0].version,
  };
}

const unknownNow = () => h("p.muted", "This is not known just now.");

function alarm(failures) {
  const counts = failures.map(([where, count]) => `${number(count)} ${where}`);
  return (
    failures.length > 0 &&
    problem(h("strong", "Logins are failing. "), `In the last two minutes: ${counts.join(", ")}.`)
  );
}

function summary(values) {
  const shown = (name, value) =>
    name === "Store" ? badge(value, value === "Ready" ? "good" : "bad") : value;
  return Object.entries(values).map(([name, value]) =>
    h("div", h("dt", name), h("dd", shown(name, value))),
  );
}

function peerTable(peers) {
  if (!peers) return unknownNow();
  if (peers.length === 0) {
    return empty(
      "No peer is connected",
      "A core's nodes show here, once the server has --diameter, --gsup or --sbi.",
    );
  }
  return table(
    { Peer: (p) => mono(p.client), Address: (p) => mono(p.address), Since: (p) => time(p.since) },
    peers,
  );
}

function unknownTable({ unknown: attempts, complete_since: since }) {
  if (attempts.length === 0 && since) return null;
  if (attempts.length === 0) {
    return empty("No unknown SIM has tried", "When one does, you can add it from here.");
  }
  return table(
    {
      IMSI: (a) => link(`#/subscribers/${a.imsi}`, mono(a.imsi)),
      Tries: (a) => number(a.count),
      Last: (a) => time(a.time),
      "": (a) => button("Add", () => addSubscriber(a.imsi)),
    },
    attempts,
  );
}

export function overviewPage(main, signal) {
  const [fault, failing, peers, unknown] = [h("div"), h("div"), h("div"), h("div")];
  const strip = h("dl.card.strip");
  const live = charts.map((chart) => liveChart(chart, signal));
  const cards = [
    ...live.map((chart) => chart.element),
    card("Connected peers", peers),
    card("Unknown IMSIs", unknown),
  ];
  fill(main, heading("Overview"), fault, failing, strip, h("div.grid", cards));

  const attempts = extent(10, () => refresh().catch(showFault));
  const showFault = (error) => fill(fault, error && problem(error.message));
  const views = [
    view(strip, summary),
    view(failing, alarm),
    view(peers, peerTable),
    view(unknown, (tried) =>
      tried ? [unknownTable(tried), attempts.footer(tried)] : unknownNow(),
    ),
  ];

  // Whatever could not be fetched is shown as unknown, and never as it was before.
  async function refresh() {
    const paths = ["metrics", "v1/peers", `v1/unknown-imsis?limit=${attempts.limit}`];
    const results = await Promise.allSettled(paths.map((path) => getLive(path, signal)));
    signal.throwIfAborted();
    const [text, connected, tried] = results.map((result) => result.value ?? null);
    const samples = text && parseMetrics(text);
    takeReading(samples);
    live.forEach((chart) => chart.show(readings));
    const first = readings.find((each) => each.samples);
    const failures = samples && first ? failuresBetween(first.samples, samples) : [];
    [summaryOf(samples), failures, connected?.peers ?? null, tried].forEach((data, i) =>
      views[i](data),
    );
    const failed = results.find((result) => result.reason);
    if (failed) throw failed.reason;
  }
  poll(signal, refresh, showFault);
}
