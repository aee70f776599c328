//! The options that are top-level parameters in a query, but belong inside `fit` in a JSON body.

pub(in crate::api) const FIT_OPTIONS: [&str; 19] = [
    "order",
    "seasonal_order",
    "period",
    "mean",
    "drift",
    "constant",
    "season_effects",
    "harmonics",
    "transfers",
    "transform",
    "method",
    "criterion",
    "time_limit_ms",
    "blend",
    "bounds",
    "whole_numbers",
    "outliers",
    "holidays",
    "calendar",
];
