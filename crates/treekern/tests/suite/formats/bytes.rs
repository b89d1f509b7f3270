//! From bytes to text: encodings, line ends, gzip and the ends of buffers.

use std::io::Write;

use super::*;

#[test]
fn encodings_line_ends_and_gzip_change_nothing() {
    for (text, expected) in READABLE {
        let units = || text.encode_utf16();
        let mut packed = Vec::new();
        for member in [&text.as_bytes()[..3], &text.as_bytes()[3..]] {
            let mut encoder =
                flate2::write::GzEncoder::new(&mut packed, flate2::Compression::fast());
            encoder.write_all(member).unwrap();
        }
        let variants = [
            format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            [0xfeff]
                .into_iter()
                .chain(units())
                .flat_map(u16::to_be_bytes)
                .collect(),
            units().flat_map(u16::to_le_bytes).collect(),
            packed,
        ];
        for bytes in variants {
            assert_eq!(&read_with(bytes, |_| ()).unwrap().0, expected, "{text}");
        }
    }
}

#[test]
fn code_pages_are_guessed_with_a_notice_or_named() {
    for foreign in [&b"(N \xb5\xdb\xb3\xeb)"[..], b"(N \xeb \xc3\xbc \xc3\xae)"] {
        assert_fails(read_with(foreign, |_| ()), "--encoding");
    }
    let (trees, notices) = read_with(b"(N caf\xe9)", |_| ()).unwrap();
    assert!(trees == "N(café)" && notices.contains("--encoding"));
    assert_eq!(
        read_with(b"(N \xe4\xe0)", |o| o.encoding = Some("cp1251".into())).unwrap(),
        ("N(да)".into(), String::new())
    );
    assert_eq!(
        read_with(b"<?xml version='1.0' encoding='koi8-r'?><\xc4/>", |_| ())
            .unwrap()
            .0,
        "д"
    );
    assert_fails(
        read_with(b"(N caf\xc3\xa9)\n(N caf\xe9)", |_| ()),
        ":2:7: the bytes here are not valid UTF-8",
    );
}

#[test]
fn a_tree_reads_the_same_wherever_the_buffer_ends() {
    for unit in [
        "(S (A é)\r\n  (B \\) (C c))\r\n",
        "x f(é,\r\n \"b\")\r\n",
        "(a,\r\n'é')[c]r;\r\n",
        "{\"label\":\r\n\"é\"}\r\n",
        "x;\"f(é,\r\nb)\"\r\n",
        &format!("{SENTENCE}\r\n"),
    ] {
        let (one, copies) = (
            spelled(&corpus(&unit.repeat(2)).select([0]).unwrap()),
            150_000 / unit.len(),
        );
        for padding in 0..unit.len().min(32) {
            let many = corpus(&("\n".repeat(padding) + &unit.repeat(copies)));
            assert!(
                spelled(&many) == vec![one.as_str(); copies].join("; "),
                "{unit}"
            );
            assert_eq!(
                many.origin(copies - 1).unwrap().line as usize,
                1 + padding + (copies - 1) * unit.lines().count()
            );
        }
    }
}
