// One page's settings, and the frames that follow them.
//
// Every change raises `version`, and a slot is current when it has drawn that version. One request
// is in flight at a time and the next asks for the newest settings, so no queue can build up.
// While settings are moving only slots on screen are drawn; the rest and the address follow after.
import { Line } from "./line.js";
import { Notices } from "./notices.js";

const SETTLE_MS = 120;
const RETRY_MS = 1000;
const TIMEOUT_MS = 8000;
const LOST = "The server is not answering, so what you see may be out of date. Trying again…";
const FAILED = "These settings could not be drawn, so what you see is out of date. Change one.";

const addressNow = () => Object.fromEntries(new URLSearchParams(location.search));
const canonical = (settings) =>
  JSON.stringify(Object.entries(settings).filter(([name]) => !name.startsWith("embed")).sort());
const same = (one, other) => canonical(one) === canonical(other);

async function post(url, request, signal) {
  const response = await fetch(url, { method: "POST", body: JSON.stringify(request), signal });
  if (response.ok) return response.json();
  // A proxy whose server is gone answers 502 to 504.
  throw Object.assign(new Error(response.statusText), { refused: response.status <= 500 });
}

export class Store {
  slots = new Set();
  notices = new Notices();
  line = new Line(this.slots);
  address = {};
  wanted = {};
  facts = null;
  own = "";
  version = 0;
  held = false;
  moving = false;

  constructor({ view, base }) {
    Object.assign(this, { view, base });
  }

  // Streamlit ran the page. What it computed counts only if that was for the current address.
  receive(slot, data) {
    this.path = location.pathname;
    slot.listens = data.listens;
    const lineIsBack = data.reply && this.line.receive(data.reply);
    if (data.reply) this.heard = data.asked;
    if (!this.unsaved && !same(addressNow(), this.address)) {
      // Coming back by the menu, with a bare address, brings back the settings that were left.
      if (same(addressNow(), {})) this.change({});
      else this.replace((this.address = addressNow()));
    }
    for (const name of ["facts", "own"]) {
      if (data[name] === null || JSON.stringify(data[name]) === JSON.stringify(this[name])) continue;
      this[name] = data[name];
      this.version += 1;
    }
    const current = !this.unsaved && same(data.asked, this.address);
    if (data.panel && current) this.showPanel(data.panel, this.version);
    else if (data.panel && this.panel) slot.draw(this.panel);
    if (data.payload && (current || !slot.live)) {
      this.show(slot, data.payload, this.version, data.unfinished);
    }
    if (!current && !this.unsaved && (data.role !== "head" || lineIsBack)) this.tellStreamlit();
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
    this.turn?.abort();
    this.head?.root.toggleAttribute("data-busy", true);
    this.head?.lesson.toggleAttribute("data-past", true);
    this.settleSoon();
    this.catchUp();
  }

  hold(track) {
    Object.assign(this, { held: true, track });
    const released = new AbortController();
    const release = () => {
      released.abort();
      Object.assign(this, { held: false, track: null });
      track?.finish();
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
      this.settling = null;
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
        const due = [...this.slots].filter((slot) => slot.live && this.isDue(slot));
        due.sort((one, other) => Boolean(other.onScreen) - Boolean(one.onScreen));
        if (panelIsCurrent && !due.length) return this.askForTurn();
        const blocks = due.map((slot) => slot.live);
        const unseen = due.length > 0 && !due[0].onScreen && !this.moving;
        const frame = await this.notices.during(this.ask({ blocks, unseen }));
        // The last frame was being drawn meanwhile, and sets the pace.
        await Promise.all(due.map((slot) => slot.chart?.moving));
        this.doubted = false;
        this.notices.fail("");
        if (version < this.panelVersion) continue;
        this.showPanel(frame.panel, version);
        for (const slot of due) {
          const payload = frame.blocks[slot.live];
          if (this.slots.has(slot)) this.show(slot, payload, version, frame.panel.unfinished);
          // Charts are slow to draw. Those left are asked for again if the settings have moved on.
          if (slot.chart && !slot.onScreen) await new Promise((go) => setTimeout(go));
          if (!slot.onScreen && version !== this.version) break;
        }
      }
    } catch (error) {
      this.fail(error);
    } finally {
      this.busy = false;
      this.head?.root.toggleAttribute("data-busy", Boolean(this.unsaved || this.unfinished));
    }
  }

  // Off screen, a slot waits for the hand to stop, and then for slow work to end.
  isDue(slot) {
    if (slot.version !== this.version) return slot.onScreen || !this.moving;
    return slot.overtaken && (slot.onScreen || !(this.moving || this.unfinished));
  }

  // Slow work goes on, a turn at a time, for as long as its settings are wanted.
  askForTurn() {
    if (!this.unfinished || this.settling || this.turn) return;
    const { signal } = (this.turn = new AbortController());
    const outcome = post(this.url("turn"), this.request(), signal).finally(() => (this.turn = null));
    const goOn = () => {
      this.outdateUnfinished();
      this.doubted = true;
      this.catchUp();
    };
    outcome.then(goOn, (error) => (signal.aborted ? this.catchUp() : this.fail(error)));
  }

  outdateUnfinished() {
    for (const slot of this.slots) slot.overtaken = slot.unfinished;
  }

  fail(error) {
    this.doubted = true;
    this.notices.fail(error.refused ? FAILED : LOST);
    clearTimeout(this.retry);
    if (!error.refused) this.retry = setTimeout(() => this.catchUp(), RETRY_MS);
  }

  // The route cannot reach a visitor's own data, so those frames come from the visit's script.
  ask(wish) {
    if (this.own) return this.line.frame(this.request(wish), this.track);
    return post(this.url("frame"), this.request(wish), AbortSignal.timeout(TIMEOUT_MS));
  }

  request(wish) {
    const { wanted: settings, facts, held } = this;
    return { settings, previous: this.panel?.address, facts, held, ...wish };
  }

  url(route) {
    return `${this.base}/_live/${route}/${this.view}`;
  }

  show(slot, payload, version, unfinished) {
    Object.assign(slot, { version, unfinished, overtaken: false });
    slot.draw(payload);
  }

  showPanel(panel, version) {
    // Once the address is mended a second frame has no warnings, and must not take them away.
    if (version !== this.panelVersion) {
      this.notices.warn(panel.warnings);
      this.panel = panel;
    }
    this.panelVersion = version;
    this.unfinished = panel.unfinished;
    if (!this.unfinished) this.outdateUnfinished();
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

  tellStreamlit() {
    if (this.listens) this.line.tell(this.address, canonical(this.address));
  }

  get scriptIsBehind() {
    return this.listens && Boolean(this.unsaved || !same(this.heard ?? {}, this.address));
  }

  get listens() {
    return [...this.slots].some((slot) => slot.listens);
  }

  get head() {
    return [...this.slots].find((slot) => slot.role === "head");
  }

  checkServer() {
    if (this.listens || this.own) this.line.checkConnection();
    this.doubted = Boolean(this.panel);
    if (this.doubted) this.catchUp();
  }
}
