use treekern::{Corpus, Index, Input, Kernel, KernelKind};

fn main() -> treekern::Result<()> {
    let corpus = Corpus::read(Input::Bytes(
        b"(S (NP we) (VP (V eat) (NP fish)))
(S (NP we) (VP (V eat) (NP rice)))
(S (NP fish) (VP swim))",
    ))?;
    let mut kernel = Kernel::new(KernelKind::Subset);
    kernel.normalize = true;
    let index = Index::new(&kernel, &corpus)?;

    let matrix = index.gram().to_matrix::<f64>()?;
    assert_eq!(matrix.shape(), (3, 3));

    let hits = index.search(&"(VP (V eat) (NP rice))".parse()?, 1)?;
    assert_eq!(hits[0].index, 1);
    Ok(())
}
