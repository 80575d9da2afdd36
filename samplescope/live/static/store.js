// One page's settings, and the frames that follow them.
//
// Every change raises `version`, and a slot is current when it has drawn that version. One request
// is in flight at a time and the next asks for the newest settings, so no queue can build up.
// While settings are moving only slots on screen are drawn; the rest and the address follow after.
import { Notices } from "./notices.js";

const SETTLE_MS = 120;
const RETRY_MS = 1000;
const TIMEOUT_MS = 8000;
const SCRIPT_IDLE = '[data-test-script-state="notRunning"]';
const LOST = "The server is not answering, so what you see may be out of date. Trying again…";
const FAILED = "These settings could not be drawn, so what you see is out of date. Change one.";

const addressNow = () => Object.fromEntries(new URLSearchParams(location.search));
const canonical = (settings) =>
  JSON.stringify(Object.entries(settings).filter(([name]) => !name.startsWith("embed")).sort());
const same = (one, other) => canonical(one) === canonical(other);

export class Store {
  slots = new Set();
  notices = new Notices();
  address = {};
  wanted = {};
  facts = null;
  version = 0;
  held = false;
  moving = false;

  constructor({ view, base }) {
    Object.assign(this, { url: `${base}/_live/frame/${view}`, base });
  }

  // Streamlit ran the page. What it computed counts only if that was for the current address.
  receive(slot, data) {
    this.path = location.pathname;
    slot.reruns = data.reruns;
    if (this.head?.told === canonical(data.asked)) {
      this.head.awaited = false;
      setTimeout(() => this.followHand());
    }
    if (!this.unsaved && !same(addressNow(), this.address)) {
      // Coming back by the menu, with a bare address, brings back the settings that were left.
      if (same(addressNow(), {})) this.change({});
      else this.replace((this.address = addressNow()));
    }
    if (data.facts && JSON.stringify(data.facts) !== JSON.stringify(this.facts)) {
      this.facts = data.facts;
      this.version += 1;
    }
    const current = !this.unsaved && same(data.asked, this.address);
    if (data.panel && current) this.showPanel(data.panel, this.version);
    else if (data.panel && this.panel) slot.draw(this.panel);
    if (data.payload && (current || !slot.live)) this.show(slot, data.payload, this.version);
    if (!current && !this.unsaved && data.role !== "head") this.tellStreamlit();
    // The other slots of this run are about to arrive, and need no request.
    if (!current || this.panel) setTimeout(() => this.catchUp(), current ? SETTLE_MS : 0);
  }

  replace(settings) {
    this.wanted = { ...settings };
    this.version += 1;
  }

  change(changes, { reset = false } = {}) {
    this.replace({ ...(reset ? {} : this.wanted), ...changes });
    this.moving = this.unsaved = true;
    this.head?.root.toggleAttribute("data-busy", true);
    this.settleSoon();
    this.catchUp();
  }

  hold() {
    this.held = true;
    const released = new AbortController();
    const release = () => {
      released.abort();
      this.held = false;
      this.slots.forEach((slot) => slot.release());
      this.settleSoon();
    };
    for (const event of ["pointerup", "touchend", "touchcancel", "dragend", "blur"]) {
      addEventListener(event, release, { signal: released.signal });
    }
  }

  settleSoon() {
    clearTimeout(this.settling);
    this.settling = setTimeout(() => {
      this.moving = this.held;
      this.catchUp();
    }, SETTLE_MS);
  }

  async catchUp() {
    if (this.busy) return;
    this.busy = true;
    try {
      while (this.slots.size) {
        const version = this.version;
        const panelIsCurrent = this.panelVersion === version && !this.doubted;
        if (panelIsCurrent && this.unsaved && !this.moving) this.save();
        const due = [...this.slots].filter(
          (slot) => slot.live && slot.version !== version && (slot.onScreen || !this.moving),
        );
        due.sort((one, other) => Boolean(other.onScreen) - Boolean(one.onScreen));
        if (panelIsCurrent && !due.length) break;
        const frame = await (await this.ask({ blocks: due.map((slot) => slot.live) })).json();
        this.doubted = false;
        this.notices.fail("");
        if (version < this.panelVersion) continue;
        this.showPanel(frame.panel, version);
        this.followHand();
        for (const slot of due) {
          if (this.slots.has(slot)) this.show(slot, frame.blocks[slot.live], version);
          // Charts are slow to draw. Those left are asked for again if the settings have moved on.
          if (slot.chart && !slot.onScreen) await new Promise((go) => setTimeout(go));
          if (!slot.onScreen && version !== this.version) break;
        }
      }
    } catch (error) {
      this.doubted = true;
      this.notices.fail(error.refused ? FAILED : LOST);
      clearTimeout(this.retry);
      if (!error.refused) this.retry = setTimeout(() => this.catchUp(), RETRY_MS);
    } finally {
      this.busy = false;
      this.head?.root.toggleAttribute("data-busy", Boolean(this.unsaved));
    }
  }

  async ask(request) {
    const { wanted: settings, facts } = this;
    const response = await fetch(this.url, {
      method: "POST",
      body: JSON.stringify({ settings, previous: this.panel?.address, facts, ...request }),
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    if (response.ok) return response;
    // A proxy whose server is gone answers 502 to 504.
    throw Object.assign(new Error(response.statusText), { refused: response.status <= 500 });
  }

  show(slot, payload, version) {
    slot.version = version;
    slot.draw(payload);
  }

  showPanel(panel, version) {
    // Once the address is mended a second frame has no warnings, and must not take them away.
    if (version !== this.panelVersion) {
      this.notices.warn(panel.warnings);
      this.panel = panel;
    }
    this.panelVersion = version;
    for (const slot of this.slots) if (slot.role === "controls") slot.draw(this.panel);
  }

  save() {
    this.unsaved = false;
    this.address = this.panel.address;
    this.wanted = { ...this.address };
    if (location.pathname !== this.path) return;
    const query = new URLSearchParams(this.address);
    for (const [name, value] of new URLSearchParams(location.search)) {
      if (name.startsWith("embed")) query.append(name, value);
    }
    history.replaceState(history.state, "", `?${query}`);
    this.tellStreamlit();
  }

  // Still blocks follow a held slider too, at the script's own pace: one run at a time.
  followHand() {
    if (!this.held || !this.unsaved || this.head?.awaited) return;
    if (document.querySelector(SCRIPT_IDLE)) this.tellStreamlit(this.panel.address);
  }

  tellStreamlit(settings = this.address) {
    const head = this.head;
    const reruns = [...this.slots].some((slot) => slot.reruns);
    if (!reruns || !head || head.told === canonical(settings)) return;
    head.told = canonical(settings);
    head.awaited = true;
    head.component.setStateValue("settings", settings);
  }

  get head() {
    return [...this.slots].find((slot) => slot.role === "head");
  }

  checkServer() {
    this.doubted = Boolean(this.panel);
    if (this.doubted) this.catchUp();
  }
}
