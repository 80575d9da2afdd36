// Every kind of block but charts, from the data of samplescope/live/blocks.py.
import { button, element, emphasised, save } from "./dom.js";

const text = ({ words, tone }) =>
  element(tone === "heading" ? "h2" : "p", { class: `ss-text ss-${tone}` }, ...emphasised(words));

const figures = (payload) =>
  element(
    "dl",
    { class: "ss-figures" },
    ...payload.figures.map(([label, value, note]) =>
      element(
        "div",
        {},
        element("dt", {}, label),
        element("dd", { class: "ss-value", style: `--length: ${value.length}` }, value),
        note && element("dd", { class: "ss-caption" }, note),
      ),
    ),
  );

function table({ title, header, rows, numeric, marked, note, csv, downloads }, { store, live }) {
  const kind = (cell, i) => (numeric[i] ? "ss-number" : cell.length > 28 ? "ss-long" : undefined);
  const cells = (tag, row) => row.map((cell, i) => element(tag, { class: kind(cell, i) }, cell));
  const body = rows.map((row, i) =>
    element("tr", { "aria-current": i === marked ? "true" : undefined }, ...cells("td", row)),
  );
  const download = async () => {
    const file = new Blob([live ? (await store.ask({ csv: live })).csv : csv]);
    save(URL.createObjectURL(file), title, "csv");
  };
  const head = element("thead", {}, element("tr", {}, ...cells("th", header)));
  const grid = element("table", {}, head, element("tbody", {}, ...body));
  const name = { "aria-label": `Download as CSV: ${title}` };
  const onclick = () => download().catch(() => store.checkServer());
  return element(
    "figure",
    {},
    caption(title, downloads ? button("CSV", onclick, name) : ""),
    element("div", { class: "ss-table", tabindex: 0, role: "group", "aria-label": title }, grid),
    note && element("p", { class: "ss-caption" }, note),
  );
}

function code({ source }) {
  const listing = element("pre", { tabindex: 0, role: "group", "aria-label": "Python" }, source);
  // The newer clipboard interface is missing on a classroom's plain http.
  const copy = () => {
    getSelection().selectAllChildren(listing);
    document.execCommand("copy");
  };
  return element("figure", {}, caption("Python", button("Copy", copy)), listing);
}

const buttons = (payload, { store }) =>
  element(
    "div",
    { class: "ss-buttons" },
    payload.title && element("span", { class: "ss-caption" }, payload.title),
    ...payload.buttons.map(([label, changes]) => button(label, () => store.change(changes))),
  );

function progress(payload, { store }) {
  const [words, bar] = [element("span", { class: "ss-caption" }), element("progress")];
  const stop = button("Stop", () => store.change(payload.stop));
  const update = (next) => {
    payload = next;
    words.textContent = next.words;
    bar.value = next.share;
  };
  update(payload);
  const row = element("div", { class: "ss-progress" }, element("label", {}, words, bar), stop);
  return Object.assign(row, { update });
}

function link({ label, page, query }, { store }) {
  const href = `${store.base}/${page}${query && "?"}${query}`;
  // Loading the address would start a new visit, without the loaded data, and `st.switch_page`
  // would leave Back with this page under the other's settings. So we move as Forward does.
  const onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    history.pushState({}, "", href);
    dispatchEvent(new PopStateEvent("popstate"));
  };
  return element("a", { class: "ss-link", href, onclick }, `${label} →`);
}

const terms = (payload) =>
  element(
    "dl",
    { class: "ss-terms", "aria-label": "Words on this page" },
    ...payload.terms.map(([term, meaning]) =>
      element("div", {}, element("dt", {}, `${term}:`), " ", element("dd", {}, `${meaning}.`)),
    ),
  );

function lesson({ question, settings, answer, above }, { store }) {
  const revealed = () => element("p", {}, ...emphasised(answer));
  const item = element("li", {}, element("p", {}, question));
  const place = element("div");
  // The answer is repeated beside the chart that shows it.
  const tryIt = () => {
    store.change(settings, { reset: true });
    place.replaceChildren(revealed());
    const banner = store.head.lesson;
    const block = above && [...store.slots].find((slot) => slot.live === above);
    if (block) block.root.before(banner);
    else store.head.root.append(banner);
    const back = () => {
      banner.replaceChildren();
      item.querySelector("button").focus();
    };
    // It has its room from the start, so that nothing moves under the hand when it appears.
    const since = element("strong", { class: "ss-since" }, " The settings have changed since.");
    const asked = element("p", {}, element("em", {}, question), since);
    const words = element("div", {}, asked, revealed());
    banner.removeAttribute("data-past");
    const close = button("Back to the questions", back);
    banner.replaceChildren(element("div", { class: "ss-notice ss-info" }, words, close));
    close.focus({ preventScroll: true });
    banner.scrollIntoView({ block: block ? "start" : "end" });
  };
  item.append(button("Try it", tryIt, { "aria-label": `Try it: ${question}` }), place);
  return item;
}

const lessons = (payload, slot) =>
  element("ol", { class: "ss-lessons" }, ...payload.lessons.map((each) => lesson(each, slot)));

export const caption = (title, ...tools) =>
  element("figcaption", {}, element("span", { class: "ss-title" }, title), ...tools);

export const BLOCKS = { text, figures, table, code, buttons, progress, link, terms, lessons };
