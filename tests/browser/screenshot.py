#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0-only
"""Saves the manual's picture of lp55edit in the PNG file that the argument names."""

import sys

from harness import Browser, Editor, eventually

SUNRISE = """# Dawn, noon and dusk, each on its own LED.
board sparkfun

forever {
    together {
        {
            fade rgb1 to red in 800ms
            fade rgb1 to yellow in 1s
            fade rgb1 to off in 1s
            wait 1.2s
        }
        {
            wait 800ms
            fade rgb2 to cyan in 1s
            fade rgb2 to off in 1s
            wait 1.2s
        }
        {
            wait 1.4s
            fade rgb3 to magenta in 1.4s
            fade rgb3 to off in 1s
            wait 200ms
        }
    }
}
"""


def main(path):
    page = Browser()
    editor = Editor()
    try:
        page.emulate(height=860, scheme="dark")
        (editor.directory / "sunrise.lp").write_text(SUNRISE)
        page.open(editor.start("sunrise.lp", fake=[]))
        eventually(lambda: page.all(".key"))[1].click()
        page.scrub_to(2.121)
        eventually(lambda: "#000000" not in page.texts(".lamp.rgb .levels"))
        page.driver.save_screenshot(path)
    finally:
        page.driver.quit()
        editor.close()


if __name__ == "__main__":
    main(sys.argv[1])
