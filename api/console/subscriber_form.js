// Adds or edits a subscriber. Keys are sent to the server, which never returns them to this form.
import { api } from "./api.js";
import { h, toast } from "./dom.js";
import { TEXT_FIELDS } from "./fields.js";
import { field, formDialog, input, integer, secret, select } from "./forms.js";

const usual = {
  algorithm: "milenage",
  amf: "8000",
  ind_bits: 5,
  delta: 2 ** 28,
  res_bytes: 8,
  keccak_iterations: 1,
  impu: [],
};

function textFields(s, place) {
  return TEXT_FIELDS.filter((each) => each.place === place).map((each) =>
    field(each.label, input(each.name, s[each.name], each.input), each.hint),
  );
}

function fieldsFor(s, isNew) {
  const hint = isNew ? "32 hex digits; 64 for TUAK" : "Leave it empty to keep the key";
  return [
    h(
      "div.fields",
      isNew &&
        field(
          "IMSI",
          input("imsi", s.imsi, {
            required: true,
            pattern: "[0-9]{6,15}",
            title: "6 to 15 digits",
            inputMode: "numeric",
          }),
        ),
      textFields(s, "top"),
      field("Algorithm", select("algorithm", s.algorithm, ["milenage", "tuak", "xor", "xor-2g"])),
    ),
    field("K", secret("k", { required: isNew }), `${hint}. Keys are never shown again.`),
    h("div.fields", field("OPc", secret("opc")), field("or OP", secret("op"), "Only OPc is kept")),
    h(
      "details",
      h("summary", "Card and IMS settings"),
      h(
        "div.fields",
        field("AMF", input("amf", s.amf)),
        field(
          "Last SQN",
          integer("sqn", null, 0),
          isNew ? "0 unless set" : "Leave it empty to keep the counter",
        ),
        field("IND bits", integer("ind_bits", s.ind_bits, 0, 28)),
        field("Delta", integer("delta", s.delta, 1)),
        field("RES bytes", integer("res_bytes", s.res_bytes, 4, 32)),
        field("Keccak iterations", integer("keccak_iterations", s.keccak_iterations, 1, 255)),
        textFields(s, "settings"),
      ),
      field(
        "IMPUs",
        input("impu", s.impu.join(" ")),
        "With spaces between. From the IMSI and MSISDN unless set",
      ),
    ),
  ];
}

// Returns only the values that differ from `before`, so that saving does not undo another user's
// concurrent edit.
function changesIn(values, before) {
  const all = { ...values, impu: values.impu?.trim().split(/\s+/) ?? [] };
  const isChanged = ([name, value]) =>
    ["k", "opc", "op", "sqn"].includes(name)
      ? value !== null
      : JSON.stringify(value) !== JSON.stringify(before[name] ?? null);
  return Object.fromEntries(Object.entries(all).filter(isChanged));
}

export function addSubscriber(imsi, onAdded) {
  formDialog("Add a subscriber", fieldsFor({ ...usual, imsi }, true), "Add", async (values) => {
    await api("POST", "v1/subscribers", { body: { subscribers: [changesIn(values, usual)] } });
    toast(`Added ${values.imsi}`);
    location.hash = `#/subscribers/${values.imsi}`;
    await onAdded?.();
  });
}

export function editSubscriber(subscriber, onSaved) {
  formDialog(`Edit ${subscriber.imsi}`, fieldsFor(subscriber, false), "Save", async (values) => {
    await api("PATCH", `v1/subscribers/${subscriber.imsi}`, {
      body: changesIn(values, subscriber),
    });
    toast("Saved");
    await onSaved();
  });
}
