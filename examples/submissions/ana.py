"""Print the most common words of a file."""

import sys


def count_words(path):
    counts = {}
    with open(path) as text:
        for line in text:
            for word in line.lower().split():
                word = word.strip(".,;:!?")
                if len(word) > 2:
                    counts[word] = counts.get(word, 0) + 1
    return counts


def show(counts, limit=10):
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    for place, (word, count) in enumerate(ranked[:limit], start=1):
        print(f"{place:>3}. {word:<20} {count}")


show(count_words(sys.argv[1]))
