import { button, fill, h, problem } from "./dom.js";

export function field(label, control, hint) {
  return h("label.field", h("span", label), control, hint && h("small", hint));
}

export function input(name, value, properties = {}) {
  const plain = { autocomplete: "off", spellcheck: false, autocapitalize: "off" };
  return h("input", { name, ...plain, ...properties, value: value ?? "" });
}

export const secret = (name, properties) =>
  input(name, "", { type: "password", autocomplete: "new-password", ...properties });

export const integer = (name, value, min, max) => input(name, value, { type: "number", min, max });

export function select(name, value, choices) {
  return h(
    "select",
    { name, value },
    choices.map((choice) => h("option", { value: choice }, choice)),
  );
}

export function checkbox(label, name, checked) {
  return h("label.check", h("input", { type: "checkbox", name, checked }), label);
}

/** These turn what a person has typed or pasted into what the server takes. */
const CLEANERS = {
  digits: (text) => text.replace(/^tel:|[\s().\-/]/g, ""),
  hex: (text) => text.replace(/0x|[\s:,-]/gi, ""),
};

/** The properties of an input for a number such as an MSISDN, and of one for bytes in hex. */
export const DIGITS = { "data-holds": "digits", inputMode: "tel" };
export const HEX = { "data-holds": "hex" };

/** Returns the values of the named controls inside `element`. An empty control gives null. */
export function valuesIn(element) {
  const valueOf = ({ type, value, checked, dataset }) => {
    if (type === "checkbox") return checked;
    const text = CLEANERS[dataset.holds]?.(value.trim()) ?? value.trim();
    if (text === "") return null;
    return type === "number" ? Number(text) : text;
  };
  const controls = [...element.querySelectorAll("[name]")];
  return Object.fromEntries(controls.map((control) => [control.name, valueOf(control)]));
}

/** Returns an error about one control, which `form` shows and focuses. */
export const faultIn = (control, message) => Object.assign(new Error(message), { control });

/**
 * Creates a form that runs `submit`. If that throws, the form shows the error beside its buttons,
 * which stay in view, and focuses the field that it names.
 */
export function form(content, label, submit, { kind = "primary", others = [] } = {}) {
  const error = h("div");
  const go = h(`button.${kind}`, label);
  const element = h("form", content, h("footer", error, h("div.actions", others, go)));
  element.onsubmit = async (event) => {
    event.preventDefault();
    if (go.ariaBusy) return;
    go.ariaBusy = "true";
    try {
      await submit(valuesIn(element));
    } catch (fault) {
      // A new subscriber is sent as a list of one, which the user never sees.
      const plain = (text) => text.replace(/^subscribers\[0\][.:] ?/, "");
      fill(error, problem(plain(fault.message)));
      const control = fault.control ?? element.elements[plain(fault.field ?? "")];
      control?.closest?.("details")?.setAttribute("open", "");
      control?.focus?.();
      control?.scrollIntoView?.({ block: "center" });
    } finally {
      go.ariaBusy = null;
    }
  };
  return element;
}

/**
 * Shows a modal dialog. Closing it removes it from the DOM, with any key that was typed into it.
 */
export function dialog(title, content) {
  const element = h("dialog", { "aria-label": title, onclose: () => element.remove() });
  fill(
    element,
    h("h2", title),
    content(() => element.close()),
  );
  document.body.append(element);
  element.showModal();
}

export function formDialog(title, content, label, submit, kind) {
  dialog(title, (close) =>
    form(
      content,
      label,
      async (values) => {
        await submit(values);
        close();
      },
      { kind, others: button("Cancel", close) },
    ),
  );
}
