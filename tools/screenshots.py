"""Retake the README's screenshots."""

from tools.browser import chromium, settle
from tools.servers import CHECKOUT, Server


def main() -> None:
    with Server() as server, chromium() as browser:
        for address in ("bias", "planner", "simulate"):
            page = browser.new_page(
                viewport={"width": 1366, "height": 740},
                color_scheme="dark" if address == "simulate" else "light",
            )
            page.goto(f"{server.url}/{address}")
            settle(page)
            page.screenshot(path=CHECKOUT / "docs" / "images" / f"{address}.png")


if __name__ == "__main__":
    main()
