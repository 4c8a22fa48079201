// Saves a dialog's changes to a subscriber, without undoing what somebody else has done meanwhile.
import { api, etagOf, get } from "./api.js";
import { toast } from "./dom.js";

const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/** Returns those of `values` that differ from `initial`. */
export function changesIn(values, initial) {
  return Object.fromEntries(
    Object.entries(values).filter(([name, value]) => !isSame(value, initial[name])),
  );
}

export function showWarnings({ warnings = [] }) {
  warnings.forEach((warning) => toast(warning, "warn"));
}

// The keys are never shown, so any other change may have changed them too.
function clashesWith(changes, before, now) {
  const live = ["sqn", "registrations", "imei"];
  const theirs = Object.keys(changesIn(now, before)).filter((name) => !live.includes(name));
  const hasKeys = ["k", "opc", "op", "password"].some((name) => name in changes);
  return [...theirs.filter((name) => name in changes), ...(hasKeys ? ["perhaps the keys"] : [])];
}

/** Patches `subscriber`, which is as it was when the dialog opened, and returns the answer. */
export async function save(subscriber, changes, query = "") {
  const path = `v1/subscribers/${subscriber.imsi}`;
  for (let known = subscriber; ; ) {
    try {
      const headers = { "If-Match": etagOf(known) };
      const saved = await api("PATCH", path + query, { body: changes, headers });
      showWarnings(saved);
      return saved;
    } catch (fault) {
      if (fault.code !== "precondition_failed") throw fault;
      const now = await get(path);
      // A proxy may have changed the tag, and then another try would fail too.
      if (etagOf(now) === etagOf(known)) throw fault;
      const clashes = clashesWith(changes, known, now);
      if (clashes.length > 0) {
        throw new Error(
          `Somebody else has changed ${clashes.join(" and ")} since you opened this, so nothing was saved. Cancel, and open it again.`,
        );
      }
      known = now;
    }
  }
}
