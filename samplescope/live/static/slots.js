// A slot is one block's place on the page. It lasts through Streamlit's reruns.
import { BLOCKS } from "./blocks.js";
import { drawChart, forgetChart } from "./chart.js";
import { holdEarlyClicks } from "./clicks.js";
import { drawControls } from "./controls.js";
import { element, load, ownFile } from "./dom.js";
import { Store } from "./store.js";

const stores = new Map();
const slots = new Map();
// The server's visits that this tab has been, and whether each held the visitor's own data.
const visits = new Map();

await load("link", { rel: "stylesheet", href: ownFile("style.css") });

// A sliver at the bottom edge is not worth slowing down the chart that is being watched.
const visibility = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      const slot = slots.get(target.parentElement);
      if (!slot) continue;
      slot.onScreen = isIntersecting;
      if (slot.store.moving) slot.store.catchUp();
    }
  },
  { rootMargin: "0px 0px -90px" },
);

// Sizes are noted as they change, because asking for one while drawing forces a layout.
const sizes = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) slots.get(target.parentElement)?.resized(contentRect);
});

// Streamlit notices a lost connection before the visitor moves anything.
new MutationObserver(() => stores.forEach((store) => store.checkServer())).observe(document.body, {
  subtree: true,
  attributeFilter: ["data-test-connection-state"],
});

holdEarlyClicks(() => [...stores.values()].some((store) => store.scriptIsBehind));

class Slot {
  root = element("div", { class: "ss-slot" });

  constructor(store, { role, live, names }) {
    Object.assign(this, { store, role, live, names });
    if (live) this.root.dataset.block = live;
    if (role === "head") {
      this.lesson = element("div", { class: "ss-slot ss-revealed", role: "status" });
      this.root.append(store.notices.root, this.lesson);
    }
  }

  draw(payload) {
    if (this.role === "controls") return drawControls(this, payload);
    this.root.toggleAttribute("data-awaited", payload.kind === "awaited");
    const content = JSON.stringify(payload);
    if (content === this.content || payload.kind === "awaited") return;
    const sameKind = payload.kind === this.payload?.kind;
    Object.assign(this, { content, payload });
    const empty = payload.words === "";
    this.root.closest(".stElementContainer")?.toggleAttribute("data-empty", empty);
    // A line fewer would pull up the chart below, so live words do not shrink when they change.
    const words = this.live && sameKind && !empty && ["text", "figures"].includes(payload.kind);
    this.root.style.minHeight = words && this.height ? `${this.height}px` : "";
    // A button that is replaced between press and release is never clicked.
    if (sameKind && payload.kind === "progress") return this.root.firstChild.update(payload);
    if (payload.kind === "chart") return drawChart(this);
    forgetChart(this);
    const focused = [...this.root.querySelectorAll("button")].indexOf(document.activeElement);
    this.root.replaceChildren(BLOCKS[payload.kind](payload, this));
    this.root.querySelectorAll("button")[focused]?.focus({ preventScroll: true });
  }

  resized({ width, height }) {
    const rewrapped = Math.round(width) !== this.width;
    Object.assign(this, { width: Math.round(width), height });
    if (!rewrapped) return;
    this.root.style.minHeight = "";
    if (this.chart) drawChart(this);
  }

  takeTheme() {
    const { color, fontFamily } = getComputedStyle(this.root);
    const changed = color !== this.theme?.color;
    this.theme = { color, fontFamily };
    if (changed && this.chart) drawChart(this);
  }

  release() {
    if (this.chart?.heldRanges) drawChart(this);
  }
}

export function mount(component, data) {
  unmountRemoved();
  const parent = component.parentElement;
  if (!parent.isConnected) return;
  if (!stores.has(data.view)) stores.set(data.view, new Store(data));
  const store = stores.get(data.view);
  if (slots.get(parent)?.store !== store) {
    unmount(parent);
    const slot = new Slot(store, data);
    slots.set(parent, slot);
    store.slots.add(slot);
    parent.append(slot.root);
    visibility.observe(slot.root);
    sizes.observe(slot.root);
  }
  const slot = slots.get(parent);
  slot.component = component;
  // Streamlit also calls this when the theme changes.
  slot.takeTheme();
  noteVisit(store, data);
  store.receive(slot, data);
}

// A server that has forgotten a visit starts another, on the examples.
function noteVisit(store, { visit, personal }) {
  if (!visits.has(visit) && [...visits.values()].at(-1)) store.notices.dataIsGone(true);
  if (personal && visits.get(visit) === false) store.notices.dataIsGone(false);
  visits.set(visit, Boolean(visits.get(visit) || personal));
}

// A busy Streamlit also asks to clean up elements that stay, so only those that are gone count.
export function unmountRemoved() {
  for (const parent of slots.keys()) if (!parent.isConnected) unmount(parent);
}

function unmount(parent) {
  const slot = slots.get(parent);
  if (!slot) return;
  slots.delete(parent);
  slot.store.slots.delete(slot);
  visibility.unobserve(slot.root);
  sizes.unobserve(slot.root);
  forgetChart(slot);
  slot.root.remove();
  // A lesson is about the example, and goes with it when the visitor turns to their own file.
  if (slot.payload?.kind === "lessons") slot.store.head?.lesson.replaceChildren();
  if (slot.role === "head") {
    slot.store.turn?.abort();
    slot.store.line.hangUp();
    slot.lesson.remove();
    slot.store.notices.warn([]);
    slot.store.notices.fail("");
    slot.store.notices.dataIsGone(false);
  }
}
