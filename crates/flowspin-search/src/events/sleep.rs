//! The moves that items have declined. Each sleeps until another item enters its track.

const WORD_BITS: usize = u64::BITS as usize;

/// For each item, a bit per hop of its place. A hop's `index` counts among the hops of that place.
#[derive(Clone)]
pub struct SleepSets {
    words: Vec<u64>,
    words_per_item: usize,
    log: Vec<Overwritten>,
}

#[derive(Clone, Copy)]
struct Overwritten {
    word: usize,
    bits: u64,
}

impl SleepSets {
    pub fn new(items: usize, most_hops: usize) -> SleepSets {
        // Where all items stand at the goal, no place has a hop.
        let words_per_item = most_hops.div_ceil(WORD_BITS).max(1);
        SleepSets { words: vec![0; items * words_per_item], words_per_item, log: Vec::new() }
    }

    #[inline]
    fn word_of(&self, item: usize, index: usize) -> usize {
        item * self.words_per_item + index / WORD_BITS
    }

    #[inline]
    pub fn contains(&self, item: usize, index: usize) -> bool {
        self.words[self.word_of(item, index)] & bit(index) != 0
    }

    /// Whether any move of the item sleeps.
    #[inline]
    pub fn any(&self, item: usize) -> bool {
        self.words[self.word_of(item, 0)..][..self.words_per_item].iter().any(|&word| word != 0)
    }

    pub(super) fn insert(&mut self, item: usize, index: usize) {
        let word = self.word_of(item, index);
        self.write(word, self.words[word] | bit(index));
    }

    #[inline]
    pub(super) fn remove(&mut self, item: usize, index: usize) {
        let word = self.word_of(item, index);
        self.write(word, self.words[word] & !bit(index));
    }

    #[inline]
    pub(super) fn clear(&mut self, item: usize) {
        for word in self.word_of(item, 0)..self.word_of(item + 1, 0) {
            self.write(word, 0);
        }
    }

    #[inline]
    fn write(&mut self, word: usize, bits: u64) {
        if self.words[word] != bits {
            self.log.push(Overwritten { word, bits: self.words[word] });
            self.words[word] = bits;
        }
    }

    /// How many changes can be undone.
    pub(super) fn changes(&self) -> usize {
        self.log.len()
    }

    pub(super) fn undo_to(&mut self, changes: usize) {
        for old in self.log.drain(changes..).rev() {
            self.words[old.word] = old.bits;
        }
    }

    pub(super) fn copy_from(&mut self, other: &SleepSets) {
        self.words.clone_from(&other.words);
    }

    pub(super) fn forget_history(&mut self) {
        self.log.clear();
    }
}

#[inline]
fn bit(index: usize) -> u64 {
    1 << (index % WORD_BITS)
}
