// Moving about the map: drag, pinch, wheel and keys.

const TAP_PIXELS = 6;
const KEY_PIXELS = 40;
const KEYS = {
  ArrowLeft: (camera) => camera.pan(KEY_PIXELS, 0),
  ArrowRight: (camera) => camera.pan(-KEY_PIXELS, 0),
  ArrowUp: (camera) => camera.pan(0, KEY_PIXELS),
  ArrowDown: (camera) => camera.pan(0, -KEY_PIXELS),
  "+": (camera) => camera.zoomAt(1.5),
  "=": (camera) => camera.zoomAt(1.5),
  "-": (camera) => camera.zoomAt(1 / 1.5),
};

/**
 * `point(left, top, reach)` says where the listener points; with no arguments, nowhere.
 * `hover` says the same of a mouse that may only be passing.
 */
export function listenToGestures(canvas, camera, { redraw, point, hover, choose }) {
  const pointers = new Map();
  let travelled = 0;
  const placeOf = (event) => [event.offsetX, event.offsetY];
  const pointAtCentre = () => point(camera.width / 2, camera.height / 2, Infinity);

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    if (!pointers.size) travelled = 0;
    pointers.set(event.pointerId, placeOf(event));
  };
  canvas.onpointermove = (event) => {
    const [from, to] = [pointers.get(event.pointerId), placeOf(event)];
    if (!from) return hover(...to, 16);
    const other = [...pointers.values()].find((place) => place !== from);
    pointers.set(event.pointerId, to);
    travelled += apart(from, to);
    if (other) camera.zoomAt(apart(to, other) / (apart(from, other) || 1), ...other);
    else camera.pan(to[0] - from[0], to[1] - from[1]);
    if (travelled > TAP_PIXELS) point();
    redraw();
  };
  canvas.onpointerup = (event) => {
    if (!pointers.delete(event.pointerId) || travelled > TAP_PIXELS || event.button) return;
    point(...placeOf(event), event.pointerType === "touch" ? 28 : 16);
    choose();
  };
  canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.onpointerleave = (event) => event.pointerType === "mouse" && hover();

  canvas.onwheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    // A pinch on a touchpad arrives as small turns of the wheel, with Ctrl held.
    camera.zoomAt(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), ...placeOf(event));
    point();
    redraw();
  };
  canvas.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key !== "Enter" && !Object.hasOwn(KEYS, event.key)) return;
    event.preventDefault();
    KEYS[event.key]?.(camera);
    pointAtCentre();
    if (event.key === "Enter") choose();
    redraw();
  };
}

const apart = (first, second) => Math.hypot(first[0] - second[0], first[1] - second[1]);
