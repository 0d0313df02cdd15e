// What the browser remembers between visits. The page works without it.

export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(`playlister.${name}`));
  } catch {
    return null;
  }
}

export function remember(name, value) {
  try {
    localStorage.setItem(`playlister.${name}`, JSON.stringify(value));
  } catch {
    // Storage is full, or forbidden.
  }
}
