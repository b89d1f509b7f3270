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
