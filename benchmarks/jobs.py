"""Time whole jobs of the command, on this checkout and on an earlier commit by turns.

    python benchmarks/jobs.py 6d578be                 every job but the slowest
    python benchmarks/jobs.py 6d578be pairs-1m        the jobs whose names match these patterns
    python benchmarks/jobs.py - pairs-1m              this checkout alone

The inputs are made once, in target/jobs, from the reference folder beside the repository.
"""

import argparse
import os
import re
import subprocess
import sysconfig
import tempfile
import time
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

REPOSITORY = Path(__file__).resolve().parents[1]
DATA = REPOSITORY.parent / "shared/data"
WORK = REPOSITORY / "target/jobs"


class Job(NamedTuple):
    now: str
    # What it is compared with on a commit that has no stored index for it.
    then: str | None = None
    threads: int = 1
    # Untimed, before each run.
    before: str = ""


# `$NOW` and `$THEN` are the two programs, and `$OUT` is a folder in memory.
INPUTS = {
    "1m.ptb": f"python3 {DATA}/reword.py 1010000 > all; head -1000000 all > 1m.ptb",
    "1m-more.ptb": "tail -10000 all > 1m-more.ptb",
    "200k.ptb": "head -200000 1m.ptb > 200k.ptb",
    "200k-more.ptb": "head -2000 1m-more.ptb > 200k-more.ptb",
    "50k.ptb": "head -50000 1m.ptb > 50k.ptb",
    "50k-partial-then.tki": "$THEN index 50k.ptb --kernel partial -q -o 50k-partial-then.tki",
    "50k-partial.tki": "$NOW index 50k.ptb --kernel partial -o 50k-partial.tki",
    # One long sentence, each time with another last word.
    "alike.ptb": "awk 'length > 600 { for (t = 0; t < 20000; t++) "
    '{ line = $0; sub(/[^ ()]+\\)+$/, "w" t "&", line); print line }; exit }\' 50k.ptb > alike.ptb',
    "classes.txt": "awk '{ print ($0 ~ /VBD/) \"\\t\" $0 }' 50k.ptb > classes.txt",
    "ranked.txt": 'awk \'{ print ($0 ~ /VBD/), "qid:" int(NR / 10), "|BT|", $0, "|ET|" }\' '
    "50k.ptb > ranked.txt",
    "query.ptb": "sed -n 1234p 1m-more.ptb > query.ptb",
    "200k.rwta": "$THEN automaton build 200k.ptb -o 200k.rwta",
    "1m.rwta": "$THEN automaton build 1m.ptb -o 1m.rwta",
    "200k.tki": "$NOW index 200k.ptb -o 200k.tki",
    "1m.tki": "$NOW index 1m.ptb -o 1m.tki",
    "1m-idf.tki": "$NOW index 1m.ptb --weights idf -o 1m-idf.tki",
    "trees.jsonl": "head -20000 200k.ptb | $THEN convert - --to json -o trees.jsonl",
    "syntax.rwta": f"python3 {REPOSITORY}/benchmarks/syntax_trees.py "
    f"{sysconfig.get_path('stdlib')} syntax.rwta",
    "syntax.ptb": "$THEN convert syntax.rwta -o syntax.ptb",
    "questions.dat": f"python3 {REPOSITORY}/benchmarks/reworded.py "
    f"{DATA}/questions/NUM_train.dat 10 > questions.dat",
    # Two such trees have more fragments in common than a 64-bit float can count.
    "wide.txt": 'awk \'BEGIN { for (t = 0; t < 300; t++) { printf "(S"; '
    'for (c = 0; c < 1500; c++) printf " (A (B w%d))", rand() * 4; print ")" } }\' > wide.txt',
}
GUM = f"gram {DATA}/gum -o $OUT/K.npy --kernel"
JOBS = {
    **{f"gram-{kernel}": Job(f"{GUM} {kernel}") for kernel in ("subtree", "subset", "partial")},
    **{f"gram-{kernel}": Job(f"{GUM} {kernel}") for kernel in ("subpath", "elastic")},
    "gram-syntax": Job("gram syntax.rwta --kernel partial --normalize -o $OUT/K.npy"),
    "gram-overflow": Job("gram wide.txt --kernel subset --decay 1 --normalize -o $OUT/K.npy"),
    "gram-syntax-subset": Job("gram syntax.rwta --kernel subset --normalize -o $OUT/K.npy"),
    "gram-paths": Job(f"{GUM} partial --max-children 1"),
    **{
        f"join-{kernel}-{least}": Job(f"pairs 50k.ptb --kernel {kernel} --min {least}", threads=2)
        for kernel in ("subset", "subpath", "partial")
        for least in (0.8, 0.95)
    },
    "join-200k-subset": Job("pairs 200k.ptb --kernel subset --min 0.9", threads=2),
    "dedupe-alike": Job("dedupe alike.ptb", threads=2),
    "search-partial": Job(
        "search 50k-partial.tki query.ptb", "$THEN search 50k-partial-then.tki query.ptb", 2
    ),
    "train-subpath": Job("train classes.txt --kernel subpath -o $OUT/model", threads=2),
    "train-rank": Job("train ranked.txt --rank -o $OUT/model", threads=2),
    "read-brackets": Job("stats 200k.ptb", threads=2),
    **{
        f"build-{name}-{threads}": Job(f"stats {trees}", threads=threads)
        for name, trees in [("1m", "1m.ptb"), ("gum", f"{DATA}/gum"), ("syntax", "syntax.ptb")]
        for threads in (1, 2)
    },
    "read-json": Job("stats trees.jsonl"),
    **{
        f"train-{kernel}-{threads}": Job(
            f"train questions.dat --kernel {kernel} -o $OUT/model", threads=threads
        )
        for kernel in ("subset", "partial")
        for threads in (1, 2)
    },
    "into-1m-idf": Job(
        "index 1m-more.ptb --into copy.tki",
        "$NOW index 1m.ptb --weights idf -o copy.tki",
        2,
        "cp 1m-idf.tki copy.tki; sync",
    ),
}
for size in ("200k", "1m"):
    JOBS[f"search-{size}"] = Job(
        f"search {size}.tki query.ptb", f"$THEN search {size}.rwta query.ptb", 2
    )
    JOBS[f"index-{size}"] = Job(f"index {size}.ptb -o $OUT/index.tki", threads=2)
    JOBS[f"pairs-{size}"] = Job(f"pairs {size}.ptb --min 0.8", threads=2)
    JOBS[f"into-{size}"] = Job(
        f"index {size}-more.ptb --into copy.tki",
        f"$NOW index {size}.ptb -o copy.tki",
        2,
        f"cp {size}.tki copy.tki; sync",
    )
SLOWEST = ["pairs-1m", "train-partial-*", "join-partial-*", "join-200k-*", "train-rank"]


def checked_out(commit: str) -> Path:
    folder = REPOSITORY / "target/commits" / commit
    if not folder.exists():
        subprocess.run(["git", "clone", "--quiet", REPOSITORY, folder], check=True)
    subprocess.run(["git", "checkout", "--quiet", commit], cwd=folder, check=True)
    return folder


def built(folder: Path) -> Path:
    build = ["cargo", "build", "--quiet", "--release", "--locked", "--bin", "treekern"]
    subprocess.run(build, cwd=folder, check=True)
    return folder / "target/release/treekern"


def make_inputs(command: str) -> None:
    for name in re.findall(r"[\w-]+\.\w+", command.replace("all ", "1m.ptb ")):
        if name in INPUTS and not (WORK / name).exists():
            make_inputs(INPUTS[name].replace(name, "") if name != "1m.ptb" else "")
            subprocess.run(INPUTS[name], shell=True, check=True, cwd=WORK)


def measured(command: str, job: Job) -> tuple[float, float]:
    """The seconds, and the peak memory in MiB."""
    make_inputs(f"{command} {job.before}")
    subprocess.run(f"rm -f $OUT/*; {job.before}", shell=True, check=True, cwd=WORK)
    words = os.path.expandvars(f"{command} --quiet --threads {job.threads}").split()
    start = time.perf_counter()
    process = subprocess.Popen(words, cwd=WORK, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {command}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", help="or the path of its treekern program, or - for none")
    parser.add_argument("patterns", nargs="*", help=", ".join(JOBS))
    parser.add_argument("--now", help="a program to time in place of this checkout's")
    parser.add_argument("--rounds", type=int, default=3, help="the best of so many counts")
    given = parser.parse_args()
    now = given.now or built(REPOSITORY)
    is_alone = given.commit == "-"
    if is_alone:
        then = now
    else:
        then = given.commit if Path(given.commit).is_file() else built(checked_out(given.commit))
    has_index = subprocess.run([then, "index", "--help"], capture_output=True).returncode == 0
    WORK.mkdir(parents=True, exist_ok=True)

    def matches(name: str, patterns: list[str]) -> bool:
        return any(fnmatch(name, pattern) for pattern in patterns)

    print("| job | threads | then, s | now, s | faster by | then, MiB | now, MiB |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory(dir="/dev/shm") as out:
        os.environ.update(THEN=os.path.abspath(then), NOW=os.path.abspath(now), OUT=out)
        for name, job in JOBS.items():
            if matches(name, given.patterns) if given.patterns else not matches(name, SLOWEST):
                stand_in = None if has_index and name != "search-partial" else job.then
                commands = stand_in or f"$THEN {job.now}", f"$NOW {job.now}"
                commands = commands[1:] if is_alone else commands
                rounds = [[measured(each, job) for each in commands] for _ in range(given.rounds)]
                best = list(map(min, zip(*rounds, strict=True)))
                (old, old_memory), (new, new_memory) = best[0], best[-1]
                print(
                    f"| {name} | {job.threads} | {old:.3g} | {new:.3g} | {old / new:.2f} "
                    f"| {old_memory:.0f} | {new_memory:.0f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
