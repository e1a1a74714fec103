// Which part of the map is on the screen, and the gestures that change it.

class Camera {
  width = 1;
  height = 1;
  scale = 1; // Pixels for each unit of the map.
  #centre = { x: 0, y: 0 };
  #places = [];
  #onMove;

  constructor(onMove) {
    this.#onMove = onMove;
  }

  // The view stays as it is.
  setPlaces(places) {
    this.#places = places;
    this.#move(this.#centre, this.scale);
  }

  toScreen({ x, y }) {
    return {
      x: (x - this.#centre.x) * this.scale + this.width / 2,
      y: (y - this.#centre.y) * this.scale + this.height / 2,
    };
  }

  toMap({ x, y }) {
    return {
      x: (x - this.width / 2) / this.scale + this.#centre.x,
      y: (y - this.height / 2) / this.scale + this.#centre.y,
    };
  }

  resize(width, height) {
    [this.width, this.height] = [Math.max(width, 1), Math.max(height, 1)];
    this.#move(this.#centre, this.scale);
  }

  pan(dx, dy) {
    this.#move(this.toMap({ x: this.width / 2 - dx, y: this.height / 2 - dy }), this.scale);
  }

  // Keeps what is at the point `about` of the screen in its place.
  zoom(factor, about = { x: this.width / 2, y: this.height / 2 }) {
    const whole = this.#frame(this.#places).scale;
    const scale = clamp(this.scale * factor, whole / 2, whole * 5000);
    const pivot = this.toMap(about);
    const towards = (axis) =>
      pivot[axis] + ((this.#centre[axis] - pivot[axis]) * this.scale) / scale;
    this.#move({ x: towards("x"), y: towards("y") }, scale);
  }

  showAll() {
    const { centre, scale } = this.#frame(this.#places);
    this.#move(centre, scale);
  }

  // Moves to `places` and their surroundings, unless they are in plain view already.
  reveal(places) {
    const { centre, scale } = this.#frame(places);
    const [whole, roomy] = [this.#frame(this.#places).scale, 60 / typicalLinkLength()];
    const wanted = Math.max(whole, Math.min(0.8 * scale, roomy));
    const inView = places.every(({ at }) =>
      at.x > 20 && at.y > 20 && at.x < this.width - 20 && at.y < this.height - 20
    );
    if (inView && this.scale > 0.6 * wanted) return;
    if (wanted === whole) return this.showAll();
    this.#move(centre, wanted);
  }

  // The view that just holds `places`, with a margin for names and controls.
  #frame(places) {
    const extent = (axis) =>
      places.reduce(
        ([low, high], place) => [Math.min(low, place[axis]), Math.max(high, place[axis])],
        [Infinity, -Infinity],
      );
    const [[left, right], [top, bottom]] = [extent("x"), extent("y")];
    const fit = (pixels, span) => Math.max(pixels - 110, 0.7 * pixels) / span;
    const scale = Math.min(fit(this.width, right - left), fit(this.height, bottom - top));
    return {
      centre: { x: (left + right) / 2, y: (top + bottom) / 2 },
      scale: Number.isFinite(scale) ? scale : 200 / typicalLinkLength(),
    };
  }

  #move(centre, scale) {
    [this.#centre, this.scale] = [centre, scale];
    for (const place of this.#places) place.at = this.toScreen(place);
    this.#onMove();
  }
}

// Dragging pans, and the wheel or a pinch zooms. The callbacks get a point of the screen, or null
// when the pointer no longer hovers.
function attachGestures(canvas, camera, { onHover, onClick }) {
  const pressed = new Map();
  let travelled = 0;
  const pointOf = (event) => ({ x: event.offsetX, y: event.offsetY });
  const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pointOf(event));
    travelled = pressed.size > 1 ? Infinity : 0;
  });
  canvas.addEventListener("pointermove", (event) => {
    const [before, now] = [pressed.get(event.pointerId), pointOf(event)];
    if (!before) return onHover(now);
    onHover(null);
    pressed.set(event.pointerId, now);
    travelled += apart(before, now);
    const other = [...pressed.values()].find((point) => point !== now);
    if (other) camera.zoom(apart(now, other) / (apart(before, other) || 1), other);
    else camera.pan(now.x - before.x, now.y - before.y);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && travelled < 5) onClick(pointOf(event));
  });
  canvas.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => onHover(null));
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    onHover(null);
    camera.zoom(Math.exp(-pixels / 400), pointOf(event));
  }, { passive: false });
}
