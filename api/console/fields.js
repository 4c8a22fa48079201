// A subscriber's text fields. The form and the subscriber's page both draw theirs from this list.
// `place` says where the form has it, and the page shows each one that is an `identity`.
export const TEXT_FIELDS = [
  { name: "name", label: "Name", place: "top" },
  {
    name: "msisdn",
    label: "MSISDN",
    place: "top",
    identity: true,
    hint: "The phone number, for calls",
    input: { inputMode: "tel" },
  },
  { name: "iccid", label: "ICCID", place: "settings", identity: true },
  {
    name: "impi",
    label: "IMPI",
    place: "settings",
    identity: true,
    hint: "From the IMSI unless set",
  },
];
