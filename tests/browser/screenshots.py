"""Retake the pictures that the docs use: `make screenshots`."""

from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from tests.browser.window import Window
from tests.needs import ROOT, program
from tests.servers import serving

VIEWS = {
    "overview": "/",
    "stress": "/stress?shock=B01&shock=B02&shock=B06",
    "rankings": "/rankings",
    "network": "/network?tab=projection&theme=dark",
}


def main():
    with TemporaryDirectory() as folder, serving(Path(folder)) as server, sync_playwright() as tool:
        browser = tool.chromium.launch(executable_path=program("chromium", "google-chrome"))
        for name, url in VIEWS.items():
            window = Window(browser.new_page(viewport={"width": 1440, "height": 920}))
            window.page.add_init_script("localStorage.setItem('hypercredit.toured', '1')")
            window.open(server, url).page.screenshot(path=ROOT / "docs" / "images" / f"{name}.png")


if __name__ == "__main__":
    main()
