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
import { dialog, field, formDialog, input, integer, select } from "./forms.js";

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

function addClient(refresh) {
  const content = h(
    "div.fields",
    field("Name", input("name", "", { required: true, placeholder: "kamailio-1" })),
    field(
      "Role",
      select("role", "vectors", ["vectors", "digest", "metrics", "admin"]),
      "digest never sees XRES; admin may do everything",
    ),
    field("IMSI prefixes", input("imsi_prefixes"), "With commas between. All unless set"),
    field("Vector types", input("types"), "Such as eps, umts. All unless set"),
    field("Vectors a second", integer("rate", null, 0), "The server's --client-rate unless set"),
    field("IND", integer("ind", null, 0), "The least used unless set"),
  );
  formDialog("Add a client", content, "Add", async (values) => {
    const list = (name) => values[name]?.split(/[\s,]+/).filter(Boolean);
    const client = await api("POST", "v1/clients", {
      body: { ...values, imsi_prefixes: list("imsi_prefixes"), types: list("types") },
    });
    // The timeout shows the token only after this dialog has closed.
    setTimeout(showToken, 0, client);
    refresh();
  });
}

function revoke({ name }, refresh) {
  const warning = h(
    "p",
    "Its token stops working at once. A Diameter, GSUP or EAP peer comes back as a new client.",
  );
  formDialog(
    `Revoke ${name}?`,
    warning,
    "Revoke",
    async () => {
      await api("DELETE", `v1/clients/${encodeURIComponent(name)}`);
      toast(`Revoked ${name}`);
      await refresh();
    },
    "danger",
  );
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
    Role: (c) => badge(c.role, c.role === "admin" ? "warn" : "neutral"),
    IND: (c) => c.ind,
    Limits: limitsOf,
    "": (c) => button("Revoke", () => revoke(c, refresh)),
  };
  async function refresh() {
    const { clients } = await get("v1/clients", signal);
    fill(
      list,
      clients.length
        ? table(columns, clients)
        : empty(
            "No clients yet",
            "Give each server that asks for vectors its own token. Diameter, GSUP and EAP peers add themselves.",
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
