//! Numbers where plain formulas fail: at the edge of a transform's range, and beside tiny or repeated roots.

use serde_json::{Value, json};

use crate::support::*;

/// 1 − 2⁻¹¹, whose cube a double holds exactly.
const NEAR_ONE: f64 = 2047.0 / 2048.0;

/// The coefficients of (1 − λB)³.
fn triple_root(lambda: f64) -> [f64; 3] {
    [3.0 * lambda, -3.0 * lambda * lambda, lambda.powi(3)]
}

fn analyze(server: &Server, model: Value, horizon: usize) -> Value {
    server.post("/v1/analyze", &json!({"model": model, "horizon": horizon}))
}

/// Each number within `tolerance` of its own size.
#[track_caller]
fn assert_each_close(got: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(got.len(), expected.len(), "{got:?}");
    for (&got, &expected) in got.iter().zip(expected) {
        assert_close(&[got], &[expected], tolerance);
    }
}

/// The mean and `se` of a Gaussian (`z`, `variance`) on the Box–Cox scale.
fn box_cox_moments(server: &Server, lambda: f64, z: f64, variance: f64) -> [f64; 2] {
    let model = json!({"mean": z, "sigma2": variance, "transform": {"box_cox": lambda}});
    let row = &server.forecast(&json!({"model": model, "history": [1], "horizon": 1}))["forecast"][0];
    [number(&row["value"]), number(&row["se"])]
}

#[test]
fn box_cox_moments_are_exact_at_the_edge_of_the_range() {
    let server = Server::start();
    // From mpmath, by E max(0, b)ᵖ = sᵖ·Γ(p + 1)·exp(−k²/4)·D₋ₚ₋₁(−k)/√(2π), where b ~ N(ks, s²).
    for (lambda, z, variance, expected) in [
        (0.5, -2.0, 1.0, [0.125, 0.279508497187474]),
        (0.5, -5.0, 1.0, [5.08587701217309e-5, 0.00304398667175107]),
        (0.5, -22.0, 1.0, [3.39978228676845e-92, 1.57929444773838e-47]),
        (0.1, -8.0, 9.0, [0.0217059726360361, 0.457043467338956]),
        (0.3, -1.0, 1.0, [0.526750128823484, 0.651246785770465]),
        (1.0, 0.0, 4.0, [1.39559311480261, 1.48787190907491]),
        (2.0, -0.25, 1.0, [0.741631066285853, 0.722961104048391]),
    ] {
        assert_each_close(&box_cox_moments(&server, lambda, z, variance), &expected, 1e-9);
    }
}

#[test]
fn box_cox_moments_pass_over_to_the_approximations() {
    let server = Server::start();
    // With λ = ½ and v = 1 the approximations are b² + ¼ and b. At b = 3 it is 6 standard deviations from the edge.
    assert_each_close(&box_cox_moments(&server, 0.5, 4.0, 1.0), &[9.25, 3.0], 1e-14);
    // At b = 2.25 it is 4.5, so halfway to the exact moments, which are from mpmath.
    let halfway = [(5.3125 + 5.31249993157027) / 2.0, (2.25 + 2.27760855280541) / 2.0];
    assert_each_close(&box_cox_moments(&server, 0.5, 2.5, 1.0), &halfway, 1e-10);
    assert_eq!(box_cox_moments(&server, 0.5, -3.0, 0.0), [0.0, 0.0]);
}

#[test]
fn wider_intervals_do_not_change_which_box_cox_formula_holds() {
    let server = Server::start();
    let fit = json!({"order": [0, 0, 0], "transform": {"box_cox": 0.5}});
    let row = |history: Value, intervals: &str| {
        let request = json!({"history": history, "fit": fit, "intervals": intervals, "horizon": 1});
        let row = &server.forecast(&request)["forecast"][0];
        let (b, spread) = (number(&row["transformed_value"]) / 2.0 + 1.0, number(&row["transformed_se"]) / 2.0);
        (b, spread, number(&row["se"]))
    };
    // The square roots have the mean 6.25 and the standard deviation 1.
    let far = json!([27.5625, 52.5625, 27.5625, 52.5625, 27.5625, 52.5625]);
    let (b, spread, se) = row(far, "parameter");
    assert!(b < 6.0 * spread);
    assert_close(&[se], &[2.0 * b * spread], 1e-12);

    let (b, spread, se) = row(json!([0, 4, 0, 4, 0, 4]), "parameter");
    assert_close(&[se], &box_cox_moments(&server, 0.5, 2.0 * (b - 1.0), 4.0 * spread * spread)[1..], 1e-12);
}

#[test]
fn roots_keep_their_precision_beside_a_tiny_last_coefficient() {
    let server = Server::start();
    // The first two from mpmath's polyroots. In the last, the roots' product is 1e200.
    for (coefficients, moduli) in [
        (vec![0.5, 0.3, 0.1, 1e-40], vec![1.069343933391661, 3.058026855352407, 3.058026855352407, 1e39]),
        (
            vec![1.1, -0.6, 0.2, 1e-12, 1e-60],
            vec![1.5377859635100963, 1.803171588897684, 1.803171588897684, 200000000003.0, 1e48],
        ),
        (vec![0.5, 1e-200], vec![2.0, 5e199]),
    ] {
        let reply = analyze(&server, json!({"ar": coefficients, "ma": coefficients, "ma_sign": "minus"}), 1);
        assert_each_close(&column(&reply["ar_roots"], "modulus"), &moduli, 1e-14);
        assert_eq!(reply["ma_roots"], reply["ar_roots"]);
    }
}

#[test]
fn a_triple_root_near_the_circle_has_its_true_moments() {
    let server = Server::start();
    let reply = analyze(&server, json!({"ar": triple_root(NEAR_ONE)}), 6);
    assert_eq!(reply["stationary"], true);
    assert_each_close(&column(&reply["ar_roots"], "modulus"), &[1.0 / NEAR_ONE; 3], 1e-9);
    // ψⱼ = (j + 1)(j + 2)λʲ/2, and the sums of their products are hypergeometric series in x = λ².
    let x = NEAR_ONE * NEAR_ONE;
    let numerator = 1.0 + 4.0 * x + x * x;
    assert_close(&[number(&reply["variance"])], &[numerator / (1.0 - x).powi(5)], 1e-12);
    let pacf = numbers(&reply["pacf"]);
    assert_close(&pacf[..1], &[3.0 * NEAR_ONE * (1.0 + x) / numerator], 1e-14);
    assert_eq!(pacf[2..], [NEAR_ONE.powi(3), 0.0, 0.0, 0.0]);

    // From mpmath, by solving the Yule–Walker equations of each order in 60 digits.
    let expected = [
        0.999999960244161,
        -0.999999682160302,
        0.999186542136728,
        -0.39977866660128,
        0.190380234163485,
        -0.0940713310043247,
    ];
    let mixed = analyze(&server, json!({"ar": triple_root(NEAR_ONE), "ma": [0.5], "ma_sign": "plus"}), 6);
    assert_close(&numbers(&mixed["pacf"]), &expected, 1e-10);
}

#[test]
fn a_triple_root_near_the_circle_forecasts_by_its_recursion() {
    let ar = triple_root(NEAR_ONE);
    let request = json!({"model": {"ar": ar, "sigma2": 1}, "history": [3, 1, 4, 1, 5], "horizon": 1});
    let reply = Server::start().forecast(&request);
    assert!(!has_warning(&reply, "nonstationary_ar"));
    let row = &reply["forecast"][0];
    assert_each_close(&[number(&row["value"]), number(&row["se"])], &[5.0 * ar[0] + ar[1] + 4.0 * ar[2], 1.0], 1e-7);
}

#[test]
fn an_equation_neither_makes_a_unit_root_nor_hides_one() {
    let server = Server::start();
    for (model, equation) in [
        (json!({"ar": [0.612345]}), "(1 - 0.6123B)y_t = a_t"),
        (json!({"ar": [0.9999996]}), "(1 - 0.9999996B)y_t = a_t"),
        (json!({"ar": [-1.00002]}), "(1 + 1.00002B)y_t = a_t"),
        (json!({"seasonal_ma": [0.999991], "period": 4, "ma_sign": "minus"}), "y_t = (1 - 0.999991B^4)a_t"),
        (json!({"ar": [1.49998, -0.5]}), "(1 - 1.49998B + 0.5B^2)y_t = a_t"),
        (json!({"ar": [1.43217, -0.43217]}), "(1 - 1.43217B + 0.43217B^2)y_t = a_t"),
        (json!({"transform": {"box_cox": 0.99999}}), "BoxCox(y_t, 0.99999) = a_t"),
        (json!({"mean": 123456.7}), "(y_t - 123457) = a_t"),
        (json!({"mean": 365.25}), "(y_t - 365.3) = a_t"),
    ] {
        assert_eq!(analyze(&server, model, 1)["equation"], equation);
    }
}

#[test]
fn an_analysis_multiplies_out_the_difference_equation() {
    let server = Server::start();
    // (1 − 0.5B)(1 − B)(1 − B³) = 1 − 1.5B + 0.5B² − B³ + 1.5B⁴ − 0.5B⁵.
    let model = json!({"ar": [0.5], "d": 1, "seasonal_d": 1, "period": 3, "ma": [0.25], "seasonal_ma": [0.5]});
    for (sign, cross_term) in [("minus", -0.125), ("plus", 0.125)] {
        let reply = analyze(&server, with(&model, json!({"ma_sign": sign})), 1);
        assert_eq!(numbers(&reply["expanded_ar"]), [1.5, -0.5, 1.0, -1.5, 0.5]);
        assert_eq!(numbers(&reply["expanded_ma"]), [0.25, 0.0, 0.5, cross_term]);
        assert!(!reply.to_string().contains("-0.0,"), "{reply}");
    }
}

#[test]
fn errors_from_two_origins_covary_by_the_shocks_they_share() {
    // σ²·Σ ψᵢψᵢ₊ⱼ over i < l − j, with ψ = 1, ½, ¼.
    let reply = analyze(&Server::start(), json!({"ar": [0.5], "sigma2": 16}), 3);
    assert_eq!(reply["origin_covariance"], json!([[16.0, 0.0, 0.0], [20.0, 8.0, 0.0], [21.0, 10.0, 4.0]]));
}
