import { DIGITS } from "./forms.js";

// Lists a subscriber's text fields, for both the form and the subscriber's page. `place` names the
// section of the form that has the field. The page shows those marked as `identity`.
export const TEXT_FIELDS = [
  { name: "name", label: "Name", place: "top" },
  {
    name: "msisdn",
    label: "MSISDN",
    place: "top",
    identity: true,
    hint: "The phone number, for calls",
    input: DIGITS,
  },
  { name: "iccid", label: "ICCID", place: "settings", identity: true, input: DIGITS },
  {
    name: "impi",
    label: "IMPI",
    place: "settings",
    identity: true,
    hint: "From the IMSI unless set",
  },
];
