//! The options that a query gives by themselves, and a JSON body inside `fit`.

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
