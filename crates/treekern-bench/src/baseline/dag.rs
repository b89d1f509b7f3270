//! Azaïs and Ingels's method: reduce the whole forest to one DAG, height by height, annotate each
//! vertex with its frequency in each tree, and sum over the vertices that two trees share.

use super::Flat;

pub struct DagReduction {
    /// For each tree, its (vertex, frequency), by vertex.
    frequencies: Vec<Vec<(u32, u64)>>,
}

impl DagReduction {
    pub fn new(forest: &[Flat]) -> Self {
        let mut vertices: Vec<Vec<u32>> = forest
            .iter()
            .map(|tree| vec![0; tree.labels.len()])
            .collect();
        let mut levels: Vec<Vec<(u32, u32)>> = Vec::new();
        for (index, tree) in (0..).zip(forest) {
            let mut heights = Vec::with_capacity(tree.labels.len());
            for node in 0..tree.labels.len() {
                let height = tree
                    .children(node)
                    .iter()
                    .map(|&child| heights[child as usize] + 1)
                    .max()
                    .unwrap_or(0);
                heights.push(height);
                levels.resize_with(levels.len().max(height + 1), Vec::new);
                levels[height].push((index, node as u32));
            }
        }
        let mut frequencies: Vec<Vec<(u32, u64)>> = vec![Vec::new(); forest.len()];
        let (mut next, mut signatures, mut order) = (0, Vec::new(), Vec::new());
        for level in levels {
            signatures.clear();
            order.clear();
            for (tree, node) in level
                .into_iter()
                .map(|(tree, node)| (tree as usize, node as usize))
            {
                let start = signatures.len();
                signatures.push(forest[tree].labels[node]);
                signatures.extend(
                    forest[tree]
                        .children(node)
                        .iter()
                        .map(|&child| vertices[tree][child as usize]),
                );
                order.push((start..signatures.len(), tree, node));
            }
            order.sort_unstable_by(|a, b| signatures[a.0.clone()].cmp(&signatures[b.0.clone()]));
            for equal in order.chunk_by(|a, b| signatures[a.0.clone()] == signatures[b.0.clone()]) {
                for &(_, tree, node) in equal {
                    vertices[tree][node] = next;
                    match frequencies[tree].last_mut() {
                        Some((vertex, frequency)) if *vertex == next => *frequency += 1,
                        _ => frequencies[tree].push((next, 1)),
                    }
                }
                next += 1;
            }
        }
        Self { frequencies }
    }

    pub fn value(&self, x: usize, y: usize) -> u64 {
        let (x, y) = (&self.frequencies[x], &self.frequencies[y]);
        let (mut i, mut j, mut sum) = (0, 0, 0);
        while let (Some(own), Some(other)) = (x.get(i), y.get(j)) {
            sum += if own.0 == other.0 { own.1 * other.1 } else { 0 };
            (i, j) = (
                i + usize::from(own.0 <= other.0),
                j + usize::from(own.0 >= other.0),
            );
        }
        sum
    }
}
