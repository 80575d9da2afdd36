// A slot is one block's place on the page. It lasts through Streamlit's reruns.
import { BLOCKS } from "./blocks.js";
import { drawChart, forgetChart } from "./chart.js";
import { drawControls } from "./controls.js";
import { element, load, ownFile } from "./dom.js";
import { Store } from "./store.js";

const stores = new Map();
const slots = new Map();

await load("link", { rel: "stylesheet", href: ownFile("style.css") });

const visibility = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    const slot = slots.get(target.parentElement);
    if (!slot) continue;
    slot.onScreen = isIntersecting;
    if (slot.store.moving) slot.store.catchUp();
  }
});

// Streamlit notices a lost connection before the visitor moves anything.
new MutationObserver(() => stores.forEach((store) => store.checkServer())).observe(document.body, {
  subtree: true,
  attributeFilter: ["data-test-connection-state"],
});

class Slot {
  root = element("div", { class: "ss-slot" });

  constructor(store, { role, live, names }) {
    Object.assign(this, { store, role, live, names });
    if (live) this.root.dataset.block = live;
    if (role === "head") {
      this.lesson = element("div", { role: "status" });
      this.root.append(store.notices.root, this.lesson);
    }
  }

  draw(payload) {
    const content = JSON.stringify(payload);
    const theme = getComputedStyle(this.root).color;
    const unchanged = content === this.content && theme === this.theme;
    if (unchanged && this.role !== "controls") return;
    Object.assign(this, { content, theme, payload });
    if (this.role === "controls") return drawControls(this, payload);
    if (payload.kind === "chart") return drawChart(this);
    forgetChart(this);
    // A line fewer would pull the chart below it up, so a slot does not shrink during a change.
    const width = this.root.offsetWidth;
    const keep = this.live && payload.kind !== "table" && width === this.width;
    this.root.style.minHeight = keep ? `${this.root.getBoundingClientRect().height}px` : "";
    this.width = width;
    const focused = [...this.root.querySelectorAll("button")].indexOf(document.activeElement);
    this.root.replaceChildren(BLOCKS[payload.kind](payload, this));
    this.root.querySelectorAll("button")[focused]?.focus({ preventScroll: true });
  }

  release() {
    if (this.chart?.heldRanges) drawChart(this);
  }
}

export function mount(component, data) {
  const parent = component.parentElement;
  if (!stores.has(data.view)) stores.set(data.view, new Store(data));
  const store = stores.get(data.view);
  if (slots.get(parent)?.store !== store) {
    unmount(parent);
    const slot = new Slot(store, data);
    slots.set(parent, slot);
    store.slots.add(slot);
    parent.append(slot.root);
    visibility.observe(slot.root);
  }
  const slot = slots.get(parent);
  slot.component = component;
  // Streamlit also calls this when the theme changes.
  if (slot.payload) slot.draw(slot.payload);
  store.receive(slot, data);
}

export function unmount(parent) {
  const slot = slots.get(parent);
  if (!slot) return;
  slots.delete(parent);
  slot.store.slots.delete(slot);
  visibility.unobserve(slot.root);
  forgetChart(slot);
  slot.root.remove();
  if (slot.role === "head") {
    slot.store.notices.warn([]);
    slot.store.notices.fail("");
  }
}
