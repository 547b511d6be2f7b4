"""The pages that are written from the declarations, and those that quote them."""

import re
import subprocess
import sys

from harness import ROOT, program


def test_the_reference_pages_are_current():
    done = subprocess.run([sys.executable, ROOT / "scripts/update-docs", "--check",
                           program("paneld")], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_protocol_page_gives_every_limit_its_value(shared_daemon):
    page = (ROOT / "docs/protocol.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\w+)` \| ([\d,]+)( MiB)? \|", page, re.M)
    listed = {name: int(value.replace(",", "")) << 20 * bool(mib) for name, value, mib in rows}
    assert listed == shared_daemon.client().call("daemon.info")["limits"]


def test_every_link_in_the_manual_leads_somewhere():
    def anchors(page):
        titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
        return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}

    broken, reached = [], set()
    for page in ROOT / "README.md", *(ROOT / "docs").rglob("*.md"):
        for name, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", page.read_text("utf-8")):
            target = (page.parent / name).resolve() if name else page
            reached.add(target)
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []
    assert {*(ROOT / "docs").rglob("*.md"), *(ROOT / "docs/images").iterdir()} <= reached
