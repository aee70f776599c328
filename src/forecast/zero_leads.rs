//! Leads at times that are always zero. They have no error. The other leads are called open, and follow each other
//! as if the zeros were not there.

/// For each lead, whether it is always zero.
#[derive(Clone, Debug, Default)]
pub(super) struct ZeroLeads(pub Vec<bool>);

impl ZeroLeads {
    pub fn any(&self) -> bool {
        self.0.contains(&true)
    }

    pub fn open_leads(&self) -> usize {
        self.0.iter().filter(|&&is_zero| !is_zero).count()
    }

    /// Spreads the items of the `open` leads over all leads. A zero lead gets what `fill` makes of the item before it.
    pub fn spread<T>(&self, open: impl IntoIterator<Item = T>, fill: impl Fn(Option<&T>) -> T) -> Vec<T> {
        let mut open = open.into_iter();
        let mut all = Vec::with_capacity(self.0.len());
        for &is_zero in &self.0 {
            let item = if is_zero { Some(fill(all.last())) } else { open.next() };
            all.extend(item);
        }
        all
    }

    /// Picks the items of the open leads from a list that has one for every lead.
    pub fn gather<T: Copy>(&self, all: &[T]) -> Vec<T> {
        all.iter().zip(&self.0).filter(|(_, is_zero)| !**is_zero).map(|(item, _)| *item).collect()
    }
}
