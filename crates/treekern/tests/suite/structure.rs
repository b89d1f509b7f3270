//! The rules of the source tree: the folders have an order, imports form no cycle, and no message
//! spells a flag.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use syn::visit::Visit;
use syn::{Item, UseTree};

/// A module, by the names from the crate's root down.
type Module = Vec<String>;

/// What one file says.
#[derive(Default)]
struct Source {
    /// Each path in a `use`, by the name that it gets.
    imports: BTreeMap<String, Vec<String>>,
    /// Every path, those of the imports included.
    paths: Vec<Vec<String>>,
    strings: Vec<String>,
}

impl Source {
    fn add_use(&mut self, mut path: Vec<String>, tree: &UseTree) {
        match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                self.add_use(path, &step.tree);
            }
            UseTree::Group(group) => {
                group
                    .items
                    .iter()
                    .for_each(|tree| self.add_use(path.clone(), tree));
            }
            UseTree::Name(syn::UseName { ident })
            | UseTree::Rename(syn::UseRename { ident, .. }) => {
                path.push(ident.to_string());
                self.imports.insert(ident.to_string(), path.clone());
                self.paths.push(path);
            }
            UseTree::Glob(_) => self.paths.push(path),
        }
    }
}

impl Visit<'_> for Source {
    fn visit_item(&mut self, item: &Item) {
        match item {
            Item::Use(import) => self.add_use(Vec::new(), &import.tree),
            // The only modules within a file are its tests.
            Item::Mod(_) => {}
            _ => syn::visit::visit_item(self, item),
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.push(
            path.segments
                .iter()
                .map(|step| step.ident.to_string())
                .collect(),
        );
        syn::visit::visit_path(self, path);
    }

    fn visit_attribute(&mut self, _: &syn::Attribute) {}

    fn visit_lit_str(&mut self, string: &syn::LitStr) {
        self.strings.push(string.value());
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.strings.push(call.tokens.to_string());
    }
}

fn crates_folder() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn sources() -> BTreeMap<Module, Source> {
    sources_of("treekern")
}

fn sources_of(package: &str) -> BTreeMap<Module, Source> {
    let root = crates_folder().join(package).join("src");
    let (mut sources, mut pending) = (BTreeMap::new(), vec![root.clone()]);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            let name: PathBuf = path.strip_prefix(&root).unwrap().with_extension("");
            let steps = name.iter().map(|step| step.to_string_lossy().into_owned());
            let mut source = Source::default();
            source.visit_file(&syn::parse_file(&std::fs::read_to_string(&path).unwrap()).unwrap());
            sources.insert(
                steps
                    .filter(|step| step != "mod" && step != "lib")
                    .collect(),
                source,
            );
        }
    }
    sources
}

/// The module that defines what `path` names in `module`, past any re-exports.
fn home(sources: &BTreeMap<Module, Source>, module: &Module, path: &[String]) -> Module {
    let mut here = module.clone();
    for (at, step) in path.iter().enumerate() {
        let child = [here.as_slice(), std::slice::from_ref(step)].concat();
        match step.as_str() {
            "crate" => here.clear(),
            "super" => drop(here.pop()),
            _ if sources.contains_key(&child) => here = child,
            _ => match sources[&here].imports.get(step) {
                Some(import) if at > 0 && import.len() > 1 => return home(sources, &here, import),
                _ => break,
            },
        }
    }
    here
}

/// A folder imports only from those before it here.
const FOLDERS: &[&str] = &[
    "base",
    "tree",
    "words",
    "corpus",
    "automaton",
    "kernel",
    "edit",
    "gram",
    "learn",
    "search",
    "explain",
    "read",
    "store",
    "write",
    "compare",
    "open",
    "copies",
    "score",
    "report",
    "internal",
];

#[test]
fn a_folder_imports_only_from_those_before_it() {
    let sources = sources();
    let place = |module: &Module| {
        let folder = module.first()?;
        let place = FOLDERS.iter().position(|name| name == folder);
        Some(place.unwrap_or_else(|| panic!("{folder} has no place in the order")))
    };
    for (module, source) in sources.iter().filter(|(module, _)| !module.is_empty()) {
        for path in &source.paths {
            let target = home(&sources, module, path);
            assert!(
                place(&target) <= place(module),
                "{module:?} imports {path:?}"
            );
        }
    }
}

#[test]
fn the_manual_lists_the_folders_in_their_order() {
    let page = std::fs::read_to_string(crates_folder().join("../docs/architecture.md")).unwrap();
    let (layers, _) = page.split_once("## One tree").unwrap();
    let rows = layers.lines().filter_map(|line| line.strip_prefix("| `"));
    let first_cells = rows.filter_map(|row| row.split_once("/` |"));
    let listed = Vec::from_iter(first_cells.map(|(folder, _)| folder));
    assert_eq!(listed, FOLDERS[..FOLDERS.len() - 1]);
}

#[test]
fn imports_form_no_cycle_between_folders_or_among_the_files_of_one() {
    for package in [
        "treekern",
        "treekern-cli",
        "treekern-code",
        "treekern-python",
    ] {
        let uses = on_cycles(&sources_of(package));
        assert!(
            uses.is_empty(),
            "in {package}, these import each other: {uses:?}"
        );
    }
}

/// The files and folders that lie on a cycle, each with those that it imports.
fn on_cycles(sources: &BTreeMap<Module, Source>) -> BTreeMap<Module, BTreeSet<Module>> {
    // From a file or folder to others in the same folder. A `mod.rs` is its folder, not a file of it.
    let mut uses: BTreeMap<Module, BTreeSet<Module>> = BTreeMap::new();
    for (module, source) in sources {
        for path in &source.paths {
            let target = home(sources, module, path);
            let shared = module
                .iter()
                .zip(&target)
                .take_while(|(a, b)| a == b)
                .count();
            if shared < module.len().min(target.len()) {
                uses.entry(module[..=shared].to_vec())
                    .or_default()
                    .insert(target[..=shared].to_vec());
            }
        }
    }
    assert!(!uses.is_empty(), "no import was understood");
    // What is left once all ends are peeled off lies on a cycle.
    loop {
        let before = uses.clone();
        let is_used = |module: &Module| before.values().any(|used| used.contains(module));
        uses.values_mut()
            .for_each(|used| used.retain(|module| before.contains_key(module)));
        uses.retain(|module, used| !used.is_empty() && is_used(module));
        if uses == before {
            break;
        }
    }
    uses
}

#[test]
fn no_message_spells_a_flag() {
    for (module, source) in sources() {
        for string in source.strings {
            let starts_flag = |rest: &&str| rest.starts_with(char::is_alphabetic);
            // One is tree-sitter's, and one a style sheet's variable.
            let is_ours =
                |flag: &&str| !flag.starts_with("no-ranges") && !flag.starts_with("picked");
            let flag = string.split("--").skip(1).filter(starts_flag).find(is_ours);
            assert_eq!(flag, None, "in {module:?}; use `option`");
        }
    }
}
