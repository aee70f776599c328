//! Least squares in which variables enter and leave one at a time, by the sweep operator (Goodnight 1979).

use multiversion::multiversion;

use crate::model::real::add_scaled;

/// A variable with no more than this share of new information repeats those that are in.
const REDUNDANT: f64 = 1e-5;
/// What is left of a far larger sum of squares is known no better than this share of it.
const ROUNDING: f64 = 1e-14;

pub(super) struct SweepTable {
    /// Row by row. The series is the last variable.
    entries: Vec<f64>,
    width: usize,
    /// Each variable's own sum of squares.
    squares: Vec<f64>,
    is_in: Vec<bool>,
}

impl SweepTable {
    /// From the sums of products of the variables and then the series, as the rows of a lower triangle.
    pub fn new(triangle: &[Vec<f64>]) -> Self {
        let width = triangle.len();
        let mut entries = vec![0.0; width * width];
        for (i, row) in triangle.iter().enumerate() {
            for (j, &product) in row.iter().enumerate() {
                entries[i * width + j] = product;
                entries[j * width + i] = product;
            }
        }
        let squares = (0..width).map(|i| triangle[i][i]).collect();
        Self { entries, width, squares, is_in: vec![false; width] }
    }

    fn at(&self, row: usize, column: usize) -> f64 {
        self.entries[row * self.width + column]
    }

    pub fn is_in(&self, variable: usize) -> bool {
        self.is_in[variable]
    }

    pub fn can_enter(&self, variable: usize) -> bool {
        let own = self.squares[variable];
        !self.is_in[variable] && own > 0.0 && self.at(variable, variable) > REDUNDANT * own
    }

    pub fn residual_squares(&self) -> f64 {
        let series = self.width - 1;
        self.at(series, series).max(ROUNDING * self.squares[series])
    }

    /// 0 for a variable that is not in.
    pub fn coefficient(&self, variable: usize) -> f64 {
        if self.is_in[variable] { self.at(variable, self.width - 1) } else { 0.0 }
    }

    /// The coefficient that a variable would get if it entered.
    pub fn estimate(&self, variable: usize) -> f64 {
        self.at(variable, self.width - 1) / self.at(variable, variable)
    }

    /// The coefficients for another series, which has these `products` with the variables. Those that are out get 0.
    pub fn solve(&self, products: &[f64]) -> Vec<f64> {
        let mut coefficients = vec![0.0; products.len()];
        for (variable, &product) in products.iter().enumerate().filter(|&(variable, _)| self.is_in[variable]) {
            add_scaled(&mut coefficients, product, &self.entries[variable * self.width..]);
        }
        coefficients
            .iter()
            .zip(&self.is_in)
            .map(|(&coefficient, &is_in)| if is_in { coefficient } else { 0.0 })
            .collect()
    }

    /// How far the residual squares would fall if the variable entered, or rise if it left.
    pub fn explained_by(&self, variable: usize) -> f64 {
        self.at(variable, self.width - 1).powi(2) / self.at(variable, variable)
    }

    /// Takes the variable in, or out again.
    pub fn sweep(&mut self, variable: usize) {
        let pivot = self.at(variable, variable);
        let mut pivot_row = self.entries[variable * self.width..][..self.width].to_vec();
        pivot_row[variable] = 1.0;
        for entry in &mut pivot_row {
            *entry /= pivot;
        }
        eliminate(&mut self.entries, variable, &pivot_row);
        self.is_in[variable] = !self.is_in[variable];
    }

    /// Takes the variable in, unless it repeats others.
    pub fn enter(&mut self, variable: usize) {
        if self.can_enter(variable) {
            self.sweep(variable);
        }
    }
}

/// Takes the `pivot_row`'s share out of each other row of the `entries`, and puts it in the `variable`'s own.
#[multiversion(targets("x86_64+avx2"))]
fn eliminate(entries: &mut [f64], variable: usize, pivot_row: &[f64]) {
    for (index, row) in entries.chunks_exact_mut(pivot_row.len()).enumerate() {
        let share = std::mem::take(&mut row[variable]);
        if index == variable {
            row.copy_from_slice(pivot_row);
        } else if share != 0.0 {
            add_scaled(row, -share, pivot_row);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_the_textbooks_line_and_takes_it_back() {
        // 1, x, 2x and y, for x = 1, 2, 3, 4 and y = 6, 5, 7, 10. The line is 3.5 + 1.4x, and leaves 4.2.
        let triangle = [vec![4.0], vec![10.0, 30.0], vec![20.0, 60.0, 120.0], vec![28.0, 77.0, 154.0, 210.0]];
        let mut table = SweepTable::new(&triangle);
        for variable in 0..3 {
            table.enter(variable);
        }
        let close = |got: f64, wanted: f64| assert!((got - wanted).abs() < 1e-12, "{got}");
        close(table.coefficient(0), 3.5);
        close(table.coefficient(1), 1.4);
        close(table.residual_squares(), 4.2);
        close(table.explained_by(1), 14.0 - 4.2);
        assert!(!table.is_in(2));
        // The products of the series 2 + 3x.
        for (got, wanted) in table.solve(&[38.0, 110.0, 220.0]).into_iter().zip([2.0, 3.0, 0.0]) {
            close(got, wanted);
        }
        table.sweep(1);
        close(table.coefficient(0), 7.0);
        close(table.residual_squares(), 14.0);
    }
}
