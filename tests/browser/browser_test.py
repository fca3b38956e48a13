#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0-only
"""Uses lp55edit's page with the mouse and the keyboard. The arguments are those of unittest."""

import csv
import functools
import http.server
import os
import re
import shutil
import subprocess
import threading
import unittest
from pathlib import Path

from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from harness import BIN, EXAMPLES, Browser, Editor, eventually

CONTROL = [Keys.CONTROL]
RGB_LANE = ".lane.rgb .plot"
BLINK = """board n900
forever {
    set r to on
    wait 1s
    set r to off
    wait 1s
}
"""
# In the form of the N900's own file. Its line ends and odd spacing must survive.
MCE_INI = (b"# Settings \xc2\xa9\r\n[LED]\r\nLEDPatterns=PatternSMS;PatternFull\r\n\r\n"
           b"[LEDPatternLystiRX51]\r\n# Blue\r\n"
           b"PatternSMS = 30;1;0;b;9d8040FF7f0040007f000000;9d800000\r\n"
           b"PatternFull=40;4;0;g;9d80407f7e000000;9d800000\r\n\r\n[Other]\r\nKey=1")

page = None


def setUpModule():
    global page
    page = Browser()
    unittest.addModuleCleanup(page.driver.quit)


class PageTest(unittest.TestCase):
    def setUp(self):
        self.editor = Editor()
        self.addCleanup(self.editor.close)
        page.emulate()

    def tearDown(self):
        errors = page.script_errors()
        page.driver.get("about:blank")
        self.assertEqual(errors, [])

    def edit(self, name, contents, *arguments, fake=None):
        path = self.editor.directory / name
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        page.open(self.editor.start(name, *arguments, fake=fake))
        return path

    def expect_rgb(self, levels):
        eventually(lambda: page.texts(".lamp.rgb .levels"), [levels])

    def expect_source(self, text):
        eventually(page.source, text)

    def save(self):
        page.press("s", holding=CONTROL)
        page.shows("#file-status", "Saved")

    def light_of_the_chip(self):
        """Stops the editor, and returns the time, red, green and blue of each change."""
        self.assertEqual(self.editor.stop(), 0)
        with open(self.editor.directory / "light.csv") as table:
            return [(float(row["ms"]), int(row["D7"]), int(row["D6"]), int(row["D5"]))
                    for row in csv.DictReader(table)]


class Drawing(PageTest):
    def draw_at(self, across, lane=RGB_LANE):
        before = page.source()
        page.point_at(lane, across).click().perform()
        eventually(lambda: page.source() != before)

    def test_a_fade_drawn_with_the_mouse_plays_on_the_chip(self):
        page.open(self.editor.start(fake=["--csv", "light.csv", "--for", "5s"]), "#new-drawing")
        page.click("#new-drawing")
        page.find("#inspector")
        self.draw_at(0.25)
        page.click(".swatch[title=Green]")
        self.draw_at(0.75)
        page.click(".swatch[title=Blue]")
        self.expect_source("board n900\n\nset rgb to blue\nforever {\n"
                           "    fade rgb to green in 500ms\n    fade rgb to blue in 1s\n"
                           "    wait 500ms\n}\n")
        page.click("#load")
        page.shows(".toast", "read back from the chip and verified")

        light = self.light_of_the_chip()
        self.assertEqual({red for _, red, _, _ in light}, {0})
        peaks = [now[0] for before, now in zip(light, light[1:]) if now[2] == 255 > before[2]]
        self.assertAlmostEqual(peaks[1] - peaks[0], 2000, delta=30)
        for ms, green in ((0, 255), (250, 191), (500, 128), (750, 64), (1250, 0), (1750, 128)):
            now = [row for row in light if row[0] <= peaks[0] + ms][-1]
            self.assertAlmostEqual(now[2], green, delta=12, msg=f"green after {ms} ms")
            self.assertAlmostEqual(now[3], 255 - green, delta=12, msg=f"blue after {ms} ms")

    def test_keyframes_are_dragged_eased_and_deleted_and_all_of_it_is_undone(self):
        page.open(self.editor.start("--board", "n900", "new.lp"))
        versions = [page.source()]

        def expect_statements(*lines):
            self.expect_source("\n".join(("board n900", "", *lines, "")))
            versions.append(page.source())

        self.draw_at(0.25)
        versions.append(page.source())
        page.click("#drawing-loops")
        expect_statements("fade rgb to red in 500ms", "wait 1.5s")
        drag = page.point_at(".key", 0.5).click_and_hold()
        page.point_at(RGB_LANE, 0.5, page.point_at(RGB_LANE, 0.4, drag)).release().perform()
        expect_statements("fade rgb to red in 1s", "wait 1s")
        Select(page.find("#key-transition")).select_by_value("eased")
        expect_statements("fade rgb to red in 1s eased", "wait 1s")
        Select(page.find("#key-transition")).select_by_value("step")
        expect_statements("wait 1s", "set rgb to red", "wait 1s")
        page.click("#key-delete")
        expect_statements()

        for version in reversed(versions[:-1]):
            page.click("#undo")
            self.expect_source(version)
        for version in versions[1:3]:
            page.click("#redo")
            self.expect_source(version)
        eventually(lambda: [key.get_attribute("title") for key in page.all(".key")],
                   ["rgb: #ff0000 at 0.5 s"])

    def test_the_keyboard_alone_draws_and_saves(self):
        page.open(self.editor.start("--board", "n900", "new.lp"))
        page.find("#inspector")
        for _ in range(40):
            page.press(Keys.TAB)
            if "keyframe for kb1" in page.run("return document.activeElement.title"):
                break
        page.press(Keys.ENTER, Keys.ARROW_DOWN, Keys.ARROW_RIGHT)
        eventually(lambda: re.search(r"fade kb1 to 250 in \d+ms", page.source()))
        self.save()
        self.assertEqual((self.editor.directory / "new.lp").read_text(), page.source())

    def test_other_source_is_replaced_only_after_asking(self):
        original = (EXAMPLES / "gauge.lp").read_text()
        self.edit("gauge.lp", original)
        page.click("#mode-draw")
        page.point_at(RGB_LANE, 0.5).click().perform()
        page.click("#convert")
        page.choose("Cancel")
        self.assertEqual(page.source(), original)
        page.click("#convert")
        page.choose("Replace")
        self.expect_source(original[:original.index("forever")])
        page.click("#undo")
        self.expect_source(original)


class Command(PageTest):
    def test_it_opens_its_url_in_the_browser_and_ends_cleanly(self):
        opener = self.editor.root / "opener"
        opener.write_text('#!/bin/sh\necho "$1" >opened\n')
        opener.chmod(0o755)
        url = self.editor.start(browser=opener)
        eventually((self.editor.directory / "opened").read_text, url + "\n")
        self.assertEqual(self.editor.stop(), 0)

    def test_wrong_usage_and_a_file_that_cannot_be_edited_are_refused(self):
        for arguments, status in ((["a.lp", "b.lp"], 2), (["--port", "65536"], 2),
                                  (["--board", "nonesuch"], 2), (["."], 1), (["no/a.lp"], 1)):
            self.assertRaisesRegex(AssertionError, "lp55edit: error", self.editor.start, *arguments)
            self.assertEqual(self.editor.wait(), status)


class Writing(PageTest):
    def test_an_error_is_underlined_and_the_last_good_preview_stays(self):
        self.edit("blink.lp", BLINK)
        self.assertIn("forever", page.texts(".cm-keyword"))
        page.click(".CodeMirror")
        page.press(Keys.HOME, holding=CONTROL)
        page.press(Keys.END, Keys.ENTER, "set nonsense to on")
        eventually(lambda: page.texts(".underline.error"), ["nonsense"])
        self.assertEqual(page.find(".underline").value_of_css_property("text-decoration-line"),
                         "underline")
        page.shows(".problem.error", "line 2")
        page.find("#stale")
        page.scrub_to(0.5)
        self.expect_rgb("#ff0000")
        page.scrub_to(1.5)
        self.expect_rgb("#000000")

    def test_the_checker_underlines_assembly(self):
        self.edit("stuck.src", ".segment program1\nmux_sel 1\nset_pwm 9\ntrigger w{2}\nrst\n")
        page.shows(".underline", "trigger")

    def test_a_bare_program_is_given_its_leds(self):
        self.edit("on.hex", "9d8040ffc000\n", "--board", "n900")
        page.click("#options summary")
        page.fill("[name=leds]", "g,b")
        page.scrub_to(0.5)
        self.expect_rgb("#00ffff")

    def test_an_export_is_downloaded(self):
        self.edit("blink.lp", BLINK)
        page.driver.execute_cdp_cmd("Browser.setDownloadBehavior", {
            "behavior": "allow", "downloadPath": str(self.editor.root)})
        page.click("#export")
        page.click("dialog [value=gif]")
        page.choose("Download")
        subprocess.run([BIN / "lp55sim", "blink.lp", "-o", "expected.gif"], check=True,
                       cwd=self.editor.directory, capture_output=True)
        eventually((self.editor.root / "blink.gif").read_bytes,
                   (self.editor.directory / "expected.gif").read_bytes())


class Watching(PageTest):
    def test_the_leds_line_and_instruction_follow_the_playhead(self):
        self.edit("a.src", ".segment program1\nmux_sel 7\nset_pwm 255\nwait 0.25\n"
                  "set_pwm 0\nwait 0.375\nrst\n", "--board", "n900")
        eventually(lambda: len(page.all(".word")), 96)
        self.assertEqual(page.texts(".word.e1"), ["9d07", "40ff", "6000", "4000", "7000", "0000"])
        for across, colour, word, line in ((0.2, "#ff0000", "6000", "4"),
                                           (0.7, "#000000", "7000", "6")):
            page.point_at("#ruler", across).click().perform()
            eventually(lambda: page.texts(".word.current"), [word])
            self.expect_rgb(colour)
            page.shows(".engine.e1", f"line {line}")
            self.assertEqual(page.texts("div:has(> .executing) .CodeMirror-linenumber"), [line])

    def test_it_plays_and_pauses(self):
        page.emulate(motion="no-preference")
        self.edit("blink.lp", BLINK)
        for colour in ("#ff0000", "#000000", "#ff0000"):
            self.expect_rgb(colour)
        page.click("#play")
        paused = page.texts("#now")
        page.driver.execute_async_script("setTimeout(arguments[0], 200)")
        self.assertEqual(page.texts("#now"), paused)

    def test_the_end_of_twenty_minutes_is_reached_and_zoomed_into(self):
        self.edit("long.lp", "board n900\nrepeat 600 { fade r to on in 1s; fade r to off in 1s }\n"
                  "set g to on\n")
        eventually(lambda: re.fullmatch(r"/ 20:\d\d\.\d\d", page.texts("#length")[0]))
        page.find("#position").send_keys(Keys.END)
        page.press("0")
        page.shows("#ruler", "10:00")
        page.press("+" * 9)
        eventually(lambda: all(re.match(r"(19|20):|$", tick) for tick in page.texts(".tick")))
        self.expect_rgb("#00ff00")

    def test_variable_d_and_trig_reach_the_program(self):
        self.edit("a.lp", "board n900\nset b to d\nwait for trig\nset r to on\n")
        page.find("#variable-d").send_keys(Keys.END)
        page.scrub_to(0.5)
        self.expect_rgb("#0000ff")
        page.click("#trig")
        page.shows("#ruler", "TRIG")
        page.scrub_to(0.6)
        self.expect_rgb("#ff00ff")
        page.scrub_to(0.4)
        self.expect_rgb("#0000ff")

    def test_an_example_is_chosen_and_saved(self):
        url = self.editor.start()
        page.open(url, ".card")
        names = [name for name in page.texts(".card strong") if name != "mce.ini"]
        self.assertLessEqual({path.name for path in EXAMPLES.glob("*.lp")}, set(names))
        page.click(".card[href*=sos]")
        self.expect_source((EXAMPLES / "sos.lp").read_text())
        page.click("#save")
        page.choose("Save")
        eventually((self.editor.directory / "sos.lp").read_text, page.source())

    def test_it_fits_a_phone_and_has_two_themes(self):
        shutil.copy(EXAMPLES / "mce.ini", self.editor.directory)
        url = self.editor.start()
        for scheme, is_dark in (("light", False), ("dark", True)):
            page.emulate(width=360, height=740, scheme=scheme)
            for fragment, ready in (("", ".card"), ("#new/n900", "#inspector"),
                                    ("#file/mce.ini", ".command")):
                page.open(url + fragment, ready)
                self.assertLessEqual(page.run("return document.documentElement.scrollWidth"), 360)
            background = page.run("return getComputedStyle(document.body).backgroundColor")
            self.assertEqual(int(re.findall(r"\d+", background)[0]) < 128, is_dark)


class Patterns(PageTest):
    def expect_value(self, value):
        eventually(lambda: page.find("#pattern-fields").get_attribute("data-value"), value)

    def test_a_pattern_is_changed_saved_and_restored_to_its_bytes(self):
        path = self.edit("mce.ini", MCE_INI)
        eventually(lambda: len(page.all(".pattern .thumbnail.drawn")), 2)
        page.shows("#verdict", "MCE can play")
        page.fill("#priority", "7")
        self.expect_value("7;1;0;b;9d8040FF7f0040007f000000;9d800000")
        Select(page.find("#map-r")).select_by_value("1")
        self.expect_value("7;1;0;br;9d8040FF7f0040007f000000;9d800000")
        page.fill("#e1-1-level", "128")
        self.expect_value("7;1;0;br;9d8040807f0040007f000000;9d800000")
        page.scrub_to(0.2)
        self.expect_rgb("#800080")
        self.save()
        page.fill("#e1-2-time", "250")
        value = "7;1;0;br;9d804080600040007f000000;9d800000"
        self.expect_value(value)
        self.save()

        expected = self.editor.root / "mce.ini"
        expected.write_bytes(MCE_INI)
        for each in (value.replace("6000", "7f00"), value):
            subprocess.run([BIN / "lp55pattern", "--file", expected, "add", "PatternSMS", each],
                           check=True, capture_output=True)
        self.assertEqual(path.read_bytes(), expected.read_bytes())

        self.editor.stop()
        page.open(self.editor.start("mce.ini"))
        page.click("#pattern-restore")
        page.shows("#file-status", "Unsaved")
        self.save()
        self.assertEqual(path.read_bytes(), MCE_INI)

    def test_a_pattern_is_copied_and_made_too_long_for_mce(self):
        self.edit("mce.ini", MCE_INI)
        page.click("#pattern-copy")
        page.choose("Copy")
        self.expect_value("30;1;0;g;9d80407f7e000000;9d800000")
        for count in range(1, 14):
            page.shows("#verdict", "MCE can play")
            page.click("#e1-add")
            self.expect_value(f"30;1;0;g;9d80407f7e00{'6000' * count}0000;9d800000")
        page.shows("#verdict", "MCE cannot play")
        page.click("#undo")
        page.shows("#verdict", "MCE can play")

    def test_a_name_stays_text(self):
        name = "<img src=x onerror=window.pwned=1>"
        # The first '=' ends the key, so the rest of this name is read as the value.
        other = "<img src onerror><script>window.pwned++</script>"
        path = self.edit("mce.ini", f"[LED]\nLEDPatterns={name};{other}\n[LEDPatternLystiRX51]\n"
                         f"{name}=1;1;0;r;9d8040ffc000;\n{other}=1;1;0;r;9d8040ffc000;9d800000\n")
        self.assertCountEqual(page.texts(".pattern .name"), ["<img src", other])
        page.click(".pattern[title*=script]")
        page.shows("#pattern-name", other)
        page.click("#pattern-copy")
        page.choose("Copy")
        page.click("#save")
        page.shows(".toast", other)
        self.assertEqual(page.all("#workbench img, #toasts img, body script"), [])

        (path.parent / f"{name}.lp").write_text(f"# {name}\nboard \"{name}\"\n")
        page.open(f"{self.editor.url}#file/{name}.lp")
        page.shows("#file-name", name)
        page.shows(".problem.error", name)
        self.assertEqual(page.all("#workbench img, #document-bar img"), [])
        self.assertIsNone(page.run("return window.pwned"))


class Corpus(PageTest):
    @unittest.skipUnless(os.getenv("LP55_CORPUS") or os.getenv("LP55_NO_SKIPS"),
                         "LP55_CORPUS is not set")
    def test_a_pattern_of_nokias_is_changed_saved_and_restored_to_its_bytes(self):
        original = Path(os.environ["LP55_CORPUS"], "mce/fremantle-2013.ini").read_bytes()
        path = self.edit("mce.ini", original)
        page.click(".pattern[title=PatternCommunicationSMS]")
        eventually(lambda: Select(page.find("#map-b")).first_selected_option.text, "Engine 1")
        Select(page.find("#map-g")).select_by_value("1")
        page.shows("#file-status", "Unsaved")
        self.save()
        self.assertIn(b"\nPatternCommunicationSMS=30;1;0;bg;9d80", path.read_bytes())
        page.click("#pattern-restore")
        page.shows("#file-status", "Unsaved")
        self.save()
        self.assertEqual(path.read_bytes(), original)


class KeepingWork(PageTest):
    def test_unsaved_work_survives_a_reload_and_a_restart(self):
        path = self.edit("blink.lp", BLINK)
        page.append_to_source("# mine")
        drafts = self.editor.root / "state/lp55kit/drafts"
        eventually(lambda: any("# mine" in each.read_text() for each in drafts.glob("*.json")))
        page.open(self.editor.url)
        self.assertEqual(page.source(), BLINK + "# mine")
        self.editor.process.kill()
        self.editor.stop()
        page.open(self.editor.start("blink.lp"))
        self.assertEqual(page.source(), BLINK + "# mine")
        self.assertEqual(path.read_text(), BLINK)
        self.save()
        self.assertEqual(path.read_text(), BLINK + "# mine")
        eventually(lambda: list(drafts.iterdir()), [])

    def test_what_is_typed_while_the_server_is_down_comes_back_on_the_same_port(self):
        self.edit("blink.lp", BLINK)
        self.editor.stop()
        page.append_to_source("# later")
        page.find("#offline")
        port = re.search(r":(\d+)/", self.editor.url)[1]
        page.open(self.editor.start("blink.lp", "--port", port))
        self.assertEqual(page.source(), BLINK + "# later")

    def test_a_file_that_changed_on_disk_is_not_overwritten_silently(self):
        path = self.edit("blink.lp", BLINK)
        page.append_to_source("# mine")
        path.write_text("set D1 to on\n")
        page.click("#save")
        page.choose("Load from disk")
        self.expect_source("set D1 to on\n")
        page.click("#undo")
        self.expect_source(BLINK + "# mine")
        page.click("#save")
        page.find("dialog")
        self.assertEqual(path.read_text(), "set D1 to on\n")
        page.choose("Overwrite it")
        eventually(path.read_text, BLINK + "# mine")


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


class Access(PageTest):
    POST = """const [url, body, done] = arguments;
              fetch(url, {method: 'POST', mode: 'no-cors', body: JSON.stringify(body)})
                .then((reply) => done(reply.status), () => done(-1));"""

    def test_requests_without_the_token_or_from_another_origin_change_nothing(self):
        path = self.edit("blink.lp", BLINK, fake=["--csv", "light.csv", "--for", "1s"])
        url = self.editor.url
        save = {"name": "blink.lp", "text": "changed", "overwrite": True}
        requests = {"api/save": save, "api/load": {"design": {"name": "a.lp", "text": BLINK}}}
        for action, body in requests.items():
            self.assertEqual(page.driver.execute_async_script(self.POST, "/" + action, body), 403)

        handler = functools.partial(QuietHandler, directory=self.editor.root)
        with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as other:
            threading.Thread(target=other.serve_forever, daemon=True).start()
            page.open(f"http://127.0.0.1:{other.server_port}/", "body")
            for action, body in requests.items():
                page.driver.execute_async_script(self.POST, url + action, body)
            other.shutdown()
        self.assertEqual(path.read_text(), BLINK)

        # From the editor's own page, the same request works.
        page.open(url)
        self.assertEqual(page.driver.execute_async_script(self.POST, url + "api/save", save), 200)
        self.assertEqual(path.read_text(), "changed")
        self.assertEqual({row[1:] for row in self.light_of_the_chip()}, {(0, 0, 0)})


if __name__ == "__main__":
    unittest.main()
