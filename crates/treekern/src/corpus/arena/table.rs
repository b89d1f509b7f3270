//! The hash table of states. It holds no keys, so the arena decides which state has one.
//!
//! A hash has one *home* slot, and its states stand there or in the next free slots. Unlike a general
//! table, this lets the [backlog](super::backlog) fetch a hash's memory with one read and no branch.

use super::NONE;

const FIRST_SLOTS: usize = 16;

#[derive(Clone, Default)]
pub(super) struct Table {
    /// At least a quarter are empty, so every search ends.
    slots: Vec<Slot>,
    len: usize,
}

/// The hash is kept so that growing the table reads no keys.
#[derive(Clone, Copy)]
struct Slot {
    state: u32,
    hash: u32,
}

const EMPTY: Slot = Slot {
    state: NONE,
    hash: 0,
};

impl Table {
    #[cfg(test)]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Homes are in the order of their hashes, so growing goes through memory in order.
    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    fn after(&self, place: usize) -> usize {
        (place + 1) & (self.slots.len() - 1)
    }

    /// Whatever state stands in the home of `hash`, or [`NONE`].
    #[inline(always)]
    pub(super) fn state_at_home(&self, hash: u32) -> u32 {
        self.slots.get(self.home(hash)).unwrap_or(&EMPTY).state
    }

    /// The first state with this `hash` that `has_key`.
    #[inline(always)]
    pub(super) fn find(&self, hash: u32, has_key: impl Fn(u32) -> bool) -> Option<u32> {
        let mut place = self.home(hash);
        loop {
            let slot = self.slots.get(place).filter(|slot| slot.state != NONE)?;
            if slot.hash == hash && has_key(slot.state) {
                return Some(slot.state);
            }
            place = self.after(place);
        }
    }

    #[inline]
    pub(super) fn insert(&mut self, hash: u32, state: u32) {
        if self.len >= self.slots.len() / 4 * 3 {
            self.grow();
        }
        self.len += 1;
        self.put(Slot { state, hash });
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![EMPTY; FIRST_SLOTS.max(2 * self.slots.len())];
        let old = std::mem::replace(&mut self.slots, larger);
        for slot in old.into_iter().filter(|slot| slot.state != NONE) {
            self.put(slot);
        }
    }

    #[inline(always)]
    fn put(&mut self, slot: Slot) {
        let mut place = self.home(slot.hash);
        while self.slots[place].state != NONE {
            place = self.after(place);
        }
        self.slots[place] = slot;
    }
}
