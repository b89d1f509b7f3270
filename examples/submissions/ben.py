import re
import sys
from collections import Counter
from pathlib import Path

words = re.findall(r"[a-z']+", Path(sys.argv[1]).read_text().lower())
for word, count in Counter(words).most_common(10):
    print(word, count)
