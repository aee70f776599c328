//! The JSON forms that several routes share.

pub(super) mod accuracy;
pub(super) mod batch;
pub(super) mod data;
pub(super) mod estimation;
pub(super) mod eventual;
pub(super) mod fit;
pub(super) mod model;
pub(super) mod number;
pub(super) mod object;
pub(super) mod rows;
pub(super) mod transform;
pub(super) mod warning;
