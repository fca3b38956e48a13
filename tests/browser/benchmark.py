#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0-only
"""Measures lp55edit's page in headless Chromium. Documentation/lp55edit.md has the method."""

import shutil
import statistics
import time

from selenium.webdriver import Keys

from harness import EXAMPLES, Browser, Editor, eventually

KEYSTROKES = 15
POSITIONS = 50
ROUNDS = 4

WATCH_KEYSTROKES = """
    window.latencies = [];
    let pressed = null;
    addEventListener('keydown', (event) => { pressed = event.timeStamp; }, true);
    new MutationObserver(([{ oldValue, target }]) => {
      if (pressed === null || oldValue === target.dataset.program) return;
      const start = pressed;
      pressed = null;
      requestAnimationFrame(() => latencies.push(performance.now() - start));
    }).observe(timeline, { attributeFilter: ['data-program'], attributeOldValue: true });"""

SCRUB = """
    const [count, done] = arguments;
    (async () => {
      const latencies = [];
      for (let i = 1; i <= count; i++) {
        await new Promise(requestAnimationFrame);
        position.value = (i * 0.6180339887 % 1) * (position.max - 1);
        const start = performance.now();
        await new Promise((resolve) => {
          const observer = new MutationObserver(() => {
            if (stage.dataset.time !== position.value) return;
            observer.disconnect();
            resolve();
          });
          observer.observe(stage, { attributeFilter: ['data-time'] });
          position.dispatchEvent(new Event('input'));
        });
        latencies.push(performance.now() - start);
      }
      done(latencies);
    })();"""

WHEEL = """board n900
set rgb to red
repeat {} {{ fade rgb to green in 1s; fade rgb to blue in 1s; fade rgb to red in 1s }}
"""


def open_file(page, editor, name):
    page.open(f"{editor.url}#file/{name}")
    eventually(lambda: "more" not in page.texts("#length")[0])
    time.sleep(0.5)


def keystroke_latencies(page, editor, name):
    open_file(page, editor, name)
    is_ini = name.endswith(".ini")
    page.click("#priority" if is_ini else ".CodeMirror")
    page.press(Keys.END, holding=[Keys.CONTROL])
    page.run(WATCH_KEYSTROKES)
    for count in range(1, KEYSTROKES + 1):
        page.press(Keys.ARROW_UP if is_ini else " ")
        time.sleep(0.2)
        eventually(lambda: page.run("return latencies.length"), count)
    return page.run("return latencies")


def scrub_latencies(page, editor, seconds, zooms):
    (editor.directory / "wheel.lp").write_text(WHEEL.format(seconds // 3))
    open_file(page, editor, "wheel.lp")
    page.press("0", "+" * zooms)
    time.sleep(0.5)
    return page.driver.execute_async_script(SCRUB, POSITIONS)


def report(title, latencies):
    median = statistics.median(latencies)
    print(f"{title:<28}{median:8.1f}{max(latencies):8.1f}", flush=True)
    return median


def main():
    page = Browser()
    editor = Editor()
    try:
        editor.start()
        print(f"{'keystroke to preview, ms':<28}{'median':>8}{'worst':>8}")
        for path in sorted(EXAMPLES.iterdir()):
            if path.suffix != ".json":
                shutil.copy(path, editor.directory)
                report(path.name, keystroke_latencies(page, editor, path.name))
        for view, zooms in (("whole", 0), ("zoomed", 5)):
            print(f"\nplayhead to LEDs, {view}, ms")
            short, long = [], []
            for _ in range(ROUNDS):  # In turns, so that other load on the machine hits both alike.
                short += scrub_latencies(page, editor, 6, zooms)
                long += scrub_latencies(page, editor, 1200, zooms)
            ratio = report("20 minutes", long) / report("6 seconds", short)
            print(f"{'ratio of the medians':<28}{ratio:8.2f}")
    finally:
        page.driver.quit()
        editor.close()


if __name__ == "__main__":
    main()
