//! Files of word vectors, and the models that name them.

use crate::shell::{Shell, assert_close};

const GLOVE: &str = "owl 1 0\nhawk 0.6 0.8\nrain -1 0\nunused 0 1\n";
const COMPARE: &str = "treekern kernel 'f(owl)' 'g(hawk)' --kernel smoothed --decay 1 --mu 1";

fn word2vec_binary() -> Vec<u8> {
    let mut bytes = b"4 2\n".to_vec();
    for line in GLOVE.lines() {
        let (word, numbers) = line.split_once(' ').unwrap();
        bytes.extend(format!("{word} ").bytes());
        let numbers = numbers
            .split(' ')
            .map(|number| number.parse::<f32>().unwrap());
        bytes.extend(numbers.flat_map(f32::to_le_bytes));
        bytes.push(b'\n');
    }
    bytes
}

#[test]
fn every_kind_of_file_gives_the_cosine() {
    let shell = Shell::new();
    let files = [
        GLOVE.into(),
        format!("4 2\n{}", GLOVE.replace('\n', " \r\n")).into_bytes(),
        "2 2\nowl\t0\t0\t2,0\nhawk\t0\t0\t3,4\n".into(),
        word2vec_binary(),
    ];
    for content in files {
        shell.write("v", content).out("gzip -c v > v.gz");
        for name in ["v", "v.gz"] {
            assert_close(
                shell.numbers(&format!("{COMPARE} --vectors {name}"))[0],
                0.6,
                1e-6,
            );
        }
    }
    let (value, notice) = shell.both(&format!("{COMPARE} --vectors v --min-similarity 0.7"));
    assert_eq!((value.as_str(), notice.as_str()), ("0\n", ""));
}

#[test]
fn a_faulty_file_is_named() {
    let shell = Shell::new();
    let files: [(Vec<u8>, &str); 4] = [
        ("owl 1 0\nhawk 1\n".into(), "v:2"),
        ("owl 1 0\nhawk nan 1\n".into(), "not finite"),
        ("cat 1 0\n".into(), "none of the"),
        (word2vec_binary()[..25].into(), "cut short"),
    ];
    for (content, cause) in files {
        shell
            .write("v", content)
            .fails(&format!("{COMPARE} --vectors v"), cause);
    }
    shell.fails(COMPARE, "--vectors");
}

#[test]
fn a_model_uses_its_own_file_for_new_words_and_refuses_another() {
    let shell = Shell::new();
    shell
        .write("v", GLOVE)
        .write("t", "bird f(owl)\nweather f(rain)\n");
    shell.out("treekern train t --kernel smoothed --vectors v -o m");
    assert_eq!(shell.out("treekern predict m 'f(hawk)'"), "bird\n");
    shell.out("mv v moved");
    assert_eq!(
        shell.out("treekern predict m 'f(hawk)' --vectors moved"),
        "bird\n"
    );
    shell.write("v", GLOVE.replace("0.6", "0.7"));
    shell.fails("treekern predict m 'f(hawk)'", "not the word vectors");
}

#[test]
fn an_explanation_shows_the_unlike_words() {
    let shell = Shell::new();
    shell.write("v", GLOVE);
    let text = shell.out("treekern explain 'f(owl)' 'f(hawk,rain)' --kernel smoothed --vectors v");
    let is_the_match = |line: &str| {
        ["0.6", "owl", "hawk"]
            .iter()
            .all(|word| line.contains(word))
    };
    assert!(text.lines().any(is_the_match), "{text}");
}
