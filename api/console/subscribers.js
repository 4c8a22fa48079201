import { get, session } from "./api.js";
import {
  badge,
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
  problem,
  table,
  time,
} from "./dom.js";
import { checkbox, input } from "./forms.js";
import { acceptDrops } from "./import.js";
import { keepPlace, keptPlace } from "./place.js";
import { selection } from "./selection.js";
import { addSubscriber } from "./subscriber_form.js";

const PAGE = 25;
export const NODES = {
  scscf: "S-CSCF",
  pending_scscf: "S-CSCF, logging in",
  mme: "MME",
  amf: "AMF",
  sgsn: "SGSN",
  vlr: "VLR",
  aaa: "AAA server",
};

export function status({ enabled, registrations }) {
  const nodes = Object.keys(registrations).filter((node) => registrations[node].registered);
  if (!enabled) return badge("Disabled", "bad");
  return nodes.length ? nodes.map((node) => badge(NODES[node], "good")) : badge("Not registered");
}

function since({ registrations }) {
  const times = Object.values(registrations).flatMap((at) => (at.registered ? [at.since] : []));
  return times.length ? time(times.sort()[0]) : none();
}

const columns = (checkboxOf) => ({
  IMSI: (s) => [checkboxOf?.(s), " ", link(`#/subscribers/${s.imsi}`, mono(s.imsi))],
  Name: (s) => s.name ?? none(),
  MSISDN: (s) => (s.msisdn ? mono(s.msisdn) : none()),
  Profile: (s) => s.profile,
  SQN: (s) => (s.algorithm === "none" ? none() : mono(number(s.sqn))),
  Status: status,
  Since: since,
});

function nobody({ search, isRegistered }) {
  if (isRegistered && !search)
    return empty("Nobody is registered", "A SIM shows here once it attaches.");
  if (search)
    return empty(
      "Nobody matches",
      "The search looks in the IMSI, name, MSISDN, ICCID and IMS identities.",
    );
  if (!session.isAdmin()) return empty("No subscribers", "None has an IMSI that you may see.");
  return empty(
    "No subscribers yet",
    "Drop the file that came with your SIMs here, or add one by hand.",
    link("#/import", "Import a file"),
  );
}

export async function subscribersPage(main, signal) {
  const place = keptPlace();
  const results = h("div");
  const position = h("span.muted");
  let next;
  let request;
  const changePage = (change) => async () => {
    change(place.cursors);
    await load();
    scrollTo(0, 0);
  };
  const back = button(
    "Previous",
    changePage((cursors) => cursors.length > 1 && cursors.pop()),
  );
  const on = button(
    "Next",
    changePage((cursors) => next !== cursors.at(-1) && cursors.push(next)),
  );
  const pager = h("div.pager", position, back, on);
  const chosen = session.isAdmin() ? selection(load) : null;

  async function load() {
    keepPlace(place);
    request?.abort();
    const own = AbortSignal.any([signal, (request = new AbortController()).signal]);
    const query = new URLSearchParams({
      limit: PAGE,
      q: place.search,
      after: place.cursors.at(-1),
      ...(place.isRegistered && { registered: true }),
    });
    results.ariaBusy = "true";
    try {
      const page = await get(`v1/subscribers?${query}`, own);
      if (!page.subscribers.length && place.cursors.length > 1) {
        place.cursors.pop(); // The rows of this page have been deleted, so go back one page.
        return load();
      }
      const first = PAGE * (place.cursors.length - 1);
      next = page.next;
      [back.disabled, on.disabled] = [first === 0, !next];
      pager.hidden = first === 0 && !next;
      fill(position, `${number(first + 1)} to ${number(first + page.subscribers.length)}`);
      const checkboxOf = chosen?.show(page.subscribers);
      fill(
        results,
        page.subscribers.length ? table(columns(checkboxOf), page.subscribers) : nobody(place),
      );
    } catch (fault) {
      if (own.aborted) return;
      fill(results, problem(fault.message), button("Try again", load));
    }
    results.ariaBusy = null;
  }

  let typing;
  const search = input("q", place.search, {
    type: "search",
    placeholder: "Search by IMSI, name or number",
    "aria-label": "Search",
  });
  search.oninput = () => {
    Object.assign(place, { search: search.value.trim(), cursors: [""] });
    clearTimeout(typing);
    typing = setTimeout(load, 200);
  };
  const filter = checkbox("Only those that are registered", "registered", place.isRegistered);
  filter.onchange = ({ target }) => {
    Object.assign(place, { isRegistered: target.checked, cursors: [""] });
    load();
  };
  fill(
    main,
    heading(
      "Subscribers",
      session.isAdmin() && button("Add subscriber", () => addSubscriber(), "primary"),
    ),
    card(null, [search, filter, chosen?.bar, results, pager]),
  );
  if (session.isAdmin()) acceptDrops(signal);
  search.focus();
  await load();
}
