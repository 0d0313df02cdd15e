// What the browser remembers between visits. The page works without it.

// Two libraries may be served from one host, under different paths.
const PREFIX = `playlister${location.pathname.replace(/\/$/, "")}.`;

export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(PREFIX + name));
  } catch {
    return null;
  }
}

export function remember(name, value) {
  try {
    localStorage.setItem(PREFIX + name, JSON.stringify(value));
  } catch {
    // Storage is full, or forbidden.
  }
}
