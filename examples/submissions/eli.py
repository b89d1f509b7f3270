import heapq
import sys
from collections import defaultdict

frequency = defaultdict(int)
for line in sys.stdin:
    letters = "".join(c if c.isalpha() else " " for c in line)
    for word in letters.lower().split():
        frequency[word] += 1

for word in heapq.nlargest(10, frequency, key=frequency.get):
    print(frequency[word], word, sep="\t")
