// The named profiles, which many subscribers share.
import { api, get } from "./api.js";
import { button, card, fill, h, heading, none, number, table, toast } from "./dom.js";
import { formDialog } from "./forms.js";
import { addNamedProfile, editNamedProfile } from "./profile_form.js";

export const rates = ({ uplink, downlink }) =>
  `${number(uplink / 1e6)} / ${number(downlink / 1e6)}`;

export const profileNames = async (signal) =>
  (await get("v1/profiles", signal)).profiles.map(({ name }) => name);

function removeProfile({ name }, refresh) {
  const submit = async () => {
    await api("DELETE", `v1/profiles/${name}`);
    toast(`Removed ${name}`);
    await refresh();
  };
  formDialog(`Remove ${name}?`, h("p", "No subscriber may have it."), "Remove", submit, "danger");
}

export async function profilesPage(main, signal) {
  const list = h("div");
  let profiles = [];
  const columns = {
    Name: (each) => each.name,
    "Mbit/s, up / down": (each) => rates(each.ambr),
    APNs: (each) => each.apns.map(({ name }) => name).join(", ") || none(),
    Servers: (each) => each.ifc.map(({ server }) => server).join(", ") || none(),
    "": (each) =>
      h(
        "div.actions",
        button("Edit", () => editNamedProfile(each, refresh)),
        each.name !== "default" && button("Remove", () => removeProfile(each, refresh)),
      ),
  };
  async function refresh() {
    ({ profiles } = await get("v1/profiles", signal));
    fill(list, table(columns, profiles));
  }
  await refresh();
  const add = button("Add profile", () => addNamedProfile(profiles, refresh), "primary");
  fill(main, heading("Profiles", add), card(null, list));
}
