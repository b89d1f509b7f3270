"""Run a benchmark on this checkout and on an earlier commit by turns, and print the ratios.

    python benchmarks/compare.py aa7397b -- gram ../shared/data/gum --kernel subset

What follows `--` goes to each commit's own `treekern-bench`. Of each time that it prints, the best
of all rounds counts.
"""

import argparse
import re
import subprocess
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[1]
DURATION = re.compile(r"([\d.]+) (s|ms|µs|ns)\b")
SECONDS = {"s": 1.0, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}


def checked_out(commit: str) -> Path:
    folder = REPOSITORY / "target/commits" / commit
    if not folder.exists():
        subprocess.run(["git", "clone", "--quiet", REPOSITORY, folder], check=True)
    subprocess.run(["git", "checkout", "--quiet", commit], cwd=folder, check=True)
    return folder


def built(folder: Path, program: str = "treekern-bench") -> Path:
    build = ["cargo", "build", "--quiet", "--release", "--locked", "--bin", program]
    subprocess.run(build, cwd=folder, check=True)
    return folder / "target/release" / program


def times(printed: str) -> dict[tuple[str, str], float]:
    """The seconds in Markdown tables, by row and column."""
    found: dict[tuple[str, str], float] = {}
    headings: list[str] = []
    lines = printed.splitlines()
    for line, next_line in zip(lines, [*lines[1:], ""], strict=True):
        cells = [cell.strip() for cell in line.strip("|").split("|")]
        if next_line.startswith("|---"):
            headings = cells
        elif line.startswith("|"):
            row = cells[0]
            while any(row == known for known, _ in found):
                row += "'"
            for heading, cell in zip(headings, cells, strict=False):
                if match := DURATION.match(cell):
                    found[row, heading] = float(match[1]) * SECONDS[match[2]]
        elif match := DURATION.search(line):
            found[re.sub(r"[\d.]+", "#", line[: match.start()]), ""] = (
                float(match[1]) * SECONDS[match[2]]
            )
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("suite", nargs="+")
    arguments = parser.parse_args()
    programs = [built(checked_out(arguments.commit)), built(REPOSITORY)]
    best: list[dict[tuple[str, str], float]] = [{}, {}]
    for _ in range(arguments.rounds):
        for program, own in zip(programs, best, strict=True):
            run = subprocess.run([program, *arguments.suite], check=True, stdout=subprocess.PIPE)
            for key, seconds in times(run.stdout.decode()).items():
                own[key] = min(seconds, own.get(key, seconds))
    print(f"| row | column | {arguments.commit}, s | now, s | now / then |\n|---|---|---|---|---|")
    for (row, column), then in best[0].items():
        if now := best[1].get((row, column)):
            print(f"| {row} | {column} | {then:.3g} | {now:.3g} | {now / then:.2f} |")


if __name__ == "__main__":
    main()
