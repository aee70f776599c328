//! The sums of products of columns and a series, weighted by the pilot model's inverse covariance.

use super::column::Changes;
use super::precision::Precision;
use super::stretch::Stretch;
use super::sweep::SweepTable;
use crate::budget::Budget;
use crate::error::Result;

/// How much the occasions of one column disagree about its coefficient: Cochran's Q, times the noise variance.
#[derive(Clone, Copy, Default)]
pub(super) struct Disagreement {
    pub squares: f64,
    pub degrees_of_freedom: f64,
}

pub(super) struct Regression {
    pub table: SweepTable,
    /// One for each column.
    pub disagreements: Vec<Disagreement>,
}

impl Regression {
    /// `series` and `residuals` are weighted already: each is P·c of its changes c. The series has these `squares`.
    pub fn new(
        columns: &[&Changes],
        series: &Stretch,
        squares: f64,
        residuals: &Stretch,
        precision: &Precision,
        budget: &Budget,
    ) -> Result<Self> {
        let mut triangle: Vec<Vec<f64>> = Vec::new();
        let mut disagreements = Vec::new();
        let mut entries = 0;
        for (index, column) in columns.iter().enumerate() {
            entries += column.pieces.iter().map(|piece| 4 + piece.values.len()).sum::<usize>();
            budget.spend(entries)?;
            let mut weighted = Stretch::zeros(precision.reach_of(column.places()));
            let mut informations = Vec::new();
            for piece in &column.pieces {
                let own = precision.times(piece, budget)?;
                informations.push(piece.dot(&own));
                weighted.add(1.0, &own);
            }
            triangle.push(columns[..=index].iter().map(|other| other.dot(&weighted)).collect());
            disagreements.push(disagreement(column, &weighted, &informations, residuals));
        }
        triangle.push(columns.iter().map(|column| column.dot(series)).chain([squares]).collect());
        Ok(Self { table: SweepTable::new(&triangle), disagreements })
    }
}

/// What each piece would still explain alone, once the column has the coefficient that suits all its pieces.
fn disagreement(column: &Changes, weighted: &Stretch, informations: &[f64], residuals: &Stretch) -> Disagreement {
    let mut disagreement = Disagreement::default();
    if column.pieces.len() < 2 {
        return disagreement;
    }
    let coefficient = column.dot(residuals) / column.dot(weighted);
    for (piece, information) in column.pieces.iter().zip(informations) {
        let square = (piece.dot(residuals) - coefficient * piece.dot(weighted)).powi(2) / information;
        if square.is_finite() {
            disagreement.squares += square;
        }
    }
    Disagreement { degrees_of_freedom: (column.pieces.len() - 1) as f64, ..disagreement }
}
