//! The columns of the selected effects, kept so that the choice of a transform can size them anew on each scale.

use super::column::{Changes, summed};
use super::pilot::PilotFit;
use super::stretch::Stretch;
use super::sweep::SweepTable;
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::sample::Sample;
use crate::model::real::add_scaled;

pub(in crate::estimate) struct SelectedColumns {
    pilot: PilotFit,
    columns: Vec<Changes>,
    table: SweepTable,
}

impl SelectedColumns {
    pub(super) fn new(pilot: PilotFit, columns: Vec<Changes>, budget: &Budget) -> Result<Self> {
        let table = pilot.full_regression(&columns.iter().collect::<Vec<_>>(), budget)?;
        Ok(Self { pilot, columns, table })
    }

    /// Takes the effects out of a `sample` of the same steps, without gaps and on any scale, with the sizes that suit it.
    pub fn remove_from(&self, sample: &mut Sample, budget: &Budget) -> Result<()> {
        let weighted = self.pilot.precision.times(&Stretch::changes_of(&sample.values), budget)?;
        let all = self.columns.iter().chain(&self.pilot.own_columns);
        let sizes = self.table.solve(&all.map(|column| column.dot(&weighted)).collect::<Vec<_>>());
        let effects = summed(self.columns.iter().zip(sizes), sample.len());
        add_scaled(&mut sample.values, -1.0, &effects);
        Ok(())
    }
}
