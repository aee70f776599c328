//! Which season a time falls in.

/// The season, counted from 0, that `t` falls in. The first season holds t = 1.
#[inline]
pub(crate) fn season_at(t: i64, period: usize) -> usize {
    (t - 1).rem_euclid(period as i64) as usize
}
