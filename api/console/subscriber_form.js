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
import { changesIn, save, showWarnings } from "./saving.js";

const usual = {
  algorithm: "milenage",
  amf: "8000",
  ind_bits: 5,
  delta: 2 ** 28,
  res_bytes: 8,
  keccak_iterations: 1,
  auth_5g: "5g-aka",
  impu: [],
};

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
      field("Algorithm", select("algorithm", s.algorithm, ["milenage", "tuak", "xor", "xor-2g"])),
    ),
    field("K", secret("k", { ...HEX, required: isNew }), `${hint}. Keys are never shown again.`),
    h(
      "div.fields",
      field("OPc", secret("opc", HEX)),
      field("or OP", secret("op", HEX), "Only OPc is kept"),
    ),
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
  const { force, impu, ...rest } = valuesIn(content);
  return { values: { ...rest, impu: impu?.split(/\s+/) ?? [] }, query: force ? "?force=true" : "" };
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
    const saved = await save(subscriber, changesIn(values, initial), query).catch(explainLowSqn);
    if (values.sqn !== null && saved.sqn !== values.sqn)
      toast(`Saved, but the counter stays at ${saved.sqn}, which this card has reached.`, "warn");
    else toast("Saved");
    onSaved();
  });
}
