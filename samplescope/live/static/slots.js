// A slot is one block's place on the page. It lasts through Streamlit's reruns.
import { BLOCKS } from "./blocks.js";
import { drawChart, forgetChart } from "./chart.js";
import { drawControls } from "./controls.js";
import { element, load, ownFile } from "./dom.js";
import { Store } from "./store.js";

const stores = new Map();
const slots = new Map();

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

function watchStreamlit(attribute, tell) {
  const watched = { subtree: true, attributeFilter: [attribute] };
  new MutationObserver(() => stores.forEach(tell)).observe(document.body, watched);
}
// Streamlit notices a lost connection before the visitor moves anything.
watchStreamlit("data-test-connection-state", (store) => store.checkServer());
watchStreamlit("data-test-script-state", (store) => store.followHand());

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
    const content = JSON.stringify(payload);
    if (content === this.content) return;
    Object.assign(this, { content, payload });
    // A line fewer would pull up the chart below, so live words do not shrink when they change.
    const words = this.live && ["text", "figures"].includes(payload.kind);
    this.root.style.minHeight = words && this.height ? `${this.height}px` : "";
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
  store.receive(slot, data);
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
    slot.lesson.remove();
    slot.store.notices.warn([]);
    slot.store.notices.fail("");
  }
}
