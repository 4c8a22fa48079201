import { api, getLive, poll, session } from "./api.js";
import {
  button,
  card,
  empty,
  facts,
  fill,
  h,
  link,
  listView,
  mono,
  muted,
  number,
  problem,
  table,
  time,
  toast,
  view,
} from "./dom.js";
import { TEXT_FIELDS } from "./fields.js";
import { formDialog } from "./forms.js";
import { eventItem, extent } from "./history.js";
import { SETTINGS, editProfile } from "./profile_form.js";
import { rates } from "./profiles.js";
import { addSubscriber, editSubscriber } from "./subscriber_form.js";
import { NODES, status } from "./subscribers.js";

function counter(s) {
  if (s.algorithm === "none") return h("p.muted", "It has no card, and logs in with a password.");
  const range = 2 ** s.ind_bits;
  return facts({
    "Last SQN": [mono(number(s.sqn)), " ", muted(`0x${s.sqn.toString(16)}`)],
    "SEQ and IND": mono(`${number(Math.floor(s.sqn / range))} and ${s.sqn % range}`),
    Algorithm: `${s.algorithm}, with a RES of ${s.res_bytes} bytes`,
    AMF: mono(s.amf),
  });
}

const IDENTITIES = TEXT_FIELDS.filter((each) => each.identity);

function identities(s) {
  return facts({
    ...Object.fromEntries(IDENTITIES.map(({ name, label }) => [label, s[name] && mono(s[name])])),
    ...(s.other_msisdns.length > 0 && { "Other numbers": mono(s.other_msisdns.join(" ")) }),
    IMPUs: s.impu.map((each) => h("div", mono(each))),
    IMEI: s.imei && mono(s.imei),
    Password: s.has_password ? "Set" : null,
  });
}

function registrations(s) {
  const nodes = Object.entries(s.registrations);
  if (nodes.length === 0)
    return h(
      "p.muted",
      "Nowhere. An AMF, MME, S-CSCF, SGSN, VLR or AAA server shows here once the SIM attaches.",
    );
  return facts(
    Object.fromEntries(
      nodes.map(([node, at]) => [NODES[node], [mono(at.name), muted([" since ", time(at.since)])]]),
    ),
  );
}

function service(s) {
  const apn = {
    APN: (a) => a.name,
    Slice: (a) => (a.sd ? `${a.sst}-${a.sd}` : a.sst),
    QCI: (a) => a.qci,
    "Mbit/s, up / down": (a) => rates(a.ambr),
    Address: (a) => [
      [a.ipv4, a.ipv6].filter(Boolean).join(" ") || muted("dynamic"),
      a.framed_routes.map((route) => h("div", `and ${route}`)),
    ],
  };
  return [
    s.apns.length ? table(apn, s.apns) : h("p.muted", "No APN, so no packet service."),
    facts({
      Profile: [
        s.profile,
        s.overrides.length > 0 &&
          muted(`, with its own ${s.overrides.map((name) => SETTINGS[name]).join(" and ")}`),
      ],
      "Mbit/s in all": rates(s.ambr),
      Servers: s.ifc.length ? s.ifc.map((each) => h("div", mono(each.server))) : null,
      ...(s.network_access_mode !== "packet_and_circuit" && { Access: s.network_access_mode }),
      ...(s.access_restrictions.length > 0 && { "Barred from": s.access_restrictions.join(", ") }),
    }),
  ];
}

const nothingYet = () =>
  empty(
    "Nothing yet",
    "Requests, resyncs, logins and refusals show here as they happen. If none comes when the SIM tries, the fault is before Quintet.",
  );

const DOUBLE_CLICK_MS = 600;

export async function subscriberPage(main, signal, imsi) {
  if (!/^\d{6,15}$/.test(imsi)) throw new Error("An IMSI has 6 to 15 digits.");
  const path = `v1/subscribers/${imsi}`;
  let subscriber;

  // The button keeps its label and does nothing for a moment, or a double click would undo itself.
  const toggle = button("", async () => {
    if (toggle.ariaBusy) return;
    toggle.ariaBusy = "true";
    const pause = new Promise((resolve) => setTimeout(resolve, DOUBLE_CLICK_MS));
    const body = { enabled: toggle.textContent === "Enable" };
    await api("PATCH", path, { body }).then(update, (error) => toast(error.message, "bad"));
    await pause;
    toggle.ariaBusy = null;
    labelToggle();
  });
  const labelToggle = () =>
    toggle.ariaBusy || fill(toggle, subscriber?.enabled ? "Disable" : "Enable");
  const remove = () =>
    formDialog(
      `Delete ${imsi}?`,
      h(
        "p",
        "Its keys are gone for good, and it is detached. If the same card is added again, its counter goes on.",
      ),
      "Delete",
      async () => {
        await api("DELETE", path);
        toast(`Deleted ${imsi}`);
        location.hash = "#/subscribers";
      },
      "danger",
    );
  const detach = () =>
    api("POST", `${path}/detach`).then(
      () => {
        toast("Detached. Its phone may attach again.");
        update();
      },
      (error) => toast(error.message, "bad"),
    );
  const isAdmin = session.isAdmin();
  const actions = h(
    "div.actions",
    isAdmin && [
      button("Edit", () => editSubscriber(subscriber, update)),
      button("Detach", detach),
      toggle,
      button("Delete", remove),
    ],
  );

  // Each part is drawn again only when what it shows has changed.
  const parts = [];
  const part = (tag, render, ...names) => {
    const element = h(tag, tag === "h1" ? { tabIndex: -1 } : {});
    const show = view(element, render);
    parts.push(() => show(Object.fromEntries(names.map((name) => [name, subscriber[name]]))));
    return element;
  };
  const title = part("h1", (s) => s.name ?? imsi, "name");
  const subtitle = part(
    "p.subtitle",
    (s) => [s.name && mono(imsi), status(s)],
    "name",
    "enabled",
    "registrations",
  );
  const details = h(
    "div.column",
    card("Counter", part("div", counter, "sqn", "ind_bits", "algorithm", "res_bytes", "amf")),
    card("Registered at", part("div", registrations, "registrations")),
    card(
      "Identities",
      part(
        "div",
        identities,
        ...IDENTITIES.map((each) => each.name),
        "other_msisdns",
        "impu",
        "imei",
        "has_password",
      ),
    ),
    card(
      "Service profile",
      part(
        "div",
        service,
        "profile",
        "overrides",
        "ambr",
        "apns",
        "ifc",
        "network_access_mode",
        "access_restrictions",
      ),
      isAdmin && button("Edit profile", () => editProfile(subscriber, update)),
    ),
  );
  const absent = card(
    null,
    empty(
      "There is no such subscriber",
      "Its attempts are on the timeline.",
      isAdmin && button("Add it", () => addSubscriber(imsi, update), "primary"),
    ),
  );
  const [fault, events, footer] = [h("div"), h("ol.timeline"), h("div")];
  const showFault = (error) => fill(fault, error && problem(error.message));
  const update = () => refresh().catch(showFault);
  const range = extent(100, update);
  const showEvents = listView(events, eventItem);
  const showFooter = view(
    footer,
    (history) => range.footer(history) || (history.isEmpty && nothingYet()),
  );

  async function refresh() {
    const orNull = (error) => (error.code === "unknown_subscriber" ? null : Promise.reject(error));
    const [found, history] = await Promise.all([
      getLive(path, signal).catch(orNull),
      getLive(`${path}/timeline?limit=${range.limit}`, signal),
    ]);
    subscriber = found;
    showEvents(history.events);
    showFooter({ ...history, events: null, isEmpty: history.events.length === 0 });
    [actions.hidden, details.hidden, subtitle.hidden, absent.hidden] = [
      !found,
      !found,
      !found,
      !!found,
    ];
    if (found) {
      parts.forEach((show) => show());
      labelToggle();
    } else {
      fill(title, imsi);
    }
  }

  await refresh();
  fill(
    main,
    h("header.heading", h("div", link("#/subscribers", "← Subscribers"), title, subtitle), actions),
    fault,
    h("div.grid", details, absent, card("Timeline", [events, footer])),
  );
  poll(signal, refresh, showFault);
}
