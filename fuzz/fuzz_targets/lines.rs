#![no_main]

use treekern::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    treekern_fuzz::read(Some(Format::Braces), data);
    treekern_fuzz::read(Some(Format::Rna), data);
    treekern_fuzz::read(Some(Format::Square), data);
});
