// "Share this view": the page's link, to copy or to scan from a projector.
import { appAddress, button, copyText, element } from "./dom.js";

const NO_FILE =
  "The link holds this page's settings. It never carries a file: whoever opens it sees the example.";

async function open(store, place) {
  const here = new URL(location.href);
  here.search = new URLSearchParams(store.panel?.address ?? store.wanted);
  const answer = await fetch(appAddress(`_live/share?${new URLSearchParams({ link: here })}`));
  if (!answer.ok) throw new Error("No answer");
  const { link, code, warning } = await answer.json();
  const written = element("p", { class: "ss-address" }, link);
  const copy = button("Copy the link", () => {
    copyText(written);
    copy.textContent = "Copied";
  });
  const dialog = element(
    "dialog",
    { class: "ss-share", "aria-label": "Share this view", onclose: () => dialog.remove() },
    warning && element("p", { class: "ss-text ss-warning" }, warning),
    code && element("img", { src: code, alt: "A QR code of the link" }),
    written,
    element("p", { class: "ss-caption" }, NO_FILE),
    element("div", { class: "ss-buttons" }, copy, button("Close", () => dialog.close())),
  );
  place.append(dialog);
  dialog.showModal();
}

export function shareButton(store) {
  const label = element("span", {}, "Share", element("span", { class: "ss-wide" }, " this view"));
  const onclick = () => open(store, opener.parentElement).catch(() => store.checkServer());
  const look = { class: "ss-button ss-share-button", "aria-label": "Share this view" };
  const opener = button(label, onclick, look);
  return opener;
}
