//! Trees as PAML, BPP, ms, BEAST, CoreNLP, Stanza and Python's `json` write them.

use treekern::{Format, Input, ReadOptions, Reader, Shape, Tree};

use crate::common::*;

#[track_caller]
fn assert_reads(text: &str, trees: &str, said: &str) {
    let (found, notices) = read_text(text, |_| ());
    assert_eq!(found, trees, "{text}");
    assert!(
        notices.contains(said) && said.is_empty() == notices.is_empty(),
        "{text}: {notices}"
    );
}

#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    assert_fails(
        Reader::default().corpus(Input::Bytes(text.as_bytes())),
        cause,
    );
}

fn column(name: &'static str) -> impl Fn(&mut ReadOptions) {
    move |options| options.tree_column = Some(name.into())
}

const ABC: &str = "\"\"(\"\"(a,b),c)";

#[test]
fn marks_on_branches_are_no_part_of_a_name() {
    for text in [
        "((a #0.002: 0.01, b #2e-3: 0.01) #0.004: 0.04, c #0.1: 0.1) #0.005;",
        " 3 1\n\n((a#1, b $2)#1 :0.1, c:0.2#1);",
        "((a, b) >0.6<0.8, c) @1.2;",
        "((a, b) # 0.5, c:1 #1);",
    ] {
        assert_reads(text, ABC, "marks on branches");
    }
}

#[test]
fn notes_beside_phylogenies_are_no_trees() {
    assert_reads("((a,b),c); 4", ABC, "`4`");
    assert_reads(
        "3 1\n((a,b),c); / * table (1) */\nthe end\n",
        ABC,
        "and 1 more",
    );
    assert_reads("3 1\n((a,b),c);\n// end of file\n", ABC, "");
    assert_reads(
        "3 1\n((a,b),c);\n//\n((12)3)\n",
        ABC,
        "seems to hold a tree",
    );
    assert_fails("((a,b),c); 4".parse::<Tree>(), "text beside it");
    assert_reads("(a,b);\n//;\n//note\n", "\"\"(a,b) //", "");
    assert_reads("a; b; x (a,b);", "a b \"\"(a,b)", "");
}

#[test]
fn a_simulation_or_a_report_gives_its_phylogenies() {
    let replicate = "\n//\n((a:1,b:1):1,c:2);\nsegsites: 2\npositions: 0.1 0.7\n01\n10\n11\n";
    let printed = format!("./ms 3 2 -T -t 1\n1 2 3\n{replicate}{replicate}");
    assert_reads(&printed, &format!("{ABC} {ABC}"), "");
    assert_reads("ms 3 1 -T -r 1 9\n1 2 3\n\n//\n[9]((a,b),c);", ABC, "`[9]`");
    let quoted = read_text("a;\n'b\n//\n(c,d);';", |o| o.format = Some(Format::Newick));
    assert_eq!(quoted.0, "a \"b\\n//\\n(c,d);\"");
    let report = "[INFO] Best tree (of 2)\n(see below)\n((a,b),c);\nDone\n";
    let read = read_text(report, |options| options.skip_prose = true);
    assert_eq!(read, (ABC.into(), String::new()));
}

#[test]
fn nexus_names_may_be_in_double_quotes() {
    let text = "#NEXUS\nbegin notes; text size=5 \" ; end;\nbegin trees;\n\
                translate 1 \"Cook's owl\", 2 \"b; c\";\ntree t = (1,2);";
    assert_reads(text, "\"\"(\"Cook's owl\",\"b; c\")", "");
}

#[test]
fn only_the_line_that_was_cut_is_left_out() {
    let line = "  tree gen.1 [&p=1] = ((a[&r=1]:0.1,b):0.5,c);";
    let (start, both) = (
        format!("#NEXUS\nbegin trees;\n{line}\n"),
        format!("{ABC} {ABC}"),
    );
    for cut in line.find('(').unwrap() + 1..line.len() - 1 {
        let cut = &line[..cut];
        assert_reads(
            &format!("{start}{cut}\n{line}\nend;"),
            &both,
            ":4: left out a line",
        );
        assert_reads(
            &format!("{start}{cut}{line}\nend;"),
            &both,
            ":4: left out a line",
        );
        assert_reads(&format!("{start}{cut}\nend;"), ABC, ":4: left out a line");
    }
    let unended = "#NEXUS\nbegin trees;\ntree a = ((a,\nb),c)\nutree=((a,b),c)\n  END;";
    assert_reads(unended, &both, "");
    let newick = "((a,b),c);\n((a,b\n((a,b),c);\n";
    assert_eq!(read_text(newick, |o| o.skip_invalid = true).0, both);
}

#[test]
fn a_summary_of_runs_is_not_one_more_run() {
    let run = "#NEXUS\nbegin trees; tree t = (a,b); end;";
    let folder = folder_with(&[("x.run1.t", run), ("x.trprobs", run)]);
    assert_eq!(Reader::default().corpus(folder.path()).unwrap().len(), 1);
}

const OWLS: &str = "root(nsubj(N(owl)),V(hunt))";

#[test]
fn the_head_is_found_in_each_layout_of_columns() {
    for text in [
        "1 Owls owl N O 2 nsubj\n2 hunt hunt V O 0 root\n",
        "1 Owls owl N _ 2 nsubj 2:A0 O\n2 hunt hunt V pb=1 0 root _ O\n",
        "1 Owls owl N _ Owls owl N 2 nsubj _ A0\n2 hunt hunt V _ hunt hunt V 0 root hunt.01 _\n",
        "<s>\n1 Owls owl N _ _ 2 nsubj _ _\n2 hunt hunt V _ _ 0 root _ _\n</s>\n",
    ] {
        let text = text.replace(' ', "\t");
        assert_reads(&format!("{text}\n{text}"), &format!("{OWLS} {OWLS}"), "");
    }
    let table = "1\ta\tb\tc\td\t5\tpos\tf(a)\n";
    assert_eq!(read_text(table, |_| ()).0, "f(a)");
    assert_refused("1\tOwls\towl\tN\tO\t_\t_\n", "this word has no head");
}

#[test]
fn a_list_of_dependencies_is_one_tree() {
    let text = "nsubj(hunt-3, night-owls-1)\nroot(ROOT-0, hunt-3)\n\nroot(ROOT-0, ,-1)\n";
    assert_reads(
        text,
        "root(nsubj(_(night-owls)),_(hunt)) root(_(\",\"))",
        "",
    );
    assert_refused(
        "root(ROOT-0, a-1)\nx(a-1, b-2)\ny(a-1, b-2)\n",
        ":3:1: this word has a second head",
    );
    assert_refused("root(ROOT-0, a-1)\nx(c-3, b-2)\n", "not in the list");
    assert_reads("nsubj(a-1, b-2)", "nsubj(a-1,b-2)", "");
}

#[test]
fn a_comment_may_hold_the_tree() {
    let text = "# class = x\n# constituency = (S (N owls))\n1\towls\t_\t_\t_\t_\t_\t_\t_\t_\n";
    let read = read_text(text, column("constituency"));
    assert_eq!(read, ("S(N(owls))".into(), String::new()));
}

#[test]
fn stars_for_lemmas_beside_an_open_mention_are_no_pieces_of_a_parse() {
    for lemma in ["*LOWER*", "*"] {
        let text = format!(
            "1\t_\t{lemma}\tNOUN\tNN\t_\t2\tcompound\t_\tEntity=(1-event\n\
             2\t_\t{lemma}\tNOUN\tNN\t_\t0\troot\t_\tEntity=1)\n"
        );
        assert_eq!(corpus(&text).len(), 1);
    }
}

#[test]
fn notations_that_are_not_read_are_named() {
    assert_refused(
        "d 0 0 Owls NNS (TOP(S(NP*) -\nd 0 1 hunt VBP (VP*))) -\n",
        "CoNLL-2012",
    );
    let entities = folder_with(&[("a.conll", "B-PER\t0\t1\tx\tNNP\tAnn\tx\tx\t0\n")]);
    assert_fails(
        Reader::default().corpus(entities.path()),
        "no dependency parse",
    );
    assert_refused("tread 'trees'\n(0 (1 2 ));\nproc-;\n", "TNT");
}

const WORDS: &str = r#"[{"id": [1, 2], "text": "Owlshunt"},
  {"id": 1, "text": "Owls", "lemma": "owl", "upos": "N", "feats": {"Number": "Plur"}, "head": 2,
   "deprel": "nsubj", "multi_ner": ["O"]},
  {"id": 2, "text": "hunt", "lemma": "hunt", "upos": "V", "head": 0, "deprel": "root"}]"#;

#[test]
fn words_with_heads_are_dependency_parses() {
    let both = format!("{OWLS} {OWLS}");
    assert_reads(WORDS, OWLS, "");
    assert_reads(&format!("{WORDS}\n{WORDS}"), &both, "");
    assert_reads(&format!("[{WORDS},\n{WORDS}]"), &both, "");
    let as_pandas = WORDS
        .replace("\": 2,", "\": 2.0,")
        .replace("\"V\"", "\" V \"");
    assert_reads(&as_pandas, OWLS, "");
    let with_features = read_text(WORDS, |o| o.views.feats = Some("Number".into()));
    assert_eq!(
        with_features.0,
        "root(nsubj(\"N|Number=Plur\"(owl)),V(hunt))"
    );
    assert_refused(
        &WORDS.replace("\"head\": 0", "\"head\": 1"),
        ":2:3: the heads form a cycle",
    );

    let saved = format!("{{\"text\": \"x\", \"sentences\": [{WORDS}, {WORDS}]}}");
    assert!(
        read_text(&saved, |_| ())
            .1
            .contains("--tree-column sentences ")
    );
    let shaped = read_text(&saved, |options| {
        column("sentences")(options);
        options.views.shape = Some(Shape::Loct);
    });
    assert_eq!(shaped, ("hunt(owl) hunt(owl)".into(), String::new()));
}

#[test]
fn a_dotted_column_reads_the_records_within_records() {
    let text = r#"{"label": "x", "doc": {"sentences": [{"n": 1, "parse": "(S (N a))"}, {"n": 2, "parse": "(S (N b))"}]}}
                  {"label": "y", "doc": {"sentences": [[{"n": 3, "parse": ["(S c)", "(S d)"]}]]}}"#;
    assert!(
        read_text(text, |_| ())
            .1
            .contains("--tree-column doc.sentences.parse")
    );
    let read = |text: &str, name| {
        let mut options = ReadOptions::default();
        column(name)(&mut options);
        options.id_column = Some("doc.sentences.n".into());
        Reader::new(options).corpus(Input::Bytes(text.as_bytes()))
    };
    for name in ["doc.sentences.parse", "doc.sentences[].parse"] {
        let corpus = read(text, name).unwrap();
        assert_eq!(terms_of(&corpus), "S(N(a)) S(N(b)) S(c) S(d)");
        let about = |tree| {
            format!(
                "{}{}",
                corpus.class(tree).unwrap(),
                corpus.id(tree).unwrap()
            )
        };
        assert_eq!([0, 1, 2, 3].map(about), ["x1", "x2", "y3", "y3"]);
        for lacking in [r#"{"doc": {}}"#, r#"{"doc": {"sentences": [{"n": 4}]}}"#] {
            let lacks = read(&format!("{text}\n{lacking}"), name);
            assert_fails(
                lacks,
                ":3:1: this record has nothing under \"doc.sentences.parse\"",
            );
        }
    }
    assert_fails(
        read(text, "parse"),
        "one of: label, doc, doc.sentences.parse",
    );
    assert_fails(read(r#"{"doc": {},}"#, "doc.parse"), "Trailing commas");
    assert_eq!(read_text(r#"{"a.b": "f(a)"}"#, column("a.b")).0, "f(a)");
}

#[test]
fn json_may_be_as_python_writes_it() {
    let record = r#"{"a": NaN, "b": [{"c": -Infinity}, Infinity], "\udc00": "\\ud83d \ud83d\u0041", "parse": "(S \ud83d\ude00 \ud83d)"}"#;
    assert_reads(record, "S(😀,\u{fffd})", "");
    let (trees, _) = read_text(r#"{"a": NaN, "b": Infinity}"#, |_| ());
    assert_eq!(trees, "object(a(null),b(number))");
    assert_refused(
        r#"["f", NaN, -Infinity, "\ud83d" "a"]"#.replace("NaN", "1").as_str(),
        ":1:30: invalid JSON",
    );
    assert_refused(r#"{"a": NaNa}"#, "invalid JSON");
    assert_refused(r#"{"a": 1, NaN: 2}"#, "invalid JSON");
}

#[test]
fn an_empty_element_of_xhtml_is_closed() {
    let page = "<!DOCTYPE html><html xmlns='http://www.w3.org/1999/xhtml'><head><title/>\
                <script src='a'/></head><body><a id='x'/><br/><svg><g/><g/></svg><p>a</p></body></html>";
    assert_reads(page, "html(head(title,script),body(a,br,svg(g,g),p))", "");
}
