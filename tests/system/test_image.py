"""The Dockerfile's build stage, replayed without Docker on exactly the files that an engine would be given."""

import json
import os
import shlex
import shutil
import subprocess

from conftest import ROOT
from docker.utils.build import exclude_paths

# A check takes the place of the release build. It reads the same manifest and sources, in a tenth of the time.
CARGO = 'cargo() { [ "$*" = "build --release --locked" ] && command cargo check --locked --message-format json; }; '


def build_stage():
    """Each instruction of the first stage, as its name and the rest."""
    stage = (ROOT / "Dockerfile").read_text().replace("\\\n", "").split("\nFROM ")[0]
    return [line.split(" ", 1) for line in stage.splitlines() if line and not line.startswith("#")]


def copy(arguments, context, folder):
    """As COPY does: a folder's content goes into the target, and files keep their times."""
    *sources, target = shlex.split(arguments)
    for source in sources:
        files = [path for path in context if path == source or path.startswith(source + "/")]
        assert files, f".dockerignore keeps {source} out"
        for path in files:
            copied = folder / target / (os.path.relpath(path, source) if path != source else os.path.basename(path))
            copied.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / path, copied)


def run(command, folder):
    """The names of the crates that the command compiled anew."""
    environment = os.environ | {"CARGO_TARGET_DIR": str(ROOT / "target")}
    done = subprocess.run(["sh", "-c", CARGO + command], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    messages = map(json.loads, done.stdout.splitlines())
    return [message["target"]["name"] for message in messages if message.get("fresh") is False]


def test_the_image_compiles_and_a_change_of_source_rebuilds_no_dependency(tmp_path):
    allowed = exclude_paths(str(ROOT), (ROOT / ".dockerignore").read_text().split())
    context = [path for path in allowed if (ROOT / path).is_file()]
    compiled = []
    for name, rest in build_stage():
        assert name in ("FROM", "WORKDIR", "COPY", "RUN"), f"{name} is not replayed"
        if name == "COPY":
            copy(rest, context, tmp_path)
        elif name == "RUN":
            compiled = run(rest, tmp_path)
    assert compiled == ["arimad", "arimad"], "the last step compiles the real library and program, and nothing else"
