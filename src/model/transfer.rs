//! Box and Jenkins' transfer function: vₜ = δ₁vₜ₋₁ + … + δᵣvₜ₋ᵣ + ω₀xₜ₋ᵦ + … + ωₛxₜ₋ᵦ₋ₛ.

use super::polynomial::{Factor, lag_terms, multiply, trimmed};
use super::real::add_scaled;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Transfer {
    /// The delay b, in steps.
    pub delay: usize,
    /// ω₀ … ωₛ.
    pub numerator: Vec<f64>,
    /// δ₁ … δᵣ.
    pub denominator: Vec<f64>,
}

/// The latest values of x and of v, oldest first. Both lists are empty before the first value of x.
#[derive(Clone, Debug, Default)]
pub(crate) struct TransferMemory {
    pub inputs: Vec<f64>,
    pub outputs: Vec<f64>,
}

impl Transfer {
    /// Bᵇ/δ(B).
    pub fn of_lag(delay: usize, denominator: &[f64]) -> Self {
        Self { delay, numerator: vec![1.0], denominator: denominator.to_vec() }
    }

    /// The transfer function `plain`(B) + `decaying`(B)/δ(B), over the common denominator δ(B).
    pub fn of_sum(plain: &[f64], decaying: &[f64], denominator: &[f64]) -> Self {
        let mut sum = multiply(plain, &Factor::ar(denominator, 1).coefficients);
        sum.resize(sum.len().max(decaying.len()), 0.0);
        add_scaled(&mut sum, 1.0, decaying);
        let Some(delay) = sum.iter().position(|&weight| weight != 0.0) else {
            return Self { numerator: vec![0.0], ..Self::default() };
        };
        Self { delay, numerator: trimmed(&sum[delay..]).to_vec(), denominator: denominator.to_vec() }
    }

    pub fn is_stable(&self) -> bool {
        Factor::ar(&self.denominator, 1).is_stable()
    }

    /// The steady-state gain g = (ω₀ + … + ωₛ)/(1 − δ₁ − … − δᵣ): the long-run effect of a lasting rise of x by 1.
    pub fn gain(&self) -> f64 {
        self.numerator.iter().sum::<f64>() / (1.0 - self.denominator.iter().sum::<f64>())
    }

    /// How many of the latest values of x are needed for one value of v: b + s + 1.
    pub fn span(&self) -> usize {
        self.delay.saturating_add(self.numerator.len())
    }

    /// About how many operations a step costs.
    pub fn cost(&self) -> usize {
        4 + 2 * (self.numerator.len() + self.denominator.len())
    }

    pub fn fits(&self, memory: &TransferMemory) -> bool {
        let lengths = [memory.inputs.len(), memory.outputs.len()];
        let is_finite = memory.inputs.iter().chain(&memory.outputs).all(|value| value.is_finite());
        is_finite && (lengths == [0, 0] || lengths == [self.span(), self.denominator.len()])
    }

    /// The output v for the inputs `x`, which continue from the `memory`. Before its first value, x is taken to have
    /// always had that value, and across a gap it keeps its last one.
    pub fn along(&self, x: &[Option<f64>], memory: &mut TransferMemory) -> Vec<f64> {
        if memory.inputs.is_empty() {
            let Some(&first) = x.iter().flatten().next() else { return vec![0.0; x.len()] };
            *memory = self.at_rest(first);
        }
        let TransferMemory { inputs, outputs } = memory;
        let (span, order) = (inputs.len(), outputs.len());
        let mut last = inputs[span - 1];
        for value in x {
            last = value.unwrap_or(last);
            inputs.push(last);
        }
        self.transfer_function(inputs, span, outputs);
        let v = outputs[order..].to_vec();
        *inputs = inputs.split_off(x.len());
        *outputs = outputs.split_off(x.len());
        v
    }

    /// Box and Jenkins' transfer function, δ(B)·vₜ = ω(B)·xₜ₋ᵦ, run as the difference equation
    /// vₜ = δ₁vₜ₋₁ + … + δᵣvₜ₋ᵣ + ω₀xₜ₋ᵦ + … + ωₛxₜ₋ᵦ₋ₛ.
    ///
    /// The first `span` of the `inputs` are past values of x. For each later one, it appends v to the past `outputs`.
    fn transfer_function(&self, inputs: &[f64], span: usize, outputs: &mut Vec<f64>) {
        let order = outputs.len();
        let mut v = vec![0.0; inputs.len() - span];
        for (lag, &weight) in (self.delay..).zip(&self.numerator) {
            add_scaled(&mut v, weight, &inputs[span - lag..]);
        }
        outputs.extend(v);
        let decays = lag_terms(&Factor::ma(&self.denominator, 1).coefficients);
        for t in order..outputs.len() {
            for decay in &decays {
                outputs[t] += decay.coefficient * outputs[t - decay.lag];
            }
        }
    }

    /// The response of v to these `changes` of x, starting from rest.
    pub fn response_to(&self, changes: &[f64]) -> Vec<f64> {
        self.along(&changes.iter().copied().map(Some).collect::<Vec<_>>(), &mut self.at_rest(0.0))
    }

    fn at_rest(&self, x: f64) -> TransferMemory {
        TransferMemory { inputs: vec![x; self.span()], outputs: vec![self.gain() * x; self.denominator.len()] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn halving() -> Transfer {
        Transfer { delay: 1, numerator: vec![2.0], denominator: vec![0.5] }
    }

    #[test]
    fn it_starts_at_rest_and_holds_x_across_a_gap() {
        let v = halving().along(&[Some(1.0), Some(3.0), None, Some(3.0), Some(0.0)], &mut TransferMemory::default());
        assert_eq!(v, [4.0, 4.0, 8.0, 10.0, 11.0]);
    }

    #[test]
    fn it_goes_on_from_its_memory() {
        let mut memory = TransferMemory::default();
        halving().along(&[Some(1.0), Some(3.0)], &mut memory);
        assert!(halving().fits(&memory));
        assert_eq!(halving().along(&[None, Some(3.0), Some(0.0)], &mut memory), [8.0, 10.0, 11.0]);
    }

    #[test]
    fn a_sum_has_the_weights_of_its_parts() {
        let sum = Transfer::of_sum(&[0.0, 0.0, 3.0], &[0.0, 2.0], &[0.5]);
        assert_eq!((sum.delay, sum.gain()), (1, 7.0));
        assert_eq!(sum.response_to(&[1.0, 0.0, 0.0, 0.0]), [0.0, 2.0, 4.0, 0.5]);
    }
}
