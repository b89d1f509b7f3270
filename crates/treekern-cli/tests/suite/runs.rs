//! From the runs of a sampler to one tree: weights, burn-in, mixing and the consensus.

use serde_json::Value;

use crate::shell::{Shell, assert_close};

const CLADES: &str = "--kernel clades --unrooted";
const AB: &str = "((a,b),c,(d,e));\n";
const AC: &str = "((a,c),b,(d,e));\n";

fn compared(shell: &Shell, inputs: &str) -> Value {
    serde_json::from_str(&shell.out(&format!("treekern compare {inputs} {CLADES} --json"))).unwrap()
}

/// A run that draws one of two trees anew at every `stay`-th step.
fn run(trees: usize, stay: usize, share_of_ab: f64, seed: u64) -> String {
    let mut state = seed;
    let mut draw = |_| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        let is_ab = ((state >> 40) as f64) < share_of_ab * f64::from(1 << 24);
        if is_ab { AB } else { AC }.repeat(stay)
    };
    (0..trees / stay).map(&mut draw).collect()
}

#[test]
fn a_summary_with_weights_gives_what_its_sample_does() {
    let shell = Shell::new();
    shell.write("sample.nwk", AC.to_owned() + &AB.repeat(3));
    shell.write("summary.nwk", format!("[&W 1/4] {AC}[&W 0.75] {AB}"));
    shell.write("other.nwk", format!("{AB}{AC}"));
    let both = |job: &str| ["sample", "summary"].map(|file| shell.both(&job.replace("FILE", file)));
    for job in [
        "treekern consensus FILE.nwk --unrooted".to_owned(),
        "treekern convert FILE.nwk -o t.rwta 2>/dev/null; treekern consensus t.rwta --unrooted --mcc".into(),
        format!("treekern count FILE.nwk {CLADES} | cut -f1,5"),
    ] {
        let [of_sample, of_summary] = both(&job);
        assert_eq!(of_sample, of_summary);
        assert!(of_summary.0.contains("0.75"), "{job}");
    }
    let [sample, summary] =
        ["sample", "summary"].map(|file| compared(&shell, &format!("{file}.nwk other.nwk")));
    assert_eq!(sample["asdsf"], summary["asdsf"]);
    assert_eq!(summary["pairs"][0]["key"][0]["first_support"], 0.75);
    assert!(summary["sets"][0]["ess"].is_null() && summary["long_enough"].is_null());
}

#[test]
fn weights_that_a_job_cannot_honour_get_a_warning() {
    let shell = Shell::new();
    shell.write("w.nwk", format!("[&W 0.75] {AB}[&W 0.25] {AC}"));
    shell.write("plain.nwk", AB);
    shell.write("after.nwk", "(a,b,c); [&W 0.3]\n(a,c,b);\n");
    shell.write("negative.nwk", "[&W -1] (a,b,c);\n");
    for (job, warning) in [
        ("gram w.nwk", "each tree counts once"),
        ("count w.nwk", "each tree counts once"),
        ("consensus w.nwk --burn-in 1", "those that count most"),
        ("consensus w.nwk plain.nwk", "plain.nwk:1 has none"),
        ("consensus after.nwk", "are ignored"),
        ("consensus negative.nwk", "are ignored"),
    ] {
        let (_, said) = shell.both(&format!("treekern {job} -q"));
        assert!(said.contains(warning), "{job}: {said}");
    }
    shell.fails(
        "echo '[&W 0] (a,b,c);' | treekern consensus -",
        "add up to 0",
    );
}

#[test]
fn summaries_beside_the_runs_are_no_runs() {
    let shell = Shell::new();
    shell.out("mkdir runs");
    for (file, tree) in [
        ("x_run_1.trees", AB),
        ("x_run_2.trees", AB),
        ("x.trees", AC),
        ("x.con.tre", AC),
        ("x_MCC.tree", AC),
    ] {
        shell.write(&format!("runs/{file}"), tree);
    }
    let (tree, said) = shell.both("treekern consensus runs --unrooted");
    assert_eq!(tree, "(a,b,(c,(d,e)1)1);\n");
    assert!(said.contains("x.con.tre"), "{said}");
}

#[test]
fn each_run_of_one_file_has_its_own_burn_in_and_thinning() {
    let shell = Shell::new();
    let row = |(run, nth): (usize, usize)| format!("{nth}\t{run}\t-1.5\t(r{run},n{nth});\n");
    let by_turns = (0..8).map(|nth| (nth % 2, nth / 2));
    let in_sequence = (0..8).map(|nth| (nth / 4, nth % 4));
    for rows in [
        String::from_iter(by_turns.map(row)),
        in_sequence.map(row).collect(),
    ] {
        shell.write(
            "x.trees",
            format!("Iteration\tReplicate_ID\tPosterior\tpsi\n{rows}"),
        );
        let kept = |flags: &str| {
            shell.both(&format!(
                "treekern convert x.trees {flags} --to newick | sort | xargs"
            ))
        };
        assert_eq!(
            kept("--thin 2"),
            (
                "(r0,n0); (r0,n2); (r1,n0); (r1,n2);\n".into(),
                String::new()
            )
        );
        assert_eq!(kept("--burn-in 0.75").0, "(r0,n3); (r1,n3);\n");
        assert_eq!(kept("--burn-in 1 --thin 3").0, "(r0,n1); (r1,n1);\n");
        assert_eq!(
            compared(&shell, "x.trees")["sets"][1]["name"],
            "x.trees, run 1"
        );
    }
}

#[test]
fn splits_are_ranked_by_the_difference_of_their_supports() {
    let shell = Shell::new();
    let rare = "((a,b),d,(c,e));\n";
    shell.write("1.nwk", AB.repeat(53) + &rare.repeat(5) + &AC.repeat(42));
    shell.write("2.nwk", AB.repeat(42) + &AC.repeat(58));
    let first = &compared(&shell, "1.nwk 2.nwk --top 1")["pairs"][0]["key"][0];
    assert_eq!(
        (&first["subtree"], &first["first"]),
        (&"(a,b)".into(), &58.into())
    );
}

#[test]
fn a_run_that_repeats_each_tree_counts_as_few() {
    let shell = Shell::new();
    shell.write("quick.nwk", run(4000, 1, 0.5, 1));
    shell.write("slow.nwk", run(4000, 40, 0.5, 2));
    let ess = |file| compared(&shell, file)["sets"][0]["ess"].as_f64().unwrap();
    assert_close(ess("quick.nwk"), 4000.0, 0.1);
    // It has 100 independent trees, and the estimator errs on the safe side for steps so even.
    assert!((30.0..120.0).contains(&ess("slow.nwk")));
}

#[test]
fn the_verdict_needs_both_thresholds() {
    let shell = Shell::new();
    shell.write("even.nwk", run(1000, 1, 0.5, 1));
    shell.write("uneven.nwk", run(1000, 1, 0.8, 2));
    shell.write("slow.nwk", run(1000, 50, 0.5, 3));
    shell.write("fixed.nwk", AB.repeat(300));
    for (runs, long_enough, line) in [
        ("even.nwk", Some(true), "The run is long enough"),
        ("even.nwk even.nwk", Some(true), "The runs are long enough"),
        ("even.nwk uneven.nwk", Some(false), "too short: the ASDSF"),
        ("slow.nwk slow.nwk", Some(false), "an ESS is below 200."),
        ("fixed.nwk", None, "never changes"),
        ("fixed.nwk fixed.nwk", Some(true), "hardly changes"),
    ] {
        assert_eq!(
            compared(&shell, runs)["long_enough"].as_bool(),
            long_enough,
            "{runs}"
        );
        let text = shell.out(&format!("treekern compare {runs} {CLADES}"));
        assert!(text.contains(line), "{runs}: {text}");
    }
    let genes = compared(&shell, "examples/genes.nwk");
    assert!(genes["sets"][0]["ess"].is_null() && genes["long_enough"].is_null());
}

#[test]
fn the_page_has_the_verdict_and_a_trace_that_shows_the_burn_in() {
    let shell = Shell::new();
    shell.write("run.nwk", AC.repeat(2) + &AB.repeat(8));
    let page = shell.out(&format!(
        "treekern compare run.nwk {CLADES} -o p.html >/dev/null; cat p.html"
    ));
    let points = page.split("<polyline points=\"").nth(1).unwrap();
    let heights = points
        .split(' ')
        .take(9)
        .map(|point| point.split_once(',').unwrap().1);
    assert_eq!(
        Vec::from_iter(heights),
        [&["10.0"; 2][..], &["120.0"; 7]].concat()
    );
    assert!(page.contains("The run is too short"));
}

#[test]
fn the_text_on_runs_has_p_only_if_it_is_asked_for() {
    let shell = Shell::new();
    let text = |flags| {
        shell.out(&format!(
            "treekern compare examples/phylogenies {CLADES} {flags}"
        ))
    };
    assert!(!text("").contains("p = ") && text("--permutations 999").contains("p = "));
    assert!(compared(&shell, "examples/phylogenies")["pairs"][0]["p"].is_number());
}

#[test]
fn a_consensus_spells_names_as_the_runs_do() {
    let tree = "(('a b',\"c,d\"),E_f|1,'it''s');";
    let shell = Shell::new();
    shell.write("t.nwk", tree);
    assert_eq!(
        shell.out("treekern consensus t.nwk"),
        "(E_f|1,('a b','c,d')1,'it''s');\n"
    );
}

#[test]
fn a_consensus_refuses_what_has_none() {
    let shell = Shell::new();
    shell.write("tips.nwk", format!("{AB}((a,b),c,(d,owl));\n"));
    shell.write("twice.nwk", format!("{AB}((a,b),(c,b),(d,e));\n"));
    for (arguments, cause) in [
        (
            "tips.nwk -o out.nwk",
            "tree 1 (tips.nwk:2) has the tip \"e\"",
        ),
        ("twice.nwk", "has the tip \"b\" twice"),
        ("tips.nwk --threshold 95", "from 0 to 1"),
        ("tips.nwk --greedy --mcc", "choose one"),
        ("twice.nwk -o twice.nwk", "twice.nwk"),
    ] {
        shell.fails(&format!("treekern consensus {arguments}"), cause);
    }
    assert!(!shell.path("out.nwk").exists());
}
