"""Opens a page in headless Chromium at a given width, and prints what happened as JSON.

Usage: open_page.py PAGE WIDTH [SCREENSHOT.png]
"""

import base64
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

INSPECT = """JSON.stringify({
    plots: [...document.images].filter(i => i.naturalWidth > 0).map(i => i.alt),
    broken: [...document.images].filter(i => i.naturalWidth == 0).map(i => i.alt),
    overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth})"""


class Browser:
    """Chromium's DevTools protocol over its descriptors 3 and 4."""

    def __init__(self, profile):
        theirs_in, self.commands = os.pipe()
        self.answers, theirs_out = os.pipe()
        flags = "--headless --no-sandbox --disable-gpu --disable-background-networking".split()
        flags += ["--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"]
        flags += ["--remote-debugging-pipe", f"--user-data-dir={profile}"]
        shell = f'exec chromium "$@" 3<&{theirs_in} 4>&{theirs_out}'
        self.process = subprocess.Popen(
            ["bash", "-c", shell, "bash", *flags],
            pass_fds=(theirs_in, theirs_out),
            stderr=subprocess.DEVNULL,
        )
        os.close(theirs_in)
        os.close(theirs_out)
        self.buffer, self.events, self.session, self.count = b"", [], {}, 0

    def receive(self):
        while b"\0" not in self.buffer:
            self.buffer += os.read(self.answers, 1 << 20) or sys.exit("Chromium ended")
        message, self.buffer = self.buffer.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **params):
        self.count += 1
        request = {"id": self.count, "method": method, "params": params, **self.session}
        os.write(self.commands, json.dumps(request).encode() + b"\0")
        while (answer := self.receive()).get("id") != self.count:
            pass
        return answer["result"]

    def heard(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]


def inspect(browser, url, width):
    target = browser.call("Target.createTarget", url="about:blank")
    browser.session = browser.call("Target.attachToTarget", flatten=True, **target)
    for domain in ("Page", "Network", "Log", "Runtime"):
        browser.call(domain + ".enable")
    browser.call(
        "Emulation.setDeviceMetricsOverride", width=width, height=800, deviceScaleFactor=1, mobile=False
    )
    browser.call("Page.navigate", url=url)
    ready = "new Promise(r => document.readyState == 'complete' ? r() : onload = r)"
    browser.call("Runtime.evaluate", expression=ready, awaitPromise=True)
    found = json.loads(browser.call("Runtime.evaluate", expression=INSPECT)["result"]["value"])
    requested = [event["request"]["url"] for event in browser.heard("Network.requestWillBeSent")]
    found["requests"] = [other for other in requested if other != url and not other.startswith("data:")]
    kinds = ("Log.entryAdded", "Runtime.exceptionThrown", "Runtime.consoleAPICalled")
    found["console"] = [event for kind in kinds for event in browser.heard(kind)]
    return found


with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
    chromium = Browser(folder)
    print(json.dumps(inspect(chromium, Path(sys.argv[1]).resolve().as_uri(), int(sys.argv[2]))))
    if len(sys.argv) > 3:
        shot = chromium.call("Page.captureScreenshot", captureBeyondViewport=True)
        Path(sys.argv[3]).write_bytes(base64.b64decode(shot["data"]))
    os.close(chromium.commands)
    chromium.process.wait()
