//! The subset kernel: `Δ(a,b) = λ·Π (1 + Δ(a_j, b_j))` where the productions are equal.

use std::hash::{BuildHasher, Hasher};

use hashbrown::{DefaultHashBuilder, HashTable};
use multiversion::multiversion;

use super::groups::{Groups, Keyed, Lists, ListsBuilder, Vectors, sum_over_matches};
use super::shard::{self, Edge, Shard, Sums};
use super::{Kernel, Method, Number, Parts, Rows, Wide};
use crate::automaton::{Dag, NONE, States};
use crate::{Corpus, Progress, Result};

const NODES_PER_SHARD: usize = 1 << 16;

#[derive(Clone, Copy)]
pub(super) struct Subset {
    decay: f64,
    leaf: f64,
}

/// Numbers productions: a label, then its children's labels. A leaf's is its label alone.
#[derive(Default)]
struct Productions {
    labels: Vec<u32>,
    /// Where each is in `labels`. Its start is its number.
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

impl Productions {
    fn hash(hasher: &DefaultHashBuilder, production: &[u32]) -> u64 {
        let mut hasher = hasher.build_hasher();
        production.iter().for_each(|&label| hasher.write_u32(label));
        hasher.finish()
    }

    fn find(&self, production: &[u32]) -> Option<u32> {
        let is_same = |&(start, end): &(u32, u32)| {
            self.labels[start as usize..end as usize].iter().eq(production)
        };
        self.table.find(Self::hash(&self.hasher, production), is_same).map(|&(start, _)| start)
    }

    fn intern(&mut self, production: &[u32]) -> u32 {
        self.find(production).unwrap_or_else(|| {
            let start = self.labels.len() as u32;
            self.labels.extend(production);
            let hash = |&(start, end): &(u32, u32)| {
                Self::hash(&self.hasher, &self.labels[start as usize..end as usize])
            };
            let span = (start, self.labels.len() as u32);
            self.table.insert_unique(hash(&span), span, hash);
            start
        })
    }
}

impl Subset {
    pub(super) fn new(kernel: &Kernel) -> Self {
        Self { decay: kernel.lambda(), leaf: kernel.leaf() }
    }

    /// Each subtree's production as `number` gives it. Leaves that weigh nothing get [`NONE`].
    fn keys(&self, dag: &Dag<'_>, mut number: impl FnMut(&[u32]) -> u32) -> Vec<u32> {
        let mut production = Vec::new();
        let key = |index: usize| {
            production.clear();
            production.push(dag.labels[index]);
            production.extend(dag.children(index).iter().map(|&child| dag.labels[child as usize]));
            if production.len() == 1 && self.leaf == 0.0 { NONE } else { number(&production) }
        };
        (0..dag.len()).map(key).collect()
    }

    fn row<'a>(&self, dag: &'a Dag<'a>, productions: &Productions) -> Keyed<'a> {
        Keyed::new(dag, self.keys(dag, |production| productions.find(production).unwrap_or(NONE)))
    }

    fn group(&self, dag: &Dag<'_>) -> (Productions, Groups) {
        let mut productions = Productions::default();
        let groups = Groups::new(dag, &self.keys(dag, |production| productions.intern(production)));
        (productions, groups)
    }

    fn sum<N: Number>(&self, x: &Dag<'_>, y: &Dag<'_>, term: impl FnMut(usize, usize, N)) -> N {
        let (productions, groups) = self.group(y);
        let delta = |a, b, below: &Vectors<N>| {
            if x.children(a).is_empty() {
                return N::from(self.leaf);
            }
            let inner = x
                .children(a)
                .iter()
                .zip(y.children(b))
                .filter(|(child, _)| !x.children(**child as usize).is_empty());
            let deltas =
                inner.filter_map(|(&child, &other)| below.delta(child, groups.of[other as usize]));
            deltas.fold(N::from(self.decay), |product, delta| product * (N::ONE + delta))
        };
        sum_over_matches(&self.row(x, &productions), y, &groups, delta, term)
    }
}

impl Method for Subset {
    fn pair(&self, x: &Dag<'_>, y: &Dag<'_>) -> f64 {
        self.sum(x, y, |_, _, _| ())
    }

    fn wide_pair(&self, x: &Dag<'_>, y: &Dag<'_>, parts: &mut Parts) -> Wide {
        self.sum(x, y, parts.of_subtrees(x, y))
    }

    fn pairs_needed(&self, x: &Dag<'_>) -> u64 {
        self.group(x).1.squares(|_| 1)
    }

    fn prepare(&self, corpus: &Corpus, progress: &Progress) -> Result<Box<dyn Rows>> {
        let arena = &corpus.arena;
        let (mut productions, mut production) = (Productions::default(), Vec::new());
        let key_of_state: Vec<u32> = (0..arena.len() as u32)
            .map(|state| {
                production.clear();
                production.extend(
                    [&state]
                        .into_iter()
                        .chain(arena.children(state))
                        .map(|&state| arena.label(state)),
                );
                if production.len() == 1 && self.leaf == 0.0 {
                    NONE
                } else {
                    productions.intern(&production)
                }
            })
            .collect();
        let shards = shard::cut(corpus, NODES_PER_SHARD, progress, |trees, dag, numbering| {
            let keys: Vec<u32> =
                (0..dag.len()).map(|index| key_of_state[dag.state(index) as usize]).collect();
            let groups = Groups::new(dag, &keys);
            let factors = factors(dag, &groups);
            (Shard::new(corpus, trees, numbering, groups), factors)
        })?;
        Ok(Box::new(SubsetRows { kernel: *self, productions, shards }))
    }
}

/// By (group, child position, child's group): exactly the factors that are not 1.
type Factors = Lists<(u32, u32, u32), Edge>;

fn factors(dag: &Dag<'_>, groups: &Groups) -> Factors {
    let mut factors = ListsBuilder::with_capacity(dag.edges());
    for (index, parent) in groups.of.iter().enumerate() {
        for (position, &child) in (0..).zip(dag.children(index)) {
            if !dag.children(child as usize).is_empty() {
                let child = groups.of[child as usize];
                factors.push(
                    (parent.group, position, child.group),
                    Edge { parent: parent.rank, child: child.rank },
                );
            }
        }
    }
    factors.finish()
}

struct SubsetRows {
    kernel: Subset,
    productions: Productions,
    shards: Vec<(Shard, Factors)>,
}

impl Rows for SubsetRows {
    fn fill(&self, corpus: &Corpus, rows: &[Dag<'_>], from: usize, out: &mut [f64]) {
        let rows: Vec<Keyed<'_>> =
            rows.iter().map(|row| self.kernel.row(row, &self.productions)).collect();
        let mut sums = Sums::new();
        for (shard, factors) in self.shards.iter().filter(|(shard, _)| shard.trees.end > from) {
            for (row, out) in rows.iter().zip(out.chunks_mut(corpus.len())) {
                fill_shard(self.kernel, shard, factors, row, &mut sums, out);
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn fill_shard(
    kernel: Subset,
    shard: &Shard,
    factors: &Factors,
    row: &Keyed<'_>,
    sums: &mut Sums,
    out: &mut [f64],
) {
    shard.fill(
        row,
        sums,
        out,
        #[inline(always)]
        |index, group, below, vector| {
            let children = row.dag.children(index);
            vector.resize(
                shard.size_of(group),
                if children.is_empty() { kernel.leaf } else { kernel.decay },
            );
            for (position, &child) in (0..).zip(children) {
                if below.group(child) != NONE {
                    let deltas = below.vector(child);
                    for edge in factors.get(&(group, position, below.group(child))) {
                        vector[edge.parent as usize] *= 1.0 + deltas[edge.child as usize];
                    }
                }
            }
        },
    );
}
