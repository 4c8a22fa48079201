import { fill, h } from "./dom.js";

export const WINDOW_SECONDS = 120;

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
const rate = (value) => compact.format(Math.round(value * 10) / 10);

export function duration(seconds) {
  if (seconds >= 1) return `${rate(seconds)} s`;
  return seconds >= 1e-3 ? `${rate(seconds * 1e3)} ms` : `${rate(seconds * 1e6)} µs`;
}

const colour = (name) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

function optionsFor(format, least) {
  const ticks = { color: () => colour("muted"), font: { size: 11 } };
  const ago = (x) => (x === 0 ? "now" : `${-x} s ago`);
  return {
    animation: false,
    maintainAspectRatio: false,
    interaction: { mode: "index", intersect: false },
    elements: {
      point: { radius: 0 },
      line: { borderWidth: 2, cubicInterpolationMode: "monotone" },
    },
    plugins: {
      legend: { display: false },
      tooltip: {
        callbacks: {
          title: ([item]) => ago(Math.round(item.parsed.x)),
          label: (item) => ` ${item.dataset.label}: ${format(item.parsed.y)}`,
        },
      },
    },
    scales: {
      x: {
        type: "linear",
        min: -WINDOW_SECONDS,
        max: 0,
        grid: { display: false, drawBorder: false },
        ticks: { ...ticks, stepSize: 60, callback: ago },
      },
      y: {
        min: 0,
        suggestedMax: least,
        grid: { color: () => colour("line"), drawBorder: false },
        ticks: { ...ticks, maxTicksLimit: 4, callback: format },
      },
    },
  };
}

/** Creates a live line chart. Each item of `series` is [key in a reading, label, colour name]. */
export function liveChart({ title, series, format = rate, least = 1 }, signal) {
  const canvas = h("canvas", { role: "img", "aria-label": `${title}, over the last two minutes` });
  const figures = h("div.figures");
  const element = h("section.card.chart", h("h2", title), figures, h("div.plot", canvas));
  const datasets = series.map(([, label, tone], i) => ({
    label,
    fill: i === 0,
    borderColor: () => colour(tone),
    backgroundColor: () => `${colour(tone)}1f`,
  }));
  const chart = new Chart(canvas, {
    type: "line",
    data: { datasets },
    options: optionsFor(format, least),
  });
  addEventListener("theme", () => chart.update(), { signal });
  signal.addEventListener("abort", () => chart.destroy());

  // A reading with only a time makes a gap in the lines.
  function show(readings) {
    const last = readings.at(-1);
    series.forEach(([key], i) => {
      datasets[i].data = readings.map((each) => ({
        x: each.time - last.time,
        y: each[key] ?? null,
      }));
    });
    chart.update();
    fill(
      figures,
      series.map(([key, label, tone]) =>
        h(
          `div.${last?.[key] ? tone : "neutral"}`,
          h("b", typeof last?.[key] === "number" ? format(last[key]) : "–"),
          h("span", label),
        ),
      ),
    );
  }
  return { element, show };
}
