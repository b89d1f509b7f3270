import sys


def main():
    if len(sys.argv) != 2:
        print("usage: words FILE")
        return
    with open(sys.argv[1]) as source:
        words = sorted(source.read().lower().split())
    runs = []
    for word in words:
        if runs and runs[-1][1] == word:
            runs[-1][0] += 1
        else:
            runs.append([1, word])
    runs.sort(reverse=True)
    for count, word in runs[:10]:
        print(f"{word}: {count}")


main()
