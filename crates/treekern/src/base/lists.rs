//! Many short lists in one array, each found by a number. This saves an allocation for each list.

use std::hash::Hash;
use std::ops::Range;

use hashbrown::HashMap;

pub(crate) struct Lists<K, T> {
    /// Repeats a list's span, so that finding it by its key misses the cache once.
    slots: HashMap<K, Slot>,
    starts: Vec<u32>,
    items: Vec<T>,
}

/// Where one list lies in the shared array.
#[derive(Clone, Copy)]
struct Slot {
    id: u32,
    start: u32,
    length: u32,
}

pub(crate) struct ListsBuilder<K, T> {
    slots: HashMap<K, Slot>,
    items: Vec<(u32, T)>,
}

impl<K: Hash + Eq, T: Copy + Default> ListsBuilder<K, T> {
    pub(crate) fn with_capacity(items: usize) -> Self {
        Self {
            slots: HashMap::with_capacity(items.min(256)),
            items: Vec::with_capacity(items),
        }
    }

    /// Lists that have ids below `lists`, and no keys.
    pub(crate) fn by_id(lists: usize, unsorted: Vec<(u32, T)>) -> Lists<K, T> {
        let mut starts = vec![0; lists + 2];
        unsorted
            .iter()
            .for_each(|&(id, _)| starts[id as usize + 2] += 1);
        (2..starts.len()).for_each(|id| starts[id] += starts[id - 1]);
        let mut items = vec![T::default(); unsorted.len()];
        for (id, item) in unsorted {
            items[starts[id as usize + 1] as usize] = item;
            starts[id as usize + 1] += 1;
        }
        Lists {
            slots: HashMap::new(),
            starts,
            items,
        }
    }

    /// Returns the id of the key's list, and the item's place in it.
    #[inline]
    pub(crate) fn push(&mut self, key: K, item: T) -> (u32, u32) {
        let id = self.slots.len() as u32;
        let slot = self.slots.entry(key).or_insert(Slot {
            id,
            start: 0,
            length: 0,
        });
        self.items.push((slot.id, item));
        slot.length += 1;
        (slot.id, slot.length - 1)
    }

    pub(crate) fn finish(mut self) -> Lists<K, T> {
        let lists = Self::by_id(self.slots.len(), self.items);
        self.slots
            .values_mut()
            .for_each(|slot| slot.start = lists.starts[slot.id as usize]);
        Lists {
            slots: self.slots,
            ..lists
        }
    }
}

impl<T: Copy + Default> Lists<(), T> {
    /// Lists that have ids and no keys, to be filled through [`Lists::list_mut`].
    pub(crate) fn with_lengths(lengths: &[u32]) -> Self {
        let (mut starts, mut end) = (Vec::with_capacity(lengths.len() + 2), 0);
        for length in lengths.iter().chain(&[0, 0]) {
            starts.push(end);
            end += length;
        }
        Self {
            slots: HashMap::new(),
            starts,
            items: vec![T::default(); end as usize],
        }
    }

    #[inline]
    pub(crate) fn list_mut(&mut self, id: u32) -> &mut [T] {
        let span = self.span(id);
        &mut self.items[span]
    }
}

impl<K: Hash + Eq, T> Lists<K, T> {
    /// The number of lists.
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 2
    }

    /// The id of the key's list, and its items.
    #[inline(always)]
    pub(crate) fn find(&self, key: &K) -> Option<(u32, &[T])> {
        let &Slot { id, start, length } = self.slots.get(key)?;
        Some((id, &self.items[start as usize..][..length as usize]))
    }

    #[inline(always)]
    pub(crate) fn get(&self, key: &K) -> &[T] {
        self.find(key).map_or(&[], |(_, items)| items)
    }

    #[inline]
    pub(crate) fn span(&self, id: u32) -> Range<usize> {
        self.starts[id as usize] as usize..self.starts[id as usize + 1] as usize
    }

    #[inline]
    pub(crate) fn list(&self, id: u32) -> &[T] {
        &self.items[self.span(id)]
    }
}
