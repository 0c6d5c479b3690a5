//! Sets of small numbers, as slices of words.

pub(crate) type Word = u64;
const WORD_BITS: usize = Word::BITS as usize;

/// A set with room for the numbers below `size`.
pub(crate) fn empty(size: usize) -> Vec<Word> {
    vec![0; size.div_ceil(WORD_BITS)]
}

pub(crate) fn insert(set: &mut [Word], member: usize) {
    set[member / WORD_BITS] |= 1 << (member % WORD_BITS);
}

pub(crate) fn remove(set: &mut [Word], member: usize) {
    set[member / WORD_BITS] &= !(1 << (member % WORD_BITS));
}

pub(crate) fn contains(set: &[Word], member: usize) -> bool {
    set[member / WORD_BITS] & (1 << (member % WORD_BITS)) != 0
}

/// Adds the members of `more`, and tells whether any was new.
pub(crate) fn extend(set: &mut [Word], more: &[Word]) -> bool {
    let mut new = 0;
    for (word, more) in set.iter_mut().zip(more) {
        new |= more & !*word;
        *word |= more;
    }
    new != 0
}

pub(crate) fn count_common(a: &[Word], b: &[Word]) -> u32 {
    a.iter().zip(b).map(|(a, b)| (a & b).count_ones()).sum()
}

/// The members in increasing order.
pub(crate) fn members(set: &[Word]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(index, &word)| {
        let mut rest = word;
        std::iter::from_fn(move || {
            let bit = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(index * WORD_BITS + bit)
        })
    })
}

/// Sets of equal room in one allocation.
#[derive(Debug, Clone)]
pub(crate) struct Rows {
    width: usize,
    words: Vec<Word>,
}

impl Rows {
    pub(crate) fn new(rows: usize, size: usize) -> Self {
        let width = size.div_ceil(WORD_BITS);
        let words = vec![0; rows * width];
        Self { width, words }
    }

    pub(crate) fn row(&self, row: usize) -> &[Word] {
        &self.words[row * self.width..][..self.width]
    }

    pub(crate) fn insert(&mut self, row: usize, member: usize) {
        insert(&mut self.words[row * self.width..], member);
    }
}
