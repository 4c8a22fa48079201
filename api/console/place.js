// The search and the page of the list of subscribers. They are kept for this tab, so that the list
// is unchanged after a reload or a visit to a subscriber.

/** `cursors` holds the start of each page up to the present one. */
export const keptPlace = () =>
  JSON.parse(sessionStorage.getItem("place")) ?? { search: "", cursors: [""] };
export const keepPlace = (place) => sessionStorage.setItem("place", JSON.stringify(place));
export const forgetPlace = () => sessionStorage.removeItem("place");
