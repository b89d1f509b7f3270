#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| treekern_fuzz::read(
    Some(treekern::Format::Svmlight),
    data
));
