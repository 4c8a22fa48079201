// A file is first read in a dry run, and imported only once its report has been seen.
import { api, get } from "./api.js";
import {
  button,
  card,
  empty,
  facts,
  fill,
  h,
  heading,
  link,
  muted,
  none,
  plural,
  problem,
  table,
} from "./dom.js";
import { checkbox, field, input, secret, select, valuesIn } from "./forms.js";

let dropped;

/** A file that is dropped anywhere on the page goes to `take`, or else to the import page. */
export function acceptDrops(signal, take) {
  addEventListener("dragover", (event) => event.preventDefault(), { signal });
  addEventListener(
    "drop",
    (event) => {
      const [file] = event.dataTransfer.files;
      if (!file) return;
      event.preventDefault();
      if (take) return take(file);
      dropped = file;
      location.hash = "#/import";
    },
    { signal },
  );
}

function optionFields() {
  return h(
    "div",
    h(
      "div.fields",
      checkbox("Update those that exist (--update)", "update", false),
      checkbox("Put back lost zeros (--pad-imsi)", "pad_imsi", false),
    ),
    h(
      "details",
      h("summary", "More options"),
      h(
        "div.fields",
        field("OP (--op)", secret("op"), "For rows with neither OP nor OPc"),
        field("Transport key", secret("transport_key"), "If the keys are encrypted"),
        field("AMF", input("amf"), "For rows with none"),
        field("SQN format", select("sqn_format", "", ["", "decimal", "hex"])),
        field("Sheet", input("sheet")),
        field("Encoding", input("encoding")),
      ),
    ),
  );
}

function reportOf(report) {
  const counts = ["created", "updated", "unchanged", "repeated", "skipped"].filter(
    (name) => report[name],
  );
  const used = Object.entries(report.columns.used).map(([ours, theirs]) =>
    ours === theirs ? ours : `${theirs} as ${ours}`,
  );
  return [
    facts({
      Format: report.format,
      Rows:
        counts
          .map(
            (name) => `${report[name].toLocaleString("en")} ${name === "created" ? "new" : name}`,
          )
          .join(", ") || "none",
      "Columns used": used.join(", "),
      Ignored: report.columns.ignored.join(", ") || null,
      SQN: report.sqn,
    }),
    report.notes.map((note) => h("p.note", note)),
  ];
}

function refusalOf({ message, faults }) {
  if (!faults?.length) return problem(message);
  const columns = {
    Line: (f) => f.line ?? `id ${f.item}`,
    Column: (f) => f.column ?? none(),
    Fault: (f) => f.detail,
  };
  return [
    problem(
      `Nothing was imported. The file has ${faults.length < 100 ? "" : "at least "}${plural(faults.length, "fault")}.`,
    ),
    table(columns, faults),
  ];
}

export function importPage(main, signal) {
  const options = optionFields();
  const outcome = h("div", { "aria-live": "polite" });
  let file;
  let latestRequest = 0;

  async function send(isDryRun) {
    const request = ++latestRequest;
    const given = Object.entries({ ...valuesIn(options), dry_run: isDryRun }).filter(
      ([, value]) => value,
    );
    const bar = h("progress", { max: 100, "aria-label": "Progress" });
    const show = (...content) =>
      request === latestRequest && fill(outcome, card(file.name, content));
    const watch = setInterval(async () => {
      const { phase, percent } = await get("v1/import").catch(() => ({ phase: "idle" }));
      if (phase !== "idle")
        bar.value = isDryRun ? percent : percent / 2 + (phase === "storing" ? 50 : 0);
    }, 300);
    show(h("p.muted", isDryRun ? "Reading it. Nothing changes yet." : "Importing it."), bar);
    try {
      const report = await api("POST", `v1/import?${new URLSearchParams(given)}`, { body: file });
      const subscribers = plural(report.created + report.updated, "subscriber");
      if (!isDryRun)
        return show(
          empty(`Imported ${subscribers}`, "", link("#/subscribers", "See the subscribers")),
        );
      const go = button(`Import ${subscribers}`, () => send(false), "primary");
      go.disabled = report.created + report.updated === 0;
      show(reportOf(report), h("div.actions", muted("This was a dry run."), go));
    } catch (fault) {
      show(refusalOf(fault));
    } finally {
      clearInterval(watch);
    }
  }

  const choose = (chosen) => {
    file = chosen ?? file;
    if (file) send(true);
  };
  const picker = h("input", {
    type: "file",
    onchange: () => {
      choose(picker.files[0]);
      picker.value = "";
    },
  });
  const zone = h(
    "label.drop",
    picker,
    h("strong", "Drop a file here, or choose one"),
    muted(
      "CSV, .xlsx, a vendor's .out, hlr.db, or a file of srsRAN, hostapd, Open5GS, PyHSS or free5GC",
    ),
  );
  options.onchange = () => choose();
  acceptDrops(signal, choose);
  fill(main, heading("Import"), card(null, [zone, options]), outcome);
  choose(dropped);
  dropped = undefined;
}
