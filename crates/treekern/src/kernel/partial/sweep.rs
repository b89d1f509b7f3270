//! Computes the partial kernel of one tree with all trees of one shard, by the three steps that
//! `rows` describes.

use multiversion::multiversion;

use super::edge_index::EdgeIndex;
use super::loops::{add_links, add_siblings, add_to_slots, scale_uppers};
use super::pair::Partial;
use super::places::{List, MOST_LISTED_CHILDREN};
use super::plan::{Child, Edge, Parent, Plan, Use};
use super::wide::{add_cells, scan, set_cells};
use crate::Progress;
use crate::corpus::NONE;
use crate::kernel::index::{Buffer, Buffers, LANES, combine_quads};
use crate::kernel::number::Number;

/// One thread's working memory.
pub(super) struct Sweep<N> {
    kernel: Partial,
    /// `Δ` of two parents that share only their label, and of a leaf and a node with its label.
    base: N,
    of_leaf: N,
    /// Of `λ`.
    powers: [N; MOST_LISTED_CHILDREN],
    buffers: Buffers<N>,
    /// For each key of the row: its list, and its terms so far in the current parent and in all.
    lists: Vec<Option<List>>,
    totals: Vec<Option<Buffer<N>>>,
    sums: Vec<Option<Buffer<N>>>,
    /// For each use in the row.
    vectors: Vec<Option<Buffer<N>>>,
    /// Those of the current parent.
    earlier: Vec<Earlier<N>>,
    scanned: Option<Scanned<N>>,
    slots: Vec<N>,
}

/// The terms that end in the parent's children with one label, decayed up to the last of those.
struct Earlier<N> {
    list: u32,
    position: usize,
    terms: Buffer<N>,
}

/// The cells of the wide parents, after the child at `position`.
struct Scanned<N> {
    position: usize,
    before: Buffer<N>,
    ended: Buffer<N>,
}

/// Where `max_children` rules some terms out, a vector has a *layer* for each length of them.
#[derive(Clone, Copy)]
struct Layers {
    count: usize,
    /// A term that is extended goes so many layers up.
    step: usize,
}

impl Layers {
    const ONE: Self = Self { count: 1, step: 0 };

    /// The quads in one layer of `vector`.
    #[inline(always)]
    fn quads<N: Number>(self, vector: &Buffer<N>) -> usize {
        vector.quads().len() / self.count
    }

    #[inline(always)]
    fn of<N: Number>(self, vector: &Buffer<N>, layer: usize) -> &[N] {
        let length = self.quads(vector) * LANES;
        &vector[layer * length..][..length]
    }

    #[inline(always)]
    fn of_mut<N: Number>(self, vector: &mut Buffer<N>, layer: usize) -> &mut [N] {
        let length = self.quads(vector) * LANES;
        &mut vector[layer * length..][..length]
    }
}

/// One edge of the row, with its list.
#[derive(Clone, Copy)]
struct Step {
    list: List,
    position: usize,
    layers: Layers,
}

#[multiversion(targets("x86_64+avx2"))]
fn add_shard<N: Number>(sweep: &mut Sweep<N>, shard: &EdgeIndex, plan: &Plan) {
    let cap = sweep.kernel.max_children;
    for (number, parent) in plan.parents.iter().enumerate() {
        if Progress::gives_up_at(number) {
            break;
        }
        // The first call is compiled with its layers known.
        if cap >= parent.edges.len().min(shard.widest) {
            sweep.add_parent(shard, plan, parent, Layers::ONE);
        } else {
            sweep.add_parent(
                shard,
                plan,
                parent,
                Layers {
                    count: cap,
                    step: 1,
                },
            );
        }
    }
}

impl<N: Number> Sweep<N> {
    pub(super) fn new(kernel: Partial) -> Self {
        Self {
            kernel,
            base: kernel.base(),
            of_leaf: kernel.of_leaf(),
            powers: std::array::from_fn(|gap| N::from(kernel.decay).power(gap as u32)),
            buffers: Buffers::new(),
            lists: Vec::new(),
            totals: Vec::new(),
            sums: Vec::new(),
            vectors: Vec::new(),
            earlier: Vec::new(),
            scanned: None,
            slots: Vec::new(),
        }
    }

    /// Adds `μ·Σ S` to `out`, which has an entry for each of the shard's last trees, or for all.
    pub(super) fn add(&mut self, shard: &EdgeIndex, plan: &Plan, out: &mut [N]) {
        let slots = out.len() * shard.slots_per_tree;
        self.lists.clear();
        self.lists
            .extend(plan.keys.iter().map(|key| shard.list(key, slots)));
        for (buffers, count) in [
            (&mut self.totals, plan.keys.len()),
            (&mut self.sums, plan.keys.len()),
            (&mut self.vectors, plan.vectors),
        ] {
            buffers.clear();
            buffers.resize_with(count, || None);
        }
        self.slots.clear();
        self.slots.resize(slots, N::ZERO);
        add_shard(self, shard, plan);
        let (mu, per_tree) = (N::from(self.kernel.mu), shard.slots_per_tree);
        if per_tree == 1 {
            let both = out.iter_mut().rev().zip(&self.slots);
            return both.for_each(|(out, &slot)| *out += mu * slot);
        }
        for (out, slots) in out.iter_mut().rev().zip(self.slots.chunks(per_tree)) {
            *out += mu * slots.iter().fold(N::ZERO, |sum, &slot| sum + slot);
        }
    }

    #[inline(always)]
    fn add_parent(&mut self, shard: &EdgeIndex, plan: &Plan, parent: &Parent, layers: Layers) {
        let uses = plan.uses.list(parent.subtree);
        for used in uses {
            if let Some(list) = self.lists[used.key as usize] {
                let mut deltas = self.buffers.filled(list.length as usize, self.base);
                self.weigh_leaves(shard, list, &mut deltas);
                self.vectors[used.vector as usize] = Some(deltas);
            }
        }
        let edges = &plan.edges[parent.edges.clone()];
        for (position, edge) in edges.iter().enumerate() {
            if Progress::gives_up_at(position) {
                break;
            }
            let Some(list) = self.lists[edge.key as usize] else {
                continue;
            };
            let (label, child_label) = plan.keys[edge.key as usize];
            let step = Step {
                list,
                position,
                layers,
            };
            let terms = self.terms(shard, step, edge.child);
            // The children with one label go up together.
            let mut total = self.totals[edge.key as usize].take();
            if total.is_some() || !edge.is_last_in_parent || layers.count > 1 {
                for layer in 0..layers.count {
                    self.buffers
                        .add(&mut total, N::ONE, layers.of(&terms, layer));
                }
            }
            if edge.is_last_in_parent {
                let ended = total.as_ref().unwrap_or(&terms);
                self.pass_up(shard, uses, child_label, ended);
                self.sum_up(shard, list, edge, parent.count.into(), ended);
                total.into_iter().for_each(|total| self.buffers.give(total));
            } else {
                self.totals[edge.key as usize] = total;
            }
            if position + 1 == edges.len() {
                self.buffers.give(terms);
            } else {
                self.scan_wide(shard, step, label, &terms);
                self.remember(step, terms);
            }
        }
        while let Some(earlier) = self.earlier.pop() {
            self.buffers.give(earlier.terms);
        }
        if let Some(Scanned { before, ended, .. }) = self.scanned.take() {
            self.buffers.give(before);
            self.buffers.give(ended);
        }
    }

    #[inline(always)]
    fn power(&self, gap: usize) -> N {
        let listed = self.powers.get(gap).copied();
        listed.unwrap_or_else(|| self.powers[1].power(gap as u32))
    }

    /// Multiplies the `values` of the edges that lead to leaves by the leaf weight.
    #[inline(always)]
    fn weigh_leaves(&self, shard: &EdgeIndex, list: List, values: &mut [N]) {
        if list.has_leaves && self.kernel.leaf_weight != 1.0 {
            let links = shard.links.get(&(list.id, NONE));
            scale_uppers(links, values, |_| self.kernel.leaf_weight.into());
        }
    }

    /// `S` for the edge to `child`.
    #[inline(always)]
    fn terms(&mut self, shard: &EdgeIndex, step: Step, child: Child) -> Buffer<N> {
        let (list, layers) = (step.list, step.layers);
        let (vector, is_last_use) = match child {
            Child::Leaf => return self.factors(shard, step, self.of_leaf),
            Child::Tag(word) => {
                let mut terms = self.factors(shard, step, self.base);
                let links = shard.links.get(&(list.id, word));
                let gain = N::from(self.kernel.mu) * N::from(self.kernel.leaf_weight);
                for layer in 0..layers.count {
                    let terms = layers.of_mut(&mut terms, layer);
                    self.weigh_leaves(shard, list, terms);
                    scale_uppers(links, terms, |words| N::ONE + gain * N::from(words.into()));
                }
                return terms;
            }
            Child::Parent {
                vector,
                is_last_use,
            } => (vector as usize, is_last_use),
        };
        let deltas = self.vectors[vector].take();
        let deltas = deltas.expect("a child leaves a vector for each key that has a list");
        if is_last_use && self.earlier.is_empty() && layers.count == 1 {
            return deltas;
        }
        let mut terms = self.factors(shard, step, N::ONE);
        for layer in 0..layers.count {
            let terms = layers.of_mut(&mut terms, layer).as_chunks_mut().0;
            combine_quads(terms, deltas.quads(), |factor, delta| factor * delta);
        }
        match is_last_use {
            true => self.buffers.give(deltas),
            false => self.vectors[vector] = Some(deltas),
        }
        terms
    }

    /// `scale·(1 + Σ λ^gaps·S(i', j'))` over the list.
    #[inline(always)]
    fn factors(&mut self, shard: &EdgeIndex, step: Step, scale: N) -> Buffer<N> {
        let Step {
            list,
            position,
            layers,
        } = step;
        let length = (list.length as usize).next_multiple_of(LANES);
        let mut factors = self.buffers.filled(length * layers.count, scale);
        factors[length..].fill(N::ZERO);
        for earlier in &self.earlier {
            let siblings = shard.siblings.get(&(earlier.list, list.id));
            if siblings.is_empty() {
                continue;
            }
            let decay = scale * self.power(position - earlier.position - 1);
            let decays = self.powers.map(|power| power * decay);
            for layer in layers.step..layers.count {
                let shorter = layers.of(&earlier.terms, layer - layers.step);
                let factors = &mut layers.of_mut(&mut factors, layer)[..list.length as usize];
                add_siblings(siblings, &decays, shorter, factors);
            }
        }
        if let Some(scanned) = &self.scanned {
            let decay = scale * self.power(position - scanned.position - 1);
            for layer in layers.step..layers.count {
                let before = layers.of(&scanned.before, layer - layers.step);
                let factors = layers.of_mut(&mut factors, layer);
                add_cells(shard.wide.edges.list(list.id), decay, before, factors);
            }
        }
        factors
    }

    /// Adds `terms`, which end in children with `label`, to the vectors of the parent's `uses`.
    #[inline(always)]
    fn pass_up(&mut self, shard: &EdgeIndex, uses: &[Use], label: u32, terms: &[N]) {
        for used in uses {
            let vector = &mut self.vectors[used.vector as usize];
            if let (Some(upper), Some(vector)) = (self.lists[used.key as usize], vector) {
                let links = shard.links.get(&(upper.id, label));
                let vector = &mut vector[..upper.length as usize];
                add_links(links, self.kernel.mu.into(), terms, vector);
            }
        }
    }

    /// Adds `count` times `terms` to the sum of the edge's key, and after the last edge that to the slots.
    #[inline(always)]
    fn sum_up(&mut self, shard: &EdgeIndex, list: List, edge: &Edge, count: N, terms: &[N]) {
        let (first_slots, repeats) = (shard.first_slots.list(list.id), shard.repeats.list(list.id));
        let sum = &mut self.sums[edge.key as usize];
        if edge.is_last_with_key && sum.is_none() {
            return add_to_slots(first_slots, repeats, count, terms, &mut self.slots);
        }
        self.buffers.add(sum, count, terms);
        if let Some(sum) = sum.take_if(|_| edge.is_last_with_key) {
            add_to_slots(first_slots, repeats, N::ONE, &sum, &mut self.slots);
            self.buffers.give(sum);
        }
    }

    /// Passes `terms` on to the later children of the wide parents with `label`.
    #[inline(always)]
    fn scan_wide(&mut self, shard: &EdgeIndex, step: Step, label: u32, terms: &Buffer<N>) {
        let (edges, layers) = (shard.wide.edges.list(step.list.id), step.layers);
        if edges.is_empty() {
            return;
        }
        let tracks = shard.wide.tracks.get(&label);
        let mut scanned = self.scanned.take().unwrap_or_else(|| Scanned {
            position: step.position,
            before: (self.buffers).filled(tracks.len() * LANES * layers.count, N::ZERO),
            ended: self.buffers.filled(tracks.len() * LANES, N::ZERO),
        });
        let fade = self.power(step.position - scanned.position);
        for layer in 0..layers.count - layers.step {
            set_cells(edges, layers.of(terms, layer), &mut scanned.ended);
            let before = layers.of_mut(&mut scanned.before, layer).as_chunks_mut().0;
            scan(
                tracks,
                self.powers[1],
                fade,
                scanned.ended.quads_mut(),
                before,
            );
        }
        scanned.position = step.position;
        self.scanned = Some(scanned);
    }

    /// Keeps `terms` for the parent's later children.
    #[inline(always)]
    fn remember(&mut self, Step { list, position, .. }: Step, terms: Buffer<N>) {
        let Some(at) = self.earlier.iter().position(|other| other.list == list.id) else {
            return self.earlier.push(Earlier {
                list: list.id,
                position,
                terms,
            });
        };
        let decay = self.power(position - self.earlier[at].position);
        let earlier = &mut self.earlier[at];
        earlier.position = position;
        earlier.terms.combine(&terms, |old, new| decay * old + new);
        self.buffers.give(terms);
    }
}
