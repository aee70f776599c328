//! Combines the values that fall into one step.

/// How values in the same step are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aggregate {
    Sum,
    Mean,
    Last,
    /// The number of values.
    Count,
}

impl Aggregate {
    /// One value for each step, from `values` that belong to `steps`. The steps are in order.
    pub(super) fn combine(self, values: impl Iterator<Item = Option<f64>>, steps: &[usize]) -> Vec<Option<f64>> {
        let step_count = steps.last().map_or(0, |last| last + 1);
        let mut combined = vec![None; step_count];
        let mut values_in_step = 0.0;
        for (value, &step) in values.zip(steps) {
            let Some(value) = value else { continue };
            let value = if self == Self::Count { 1.0 } else { value };
            let Some(so_far) = combined[step] else {
                combined[step] = Some(value);
                values_in_step = 1.0;
                continue;
            };
            values_in_step += 1.0;
            combined[step] = Some(match self {
                Self::Sum | Self::Count => so_far + value,
                Self::Mean => so_far + (value - so_far) / values_in_step,
                Self::Last => value,
            });
        }
        combined
    }
}
