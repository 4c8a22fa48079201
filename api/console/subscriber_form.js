// Adds or edits a subscriber. Keys are sent to the server, which never returns them to this form.
import { api } from "./api.js";
import { h, toast } from "./dom.js";
import { TEXT_FIELDS } from "./fields.js";
import {
  DIGITS,
  HEX,
  checkbox,
  field,
  formDialog,
  input,
  integer,
  secret,
  select,
  valuesIn,
} from "./forms.js";
import { profileNames } from "./profiles.js";
import { changesIn, save, showWarnings } from "./saving.js";

const usual = {
  algorithm: "milenage",
  amf: "8000",
  ind_bits: 5,
  delta: 2 ** 28,
  res_bytes: 8,
  keccak_iterations: 1,
  auth_5g: "5g-aka",
  profile: "default",
  network_access_mode: "packet_and_circuit",
  impu: [],
  other_msisdns: [],
  access_restrictions: [],
};
const LISTS = ["impu", "other_msisdns", "access_restrictions"];

// The dialog opens at once, and the other names follow.
function profileChoice(current) {
  const control = select("profile", current, [current]);
  const add = (name) => name !== current && control.append(h("option", { value: name }, name));
  profileNames().then(
    (names) => names.forEach(add),
    (fault) => toast(fault.message, "bad"),
  );
  return control;
}

function textFields(s, place) {
  return TEXT_FIELDS.filter((each) => each.place === place).map((each) =>
    field(each.label, input(each.name, s[each.name], each.input), each.hint),
  );
}

function fieldsFor(s, isNew) {
  const hint = isNew ? "32 hex digits; 64 for TUAK" : "Leave it empty to keep the key";
  return h(
    "div",
    h(
      "div.fields",
      isNew && field("IMSI", input("imsi", s.imsi, { ...DIGITS, required: true })),
      textFields(s, "top"),
      field(
        "Algorithm",
        select("algorithm", s.algorithm, ["milenage", "tuak", "xor", "xor-2g", "none"]),
        "None is for a softphone, which has no card",
      ),
      field("Profile", profileChoice(s.profile)),
    ),
    field("K", secret("k", HEX), `${hint}. Keys are never shown again.`),
    h(
      "div.fields",
      field("OPc", secret("opc", HEX)),
      field("or OP", secret("op", HEX), "Only OPc is kept"),
    ),
    field(
      "Password",
      secret("password"),
      s.has_password ? "Leave it empty to keep the password" : "Only for a softphone",
    ),
    s.has_password && checkbox("Remove the password", "drops_password", false),
    h(
      "details",
      h("summary", "Card and IMS settings"),
      h(
        "div.fields",
        field("AMF", input("amf", s.amf, HEX)),
        field(
          "Last SQN",
          integer("sqn", null, 0),
          isNew ? "0 unless set" : "Leave it empty to keep the counter",
        ),
        field("IND bits", integer("ind_bits", s.ind_bits, 0, 28)),
        field("Delta", integer("delta", s.delta, 1)),
        field("RES bytes", integer("res_bytes", s.res_bytes, 4, 32)),
        field("Keccak iterations", integer("keccak_iterations", s.keccak_iterations, 1, 255)),
        field("On 5G", select("auth_5g", s.auth_5g, ["5g-aka", "eap-aka-prime"])),
        textFields(s, "settings"),
        field(
          "Other numbers",
          input("other_msisdns", s.other_msisdns.join(" ")),
          "With spaces between",
        ),
        field(
          "Network access",
          select("network_access_mode", s.network_access_mode, [
            "packet_and_circuit",
            "only_packet",
            "only_circuit",
          ]),
        ),
        field(
          "Barred from",
          input("access_restrictions", s.access_restrictions.join(" ")),
          "Such as geran utran eutran nr",
        ),
      ),
      field(
        "IMPUs",
        input("impu", s.impu.join(" ")),
        "With spaces between. From the IMSI and MSISDN unless set",
      ),
      checkbox("Allow an SQN below one that this card has had. SQNs then repeat", "force", false),
    ),
  );
}

function valuesOf(content) {
  const { force, drops_password, ...values } = valuesIn(content);
  LISTS.forEach((name) => (values[name] = values[name]?.split(/\s+/) ?? []));
  if (drops_password) values.password ??= "";
  return { values, query: force ? "?force=true" : "" };
}

export function addSubscriber(imsi, onAdded) {
  const content = fieldsFor({ ...usual, imsi }, true);
  const blank = { ...valuesOf(content).values, imsi: null };
  formDialog("Add a subscriber", content, "Add", async () => {
    const { values, query } = valuesOf(content);
    const body = { subscribers: [changesIn(values, blank)] };
    const answer = await api("POST", `v1/subscribers${query}`, { body });
    toast(`Added ${values.imsi}`);
    showWarnings(answer);
    location.hash = `#/subscribers/${values.imsi}`;
    onAdded?.();
  });
}

function explainLowSqn(fault) {
  if (fault.code === "conflict" && fault.field === "sqn") {
    fault.message = `${fault.message.split(";")[0]}. Leave it empty, or tick “Allow an SQN below”.`;
  }
  throw fault;
}

export function editSubscriber(subscriber, onSaved) {
  const content = fieldsFor(subscriber, false);
  const initial = valuesOf(content).values;
  formDialog(`Edit ${subscriber.imsi}`, content, "Save", async () => {
    const { values, query } = valuesOf(content);
    if (values.algorithm === "none" && values.k) values.algorithm = "milenage";
    const saved = await save(subscriber, changesIn(values, initial), query).catch(explainLowSqn);
    if (values.sqn !== null && saved.sqn !== values.sqn)
      toast(`Saved, but the counter stays at ${saved.sqn}, which this card has reached.`, "warn");
    else toast("Saved");
    onSaved();
  });
}
