//! The diff of two inputs, with the lines of source code and the values of JSON documents.

use crate::base::notice::JobNotice;
use crate::base::option::option;
use crate::corpus::NONE;
use crate::read::ROOTS_OF_DOCUMENTS;
use crate::{
    Corpus, Diff, Edit, EditDistance, EditedNode, Error, Input, Lines, Reader, Result, Tree,
};

impl Reader {
    /// The edits from the tree of `x` to that of `y`. Where the inputs hold several, `trees` has the
    /// number of one of each.
    ///
    /// Edits of source code have their files and lines. Unless the options say how to read JSON, a
    /// document that is no tree is read with its values. An input may be read twice for that, so
    /// read a stream into [`Input::Bytes`] first.
    pub fn diff<'a>(
        &mut self,
        distance: &EditDistance,
        x: impl Into<Input<'a>>,
        y: impl Into<Input<'a>>,
        trees: Option<[usize; 2]>,
    ) -> Result<Diff> {
        distance.validate()?;
        let before = std::mem::replace(&mut self.options.lists_are_documents, trees.is_none());
        let diff = self.diff_of_inputs(distance, [x.into(), y.into()], trees);
        self.options.lists_are_documents = before;
        diff
    }

    fn diff_of_inputs(
        &mut self,
        distance: &EditDistance,
        inputs: [Input<'_>; 2],
        trees: Option<[usize; 2]>,
    ) -> Result<Diff> {
        let corpora = self.corpora_to_diff(inputs, trees.is_some())?;
        let numbers = match (trees, corpora.each_ref().map(Corpus::len)) {
            (Some(numbers), _) => numbers,
            (None, [1, 1]) => [0, 0],
            (None, [in_x, in_y]) => {
                return Err(Error::Invalid(format!(
                    "the inputs have {in_x} and {in_y} trees; choose one of each with {}",
                    option("trees").set_to("I J")
                )));
            }
        };
        corpora.iter().try_for_each(Corpus::require_ordered_trees)?;
        let trees = [corpora[0].tree(numbers[0])?, corpora[1].tree(numbers[1])?];
        let places = [0, 1].map(|side| corpora[side].place(numbers[side]));
        let mut diff = distance.diff_named(&trees[0], &trees[1], &|| places.join(" and "))?;

        let views = corpora[0].views();
        let has_only_elements =
            views.formats.contains("xml") && !views.xml_text && !views.xml_attributes;
        self.notices
            .extend(has_only_elements.then(|| JobNotice::ComparedElements.into()));
        self.notices.extend(corpora[0].notice_of_order());
        for side in [0, 1] {
            let is_file = matches!(inputs[side], Input::Path(_));
            diff.names[side] = is_file.then(|| places[side].clone());
            if corpora[side].views().formats.contains("code")
                && !diff.edits.is_empty()
                && let Some(lines) = self.lines_of(inputs[side], numbers[side], &trees[side])
            {
                for node in diff.edits.iter_mut().filter_map(|edit| edit.node_in(side)) {
                    let lines = lines[node.index].as_ref();
                    node.source = lines.filter(|_| is_file).map(|lines| lines.path.clone());
                    node.line = lines.map(|lines| lines.first.into());
                }
            }
        }
        Ok(diff)
    }

    /// Reads JSON as two whole documents with their values, unless it plainly holds trees.
    fn corpora_to_diff(
        &mut self,
        [x, y]: [Input<'_>; 2],
        may_be_many: bool,
    ) -> Result<[Corpus; 2]> {
        let options = &self.options;
        let is_told_how = options.format.is_some()
            || options.tree_column.is_some()
            || options.language.is_some()
            || options.views.label_key.is_some()
            || options.views.json_values;
        let mut with_values = self.options.clone();
        with_values.views.json_values = true;

        let notices = self.notices.len();
        let read = self.corpora(x, y);
        let holds_trees = |corpus: &Corpus| {
            let is_plain = may_be_many || corpus.len() == 1 && self.notices.len() == notices;
            let root = corpus.root(0);
            is_plain && (root == NONE || !ROOTS_OF_DOCUMENTS.contains(&corpus.arena.name(root)))
        };
        let are_trees = read
            .as_ref()
            .is_ok_and(|(x, y)| holds_trees(x) && holds_trees(y));
        if is_told_how || are_trees || [x, y].contains(&Input::Stdin) {
            return read.map(Into::into);
        }
        let mut reader = Self::new(with_values);
        let Ok(documents) = reader.corpora(x, y) else {
            return read.map(Into::into);
        };
        self.notices.truncate(notices);
        self.notices.push(JobNotice::ComparedJsonValues.into());
        self.notices.append(&mut reader.notices);
        Ok(documents.into())
    }

    /// The lines of the nodes of `tree`, which has this `number` in `input`. A stored tree has none,
    /// nor has one that was edited, or read from a table.
    fn lines_of(&self, input: Input<'_>, number: usize, tree: &Tree) -> Option<Vec<Option<Lines>>> {
        if input == Input::Stdin || input.is_stored() {
            return None;
        }
        let sources = Self::new(self.options.clone()).source_trees(input).ok()?;
        let source = sources.get(number)?;
        source
            .lines()
            .ok()
            .filter(|_| source.tree().is_ok_and(|own| own == *tree))
    }
}

impl Edit {
    /// Its node in the first tree or in the second, by `side`.
    fn node_in(&mut self, side: usize) -> Option<&mut EditedNode> {
        match (self, side) {
            (Self::Rename(node, _) | Self::Delete(node), 0) => Some(node),
            (Self::Rename(_, node) | Self::Insert(node, _), 1) => Some(node),
            _ => None,
        }
    }
}
