import { getLive, poll } from "./api.js";
import { button, card, fill, h, heading, listView, problem, view } from "./dom.js";
import { eventItem } from "./history.js";

const SHOWN = 200;

export function timelinePage(main, signal) {
  const [fault, list, footer] = [h("div"), h("ol.timeline.whole"), h("div")];
  const showEvents = listView(list, eventItem);
  const showFooter = view(footer, (text) => text && h("p.muted", text));
  let isPaused = false;
  const pause = button("Pause", () => {
    isPaused = !isPaused;
    fill(pause, isPaused ? "Paused: go on" : "Pause");
  });
  fill(main, heading("Timeline", pause), fault, card(null, [list, footer]));

  async function refresh() {
    if (isPaused) return;
    const { events, dropped } = await getLive(`v1/timeline?newest&limit=${SHOWN}`, signal);
    if (isPaused) return;
    showEvents(events.toReversed());
    if (dropped) showFooter("Older events are left out, or were dropped.");
    else showFooter(events.length === 0 ? "Nothing has happened yet." : "");
  }
  poll(signal, refresh, (error) => fill(fault, error && problem(error.message)));
}
