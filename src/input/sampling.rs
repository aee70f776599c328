//! Guesses about a table are made from a sample of its rows, so that they cost the same however long it is.

/// Rows that are looked at to tell what kind of thing a column holds.
pub(super) const SAMPLE_SIZE: usize = 200;

/// At most [`SAMPLE_SIZE`] of `count` indices, evenly spread and in order.
pub(super) fn sample(count: usize) -> impl Iterator<Item = usize> {
    let stride = count.div_ceil(SAMPLE_SIZE).max(1);
    (0..count).step_by(stride)
}

/// The lower median of some whole `numbers`, such as the distances between times.
pub(super) fn median(numbers: &[i64]) -> Option<i64> {
    let middle = numbers.len().checked_sub(1)? / 2;
    Some(*numbers.to_vec().select_nth_unstable(middle).1)
}
