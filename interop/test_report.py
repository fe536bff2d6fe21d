"""Reports are opened in headless Chromium, at the widths of a desktop and a phone.

Each test leaves its screenshot in its temporary folder; pytest --basetemp chooses where.
"""

import base64
import json
import os
import select
import shutil
import subprocess
from pathlib import Path

import pytest

CONFIGS = Path(__file__).parent.parent / "configs"
DESKTOP, PHONE = 1200, 360
PATIENCE = 120
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--remote-debugging-pipe",
]
NAMES = ["<script>x=1</script>", '"><img src=x>', "</text></svg>", "{{.}} &amp;", "北京", "دمشق", "W" * 60]

# What a reader would see. Lengths are in the screen's pixels.
INSPECT = """(() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const box = e => e.getBoundingClientRect();
  const shown = all("svg").filter(svg => box(svg).width > 0);
  const texts = shown.flatMap(svg => all("text", svg));
  const outside = (e, b) => box(e).left < b.left - 1 || box(e).right > b.right + 1;
  return {
    figures: Object.fromEntries(shown.map(svg => [svg.closest("figure").id, {
      width: box(svg).width, height: box(svg).height,
      marks: all("path", svg).filter(path => box(path).width > 1).length,
    }])),
    pageWidth: document.documentElement.scrollWidth,
    overflowing: all("h1, p, li, table.facts, .scroll, pre, figcaption, svg")
      .filter(e => box(e).width > 0 && outside(e, box(e.closest("section, figure, header")))).map(e => e.tagName),
    clipped: texts.filter(t => outside(t, box(t.closest("svg")))).map(t => t.textContent),
    smallest: Math.min(...texts.filter(t => !t.closest("#network, #chip"))
      .map(t => parseFloat(t.style.fontSize) * Math.hypot(t.getScreenCTM().a, t.getScreenCTM().b))),
    tags: [...new Set(all("*").map(e => e.localName))],
    attributes: [...new Set(all("*").flatMap(e => e.getAttributeNames()))],
    labels: texts.map(t => t.textContent),
    cells: all("td").map(td => td.textContent),
    verdict: document.querySelector(".verdict")?.textContent,
  };
})()"""


class Browser:
    """Chromium's debugging protocol, over a pipe so that no port is opened."""

    def __init__(self, profile):
        program = shutil.which("chromium") or shutil.which("chromium-browser")
        assert program, "chromium is not on PATH"
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        # Chromium reads descriptor 3 and writes to 4.
        command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >&2', "sh", program, *FLAGS, *as_root]
        self.process = subprocess.Popen(
            [*command, f"--user-data-dir={profile}"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
        )
        self.unread, self.calls, self.events, self.session = b"", 0, [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        self.call("Page.enable")

    def receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], PATIENCE)[0], "Chromium does not answer"
            data = self.process.stdout.read(1 << 20)
            assert data, "Chromium has ended"
            self.unread += data
        text, self.unread = self.unread.split(b"\0", 1)
        message = json.loads(text)
        self.events.append(message.get("method"))
        return message

    def call(self, method, **params):
        self.calls += 1
        request = {"id": self.calls, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        while (answer := self.receive()).get("id") != self.calls:
            pass
        assert "result" in answer, answer
        return answer["result"]

    def inspect(self, page, width):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=800, deviceScaleFactor=1, mobile=True)
        self.events.clear()
        self.call("Page.navigate", url=page.as_uri())
        while "Page.loadEventFired" not in self.events:
            self.receive()
        seen = self.call("Runtime.evaluate", expression=INSPECT, returnByValue=True)["result"]["value"]
        picture = self.call("Page.captureScreenshot", captureBeyondViewport=True)["data"]
        page.with_name(f"{width}.png").write_bytes(base64.b64decode(picture))
        return seen

    def close(self):
        self.process.terminate()
        self.process.wait(PATIENCE)
        self.process.stdin.close()
        self.process.stdout.close()


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    opened = Browser(tmp_path_factory.mktemp("profile"))
    yield opened
    opened.close()


def qgossip(*arguments, status=0):
    done = subprocess.run([os.environ["QGOSSIP"], *map(str, arguments)], capture_output=True, text=True, check=False)
    assert done.returncode == status, done.stderr
    return done.stdout


def readable(browser, page, figures):
    """Checks a page at both widths, and returns what the phone shows."""
    for width in (DESKTOP, PHONE):
        seen = browser.inspect(page, width)
        assert set(seen["figures"]) == set(figures.split())
        for name, drawn in seen["figures"].items():
            assert drawn["width"] > 300, name
            assert drawn["height"] > 40, name
            assert drawn["marks"] > 3, name
        assert seen["pageWidth"] <= width
        assert seen["overflowing"] == []
        assert seen["clipped"] == []
        assert seen["smallest"] >= 8
        assert not {"script", "img", "image", "link", "iframe", "a", "use"} & set(seen["tags"])
        assert not [name for name in seen["attributes"] if name.startswith("on") or name in ("src", "href")]
    return seen


USUAL = "values nodes distance network circuit"


@pytest.mark.parametrize(
    ("command", "figures"),
    [
        ("run paper.yaml --device ibm-heron --noise", f"{USUAL} chip"),
        ("run ring.yaml --device ibm-eagle", f"{USUAL} chip"),
        ("run large.yaml", "values nodes network circuit"),
        ("run synchronous.yaml", USUAL),
        ("run qutrits.yaml --shots 200", USUAL),
        ("ideal neighborhoods.yaml --heisenberg z0*z1 --correlators", f"{USUAL} heisenberg"),
        ("plan named.yaml --device iqm --noise", f"{USUAL} weights depth chip"),
    ],
)
def test_pages_are_readable(browser, tmp_path, command, figures):
    name, protocol, *flags = command.split()
    qgossip(name, CONFIGS / protocol, *flags, "--report", tmp_path / "page.html")
    assert readable(browser, tmp_path / "page.html", figures).get("verdict") == ("agrees" if name == "run" else None)


def test_a_disagreement_is_shown(browser, tmp_path):
    counts = tmp_path / "counts.json"
    counts.write_text(json.dumps({"1010": 300, "0110": 120, "0011": 80}))
    bases = [f"{basis}={counts}" for basis in "xyz"]
    qgossip("check", CONFIGS / "paper.yaml", *bases, "--report", tmp_path / "page.html", status=1)
    # No circuit is drawn, since the one that ran is not known.
    assert readable(browser, tmp_path / "page.html", "values nodes distance network")["verdict"] == "disagrees"


@pytest.mark.parametrize(("nodes", "initial", "bases", "more"), [(6, "ghz", "z,x", "witnesses"), (60, "111000", "z", "")])
def test_a_study_is_readable(browser, tmp_path, nodes, initial, bases, more):
    protocol, study = tmp_path / "protocol.yaml", tmp_path / "study"
    protocol.write_text(json.dumps({"network": {"nodes": nodes, "topology": "path"}, "initial": initial}))
    design = ["--rounds", "0..2", "--bases", bases, "--shots", 300]
    qgossip("study", "new", protocol, "--device", "ibm-heron", *design, "--out", study)
    qgossip("study", "rehearse", study)
    qgossip("study", "analyse", study, "--rehearsal", "--correlators", "--report", tmp_path / "page.html")
    figures = f"heatmap values nodes gain consensus conserved correlators network chip circuit {more}"
    seen = readable(browser, tmp_path / "page.html", figures)
    assert seen["verdict"] == "rehearsal"
    assert sum(label.startswith("Rehearsal") for label in seen["labels"]) == len(figures.split()) - 3


@pytest.mark.parametrize(("command", "figures"), [("run --device grid-4x4", "chip"), ("plan", "weights")])
def test_names_stay_text(browser, tmp_path, command, figures):
    protocol = tmp_path / "<img src=x>.yaml"
    network = {"nodes": NAMES, "topology": "ring"}
    protocol.write_text(json.dumps({"network": network, "initial": "1001010", "schedule": {"steps": 9}}))
    qgossip(*command.split(), protocol, "--report", tmp_path / "page.html")
    seen = readable(browser, tmp_path / "page.html", f"{USUAL} {figures}")
    assert set(NAMES[:-1]) <= set(seen["labels"])
    assert command == "plan" or set(NAMES) <= set(seen["cells"])
