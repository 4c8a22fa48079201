import { get, poll } from "./api.js";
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
import { parseMetrics, ratesBetween, total } from "./metrics.js";
import { addSubscriber } from "./subscriber_form.js";

const charts = [
  { title: "Vectors", series: [["vectors", "a second", "accent"]] },
  {
    title: "Refusals",
    series: [
      ["refused", "a second", "bad"],
      ["limited", "rate-limited", "warn"],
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

// These are kept when the user leaves the page, so that the charts keep their history.
let readings = [];
let last;

function takeReading(samples) {
  const time = performance.now() / 1000;
  if (last && time - last.time < 1) return;
  if (last) readings.push({ time, ...ratesBetween(last.samples, samples, time - last.time) });
  readings = readings.filter((each) => time - each.time <= WINDOW_SECONDS);
  last = { time, samples };
}

function summaryOf(samples) {
  return {
    Store: total(samples, "store_up") ? "Ready" : "Down",
    Subscribers: number(total(samples, "subscribers")),
    Kernel: samples.kernel_info[0].kernel,
    Version: samples.build_info[0].version,
  };
}

function summary(values) {
  const shown = (name, value) =>
    name === "Store" ? badge(value, value === "Ready" ? "good" : "bad") : value;
  return Object.entries(values).map(([name, value]) =>
    h("div", h("dt", name), h("dd", shown(name, value))),
  );
}

function peerTable(peers) {
  if (peers.length === 0) {
    return empty(
      "No peer is connected",
      "An MME, an S-CSCF, an MSC or an SGSN shows here, once the server has --diameter or --gsup.",
    );
  }
  return table(
    { Peer: (p) => mono(p.client), Address: (p) => mono(p.address), Since: (p) => time(p.since) },
    peers,
  );
}

function unknownTable(attempts) {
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
  const [fault, strip, peers, unknown] = [h("div"), h("dl.card.strip"), h("div"), h("div")];
  const live = charts.map((chart) => liveChart(chart, signal));
  const cards = [
    ...live.map((chart) => chart.element),
    card("Connected peers", peers),
    card("Unknown IMSIs", unknown),
  ];
  fill(main, heading("Overview"), fault, strip, h("div.grid", cards));

  const views = [view(strip, summary), view(peers, peerTable), view(unknown, unknownTable)];
  const refresh = async () => {
    const paths = ["metrics", "v1/peers", "v1/unknown-imsis"];
    const [text, connected, tried] = await Promise.all(paths.map((path) => get(path, signal)));
    const samples = parseMetrics(text);
    takeReading(samples);
    live.forEach((chart) => chart.show(readings));
    [summaryOf(samples), connected.peers, tried.unknown.slice(0, 10)].forEach((data, i) =>
      views[i](data),
    );
  };
  poll(signal, refresh, (error) => fill(fault, error && problem(error.message)));
}
