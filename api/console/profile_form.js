// Edits a service profile: rates, APNs and application servers.
import { api } from "./api.js";
import { button, h, number, toast } from "./dom.js";
import {
  HEX,
  checkbox,
  faultIn,
  field,
  formDialog,
  input,
  integer,
  select,
  valuesIn,
} from "./forms.js";
import { changesIn, save } from "./saving.js";

const MOST_MBITS = (2 ** 32 - 1) / 1000;
const gigabit = { uplink: 1e9, downlink: 1e9 };
const newApn = {
  type: "ipv4v6",
  qci: 9,
  priority: 8,
  may_preempt: false,
  preemptable: true,
  ambr: gigabit,
  sst: 1,
  framed_routes: [],
};
const newServer = { default_handling: "continue", when: [] };

function rateFields({ uplink, downlink }) {
  const rate = (name, bits) =>
    input(name, bits / 1e6, { type: "number", step: "any", min: 0, required: true });
  return [
    field("Up, Mbit/s", rate("uplink", uplink)),
    field("Down, Mbit/s", rate("downlink", downlink)),
  ];
}

const ambrOf = ({ uplink, downlink }) => ({
  uplink: Math.round(uplink * 1e6),
  downlink: Math.round(downlink * 1e6),
});

function apnFields(apn, isShared) {
  return [
    field("APN", input("name", apn.name, { required: true })),
    field("Type", select("type", apn.type, ["ipv4v6", "ipv4", "ipv6"])),
    field("QCI", integer("qci", apn.qci, 1, 254)),
    field("Priority", integer("priority", apn.priority, 1, 15)),
    rateFields(apn.ambr),
    !isShared && [
      field("Static IPv4", input("ipv4", apn.ipv4)),
      field("Static IPv6", input("ipv6", apn.ipv6)),
    ],
    field("Slice: SST", integer("sst", apn.sst, 0, 255)),
    field("Slice: SD", input("sd", apn.sd, HEX)),
    h(
      "div.wide",
      field(
        "Framed routes",
        input("framed_routes", apn.framed_routes.join(" "), { placeholder: "10.1.0.0/24" }),
      ),
    ),
    // The form does not edit an APN's PCC rules, and must not lose them.
    h("input", { type: "hidden", name: "pcc_rules", value: JSON.stringify(apn.pcc_rules ?? []) }),
    checkbox("May pre-empt", "may_preempt", apn.may_preempt),
    checkbox("Pre-emptable", "preemptable", apn.preemptable),
  ];
}

const apnOf = ({ uplink, downlink, framed_routes, pcc_rules, ...rest }) => ({
  ...rest,
  ambr: ambrOf({ uplink, downlink }),
  framed_routes: framed_routes?.split(/[\s,]+/).filter(Boolean) ?? [],
  pcc_rules: JSON.parse(pcc_rules),
});

function serverFields(ifc) {
  const when = ifc.when.length ? JSON.stringify(ifc.when) : "";
  return [
    h(
      "div.wide",
      field(
        "Server",
        input("server", ifc.server, { required: true, placeholder: "sip:as.example" }),
      ),
    ),
    field("Priority", integer("priority", ifc.priority, 0)),
    field(
      "If it fails",
      select("default_handling", ifc.default_handling, ["continue", "terminate"]),
    ),
    h(
      "div.wider",
      field(
        "When",
        input("when", when, { placeholder: '[[{"method": "MESSAGE"}]]' }),
        "Lists of conditions, of which one must hold in full. Empty is always.",
      ),
    ),
  ];
}

function serverOf({ when, ...rest }) {
  try {
    return { ...rest, when: JSON.parse(when ?? "[]") };
  } catch {
    throw new Error(`The conditions of ${rest.server} are not valid JSON.`);
  }
}

function editableList(items, fieldsOf, label, blank) {
  const rows = h("div");
  const add = (item) => {
    const row = h(
      "div.fields.row",
      fieldsOf(item),
      button(
        "Remove",
        () => {
          row.remove();
          more.focus();
        },
        "quiet",
      ),
    );
    return rows.appendChild(row);
  };
  const more = button(label, () => add(blank).querySelector("input").focus());
  items.forEach(add);
  return { rows, content: [rows, more], values: () => [...rows.children].map(valuesIn) };
}

// The server names a field by its path, such as apns[1].qci, and counts rates in bits a second.
// This returns the error in the words of the form. `places` has an element for each start of a path.
function inOwnWords(fault, places) {
  const [, list, index, rest] = fault.field?.match(/^(\w+)(?:\[(\d+)\])?\.?(.*)$/) ?? [];
  const place = index === undefined ? places[list] : places[list]?.children[index];
  if (!place) return fault;
  const isRate = /ambr|link/.test(fault.field);
  const controls = [...place.querySelectorAll("[name]:not([type=hidden])")];
  const isWrong = ({ name, value }) =>
    isRate ? /link/.test(name) && !(value >= 1e-6 && value <= MOST_MBITS) : rest.startsWith(name);
  const control = controls.find(isWrong) ?? controls[0];
  const row = { apns: "APN", ifc: "Server" }[list];
  const label = controls.some(isWrong) ? control.labels[0].firstChild.textContent : "";
  const where = [row && (index === undefined ? `${row}s` : `${row} ${Number(index) + 1}`), label];
  const complaint = isRate
    ? `must be above 0, and at most ${number(Math.floor(MOST_MBITS))} Mbit/s`
    : fault.message.replace(fault.field, "").trim();
  return faultIn(control, `${where.filter(Boolean).join(": ")} ${complaint}`);
}

/** `store` gets all the settings, those that were changed, and the values of the controls in `top`. */
function settingsDialog({ title, settings, top, isShared, store }) {
  const ambr = h("div.fields", rateFields(settings.ambr));
  const apns = editableList(settings.apns, (apn) => apnFields(apn, isShared), "Add an APN", newApn);
  const servers = editableList(settings.ifc, serverFields, "Add a server", newServer);
  const content = [
    top,
    h("h3", "Rate in all"),
    ambr,
    h("h3", "APNs, the default first"),
    apns.content,
    h("h3", "Application servers"),
    servers.content,
  ];
  const values = () => ({
    ambr: ambrOf(valuesIn(ambr)),
    apns: apns.values().map(apnOf),
    ifc: servers.values().map(serverOf),
  });
  const initial = values();
  formDialog(title, content, "Save", async () => {
    await store(values(), changesIn(values(), initial), valuesIn(top)).catch((fault) => {
      throw inOwnWords(fault, { ambr, apns: apns.rows, ifc: servers.rows });
    });
  });
}

export const SETTINGS = { ambr: "rate", apns: "APNs", ifc: "servers" };

export function editProfile(subscriber, onSaved) {
  const { profile, overrides } = subscriber;
  const top = h(
    "div",
    h(
      "p.muted",
      `What you change here becomes its own, and no longer follows the profile ${profile}.`,
    ),
    overrides.map((name) => checkbox(`Drop its own ${SETTINGS[name]}`, name, false)),
  );
  const store = async (_all, changes, dropped) => {
    overrides.filter((name) => dropped[name]).forEach((name) => (changes[name] = null));
    await save(subscriber, changes);
    toast("Saved");
    onSaved();
  };
  settingsDialog({ title: "Service profile", settings: subscriber, top, store });
}

export function editNamedProfile(profile, onSaved) {
  const top = h(
    "p.muted",
    "Every subscriber with this profile changes at once, and some phones attach again.",
  );
  const store = async (_all, body) => {
    await api("PATCH", `v1/profiles/${profile.name}`, { body });
    toast("Saved");
    onSaved();
  };
  settingsDialog({
    title: `Profile ${profile.name}`,
    settings: profile,
    top,
    isShared: true,
    store,
  });
}

/** A new profile starts as a copy of the default one. */
export function addNamedProfile(profiles, onSaved) {
  const top = h("div.fields", field("Name", input("profile", "", { required: true })));
  const store = async (body, _changes, { profile: name }) => {
    if (profiles.some((each) => each.name === name)) throw new Error(`${name} exists already.`);
    await api("PUT", `v1/profiles/${encodeURIComponent(name)}`, { body });
    toast(`Added ${name}`);
    onSaved();
  };
  const settings = profiles.find(({ name }) => name === "default");
  settingsDialog({ title: "Add a profile", settings, top, isShared: true, store });
}
