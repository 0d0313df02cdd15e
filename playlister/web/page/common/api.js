// The server's JSON API. A failure is an Error whose message can be shown.

/** Values may be lists; empty ones are left out. */
export function query(values = {}) {
  if (typeof values === "string" || values instanceof URLSearchParams) return String(values);
  const pairs = Object.entries(values).flatMap(([name, value]) =>
    [value].flat().map((one) => [name, one ?? ""]),
  );
  return String(new URLSearchParams(pairs.filter(([, value]) => value !== "")));
}

export function url(route, values) {
  return [`api/v1/${route}`, query(values)].filter(Boolean).join("?");
}

export function trackRoute(id, part) {
  return ["tracks", encodeURIComponent(id), part].filter(Boolean).join("/");
}

export function get(route, values, signal) {
  return answer(url(route, values), { signal });
}

export function post(route, body) {
  const headers = { "Content-Type": "application/json" };
  return answer(url(route), { method: "POST", headers, body: JSON.stringify(body) });
}

async function answer(address, options) {
  const response = await fetch(address, options).catch(() => null);
  const body = await response?.json().catch(() => null);
  options.signal?.throwIfAborted();
  if (response?.ok && body) return body;
  throw new Error(body?.error ?? "the server does not answer; check that it still runs");
}
