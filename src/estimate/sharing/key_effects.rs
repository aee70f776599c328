//! What a series' keys say about its pattern: an analysis of variance with a random effect for each text of each key.
//!
//! A key that matters, such as the product, gets effects that are hardly shrunk. One that does not gets none.

use std::collections::HashMap;

use crate::budget::Budget;
use crate::error::Result;
use crate::model::real::{add_scaled, dot};

/// The rounds in which each key's effects are fitted to what the others leave.
const ROUNDS: usize = 4;
const MOST_KEYS: usize = 10;

/// One lender.
pub(super) struct Observation<'a> {
    pub keys: &'a [(String, String)],
    /// The weights average 1.
    pub weight: f64,
    /// Its pattern, and after the fit what the keys leave unexplained.
    pub numbers: Vec<f64>,
}

pub(super) struct KeyEffects<'a> {
    mean: Vec<f64>,
    keys: Vec<Key<'a>>,
}

struct Key<'a> {
    name: &'a str,
    place_of_text: HashMap<&'a str, usize>,
    groups: Vec<Group>,
}

/// The observations that have one text.
struct Group {
    members: Vec<usize>,
    effect: Vec<f64>,
}

fn text_of<'a>(keys: &'a [(String, String)], name: &str) -> &'a str {
    keys.iter().find(|(own, _)| own == name).map_or("", |(_, text)| text)
}

impl<'a> KeyEffects<'a> {
    /// Leaves the residuals in the `observations`, of which there is at least one.
    pub fn fit(observations: &mut [Observation<'a>], budget: &Budget) -> Result<Self> {
        let everyone: Vec<usize> = (0..observations.len()).collect();
        let (mean, _) = weighted_mean(observations, &everyone);
        for observation in observations.iter_mut() {
            add_scaled(&mut observation.numbers, -1.0, &mean);
        }
        let names = observations[0].keys.iter().take(MOST_KEYS);
        let mut keys: Vec<Key> = names.map(|(name, _)| Key::new(name, observations)).collect();
        // A key with one text, or with another for every series, says nothing.
        keys.retain(|key| (2..observations.len()).contains(&key.groups.len()));
        for _ in 0..ROUNDS {
            for key in &mut keys {
                budget.spend(8 * observations.len() * mean.len())?;
                key.refit(observations);
            }
        }
        Ok(Self { mean, keys })
    }

    /// For each key, the effects of at most so many of its `texts`.
    pub fn effects_by_key(&self, texts: usize) -> Vec<Vec<Vec<f64>>> {
        let effects = |key: &Key| key.groups.iter().take(texts).map(|group| group.effect.clone()).collect();
        self.keys.iter().map(effects).collect()
    }

    /// For each key, whether no lender has the text that it has among these `keys`.
    pub fn are_new(&self, keys: &[(String, String)]) -> Vec<bool> {
        self.keys.iter().map(|key| !key.place_of_text.contains_key(text_of(keys, key.name))).collect()
    }

    /// The pattern that is expected of a series with these `keys`.
    pub fn expected(&self, keys: &[(String, String)]) -> Vec<f64> {
        let mut numbers = self.mean.clone();
        for key in &self.keys {
            if let Some(&place) = key.place_of_text.get(text_of(keys, key.name)) {
                add_scaled(&mut numbers, 1.0, &key.groups[place].effect);
            }
        }
        numbers
    }
}

impl<'a> Key<'a> {
    fn new(name: &'a str, observations: &[Observation<'a>]) -> Self {
        let mut key = Self { name, place_of_text: HashMap::new(), groups: Vec::new() };
        for (index, observation) in observations.iter().enumerate() {
            let place = *key.place_of_text.entry(text_of(observation.keys, name)).or_insert(key.groups.len());
            if place == key.groups.len() {
                key.groups.push(Group { members: Vec::new(), effect: Vec::new() });
            }
            key.groups[place].members.push(index);
        }
        key
    }

    /// The variances within and between the groups are estimated by the method of moments.
    fn refit(&mut self, observations: &mut [Observation]) {
        self.add_effects(1.0, observations);
        let mut weights = Vec::new();
        let mut between = 0.0;
        for group in &mut self.groups {
            let (mean, weight) = weighted_mean(observations, &group.members);
            between += weight * dot(&mean, &mean);
            group.effect = mean;
            weights.push(weight);
        }
        let total: f64 = observations.iter().map(|one| one.weight * dot(&one.numbers, &one.numbers)).sum();
        let (count, groups) = (observations.len() as f64, self.groups.len() as f64);
        let within = (total - between).max(0.0) / (count - groups);
        let of_effects = (between - (groups - 1.0) * within).max(0.0) / count;
        for (group, weight) in self.groups.iter_mut().zip(weights) {
            let shrinkage = if of_effects > 0.0 { of_effects / (of_effects + within / weight) } else { 0.0 };
            for number in &mut group.effect {
                *number *= shrinkage;
            }
        }
        self.add_effects(-1.0, observations);
    }

    fn add_effects(&self, sign: f64, observations: &mut [Observation]) {
        for group in &self.groups {
            for &member in &group.members {
                add_scaled(&mut observations[member].numbers, sign, &group.effect);
            }
        }
    }
}

/// That of the `members`, and the sum of their weights.
fn weighted_mean(observations: &[Observation], members: &[usize]) -> (Vec<f64>, f64) {
    let weight: f64 = members.iter().map(|&member| observations[member].weight).sum();
    let mut mean = vec![0.0; observations[0].numbers.len()];
    for &member in members {
        add_scaled(&mut mean, observations[member].weight / weight, &observations[member].numbers);
    }
    (mean, weight)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimate::made_up::noise;

    #[test]
    fn the_key_that_matters_is_followed_and_the_other_is_not() {
        let keys_of = |shop: usize, product: &str| {
            [("shop".to_owned(), shop.to_string()), ("product".to_owned(), product.to_owned())]
        };
        let keys: Vec<_> = (0..40).map(|index| keys_of(index / 2, ["ice", "tea"][index % 2])).collect();
        let mut observations = Vec::new();
        for (index, keys) in keys.iter().enumerate() {
            let truth = if index % 2 == 0 { 1.0 } else { -1.0 };
            let numbers = noise(index as u64, 12).iter().map(|error| truth + 0.3 * error).collect();
            observations.push(Observation { keys, weight: 1.0, numbers });
        }
        let effects = KeyEffects::fit(&mut observations, &Budget::default()).unwrap();
        // The mean of 20 has a standard error of 0.07, and a shop's two series would add 0.2.
        for (shop, product, truth) in [(3, "ice", 1.0), (99, "tea", -1.0), (5, "soap", 0.0)] {
            let expected = effects.expected(&keys_of(shop, product));
            assert!(expected.iter().all(|number| (number - truth).abs() < 0.25), "{product}: {expected:?}");
        }
    }
}
