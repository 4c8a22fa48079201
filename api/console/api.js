// Calls the REST API. The token is kept in sessionStorage, so it lasts only as long as this tab.

export const session = {
  token: () => sessionStorage.getItem("token"),
  set(token) {
    if (token) sessionStorage.setItem("token", token);
    else sessionStorage.removeItem("token");
    dispatchEvent(new Event("session"));
  },
};

/**
 * Returns the answer as JSON or text. On failure, throws an Error that has the fields of the
 * server's problem response.
 */
export async function api(method, path, { body, signal, token = session.token() } = {}) {
  let response;
  try {
    response = await fetch(path, {
      method,
      signal,
      headers: { "X-API-Key": token },
      body: body instanceof Blob ? body : JSON.stringify(body),
    });
  } catch {
    signal?.throwIfAborted();
    throw new Error("The server does not answer. Is it running?");
  }
  const isJson = response.headers.get("Content-Type")?.includes("json");
  const answer = await (isJson ? response.json() : response.text());
  if (response.ok) return answer;
  if (response.status === 401 && token === session.token()) session.set(null);
  const detail = answer.detail ?? `The server answered ${response.status}.`;
  throw Object.assign(new Error(detail), isJson ? answer : {});
}

export const get = (path, signal) => api("GET", path, { signal });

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
