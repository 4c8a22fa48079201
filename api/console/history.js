// How the pages show events, and the limits of the timeline.
import { button, h, link, mono, time } from "./dom.js";

const MOST = 10000;

/** Holds how many items of a timeline to ask for, and offers more where there are more. */
export function extent(first, refresh) {
  const self = {
    limit: first,
    footer({ more, complete_since: since }) {
      const raise = () => {
        self.limit = Math.min(MOST, 5 * self.limit);
        refresh();
      };
      if (more && self.limit < MOST)
        return h("div.pager", h("span.muted", "There are more."), button("Show more", raise));
      if (more) return h("p.muted", "There are more than these, the newest that can be shown.");
      return since && h("p.muted", "Events from before ", time(since), " may have been dropped.");
    },
  };
  return self;
}

function toneOf({ kind, result, success }) {
  if (kind === "refusal" || result === "denied" || success === false) return "bad";
  if (kind === "registered" || result === "ok" || success) return "good";
  return kind === "resync" || kind === "rule" ? "warn" : "neutral";
}

export const eventItem = (event) =>
  h(
    `li.${toneOf(event)}`,
    h(
      "div",
      event.imsi && [link(`#/subscribers/${event.imsi}`, mono(event.imsi)), " "],
      event.summary,
    ),
    h("small", time(event.time), " · ", event.client ?? "a removed client"),
    event.rand &&
      h(
        "div",
        h(
          "small",
          mono(`RAND\u00a0${event.rand}`),
          " ",
          event.autn && mono(`AUTN\u00a0${event.autn}`),
        ),
      ),
  );
