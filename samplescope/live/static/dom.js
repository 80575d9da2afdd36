// Building elements. Text only ever goes in as text.

export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else if (value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children.filter((child) => child !== "" && child != null));
  return node;
}

export function button(label, onclick, attributes = {}) {
  return element("button", { type: "button", class: "ss-button", onclick, ...attributes }, label);
}

// Python's `text.strong` brackets words with these two control characters.
export function emphasised(words) {
  return words.split(/[\x02\x03]/).map((part, i) => (i % 2 ? element("strong", {}, part) : part));
}

export function save(href, title, extension) {
  const name = title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
  element("a", { href, download: `${name.slice(0, 60)}.${extension}` }).click();
}

export function load(tag, attributes) {
  return new Promise((onload, onerror) => {
    document.head.append(element(tag, { ...attributes, onload, onerror }));
  });
}

export const ownFile = (name) => new URL(name, import.meta.url).href;
