//! Notebooks and R Markdown, whose cells have their own languages, and white space that is mended.

use super::*;

/// A notebook with each line of a cell on a line of the file, from the second on.
fn notebook(language: &str, cells: &[&str]) -> String {
    let cell = |source: &&str| {
        let lines = Vec::from_iter(source.split_inclusive('\n').map(|line| format!("{line:?}")));
        format!(
            r#"{{"cell_type": "code", "source": [{}]}}"#,
            lines.join(",\n")
        )
    };
    let cells = Vec::from_iter(cells.iter().map(cell)).join(",\n");
    format!(
        "{{\"cells\": [\n{cells}], \"metadata\": {{\"language_info\": {{\"name\": {language:?}}}}}}}"
    )
}

/// The tree of a file as a term, and the notices.
fn term_of(name: &str, text: &str, language: Option<Language>) -> (String, String) {
    let folder = folder_with(&[(name, text)]);
    let (corpus, notices) = read(folder.path(), |options| options.language = language);
    (trees_of(&corpus.unwrap())[0].to_string(), notices)
}

/// The same for a file that must give no notice.
#[track_caller]
fn quiet_term(name: &str, text: &str) -> String {
    let (term, notices) = term_of(name, text, None);
    assert_eq!(notices, "", "{text}");
    term
}

#[test]
fn a_cell_is_read_in_the_language_of_its_magic() {
    for (cell, name, code) in [
        ("%%sql\nSELECT a FROM b", "a.sql", "SELECT a FROM b"),
        (
            "# Task 1\n\n%%sql rows << SELECT a\nFROM b",
            "a.sql",
            "SELECT a FROM b",
        ),
        ("%sql\nSELECT a FROM b", "a.sql", "SELECT a FROM b"),
        (
            "rows = %sql SELECT a \\\n FROM b",
            "a.sql",
            "SELECT a FROM b",
        ),
        ("%%bash\nls -l | wc", "a.sh", "ls -l | wc"),
        ("%%time\n%%script /bin/sh\nls", "a.sh", "ls"),
        ("%%R -i x\ny <- x %in% z", "a.r", "y <- x %in% z"),
        ("%%writefile -a m.java\nclass A {}", "a.java", "class A {}"),
        ("%%timeit -n 3\nf(1)", "a.py", "f(1)"),
    ] {
        let text = notebook("python", &["%load_ext sql", cell]);
        assert_eq!(
            quiet_term("a.ipynb", &text),
            quiet_term(name, code),
            "{cell}"
        );
    }
}

#[test]
fn each_language_of_a_notebook_has_its_tree_and_its_lines() {
    let cells = [
        "%%sql\nSELECT 'é' -- one",
        "def f():\n  g('é')",
        "%%sql\nSELECT 2;",
    ];
    let text = notebook("plaintext", &cells);
    let python = quiet_term("a.py", cells[1]);
    let sql = quiet_term("a.sql", "SELECT 'é'; SELECT 2");
    assert_eq!(
        quiet_term("a.ipynb", &text),
        format!("document({python},{sql})")
    );

    let folder = folder_with(&[("a.ipynb", &text)]);
    let mut reader = Reader::new(ReadOptions::default());
    let lines = reader.source_trees(folder.path()).unwrap()[0]
        .lines()
        .unwrap();
    let starts = lines.iter().flatten().map(|lines| lines.first);
    assert_eq!(
        std::collections::BTreeSet::from_iter(starts),
        [3, 4, 5, 7].into()
    );

    let (only_sql, notices) = term_of("a.ipynb", &text, Some(Language::Sql));
    assert_eq!(only_sql, sql);
    assert!(
        notices.contains("left out 1 cell in other languages (python)"),
        "{notices}"
    );
}

#[test]
fn a_cell_in_an_unknown_language_is_named_or_read_as_text() {
    let text = notebook("python", &["f(1)", "%%cython\ncdef int hidden"]);
    let (term, notices) = term_of("a.ipynb", &text, None);
    assert_eq!(term, quiet_term("a.py", "f(1)"));
    assert!(
        notices.contains("1 cell in other languages (%%cython)"),
        "{notices}"
    );
    assert!(
        term_of("a.ipynb", &text, Some(Language::Text))
            .0
            .contains("hidden")
    );
}

#[test]
fn a_query_in_a_dialect_that_the_grammar_lacks_is_kept() {
    let text = notebook(
        "python",
        &["%%sql\nSELECT a FROM kept FETCH FIRST 5 ROWS ONLY"],
    );
    assert!(term_of("a.ipynb", &text, None).0.contains("kept"));
}

#[test]
fn r_markdown_and_quarto_are_their_chunks() {
    let text = "---\ntitle: x\n---\nProse (\n```{r setup, echo=FALSE}\n#| label: a\nx <- 1\n```\n\
                ```r\nshown(only)\n```\n```{=html}\n<p>\n```\n\
                > ```{python}\n> if a:\n>   b()\n> ```\n\
                ```{r, engine='bash'}\nls\n\
                ```{R}\n<<setup>>\nf <- function(y) y\n```\n";
    let parts = [
        ("a.py", "if a:\n  b()"),
        ("a.r", "x <- 1\nf <- function(y) y"),
        ("a.sh", "ls"),
    ];
    let parts = parts.map(|(name, code)| quiet_term(name, code));
    for name in ["a.Rmd", "a.qmd"] {
        assert_eq!(
            quiet_term(name, text),
            format!("document({})", parts.join(","))
        );
    }
    assert_eq!(term_of("a.Rmd", text, Some(Language::R)).0, parts[1]);
    let folder = folder_with(&[("a.Rmd", text)]);
    let (functions, _) = read(folder.path(), |options| {
        options.views.unit = Some(Unit::Function)
    });
    assert_eq!(origins(&functions.unwrap(), folder.path()), ["a.Rmd:23"]);
}

#[test]
fn white_space_that_fails_a_grammar_is_mended() {
    for (name, odd, plain) in [
        (
            "a.py",
            "if a:\n\u{a0} \u{a0} b()\n    c()",
            "if a:\n  b()\n  c()",
        ),
        ("a.java", "class\u{a0}A\u{200b} {}", "class A {}"),
        (
            "a.py",
            "def f():\n    s = '''(\nx'''  # (\n    return (a +\nb)\ng()",
            "def f():\n    s = '''(\nx'''\n    return (a + b)\ng()",
        ),
        ("a.cpp", "#include <map> \nint x;", "#include <map>\nint x;"),
        (
            "a.c",
            "int x;\n#include <math.h>",
            "int x;\n#include <math.h>\n",
        ),
    ] {
        assert_eq!(quiet_term(name, odd), quiet_term(name, plain), "{odd}");
    }
    let cell = notebook("python", &["if a:\n  f(1 +\n2)\n  g()", "h()"]);
    assert_eq!(
        quiet_term("a.ipynb", &cell),
        quiet_term("a.py", "if a:\n  f(1 + 2)\n  g()\nh()")
    );
    assert!(
        term_of("a.py", "if a:\n\u{a0}f(\nx = 1", None)
            .1
            .contains("syntax errors")
    );
}

#[test]
fn a_notebook_is_its_code_cells_on_the_lines_of_its_file() {
    let notebook = r#"{"cells": [
 {"cell_type": "markdown", "source": ["def not_code(): pass"]},
 {"source": [
  "%matplotlib inline\n",
  "def f():\n",
  "  return 1"], "outputs": [{"text": "x", "source": "y"}], "cell_type": "code"},
 {"cell_type": "code", "source": "%%markdown\nSome *prose*."},
 {"cell_type": "code", "source": "!pip install x\nf()"}],
 "metadata": {"kernelspec": {"language": "python"}}}"#;
    let folder = folder_with(&[("a.ipynb", notebook)]);
    let (corpus, notices) = read(folder.path(), |_| ());
    assert_eq!(notices, "");
    assert_eq!(
        trees_of(&corpus.unwrap()),
        [tree(&python("def f():\n  return 1\nf()", |_| ()))]
    );
    let (functions, _) = read(folder.path(), |options| {
        options.views.unit = Some(Unit::Function)
    });
    assert_eq!(origins(&functions.unwrap(), folder.path()), ["a.ipynb:5"]);
    for (text, cause) in [
        (&notebook[..200], "invalid JSON"),
        ("{}", "no cells"),
        (
            &notebook.replace("\"python\"", "\"Julia\""),
            "unknown language \"Julia\"",
        ),
    ] {
        assert_fails(
            Corpus::read(&folder_with(&[("a.ipynb", text)]).path().join("a.ipynb")),
            cause,
        );
    }
}

#[test]
fn a_broken_cell_does_not_spoil_the_later_ones() {
    let cell = |source| format!("{{\"cell_type\": \"code\", \"source\": \"{source}\"}}");
    let notebook = format!(
        "{{\"cells\": [\n{},\n{}]}}",
        cell("f(1, '''a"),
        cell("x = 1")
    );
    let (corpus, notices) = read(folder_with(&[("a.ipynb", notebook)]).path(), |_| ());
    assert_eq!(trees_of(&corpus.unwrap()), [tree(&python("x = 1", |_| ()))]);
    assert!(notices.contains("a.ipynb:2"), "{notices}");
}

#[test]
fn a_line_for_the_shell_takes_nothing_else_from_its_cell() {
    let notebook = |kernel: &str, source: &str| {
        let cell = format!(
            r#"{{"cell_type": "code", "source": {source:?}, "outputs": [{{"data": NaN}}]}}"#
        );
        let text = format!(
            r#"{{"cells": [{cell}], "metadata": {{"kernelspec": {{"name": "{kernel}"}}}}}}"#
        );
        let (corpus, notices) = read(folder_with(&[("a.ipynb", text)]).path(), |_| ());
        assert_eq!(notices, "", "{source}");
        trees_of(&corpus.unwrap())[0].to_string()
    };
    for line in ["  !pip install x", "  x = !ls", "  np.mean?", "  %time f()"] {
        for kernel in ["python3", "pyspark"] {
            assert_eq!(
                notebook(kernel, &format!("if a:\n{line}\n  y = 1")),
                python("if a:\n  y = 1", |_| ())
            );
        }
    }
    assert!(notebook("ir", "x <- 1").contains("<-"));
    assert!(notebook("C++17", "int x = 1;").starts_with("translation_unit"));
}
