// Draws the layout that all pages share, and routes between them. A page is a function that takes
// its element, a signal that aborts when the user leaves it, and the rest of its path.
import { api, session } from "./api.js";
import { clientsPage } from "./clients.js";
import { button, empty, fill, h, link, problem } from "./dom.js";
import { field, form, secret } from "./forms.js";
import { homeKeysPage } from "./home_keys.js";
import { importPage } from "./import.js";
import { overviewPage } from "./overview.js";
import { profilesPage } from "./profiles.js";
import { referencePage } from "./reference.js";
import { rulesPage, rulesWarning } from "./rules.js";
import { subscriberPage } from "./subscriber.js";
import { subscribersPage } from "./subscribers.js";
import { timelinePage } from "./timeline.js";

const allSections = {
  "": ["Overview", overviewPage],
  subscribers: ["Subscribers", subscribersPage],
  profiles: ["Profiles", profilesPage],
  timeline: ["Timeline", timelinePage],
  import: ["Import", importPage],
  clients: ["Clients", clientsPage],
  "home-keys": ["5G keys", homeKeysPage],
  rules: ["Rules", rulesPage],
  api: ["API", referencePage],
};
const sections = () =>
  session.isAdmin()
    ? allSections
    : { subscribers: allSections.subscribers, timeline: allSections.timeline };
const app = document.getElementById("app");
let visit;

const brand = () => h("div.brand", h("img", { src: "console/icon.svg", alt: "" }), "Quintet");

function signIn() {
  const submit = async ({ token }) => {
    if (!/^[ -~]+$/.test(token.trim())) throw new Error("This is not a token.");
    const ask = (path) => api("GET", path, { token: token.trim() });
    const asViewer = (fault) =>
      ask("v1/subscribers?limit=1").then(
        () => true,
        () => Promise.reject(fault),
      );
    session.set(token.trim(), await ask("v1/peers").then(() => false, asViewer));
  };
  const token = secret("token", { required: true, autocomplete: "current-password" });
  const hint = [
    "It is in the file ",
    h("code", "admin.token"),
    " of the server's data directory, such as ",
    h("code", "/var/lib/quintet"),
    ". A server with --store memory prints it. A viewer's token works too.",
  ];
  fill(
    app,
    h(
      "main.sign-in",
      brand(),
      h(
        "section.card",
        h("h1", "Sign in"),
        form(field("Admin token", token, hint), "Sign in", submit),
      ),
    ),
  );
  token.focus();
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

function applyTheme() {
  document.documentElement.dataset.theme =
    localStorage.getItem("theme") ?? (prefersDark.matches ? "dark" : "light");
  dispatchEvent(new Event("theme"));
}

function switchTheme() {
  localStorage.setItem(
    "theme",
    document.documentElement.dataset.theme === "dark" ? "light" : "dark",
  );
  applyTheme();
}

function navigation(current) {
  const links = Object.entries(sections()).map(([path, [title]]) =>
    h("a", { href: `#/${path}`, "aria-current": path === current ? "page" : "false" }, title),
  );
  const tools = [
    button("Light or dark", switchTheme, "quiet"),
    button("Sign out", () => session.set(null), "quiet"),
  ];
  return h("header.side", brand(), h("nav", links), h("div.tools", tools));
}

const notFound = (main) =>
  fill(main, empty("There is no such page", "", link("#/", "Go to the overview")));

async function show() {
  visit?.abort();
  const { signal } = (visit = new AbortController());
  document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
  document.title = "Quintet";
  if (!session.token()) return signIn();

  const [named, rest] = location.hash.split("/").slice(1);
  const section = named || Object.keys(sections())[0];
  const [title, page] = Object.hasOwn(sections(), section)
    ? sections()[section]
    : ["Not found", notFound];
  const main = h("main");
  fill(app, navigation(section), h("div.page", session.isAdmin() && rulesWarning(signal), main));
  scrollTo(0, 0);
  document.title = `${rest || title} · Quintet`;
  try {
    await (section === "subscribers" && rest ? subscriberPage : page)(main, signal, rest);
    if (!main.contains(document.activeElement)) main.querySelector("h1")?.focus();
  } catch (fault) {
    if (!signal.aborted) fill(main, problem(fault.message), button("Try again", show));
  }
}

addEventListener("hashchange", show);
addEventListener("session", show);
prefersDark.onchange = applyTheme;
applyTheme();
show();
