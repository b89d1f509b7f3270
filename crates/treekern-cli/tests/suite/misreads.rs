//! Files that were misread in silence, or refused for the wrong reason.

use crate::shell::{Shell, assert_close};

fn read(name: &str, content: impl AsRef<[u8]>, options: &str) -> (String, String) {
    let script = format!("treekern convert {name} --to terms {options} | grep -v '^# treekern'");
    let (trees, said) = Shell::new().write(name, content).both(&script);
    (trees.trim_end().to_owned(), said)
}

#[test]
fn nexus_numbers_mean_the_taxa_that_are_linked_or_in_the_matrix() {
    let starts = [
        "[first]\n#NEXUS\nbegin taxa; title 'a b'; taxlabels P Q; end; begin taxa; title c; taxlabels X Y; end; begin trees; link taxa = a_b;",
        "#NEXUS\nbegin data; dimensions ntax=2 nchar=4; matrix\nP AC\n{A G}T\n'Q' [x] ACGT; end; begin trees;",
        "#NEXUS\nbegin data; dimensions ntax=2 nchar=4; format interleave; matrix\nP AC\nQ AC\n\nP GT\nQ GT; end; begin trees;",
    ];
    for start in starts {
        assert_eq!(
            read("a.txt", format!("{start} tree t = (2,1); end;"), "").0,
            "\"\"(Q,P)"
        );
    }
}

#[test]
fn a_page_is_decoded_as_a_browser_does() {
    let pages: [(&[u8], &str); 4] = [
        (b"<!-- <meta charset=koi8-r> --><p>\xc3\xa9", "é"),
        (
            b"<meta name=a content='charset=utf-8'><meta charset=windows-1251><p>\xe4",
            "д",
        ),
        (b"<meta charset=utf-8><p>a\xe9", "a\u{fffd}"),
        (b"<p>a\0b and more", "ab and more"),
    ];
    for (page, text) in pages {
        assert!(
            read("a.html", page, "--xml-text").0.contains(text),
            "{text}"
        );
    }
}

#[test]
fn a_page_that_would_unfold_without_bound_is_refused() {
    let shell = Shell::new();
    let tags = |count| String::from_iter((0..count).map(|number| format!("<font a={number}>")));
    shell.write("deep.html", tags(12_000));
    shell.fails("treekern stats deep.html", "limit of 4,096 elements");
    shell.write(
        "wide.html",
        format!("<p>{}{}", tags(1000), "<p>x".repeat(30_000)),
    );
    shell.fails("treekern stats wide.html", "a node for each byte");
}

#[test]
fn other_notations_are_read_or_named() {
    assert_eq!(
        read("a.txt", "[S [NP we]\n  [.VP eat it ] ]\n[N x]", "").0,
        "S(NP(we),VP(eat,it))\nN(x)"
    );
    assert_eq!(read("a.txt", "(..)\n(.)\n", "").0, "rna(P(U,U))\nrna(P(U))");
    let doubts = [
        ("((A,(B)#H1),#H1);", "network"),
        ("(S (N (ice cream)) (V (melts)))", "(ice cream)"),
        ("<alpino_ds><node/></alpino_ds>", "Alpino"),
        (
            "{\"colour\": \"rgb(1,2,3)\", \"size\": {}}",
            "--format documents",
        ),
    ];
    for (content, doubt) in doubts {
        assert!(read("a.txt", content, "").1.contains(doubt), "{doubt}");
    }
    let refusals = [
        ("PAR1\x15\0", "Parquet"),
        ("WARC/1.0\r\n", "WARC"),
        ("It rains all day.\n", "parse them"),
    ];
    for (content, cause) in refusals {
        Shell::new()
            .write("a", content)
            .fails("treekern stats a", cause);
    }
}

#[test]
fn a_cell_may_be_a_long_tree_of_many_lines() {
    let tree = format!("\"(S{})\"", "\n  (N x)".repeat(30_000));
    for name in ["a.csv", "a.txt"] {
        let (trees, _) = read(name, format!("label,parse\np,{tree}\nq,{tree}\n"), "");
        assert_eq!(
            Vec::from_iter(trees.lines().map(|line| &line[..6])),
            ["p\tS(N(", "q\tS(N("]
        );
    }
}

#[test]
fn a_qid_gives_the_groups_in_every_kind_of_record() {
    let word = |word: &str| format!("1\t{word}\t{word}\tX\t_\t_\t0\troot\t_\t_\n\n");
    let files = [
        "label,answer,qid\n1,(S a),q7\n0,(S b),q7\n".to_owned(),
        "{\"class\":1,\"tree\":[\"S\",\"a\"],\"qid\":\"q7\"}\n{\"class\":0,\"tree\":\"S(b)\",\"qid\":\"q7\"}\n".into(),
        format!("# qid = q7\n# class = 1\n{}# qid = q7\n# class = 0\n{}", word("a"), word("b")),
    ];
    for content in files {
        let best = Shell::new()
            .write("a", content)
            .out("treekern train a --rank -o m; treekern predict m a --top 1");
        assert!(best.starts_with("q7\t1\t"), "{best}");
    }
}

#[test]
fn an_undecodable_file_of_a_folder_can_be_skipped() {
    let shell = Shell::new();
    shell.out("mkdir d");
    shell
        .write("d/a.ptb", b"(S \xc3\xa9 \xff)")
        .write("d/b.ptb", b"\x89PNG")
        .write("d/c.ptb", "(S a)");
    shell.fails("treekern stats d", "a.ptb");
    let (trees, said) = shell.both("treekern convert d --skip-invalid -q");
    assert!(
        trees == "(S a)\n" && said.contains("a.ptb") && said.contains("b.ptb"),
        "{said}"
    );
}

#[test]
fn the_rbf_kernel_tells_large_values_apart() {
    let shell = Shell::new();
    shell.write("a.csv", "t,v\nf(a),1700000000\nf(b),1700000001\n");
    assert_close(
        shell.numbers("treekern gram a.csv --term 'v rbf'")[1],
        (-1f64).exp(),
        1e-12,
    );
}

#[test]
fn word_vectors_must_be_whole_and_may_move_with_their_model() {
    let shell = Shell::new();
    shell
        .write("cut.vec", "9 2\ncat 1 1\nfox 1 0.")
        .write("w.vec", "2 2\ncat 1 1\nfox 1 0\n");
    shell.fails(
        "treekern kernel 'N(cat)' 'N(fox)' --kernel smoothed --vectors cut.vec",
        "2 of the 9",
    );
    shell.write("t.txt", "p N(cat)\nq N(fox)\n");
    shell.out("treekern train t.txt --kernel smoothed --vectors w.vec -o m; mkdir d; mv m w.vec d");
    assert_eq!(shell.out("treekern predict d/m t.txt"), "p\nq\n");
}

#[test]
fn a_query_may_have_its_words_or_not() {
    let shell = Shell::new();
    shell.write("t.ptb", "(S (NP (DT the) (NN owl)) (VP (VB hunts)))\n");
    shell.out("treekern index t.ptb --drop-words -o t.tki");
    for query in ["NP(DT,NN)", "(NP (DT a) (NN cat))"] {
        for trees in ["t.ptb --drop-words", "t.tki"] {
            assert!(
                shell
                    .out(&format!("treekern search {trees} --contains '{query}'"))
                    .starts_with("0\t1\t")
            );
        }
        assert_eq!(
            shell.numbers(&format!(
                "treekern automaton weight t.ptb '{query}' --drop-words"
            )),
            [1.0]
        );
        assert_eq!(
            shell.numbers(&format!("treekern kernel '{query}' t.ptb --drop-words")),
            [3.0]
        );
    }
    assert_eq!(
        shell.numbers("treekern gram 'NP(NN,NN)' t.ptb --drop-words"),
        [2.0]
    );
}

#[test]
fn a_record_may_have_spaces_around_its_tree() {
    let record = r#"{"id": 1, "parse": " (S (NP we))\n"}"#;
    assert_eq!(read("a.jsonl", record, "").0, "S(NP(we))");
}

#[test]
fn data_that_is_named_like_a_licence_is_read_or_named() {
    let shell = Shell::new();
    shell.out("mkdir pages trees; echo '<p>' | tee pages/{home,license,readme-first}.html");
    shell.out("echo 'f(a)' | tee trees/{a,license-plates,README}.txt");
    assert!(
        shell
            .out("treekern stats pages")
            .starts_with("trees      3")
    );
    let (_, said) = shell.both("treekern stats trees -q");
    assert!(
        said.contains("license-plates.txt") && !said.contains("README.txt"),
        "{said}"
    );
}

#[test]
fn a_first_record_that_misleads_about_the_rest_gets_a_notice() {
    let (_, said) = read("a.jsonl", "{\"subject\": \"(no subject)\"}\n", "");
    assert!(said.contains("\"subject\" is read as the tree"), "{said}");
    let (_, said) = read("a.jsonl", "{\"t\": null}\n{\"t\": \"(S (N a))\"}\n", "-q");
    assert!(
        said.contains("the trees under \"t\" are not read"),
        "{said}"
    );
}

#[test]
fn a_typed_query_is_html_where_the_cells_are() {
    let shell = Shell::new();
    shell.write("a.jsonl", "{\"page\": \"<p>a<br/></p>\"}\n");
    let hit =
        shell.out("treekern search a.jsonl '<p>a<br/></p>' --tree-column page --cell-format html");
    assert!(hit.starts_with("1\t1.000000"), "{hit}");
}
