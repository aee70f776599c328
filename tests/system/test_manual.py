"""The README and the manual: their commands print what they show, and their links lead somewhere.

A `sh` block is run unless a comment `<!-- not run: … -->` stands before it. A `text` block right after it is what it
prints. With REWRITE_MANUAL=1 those blocks are replaced by what was printed.
"""

import os
import re
import socket
import subprocess
from pathlib import Path

import pytest
from conftest import PROGRAM, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
COMMANDS = re.compile(r"(?<!-->\n)^```sh\n(?P<commands>.*?)^```\n(?:```text\n(?P<output>.*?)^```\n)?", re.S | re.M)
END = "-- the end of a block --\n"


def name_of(page):
    return str(page.relative_to(ROOT))


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


def outputs_of(blocks, address, folder):
    """What each block prints, when one shell runs them all. Port 8081 is that of a service which the page starts."""
    (folder / "examples").symlink_to(ROOT / "examples")
    (folder / "arimad").symlink_to(Path(PROGRAM).resolve())
    script = "set -o pipefail\ntrap 'kill $(jobs -p) 2>/dev/null || true' EXIT\n"
    for block in blocks:
        # A block may fail only if it shows its output, and so the refusal.
        script += f"set {'-e' if block['output'] is None else '+e'}\n{block['commands']}echo '{END.strip()}'\n"
    script = script.replace("localhost:8080", address).replace(":8081", f":{free_port()}")
    environment = os.environ | {"PATH": f"{folder}:{os.environ['PATH']}", "no_proxy": "*"}
    done = subprocess.run(
        ["bash", "-c", script], cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    assert done.returncode == 0, done.stdout[-2000:]
    return done.stdout.split(END)[:-1]


@pytest.mark.parametrize("page", [page for page in PAGES if COMMANDS.search(page.read_text())], ids=name_of)
def test_the_commands_print_what_is_shown(page, start, tmp_path):
    text = page.read_text()
    blocks = list(COMMANDS.finditer(text))
    outputs = outputs_of(blocks, start()[1], tmp_path)
    rewritten = text
    for block, printed in reversed(list(zip(blocks, outputs, strict=True))):
        assert '"hint":' not in printed or block["output"] is not None, f"a request was refused: {printed}"
        if block["output"] is not None:
            rewritten = rewritten[: block.start("output")] + printed + rewritten[block.end("output") :]
    if os.environ.get("REWRITE_MANUAL"):
        page.write_text(rewritten)
    assert rewritten == text


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", re.sub(r"^```.*?^```", "", page.read_text(), flags=re.S | re.M), re.M)
    return [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_link_within_the_project_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors_of(target), f"{path}#{anchor}"


def test_the_pages_that_comments_name_exist():
    sources = [*(ROOT / "src").rglob("*.rs"), *(ROOT / "bench").glob("*.py"), *(ROOT / "examples").glob("*.py")]
    named = {path for source in sources for path in re.findall(r"\bdocs/[\w/-]+\.md", source.read_text())}
    assert named
    assert [path for path in named if not (ROOT / path).exists()] == []


def test_the_textbook_leads_to_functions_that_exist():
    links = re.findall(r"\[`(?:\w+::)?(\w+)`\]\((\.\./src/[^)]+)\)", (ROOT / "docs/textbook.md").read_text())
    assert len(links) >= 10
    for function, path in links:
        assert re.search(rf"\bfn {function}\b", (ROOT / "docs" / path).read_text()), function
