"""/hidden-share and /imputation, in a real browser."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from tools.browser import settle


@pytest.mark.parametrize(("address", "name"), [("hidden-share", "m"), ("imputation", "missing")])
def test_the_answer_follows_a_slider_before_it_is_let_go(open_page, address, name):
    page = open_page(address)
    before = page.locator(".ss-answer").inner_text()
    box = page.locator(f"#ss-setting-{name}").bounding_box()
    page.mouse.move(box["x"] + 0.8 * box["width"], box["y"] + box["height"] / 2)
    page.mouse.down()
    expect(page.locator(".ss-answer")).not_to_have_text(before, timeout=30_000)


def test_an_uploaded_file_replaces_the_example_and_comes_back_imputed(open_page):
    page = open_page("imputation")
    page.get_by_role("button", name="Use my own file").click()
    content = b"size,income\n1,2\n2,4\n3,\n4,9\n"
    file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": content}
    page.locator("input[type=file]").set_input_files(file)
    page.get_by_role("button", name="Use this file and design").click()
    expect(page.locator(".ss-answer")).to_contain_text("1 of 4 answers", timeout=30_000)
    settle(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the imputed file").click()
    assert pd.read_csv(download.value.path()).income_filled.tolist() == [2, 4, 5, 9]
