// Warnings and the lost-server message. They float, so that nothing moves when one appears.
import { button, element } from "./dom.js";

export class Notices {
  constructor() {
    this.offline = element("div", { role: "alert" });
    this.warnings = element("div", { role: "alert" });
    this.root = element("div", { class: "ss-notices" }, this.offline, this.warnings);
  }

  warn(warnings) {
    if (warnings.join() === this.shown) return;
    this.shown = warnings.join();
    const close = button("×", () => this.warn([]), { "aria-label": "Close the warning" });
    const lines = element("div", {}, ...warnings.map((words) => element("p", {}, words)));
    const box = element("div", { class: "ss-notice ss-warning" }, lines, close);
    this.warnings.replaceChildren(...(warnings.length ? [box] : []));
  }

  // With a message, everything on the page is marked as out of date.
  fail(message) {
    document.body.classList.toggle("ss-stale", Boolean(message));
    if (message === this.offline.textContent) return;
    const box = element("div", { class: "ss-notice ss-error" }, element("p", {}, message));
    this.offline.replaceChildren(...(message ? [box] : []));
  }
}
