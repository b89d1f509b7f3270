"""Print copies of a file of parses, each word redrawn from those under the same tag.

python benchmarks/reworded.py FILE COPIES
"""

import random
import re
import sys
from collections import defaultdict
from pathlib import Path

TAGGED_WORD = re.compile(r"\(([^\s()]+) ([^\s()]+)\)")


def main(path: str, copies: str) -> None:
    text, rng = Path(path).read_text(encoding="latin-1"), random.Random(0)
    words = defaultdict(list)
    for tag, word in TAGGED_WORD.findall(text):
        words[tag].append(word)
    for _ in range(int(copies)):
        print(TAGGED_WORD.sub(lambda old: f"({old[1]} {rng.choice(words[old[1]])})", text), end="")


if __name__ == "__main__":
    main(*sys.argv[1:])
