//! What a caller should know about an answer that was nevertheless given.

/// A caveat, with its explanation in plain words as its `Display`.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Warning {
    #[error(
        "The AR part has a root on or inside the unit circle, so forecasts never return to a mean. \
         A unit root is better written as `d` or `seasonal_d`."
    )]
    NonstationaryAr,
    #[error(
        "The MA part has a root on or inside the unit circle. Exact forecasts and ψ weights are valid, \
         but π weights do not exist. Check `ma_sign`, and whether the series is over-differenced."
    )]
    NoninvertibleMa,
    #[error("`drift` has no effect: two differences remove a straight line. Use `constant` for a quadratic trend.")]
    DriftWithoutEffect,
    #[error("The model has no coefficient for the regressor {0:?}, so its values have no effect.")]
    RegressorWithoutEffect(String),
    #[error("`{0}` has no effect on this request.")]
    OptionWithoutEffect(&'static str),
    #[error("A Box–Cox transform with λ < 0 has no finite value that far out, so some entries are null.")]
    UnboundedLimit,
}
