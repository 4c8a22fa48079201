// Selects rows of the list of subscribers, and changes or deletes them together.
import { api } from "./api.js";
import { button, fill, h, plural, toast } from "./dom.js";
import { field, formDialog, select } from "./forms.js";
import { profileNames } from "./profiles.js";

// The IMSIs go in the request's URL, which has room for this many.
const MOST = 400;

/** The selection lasts from page to page. `reload` draws the list again. */
export function selection(reload) {
  const chosen = new Set();
  const bar = h("div.pager");
  let shown = [];
  const count = () => plural(chosen.size, "subscriber");

  async function apply(method, body) {
    const answer = await api(method, `v1/subscribers?imsis=${[...chosen].join()}`, {
      body,
      seconds: null,
    });
    toast(
      `${body ? "Changed" : "Deleted"} ${plural(answer.changed ?? answer.removed, "subscriber")}`,
    );
    chosen.clear();
    await reload();
  }
  const orToast = (work) => () => work().catch((fault) => toast(fault.message, "bad"));
  const setProfile = async () => {
    const content = field("Profile", select("profile", "default", await profileNames()));
    formDialog(`Change ${count()}`, content, "Save", (values) => apply("PATCH", values));
  };
  const remove = () =>
    formDialog(
      `Delete ${count()}?`,
      h("p", "Their keys are gone for good, and they are detached."),
      "Delete",
      () => apply("DELETE"),
      "danger",
    );
  const selectAll = () => {
    const isAll = shown.every(({ imsi }) => chosen.has(imsi));
    shown.forEach(({ imsi }) =>
      isAll ? chosen.delete(imsi) : chosen.size < MOST && chosen.add(imsi),
    );
    draw();
  };
  const all = button("", selectAll, "quiet");
  const label = h("span.muted");
  const actions = h(
    "div.actions",
    button("Set profile", orToast(setProfile)),
    button(
      "Enable",
      orToast(() => apply("PATCH", { enabled: true })),
    ),
    button(
      "Disable",
      orToast(() => apply("PATCH", { enabled: false })),
    ),
    button("Delete", remove),
  );
  fill(bar, all, label, actions);

  function draw() {
    for (const { imsi, box } of shown) {
      box.checked = chosen.has(imsi);
      box.disabled = !box.checked && chosen.size >= MOST;
    }
    fill(all, shown.every(({ imsi }) => chosen.has(imsi)) ? "Select none" : "Select all");
    fill(label, chosen.size > 0 && `${count()} selected`);
    actions.hidden = chosen.size === 0;
    bar.hidden = shown.length === 0;
  }

  return {
    bar,
    /** Takes the rows of a page, and returns a function that gives a row's checkbox. */
    show(subscribers) {
      shown = subscribers.map(({ imsi }) => {
        const onchange = () => {
          if (!chosen.delete(imsi)) chosen.add(imsi);
          draw();
        };
        return {
          imsi,
          box: h("input", { type: "checkbox", "aria-label": `Select ${imsi}`, onchange }),
        };
      });
      draw();
      return ({ imsi }) => shown.find((each) => each.imsi === imsi).box;
    },
  };
}
