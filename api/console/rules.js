// The emulator's rules, and the warning that every page shows while there are any.
import { api, getLive, poll } from "./api.js";
import {
  button,
  card,
  empty,
  fill,
  h,
  heading,
  link,
  mono,
  none,
  number,
  plural,
  problem,
  table,
  toast,
  view,
} from "./dom.js";
import { HEX, field, formDialog, input, integer, select } from "./forms.js";

const ACTIONS = [
  "bad_mac",
  "stale_sqn",
  "bad_xres",
  "error",
  "delay",
  "drop",
  "close",
  "fixed_rand",
];
const INTERFACES = ["", "rest", "digest", "s6a", "cx", "swx", "gx", "gsup", "eap", "nudm"];

export function rulesWarning(signal) {
  const element = h("div.warning", { role: "status" });
  const show = view(
    element,
    (count) =>
      count > 0 && [link("#/rules", plural(count, "rule")), ": this server misbehaves on purpose."],
  );
  // The page itself says when the server does not answer.
  poll(
    signal,
    async () => show((await getLive("v1/status", signal)).rules),
    () => {},
  );
  return element;
}

function addRule(refresh) {
  const content = h(
    "div.fields",
    field("Action", select("action", ACTIONS[0], ACTIONS)),
    field("Interface", select("interface", "", INTERFACES), "Any, unless set"),
    field("IMSI prefix", input("imsi_prefix")),
    field("Client", input("client")),
    field("Procedure", input("procedure"), "Such as ULR"),
    field("Skip the first", integer("skip", null, 0)),
    field("At most", integer("times", null, 1)),
    field(
      "Probability",
      input("probability", null, { type: "number", min: 0, max: 1, step: "any" }),
    ),
    field("Code", input("code"), "For error, such as unavailable"),
    field("or result code", integer("result_code", null, 1), "The interface's own number"),
    field("Milliseconds", integer("ms", null, 1), "For delay"),
    field("RAND", input("rand", null, HEX), "For fixed_rand"),
  );
  formDialog("Add a rule", content, "Add", async (values) => {
    const { imsi_prefix, client, interface: by, procedure, ...rest } = values;
    const match = { imsi_prefix, client, interface: by, procedure };
    await api("POST", "v1/rules", { body: { match, ...rest } });
    await refresh();
  });
}

function pairsIn(object, hidden = []) {
  const pairs = Object.entries(object).filter(([name]) => !hidden.includes(name));
  return pairs.length > 0 ? pairs.map((pair) => pair.join(" ")).join(", ") : none();
}

export async function rulesPage(main, signal) {
  const [fault, list] = [h("div"), h("div")];
  const remove = ({ id }) =>
    api("DELETE", `v1/rules/${id}`)
      .then(refresh)
      .catch((error) => toast(error.message, "bad"));
  const columns = {
    Rule: (rule) => rule.id,
    Action: (rule) => mono(rule.action),
    Matches: (rule) => pairsIn(rule.match),
    Settings: (rule) => pairsIn(rule, ["id", "action", "match", "hits"]),
    Hits: (rule) => number(rule.hits),
    "": (rule) => button("Remove", () => remove(rule)),
  };
  const show = view(list, (rules) =>
    rules.length > 0
      ? table(columns, rules)
      : empty("No rules", "A rule makes the server fail on purpose, to test its clients."),
  );
  async function refresh() {
    show((await getLive("v1/rules", signal)).rules);
  }
  try {
    await refresh();
  } catch (error) {
    if (error.code !== "forbidden") throw error;
    return fill(
      main,
      heading("Rules"),
      card(
        null,
        empty(
          "This server is no emulator",
          "Start it with --emulate to allow rules that misbehave.",
        ),
      ),
    );
  }
  fill(
    main,
    heading(
      "Rules",
      button("Add rule", () => addRule(refresh), "primary"),
    ),
    fault,
    card(null, list),
  );
  poll(signal, refresh, (error) => fill(fault, error && problem(error.message)));
}
