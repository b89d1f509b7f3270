//! Copies that someone has tried to hide, and programs that are alike by chance.

use super::*;

const ORIGINAL: &str = "\
def place(values, wanted):
    low = 0
    high = len(values)
    steps = 0
    while low < high:
        middle = (low + high) // 2
        steps += 1
        if values[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    total = 0
    for value in values:
        if value > wanted:
            total += value
    return low, steps, total
";

/// With other names, the three simplest rewrites, and a dead statement on every other line or so.
const REWRITTEN: &str = "\
def find(xs, x):
    a = 0
    spare = 7
    b = len(xs)
    n = 0
    unused = [1, 2]
    while b > a:
        m = (a + b) // 2
        note = 'in the loop'
        n = n + 1
        if not (x > xs[m]):
            b = m
            flag = True
        else:
            a = m + 1
    other = 3 * 4
    s = 0
    for y in xs:
        last = 0
        if x < y:
            s = s + y
    done = None
    return a, n, s
";

fn with_copy(copy: String) -> Copies {
    let files = [("a.py", ORIGINAL.to_owned()), ("b.py", copy)];
    let copies = find(class(40, "", &files).path(), |_| ());
    assert_eq!(names(&copies)[0], ["a.py", "b.py"]);
    copies
}

#[test]
fn a_long_list_hides_no_copy() {
    let numbers = Vec::from_iter((0..500).map(|number| number * 37 % 1009));
    let copies = with_copy(format!("{ORIGINAL}TABLE = {numbers:?}\nprint(TABLE)\n"));
    assert!(copies.pairs[0].score > 0.7, "{}", copies.pairs[0].score);
}

#[test]
fn a_whole_module_hides_no_copy() {
    let copies = with_copy(program(&Vec::from_iter(100..160), "library") + ORIGINAL);
    assert!(copies.pairs[0].score > 0.7, "{}", copies.pairs[0].score);
    assert_eq!(copies.pairs[0].first_share, 1.0);
}

#[test]
fn rewrites_and_dead_statements_hide_no_copy_and_only_the_original_lines_are_shaded() {
    let copies = with_copy(REWRITTEN.into());
    assert_eq!(
        (copies.pairs[0].score, copies.pairs[0].first_share),
        (1.0, 1.0)
    );
    for dead in [3, 6, 9, 13, 16, 19, 22] {
        assert!(
            !ranges(&copies)
                .iter()
                .any(|[_, (first, last)]| (first..=last).contains(&&dead)),
            "{dead}"
        );
    }
}

#[test]
fn the_alphabet_does_not_make_two_programs_alike() {
    let alphabet = format!(
        "print({:?})\n",
        Vec::from_iter(('a'..='z').chain('A'..='Z'))
    );
    let files = [
        ("a.py", alphabet.clone() + ORIGINAL),
        ("b.py", alphabet + &program(&[1, 2], "b")),
    ];
    let copies = find(class(40, "", &files).path(), |_| ());
    assert!(copies.pairs[0].score < 0.3, "{}", copies.pairs[0].score);
}

#[test]
#[ignore = "needs the reference folder ../shared"]
fn the_reported_disguises_are_seen_through() {
    let table = find(&shared("reported/submissions/table"), |_| ());
    assert_eq!(names(&table)[0], ["a.py", "b.py"]);
    let swapped = &find(&shared("reported/submissions/swapped"), |_| ()).pairs[0];
    assert!(swapped.score >= 0.95);
    assert_eq!((swapped.first_share, swapped.second_share), (1.0, 1.0));
}
