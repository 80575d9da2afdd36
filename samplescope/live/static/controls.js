// Sliders, choices, toggles and text boxes: the browser's own inputs, kept in step with the store.
import { element } from "./dom.js";

function slider(id, name, store) {
  let control;
  const range = element("input", {
    id,
    type: "range",
    onpointerdown: () => store.hold(),
    oninput: () => {
      const value = String(control.stops ? control.stops[range.valueAsNumber] : range.value);
      store.change({ [name]: value });
    },
  });
  const box = element("input", {
    type: "text",
    class: "ss-exact",
    autocomplete: "off",
    oninput: () => (box.typing = true),
    onblur: () => (box.typing = false),
    onchange: () => {
      box.typing = false;
      store.change({ [name]: box.value });
    },
  });
  const update = (next, current) => {
    control = next;
    const { stops, min, max, step, value, display, label } = control;
    box.setAttribute("aria-label", `${label}, exact value`);
    range.setAttribute("aria-valuetext", display);
    if (!box.typing) box.value = display;
    Object.assign(range, stops ? { min: 0, max: stops.length - 1, step: 1 } : { min, max, step });
    // A frame that is already out of date must not pull the thumb from under the hand.
    if (!current && document.activeElement === range) return;
    if (store.held && range.matches(":active")) return;
    range.value = stops ? stops.filter((stop) => stop < Number(value)).length : value;
  };
  return { inputs: [box, range], update };
}

function choice(id, name, store) {
  const select = element("select", { id, onchange: () => store.change({ [name]: select.value }) });
  const update = ({ options, value }, current) => {
    if (!select.length) select.append(...options.map(([key, label]) => new Option(label, key)));
    if (current) select.value = value;
  };
  return { inputs: [select], update };
}

function toggle(id, name, store) {
  const onchange = () => store.change({ [name]: box.checked ? "yes" : "no" });
  const box = element("input", { id, type: "checkbox", onchange });
  return { inputs: [box], update: ({ value }, current) => current && (box.checked = value === "yes") };
}

function entry(id, name, store) {
  let last;
  const onchange = () => store.change({ [name]: box.value });
  const box = element("input", { id, type: "text", autocomplete: "off", onchange });
  // Refused text stays in the box to be corrected.
  const update = ({ value, refused }) => {
    if (value !== last) box.value = last = value;
    if (refused) box.value = store.wanted[name] === value ? box.value : store.wanted[name];
    box.setAttribute("aria-invalid", box.value !== value && (refused || !box.matches(":focus")));
  };
  return { inputs: [box], update };
}

const KINDS = { slider, choice, toggle, entry };

export function drawControls(slot, panel) {
  const { store } = slot;
  slot.controls ??= new Map();
  for (const name of slot.names) {
    const control = panel.controls.find((candidate) => candidate.name === name);
    if (!slot.controls.has(name)) {
      const id = `ss-setting-${name}`;
      const { inputs, update } = KINDS[control.kind](id, name, store);
      const label = element("label", { for: id }, control.label);
      const help = control.help && element("small", { id: `${id}-help` }, control.help);
      if (help) inputs.at(-1).setAttribute("aria-describedby", help.id);
      const row = element("div", { class: `ss-control ss-${control.kind}` }, label, ...inputs, help);
      slot.root.append(row);
      slot.controls.set(name, { row, update });
    }
    const { row, update } = slot.controls.get(name);
    row.hidden = control.hidden;
    update(control, store.panelVersion === store.version);
  }
}
