// The track of a held slider, for frames that are made ahead of the hand.
//
// A hand skips most stops of a fine slider, so frames are made for only some. While it moves, the
// page follows the last of those that it passed. When it slows or lets go, the exact value follows.

const MOST_STOPS = 48;
const SLOW_MS = 100;

export class Track {
  constructor({ name, stops, min, max, step }, start, store) {
    const count = stops?.length ?? Math.round((max - min) / step) + 1;
    const stride = Math.ceil(count / MOST_STOPS);
    const stop = (i) => stops?.[i] ?? Number((min + i * step).toFixed(12));
    const length = Math.ceil(count / stride);
    Object.assign(this, { name, store, sent: start });
    this.stops = Array.from({ length }, (_, i) => stop(i * stride));
  }

  follow(value) {
    this.latest = value;
    const [low, high] = [Math.min(this.sent, value), Math.max(this.sent, value)];
    const passed = this.stops.filter((stop) => stop !== this.sent && low <= stop && stop <= high);
    if (passed.length) this.send(passed.at(value > this.sent ? -1 : 0));
    if (this.sent !== value) this.timer ??= setTimeout(() => this.finish(), SLOW_MS);
  }

  finish() {
    if (this.timer) this.send(this.latest);
  }

  send(value) {
    clearTimeout(this.timer);
    Object.assign(this, { timer: null, sent: value });
    this.store.change({ [this.name]: String(value) });
  }

  // The stops as text, the nearest to this value first.
  around(value) {
    const place = this.stops.filter((stop) => stop < value).length;
    const distance = (stop) => Math.abs(this.stops.indexOf(stop) - place);
    return [...this.stops].sort((one, other) => distance(one) - distance(other)).map(String);
  }
}
