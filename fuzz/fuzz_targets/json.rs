#![no_main]

use treekern::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    treekern_fuzz::read(Some(Format::Json), data);
    treekern_fuzz::read(Some(Format::Documents), data);
});
