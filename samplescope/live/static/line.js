// The browser's end of samplescope/live/line.py: settings for the script, and frames from it.

const CONNECTED = '[data-test-connection-state="CONNECTED"]';
const MOST_AHEAD = 8;
const lost = () => new Error("The line is down");

export class Line {
  turns = Promise.resolve();
  ready = new Map();

  constructor(slots) {
    this.slots = slots;
  }

  tell(settings, summary) {
    if (!this.head || this.told === summary) return;
    this.told = summary;
    this.head.setStateValue("settings", settings);
  }

  // Streamlit redraws its whole page for each reply, which takes longer than a chart does. So a
  // reply also brings frames for the nearest stops of a held slider's `track`.
  async frame(request, track) {
    if (!track || this.down) {
      this.ready.clear();
      return (await this.ask(request))[0];
    }
    const { name } = track;
    const key = (stop) =>
      JSON.stringify([this.run, { ...request.settings, [name]: stop }, request.blocks]);
    const now = request.settings[name];
    if (this.ready.has(key(now))) return this.ready.get(key(now));
    const unknown = (stop) => stop !== now && !this.ready.has(key(stop));
    const ahead = track.around(Number(now)).filter(unknown).slice(0, MOST_AHEAD);
    const keys = [now, ...ahead].map(key);
    const frames = await this.ask({ ...request, ahead: ahead.map((stop) => ({ [name]: stop })) });
    frames.forEach((frame, i) => this.ready.set(keys[i], frame));
    return frames[0];
  }

  // The line holds one request, so each waits for the one before it.
  ask(request) {
    const asked = this.turns.then(() => this.send(request));
    this.turns = asked.catch(() => {});
    return asked;
  }

  async send(request) {
    // A run of the whole page swallows the request, and replies with no frame.
    for (;;) {
      if (this.down || !this.head) throw lost();
      const id = String(Math.random());
      const { frames, failed } = await new Promise((resolve, reject) => {
        this.awaited = { id, resolve, reject };
        this.head.setStateValue("request", { ...request, id });
      });
      if (failed) throw Object.assign(new Error("The frame failed"), { refused: true });
      if (frames) return frames;
    }
  }

  // True if the line is back up. What it was told meanwhile may be lost.
  receive(reply) {
    const isBack = Boolean(this.down) && reply.run !== this.run;
    if (isBack) this.down = this.told = undefined;
    this.run = reply.run;
    if (reply.id === this.awaited?.id) this.awaited.resolve(reply);
    return isBack;
  }

  // A server that has forgotten the visit ignores the line until the whole page has run again.
  // Any component outside the line's fragment can make it do so.
  checkConnection() {
    if (!document.querySelector(CONNECTED)) return this.hangUp({ down: true });
    const other = [...this.slots].find((slot) => slot.role !== "head");
    if (this.down) other?.component.setStateValue("reconnected", Math.random());
  }

  hangUp({ down = false } = {}) {
    Object.assign(this, { down, told: undefined });
    this.awaited?.reject(lost());
  }

  get head() {
    return [...this.slots].find((slot) => slot.role === "head")?.component;
  }
}
