//! Outputs that need links, devices and limits as Linux has them.

use crate::shell::Shell;

#[test]
fn a_dangling_link_is_written_through() {
    let script = "umask 022; ln -s target link; treekern convert 'f(a)' -o link; stat -c %a target; cat link";
    assert_eq!(Shell::new().out(script), "644\n(f a)\n");
}

#[test]
fn standard_output_by_name_is_added_to() {
    let script = "echo old > log; treekern convert 'f(a)' -o /dev/stdout >> log; cat log";
    assert_eq!(Shell::new().out(script), "old\n(f a)\n");
}

#[test]
fn a_matrix_larger_than_the_address_space_is_streamed() {
    let script = "treekern generate --count 6500 --size 4 > x; ulimit -v 300000
                  treekern gram x --kernel subset --threads 2 -o K.npy; wc -c < K.npy";
    assert_eq!(
        Shell::new().numbers(script),
        [128.0 + 8.0 * 6500.0 * 6500.0]
    );
}

/// Two valid files of under 64 bytes that a fuzzer made, with the number of their trees.
const MANY_COPIES: [(&[u8], u64); 2] = [
    (
        b"\x89RWTA\x0d\x0a\x1a\x01\0\0\0\x23\0\0\0\0\0\0\0\
          \0\0\0\0\x03\x01a\x01b\x01f\x03\0\0\x01\0\x02\x01\0\0\
          \x02\x01\0\0\0\0\0\0\0\x02\x09\xff\x82\x82h\xe2\x93\xfc\x3b",
        218_136_968,
    ),
    (
        b"\x89RWTA\x0d\x0a\x1a\x01\0\0\0\x24\0\0\0\0\0\0\0\
          \0\0\0\0\x03\x01a\x01b\x01f\x03\0\0\x01\0\x02\x02\x01\0\
          \0\x02\x01\0\0\0\0\0\0\0\x02\x9f\xff\x86\x40\x1a\xaa\xb6\x3aW",
        134_332_345,
    ),
];

#[test]
fn copies_that_memory_cannot_list_are_refused_and_still_count() {
    for (file, trees) in MANY_COPIES {
        let shell = Shell::new();
        shell.write("x.rwta", file);
        let limited = |job: &str| format!("ulimit -v 1000000; treekern {job} --threads 2");
        for job in ["stats x.rwta", "stats x.rwta --ignore-labels"] {
            let counted = shell.out(&limited(job));
            assert!(
                counted.starts_with(&format!("trees      {trees}\n")),
                "{counted}"
            );
        }
        for job in ["gram x.rwta", "convert x.rwta", "pairs x.rwta --thin 2"] {
            let cause = format!("x.rwta: there is no memory to list its {trees} trees");
            shell.fails(&limited(job), &cause);
        }
    }
}
