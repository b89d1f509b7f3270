#![no_main]

use std::sync::LazyLock;

use treekern::{Corpus, IndexWriter, Input, Kernel, StoredIndex, Weights};
use treekern_fuzz::file_with;

const PAGE: usize = 4096;

static INDEX: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let (file, mut kernel) = (file_with(b""), Kernel::default());
    kernel.weights = Some(Weights::idf());
    let trees = "x f(a,g(b))\ny g(b,b)\nz f(c,a,a)\n".repeat(8);
    let trees = Corpus::read(Input::Bytes(trees.as_bytes())).unwrap();
    IndexWriter::create(&file, &kernel)
        .unwrap()
        .add_corpus(&trees)
        .unwrap()
        .commit()
        .unwrap();
    std::fs::read(&file).unwrap()
});

// Each three bytes change one byte of a small index, whose checksums are then made to match.
libfuzzer_sys::fuzz_target!(|changes: &[u8]| {
    let mut bytes = INDEX.clone();
    for &[high, low, value] in changes.as_chunks().0 {
        let (page, at) = (
            1 + usize::from(high >> 7),
            usize::from(high & 7) << 8 | usize::from(low),
        );
        bytes[page * PAGE + at] = value;
    }
    // The catalog has an envelope of its own.
    let number = |at: usize| u64::from_le_bytes(INDEX[at..at + 8].try_into().unwrap()) as usize;
    let (start, length) = (number(12) + 4 * (number(12) / (PAGE - 4)), number(20));
    let (catalog, checksum) = bytes[start..start + length].split_last_chunk_mut().unwrap();
    *checksum = crc32fast::hash(catalog).to_le_bytes();
    for (number, page) in (0..).zip(bytes.chunks_mut(PAGE)).skip(1) {
        let (content, checksum) = page.split_last_chunk_mut().unwrap();
        let mut hasher = crc32fast::Hasher::new_with_initial(number);
        hasher.update(content);
        *checksum = hasher.finalize().to_le_bytes();
    }
    let _may_fail = Corpus::read(Input::Bytes(&bytes));
    let file = file_with(&bytes);
    if let Ok(index) = StoredIndex::open(&file) {
        let query = "f(a,g(b))".parse().unwrap();
        let hits = index.search(&query, 5).unwrap_or_default();
        assert!(hits.iter().all(|hit| hit.score > 0.0 && hit.score <= 1.0));
        let _may_fail = (
            index.select(hits.iter().map(|hit| hit.index)),
            index.containing(&query),
        );
    }
});
