"""Opens a page in headless Chromium at a given width, unfolds it, and prints what happened as JSON.

Usage: open_page.py PAGE WIDTH [SCREENSHOT.png]
"""

import json
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
from browser import PAINT, Browser

INSPECT = """(paint => {
    const isDrawn = e => (e.naturalWidth ?? paint(e)) > 0;
    const pictures = [...document.querySelectorAll('img, canvas')], name = e => e.alt ?? e.ariaLabel;
    return {plots: pictures.filter(isDrawn).map(name), broken: pictures.filter(e => !isDrawn(e)).map(name),
            overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth}; })"""

with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
    chromium = Browser(folder)
    chromium.open(Path(sys.argv[1]).resolve().as_uri(), int(sys.argv[2]))
    chromium.value("document.querySelectorAll('main details').forEach(d => d.open = true)")
    chromium.comes_true("[...document.images].every(i => i.src && i.complete)")
    # An animation is unpacked once it is in view.
    for k in range(chromium.value("document.querySelectorAll('.player').length")):
        player = f"document.querySelectorAll('.player')[{k}]"
        chromium.value(player + ".scrollIntoView()")
        chromium.comes_true(player + ".querySelector('small').textContent")
    found = chromium.value(f"{INSPECT}({PAINT})")
    print(json.dumps({**found, "requests": chromium.requests(), "console": chromium.console()}))
    if len(sys.argv) > 3:
        chromium.screenshot(sys.argv[3], whole=True)
    chromium.close()
