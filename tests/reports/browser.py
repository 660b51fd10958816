"""Drives headless Chromium, with no network."""

import base64
import json
import os
import subprocess
import sys
from pathlib import Path

# Counts what is drawn on a canvas from x on. It reads a copy, since Chromium warns of repeated reads.
PAINT = """((canvas, x = 0) => {
    const copy = new OffscreenCanvas(canvas.width - x, canvas.height).getContext('2d');
    copy.drawImage(canvas, -x, 0);
    return copy.getImageData(0, 0, canvas.width, canvas.height).data.filter(b => b).length; })"""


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

    def open(self, url, width):
        self.session, self.events, self.url = {}, [], url
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Network", "Log", "Runtime"):
            self.call(domain + ".enable")
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=800, deviceScaleFactor=1, mobile=False)
        self.call("Page.navigate", url=url)
        self.value("new Promise(r => document.readyState == 'complete' ? r() : onload = () => r())")

    def value(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def comes_true(self, condition):
        """Whether it does so within 20 s."""
        return self.value(
            f"""(async () => {{
                for (let k = 0; k < 400 && !({condition}); ++k) await new Promise(r => setTimeout(r, 50));
                return Boolean({condition}); }})()"""
        )

    def requests(self):
        """Of anything outside the page."""
        urls = [event["request"]["url"] for event in self.heard("Network.requestWillBeSent")]
        return [url for url in urls if url != self.url.split("#")[0] and not url.startswith(("data:", "blob:"))]

    def console(self):
        kinds = ("Log.entryAdded", "Runtime.exceptionThrown", "Runtime.consoleAPICalled")
        return [event for kind in kinds for event in self.heard(kind)]

    def screenshot(self, file, whole=False):
        shot = self.call("Page.captureScreenshot", captureBeyondViewport=whole)
        Path(file).write_bytes(base64.b64decode(shot["data"]))

    def close(self):
        os.close(self.commands)
        self.process.wait()
        os.close(self.answers)
