// The keys with which 5G cards conceal their identities.
import { api, get } from "./api.js";
import { button, card, empty, fill, h, heading, mono, table, toast } from "./dom.js";
import { dialog, field, formDialog, integer, secret, select } from "./forms.js";

const schemeOf = ({ profile }) => (profile === "A" ? 1 : 2);

const forUeransim = (key) =>
  [
    `protectionScheme: ${schemeOf(key)}`,
    `homeNetworkPublicKeyId: ${key.id}`,
    `homeNetworkPublicKey: '${key.public_key}'`,
    "routingIndicator: '0000'",
  ].join("\n");

function forPySim(key) {
  const content = {
    prot_scheme_id_list: [{ priority: 0, identifier: schemeOf(key), key_index: 1 }],
    hnet_pubkey_list: [{ hnet_pubkey_identifier: key.id, hnet_pubkey: key.public_key }],
  };
  return `update_binary_decoded '${JSON.stringify(content)}'`;
}

function showKey(key) {
  dialog(`Home-network key ${key.id}`, (close) => [
    h("h3", "For UERANSIM, in the UE's file"),
    h("pre", forUeransim(key)),
    h("h3", "For pySim-shell, in ADF.USIM/DF.5GS/EF.SUCI_Calc_Info"),
    h("pre", forPySim(key)),
    h("div.actions", button("Done", close, "primary")),
  ]);
}

function addKey(keys, refresh) {
  let free = 1;
  while (keys.some(({ id }) => id === free)) ++free;
  const content = [
    h(
      "div.fields",
      field("Id", Object.assign(integer("id", free, 1, 255), { required: true })),
      field("Profile", select("profile", "A", ["A", "B"]), "A is X25519, and B is P-256"),
    ),
    field(
      "Private key",
      secret("private_key"),
      "In hex or PEM. Leave it empty to make a new key. It is never shown again.",
    ),
  ];
  formDialog("Add a home-network key", content, "Add", async ({ id, profile, private_key }) => {
    // A PEM file names its own curve. The field has dropped its line ends, which OpenSSL needs.
    const body = private_key?.includes("-----")
      ? { private_key: private_key.replace(/\s*(-----[A-Z ]+-----)\s*/g, "\n$1\n") }
      : { private_key, profile };
    const key = await api("PUT", `v1/home-keys/${id}`, { body });
    // The timeout shows the key only after this dialog has closed.
    setTimeout(showKey, 0, key);
    refresh();
  });
}

function removeKey({ id }, refresh) {
  const submit = async () => {
    await api("DELETE", `v1/home-keys/${id}`);
    toast(`Removed key ${id}`);
    await refresh();
  };
  const warning = h("p", "The cards that hold its public key can no longer register on 5G.");
  formDialog(`Remove key ${id}?`, warning, "Remove", submit, "danger");
}

export async function homeKeysPage(main, signal) {
  const list = h("div");
  let keys = [];
  const columns = {
    Id: (key) => key.id,
    Profile: (key) => key.profile,
    "Public key": (key) => mono(key.public_key),
    "": (key) =>
      h(
        "div.actions",
        button("For a card", () => showKey(key)),
        button("Remove", () => removeKey(key, refresh)),
      ),
  };
  async function refresh() {
    keys = (await get("v1/home-keys", signal)).home_keys;
    const hint = "A 5G card needs one to conceal its IMSI. The null scheme works without.";
    fill(list, keys.length ? table(columns, keys) : empty("No home-network keys yet", hint));
  }
  await refresh();
  const add = button("Add key", () => addKey(keys, refresh), "primary");
  fill(main, heading("Home-network keys", add), card(null, list));
}
