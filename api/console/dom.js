// The building blocks of every page. Strings always become text nodes, and are never parsed as
// HTML.

/**
 * Creates an element. `tag` may include classes, as in "p.muted". An optional object of properties
 * may come before the children.
 */
export function h(tag, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  element.classList.add(...classes);
  const properties = children[0]?.constructor === Object ? children.shift() : {};
  fill(element, children);
  for (const [key, value] of Object.entries(properties)) {
    if (key.includes("-") || key === "role") element.setAttribute(key, value);
    else if (value !== undefined) element[key] = value;
  }
  return element;
}

/** Replaces the element's children. Lists are flattened, and null and false are left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
}

// Names a control by its row and its text, which stay the same when it is drawn again.
const nameOf = (control) =>
  [control.closest("tr")?.cells[0].textContent, control.tagName, control.textContent].join();

/** Fills `element` only if `data` has changed, and keeps the keyboard's focus where it was. */
export function view(element, render) {
  let shown;
  return (data) => {
    if (shown === (shown = JSON.stringify(data))) return;
    const focused = element.contains(document.activeElement) && nameOf(document.activeElement);
    fill(element, render(data));
    const controls = focused ? [...element.querySelectorAll("a, button")] : [];
    controls.find((control) => nameOf(control) === focused)?.focus({ preventScroll: true });
  };
}

/**
 * Keeps the children of `element` in step with a list whose newest item comes first. The others
 * stay in place, so that the browser keeps the scroll position and the selection.
 */
export function listView(element, render) {
  let shown = new Map();
  return (items) => {
    const wanted = new Map();
    for (const item of items.toReversed()) {
      let key = JSON.stringify(item);
      while (wanted.has(key)) key += "+";
      wanted.set(key, shown.get(key) ?? render(item));
    }
    shown.forEach((child, key) => wanted.has(key) || child.remove());
    let next = null;
    for (const child of wanted.values()) {
      if (child.parentNode !== element || child.nextSibling !== next)
        element.insertBefore(child, next);
      next = child;
    }
    shown = wanted;
  };
}

export const button = (label, onclick, kind = "plain") =>
  h(`button.${kind}`, { type: "button", onclick }, label);
export const link = (href, ...children) => h("a", { href }, children);
export const badge = (text, tone = "neutral") => h(`span.badge.${tone}`, text);
export const mono = (text) => h("span.mono", text);
export const muted = (text) => h("span.muted", text);
export const none = () => h("span.muted.none", "–");
export const number = (value) => value.toLocaleString("en");
export const plural = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

export function time(iso) {
  const date = new Date(iso);
  const isToday = date.toDateString() === new Date().toDateString();
  const style = { dateStyle: isToday ? undefined : "medium", timeStyle: "medium", hour12: false };
  return h("time", { dateTime: iso, title: iso }, date.toLocaleString("en-GB", style));
}

export function heading(title, ...actions) {
  return h("header.heading", h("h1", { tabIndex: -1 }, title), h("div.actions", actions));
}

export function card(title, content, ...actions) {
  return h("section.card", title && h("header", h("h2", title), actions), content);
}

export function empty(title, hint, ...actions) {
  return h("div.empty", h("strong", title), h("p", hint), h("div.actions", actions));
}

export const problem = (...text) => h("div.problem", { role: "alert" }, text);

/** Creates a table. `columns` maps each heading to a function that renders an item's cell. */
export function table(columns, items) {
  const entries = Object.entries(columns);
  const head = entries.map(([name]) => h("th", { scope: "col" }, name));
  const row = (item) => entries.map(([name, cell]) => h("td", { "data-label": name }, cell(item)));
  return h(
    "table",
    h("thead", h("tr", head)),
    h(
      "tbody",
      items.map((item) => h("tr", row(item))),
    ),
  );
}

export function facts(values) {
  return h(
    "dl.facts",
    Object.entries(values).map(([name, value]) => [h("dt", name), h("dd", value ?? none())]),
  );
}

export function toast(text, tone = "plain") {
  const note = h(`div.toast.${tone}`, text);
  document.getElementById("toasts").append(note);
  setTimeout(() => note.remove(), tone === "plain" ? 4000 : 15000);
}
