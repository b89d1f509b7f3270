use treekern::{Corpus, Kernel, KernelKind, Model, Rating, Reader, Training};

fn main() -> treekern::Result<()> {
    // The format is detected. In this file, each line has a class and then a tree.
    let mut reader = Reader::default();
    let train = reader.corpus("examples/train.txt")?;
    for notice in reader.drain_notices() {
        eprintln!("note: {notice}");
    }

    // Normalizing keeps long sentences from outweighing short ones.
    let mut kernel = Kernel::new(KernelKind::Subset);
    kernel.normalize = true;
    let mut training = Training::default();
    training.c = 10.0;
    Model::train(&kernel, &train, &training)?.save("questions.model")?;

    // The file holds all that is needed, and the command and Python can open it too.
    let model = Model::load("questions.model")?;
    let test = Corpus::read("examples/test.txt")?;
    let predictions = model.predict(&test)?;
    println!(
        "the first question asks for a {}",
        predictions.class(0).unwrap_or("?")
    );
    if let Some(rating) = Rating::new(&predictions, &test, 0..test.len()) {
        println!("{rating}");
    }
    Ok(())
}
