import sys


# shows the table
def report(table, n=10):
    best = sorted(table.items(), key=lambda p: (-p[1], p[0]))
    print("Top words:")
    for i, (w, c) in enumerate(best[:n], start=1):
        print(f"{i:>3}. {w:<20} {c}")


# builds the table
def tally(name):
    table = {}
    with open(name) as f:
        for row in f:
            for w in row.lower().split():
                w = w.strip(".,;:!?")
                if len(w) > 2:
                    table[w] = table.get(w, 0) + 1
    return table


result = tally(sys.argv[1])
report(result)
