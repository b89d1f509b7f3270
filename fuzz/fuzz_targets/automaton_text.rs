#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(automaton) = text.parse::<treekern::Rwta<f64>>() {
        automaton.write_dot(std::io::sink()).unwrap();
        assert!(
            automaton
                .determinize(16)
                .map_or(true, |result| result.states().len() <= 16)
        );
    }
});
