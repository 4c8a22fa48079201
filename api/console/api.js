// Calls the REST API. The token is kept in sessionStorage, so it lasts only as long as this tab.

export const session = {
  token: () => sessionStorage.getItem("token"),
  /** A viewer only reads subscribers and timelines, so the pages offer it nothing else. */
  isAdmin: () => !sessionStorage.getItem("viewer"),
  set(token, isViewer = false) {
    sessionStorage.clear();
    if (token) sessionStorage.setItem("token", token);
    if (isViewer) sessionStorage.setItem("viewer", "true");
    dispatchEvent(new Event("session"));
  },
};

const etags = new WeakMap();
/** Returns the ETag that came with an answer of `api`. */
export const etagOf = (answer) => etags.get(answer);

/**
 * Returns the answer as JSON or text. On failure, throws an Error that has the fields of the
 * server's problem response. It waits for at most `seconds`, or for ever if that is null.
 */
export async function api(method, path, options = {}) {
  const { body, signal, headers, token = session.token(), seconds = 30 } = options;
  const signals = [signal, seconds && AbortSignal.timeout(seconds * 1000)].filter(Boolean);
  const doubt = method === "GET" ? "" : " It may or may not have done what you asked.";
  let response, answer;
  try {
    response = await fetch(path, {
      method,
      signal: AbortSignal.any(signals),
      headers: { "X-API-Key": token, ...headers },
      body: body instanceof Blob ? body : JSON.stringify(body),
    });
    const isJson = response.headers.get("Content-Type")?.includes("json");
    answer = await (isJson ? response.json() : response.text());
  } catch {
    signal?.throwIfAborted();
    throw new Error(`The server does not answer. Is it running?${doubt}`);
  }
  if (response.headers.has("ETag") && answer.imsi) etags.set(answer, response.headers.get("ETag"));
  if (response.ok) return answer;
  if (response.status === 401 && token === session.token()) session.set(null);
  const detail = answer.detail ?? `The server answered ${response.status}.${doubt}`;
  throw Object.assign(new Error(detail), answer.detail ? answer : {});
}

export const get = (path, signal) => api("GET", path, { signal });
/** Fetches something that is shown as live, and so must soon be known to be stale. */
export const getLive = (path, signal) => api("GET", path, { signal, seconds: 4 });

/**
 * Runs `work` at once and then every two seconds, until `signal` aborts. After each run, `onFault`
 * receives the error, or null on success.
 */
export async function poll(signal, work, onFault) {
  while (!signal.aborted) {
    try {
      await work();
      onFault(null);
    } catch (fault) {
      if (!signal.aborted) onFault(fault);
    }
    await new Promise((resolve) => setTimeout(resolve, 2000));
  }
}
