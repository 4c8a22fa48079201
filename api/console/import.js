// A file is first read in a dry run, and imported only once its report has been seen.
import { api, get } from "./api.js";
import {
  badge,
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
  toast,
} from "./dom.js";
import { HEX, checkbox, field, input, secret, select, valuesIn } from "./forms.js";
import { forgetPlace } from "./place.js";

/** A file that is dropped anywhere on the page goes to the import page. */
export function acceptDrops(signal) {
  addEventListener("dragover", (event) => event.preventDefault(), { signal });
  const take = (event) => {
    const { files, items } = event.dataTransfer;
    if (files.length === 0) return;
    event.preventDefault();
    location.hash = "#/import";
    if (files.length > 1) refuse("Drop one file at a time. None of these was read.");
    else if (items[0].webkitGetAsEntry()?.isDirectory)
      refuse(`${files[0].name} is a folder. Drop one of its files.`);
    else choose(files[0]);
  };
  addEventListener("drop", take, { signal });
}

function optionFields() {
  return h(
    "fieldset",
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
        field("OP (--op)", secret("op", HEX), "For rows with neither OP nor OPc"),
        field("Transport key", secret("transport_key", HEX), "If the keys are encrypted"),
        field("AMF", input("amf", "", HEX), "For rows with none"),
        field("Profile", input("profile"), "For rows with none"),
        field("SQN format", select("sqn_format", "", ["", "decimal", "hex"])),
        field("Columns (--column)", input("column"), "Such as k=Secret, opc=3"),
        field("Leave out (--ignore-column)", input("ignore_column"), "Names, with commas between"),
        field("Sheet", input("sheet")),
        field("Encoding", input("encoding")),
      ),
      checkbox(
        "Take the file's SQNs even if they are lower. SQNs then repeat (--force)",
        "force",
        false,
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
      ...(report.rekeyed > 0 && {
        "Other keys": badge(plural(report.rekeyed, "subscriber"), "warn"),
      }),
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

// These outlast a visit to the page, so that an import can be left and found again.
const outcome = h("div", { "aria-live": "polite" });
const options = optionFields();
let file;
let dryRun;
const isImporting = () => options.disabled;

options.onchange = () => file && read();
addEventListener("beforeunload", (event) => isImporting() && event.preventDefault());
addEventListener("session", () => {
  forgetFile();
  fill(outcome);
});

// All options but one describe a file. A transport key that stayed would store wrong keys.
function forgetFile() {
  dryRun?.abort();
  file = undefined;
  for (const control of options.querySelectorAll("[name]:not([name=update])")) {
    if (control.type === "checkbox") control.checked = false;
    else control.value = "";
  }
}

function refuse(message) {
  if (isImporting()) return toast("Wait until this import has ended.", "warn");
  if (file) forgetFile();
  fill(outcome, problem(message));
}

function choose(chosen) {
  if (isImporting()) return refuse();
  if (file && ["name", "size", "lastModified"].some((fact) => file[fact] !== chosen[fact])) {
    const given = Object.entries(valuesIn(options)).filter(
      ([name, value]) => value && name !== "update",
    );
    if (given.length > 0) toast(`The options for the last file were cleared.`, "warn");
    forgetFile();
  }
  file = chosen;
  read();
}

// A browser refuses to read a file that has changed since it was chosen.
async function requireReadable(chosen) {
  await (chosen.size > 4096 ? chosen.slice(0, 1) : chosen).arrayBuffer().catch(() => {
    throw new Error("It has changed on the disk, or is no file that can be read. Choose it again.");
  });
}

/** Sends the file and shows the progress. It shows a refusal too, and then returns nothing. */
async function send(chosen, query, signal) {
  const isDryRun = Boolean(signal);
  const bar = h("progress", { max: 100, "aria-label": "Progress" });
  const show = (...content) => signal?.aborted || fill(outcome, card(chosen.name, content));
  const watch = setInterval(async () => {
    const { phase, percent } = await get("v1/import").catch(() => ({ phase: "idle" }));
    if (phase !== "idle")
      bar.value = isDryRun ? percent : percent / 2 + (phase === "storing" ? 50 : 0);
  }, 300);
  show(h("p.muted", isDryRun ? "Reading it. Nothing changes yet." : "Importing it."), bar);
  try {
    await requireReadable(chosen);
    const path = `v1/import?${query}${isDryRun ? "&dry_run=true" : ""}`;
    return await api("POST", path, { body: chosen, signal, seconds: null });
  } catch (fault) {
    show(refusalOf(fault));
  } finally {
    clearInterval(watch);
  }
}

const subscribersIn = (report) => plural(report.created + report.updated, "subscriber");

function queryOfOptions() {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(valuesIn(options))) {
    const isList = value && name.endsWith("column");
    const items = isList ? value.split(",").map((item) => item.trim()) : [value];
    for (const item of items.filter(Boolean)) query.append(name, item);
  }
  return query;
}

async function read() {
  dryRun?.abort();
  const { signal } = (dryRun = new AbortController());
  const chosen = file;
  const query = queryOfOptions();
  const report = await send(chosen, query, signal);
  if (!report || signal.aborted) return;
  const go = button(`Import ${subscribersIn(report)}`, () => store(chosen, query), "primary");
  go.disabled = report.created + report.updated === 0;
  const actions = h("div.actions", muted("This was a dry run."), go);
  fill(outcome, card(chosen.name, [reportOf(report), actions]));
}

async function store(chosen, query) {
  options.disabled = true;
  const report = await send(chosen, query);
  options.disabled = false;
  const title = report
    ? `Imported ${subscribersIn(report)}`
    : `The import of ${chosen.name} has met a problem; see the import page`;
  if (!outcome.isConnected) toast(title, report ? "good" : "bad");
  if (!report) return;
  forgetFile();
  forgetPlace();
  fill(outcome, card(chosen.name, empty(title, "", link("#/subscribers", "See the subscribers"))));
}

export function importPage(main, signal) {
  const picker = h("input", {
    type: "file",
    onchange: () => {
      if (picker.files.length > 0) choose(picker.files[0]);
      picker.value = "";
    },
  });
  const zone = h(
    "label.drop",
    picker,
    h("strong", "Drop a file here, or choose one"),
    muted(
      "CSV, .xlsx, JSON, YAML, an SQL dump, a vendor's .out, hlr.db, or another core's own file",
    ),
  );
  acceptDrops(signal);
  fill(main, heading("Import"), card(null, [zone, options]), outcome);
}
