"""Record what the installed treekern offers, for `test_released.py` to hold later code to.

Run it once for each release, with that release installed: `python compat/record.py COMMIT`.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import surface

HERE = Path(__file__).parent


def commands(name: str) -> list[str]:
    lines = (HERE / name).read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def run(command: str, folder: Path) -> str:
    """What `command` prints on standard output, when run by a shell in `folder`."""
    path = f"{surface.PROGRAM.parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", command],
        cwd=folder,
        env={**os.environ, "PATH": path},
        capture_output=True,
        text=True,
    )
    if done.returncode != 0:
        raise RuntimeError(f"{command}\n{done.stderr}")
    return done.stdout


def main(release: str) -> None:
    folder = HERE / release
    files = folder / "files"
    shutil.copytree(HERE / "inputs", files)
    surface.write_facts(surface.python_facts(), folder / "python.tsv")
    surface.write_facts(surface.command_facts(), folder / "commands.tsv")
    for command in commands("store.sh"):
        run(command, files)
    results = {command: run(command, files) for command in commands("use.sh")}
    (folder / "results.json").write_text(json.dumps(results, indent=1) + "\n")
    for source in (HERE / "inputs").iterdir():
        (files / source.name).unlink()


if __name__ == "__main__":
    main(sys.argv[1])
