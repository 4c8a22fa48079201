import { api, get } from "./api.js";
import {
  badge,
  button,
  card,
  empty,
  fill,
  h,
  heading,
  mono,
  none,
  number,
  table,
  toast,
} from "./dom.js";
import { checkbox, dialog, faultIn, field, formDialog, input, integer, select } from "./forms.js";

function showToken({ name, token }) {
  const text = input("token", token, { readOnly: true, onfocus: () => text.select() });
  const copy = async () => {
    text.select();
    // Browsers give the clipboard only to pages on HTTPS or loopback.
    const isCopied = await navigator.clipboard?.writeText(token).then(
      () => true,
      () => false,
    );
    toast(isCopied ? "Copied" : "It is selected: copy it with your keyboard");
  };
  dialog(`The token of ${name}`, (close) => [
    field("Token", text, "Keep it now. It cannot be shown again."),
    h("div.actions", button("Copy", copy), button("Done", close, "primary")),
  ]);
}

// A space is taken for the one between an MCC and an MNC. Any other might stand for a comma.
function prefixesIn(control) {
  const parts = control.value
    .split(",")
    .map((part) => part.trim())
    .filter(Boolean);
  const unclear = parts.find((part) => /\s/.test(part) && !/^\d{3} \d{2,3}$/.test(part));
  if (unclear)
    throw faultIn(control, `Is “${unclear}” one prefix? Leave the spaces out, or put commas.`);
  return parts.length > 0 ? parts.map((part) => part.replace(" ", "")) : null;
}

function addClient(refresh) {
  const prefixes = input("imsi_prefixes");
  const content = h(
    "div.fields",
    field("Name", input("name", "", { required: true, placeholder: "kamailio-1" })),
    field(
      "Role",
      select("role", "vectors", ["vectors", "digest", "metrics", "viewer", "admin"]),
      "digest never sees XRES; admin may do everything",
    ),
    field("IMSI prefixes", prefixes, "With commas between. All unless set"),
    field("Vector types", input("types"), "Such as eps, umts. All unless set"),
    field("Vectors a second", integer("rate", null, 0), "The server's --client-rate unless set"),
    field("IND", integer("ind", null, 0), "The least used unless set"),
  );
  formDialog("Add a client", content, "Add", async (values) => {
    const types = values.types?.split(/[\s,]+/).filter(Boolean);
    const client = await api("POST", "v1/clients", {
      body: { ...values, imsi_prefixes: prefixesIn(prefixes), types },
    });
    // The timeout shows the token only after this dialog has closed.
    setTimeout(showToken, 0, client);
    refresh();
  });
}

const verbFor = ({ role }) => (role === "barred" ? "Remove" : "Revoke");

function revoke(client, refresh) {
  const { name, role } = client;
  const isPeer = /^(diameter|gsup|eap|sbi):/.test(name);
  const hasLimits = Boolean(client.imsi_prefixes || client.types) || client.rate !== null;
  const warning = isPeer
    ? [
        h(
          "p",
          "A peer needs no token. Unless it is barred, it comes back at once as a new client, with no limits of its own.",
        ),
        role !== "barred" && checkbox("Bar it", "bar", hasLimits),
      ]
    : h("p", "Its token stops working at once.");
  const submit = async ({ bar }) => {
    const path = `v1/clients/${encodeURIComponent(name)}`;
    await (bar ? api("POST", `${path}/bar`) : api("DELETE", path));
    toast(`${bar ? "Barred" : "Removed"} ${name}`);
    await refresh();
  };
  formDialog(`${verbFor(client)} ${name}?`, warning, verbFor(client), submit, "danger");
}

function limitsOf({ imsi_prefixes: prefixes, types, rate }) {
  const limits = [
    prefixes?.map((each) => `${each}…`),
    types,
    rate === null ? null : `${rate ? number(rate) : "any number"} a second`,
  ];
  return limits.flat().filter(Boolean).join(", ") || none();
}

export async function clientsPage(main, signal) {
  const list = h("div");
  const columns = {
    Name: (c) => mono(c.name),
    Role: (c) => badge(c.role, { admin: "warn", barred: "bad" }[c.role]),
    IND: (c) => c.ind ?? "–",
    Limits: limitsOf,
    "": (c) => button(verbFor(c), () => revoke(c, refresh)),
  };
  async function refresh() {
    const { clients } = await get("v1/clients", signal);
    fill(
      list,
      clients.length
        ? table(columns, clients)
        : empty(
            "No clients yet",
            "Give each server that asks for vectors its own token. Diameter, GSUP, EAP and 5G peers add themselves.",
          ),
    );
  }
  await refresh();
  fill(
    main,
    heading(
      "Clients",
      button("Add client", () => addClient(refresh), "primary"),
    ),
    card(null, list),
  );
}
