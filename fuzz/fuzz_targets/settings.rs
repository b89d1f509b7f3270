#![no_main]

use treekern::{Corpus, Input, Kernel, KernelKind, Model, Term, WordVectors};
use treekern_fuzz::file_with;

// The same bytes as a term, as a model of SVM-light-TK, and as a file of word vectors.
libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(term) = String::from_utf8_lossy(data).parse::<Term>() {
        let mut kernel = Kernel::default();
        kernel.terms = vec![term];
        if kernel.validate().is_ok() {
            assert_eq!(
                kernel.terms[0].to_string().parse::<Term>().unwrap(),
                kernel.terms[0]
            );
        }
    }
    if let Ok(model) = Model::from_bytes(&[b"SVM-light Version ", data].concat()) {
        let _may_fail = model.predict(&Corpus::read(Input::Bytes(b"f(a)")).unwrap());
    }
    let (file, mut kernel) = (file_with(data), Kernel::new(KernelKind::Smoothed));
    kernel.vectors = Some(WordVectors::from_file(&file));
    let value = kernel.between_trees(&"f(a)".parse().unwrap(), &"f(b)".parse().unwrap());
    assert!(value.map_or(true, f64::is_finite));
});
