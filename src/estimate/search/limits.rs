//! Bounds that every model in a search must keep.

/// No model that a search makes reaches back further.
pub(super) const HIGHEST_LAG: usize = 2_000;
/// Values that must be left over once every coefficient has had one.
pub(super) const SPARE_VALUES: usize = 3;
