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

export const post = (route, body, signal) => answer(url(route), posting(body, signal));

export const postForFile = (route, body) => answer(url(route), posting(body), "blob");

function posting(body, signal) {
  // Behind a proxy on plain HTTP, the second header shows the server that this is its own page.
  const headers = { "Content-Type": "application/json", "X-Playlister-Page": "1" };
  return { method: "POST", headers, body: JSON.stringify(body), signal };
}

async function answer(address, options, form = "json") {
  const response = await fetch(address, options).catch(() => null);
  const body = await response?.[response.ok ? form : "json"]().catch(() => null);
  options.signal?.throwIfAborted();
  if (response?.ok && body) return body;
  throw new Error(body?.error ?? "the server does not answer; check that it still runs");
}
