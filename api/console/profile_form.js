// Edits a service profile: rates, APNs and application servers.
import { api } from "./api.js";
import { button, h, toast } from "./dom.js";
import { checkbox, field, formDialog, input, integer, select, valuesIn } from "./forms.js";

const gigabit = { uplink: 1e9, downlink: 1e9 };
const newApn = {
  type: "ipv4v6",
  qci: 9,
  priority: 8,
  may_preempt: false,
  preemptable: true,
  ambr: gigabit,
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

function apnFields(apn) {
  return [
    field("APN", input("name", apn.name, { required: true })),
    field("Type", select("type", apn.type, ["ipv4v6", "ipv4", "ipv6"])),
    field("QCI", integer("qci", apn.qci, 1, 254)),
    field("Priority", integer("priority", apn.priority, 1, 15)),
    rateFields(apn.ambr),
    field("Static IPv4", input("ipv4", apn.ipv4)),
    field("Static IPv6", input("ipv6", apn.ipv6)),
    checkbox("May pre-empt", "may_preempt", apn.may_preempt),
    checkbox("Pre-emptable", "preemptable", apn.preemptable),
  ];
}

const apnOf = ({ uplink, downlink, ...rest }) => ({ ...rest, ambr: ambrOf({ uplink, downlink }) });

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
  return { content: [rows, more], values: () => [...rows.children].map(valuesIn) };
}

export function editProfile(subscriber, onSaved) {
  const ambr = h("div.fields", rateFields(subscriber.ambr));
  const apns = editableList(subscriber.apns, apnFields, "Add an APN", newApn);
  const servers = editableList(subscriber.ifc, serverFields, "Add a server", newServer);
  const content = [
    h("h3", "Rate in all"),
    ambr,
    h("h3", "APNs, the default first"),
    apns.content,
    h("h3", "Application servers"),
    servers.content,
  ];
  formDialog("Service profile", content, "Save", async () => {
    const body = {
      ambr: ambrOf(valuesIn(ambr)),
      apns: apns.values().map(apnOf),
      ifc: servers.values().map(serverOf),
    };
    await api("PATCH", `v1/subscribers/${subscriber.imsi}`, { body });
    toast("Saved. It takes effect at the next attach.");
    await onSaved();
  });
}
