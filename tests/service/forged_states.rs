//! A state is untrusted input: what it claims is charged against the limits before it is allocated.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::{Value, json};

use crate::support::*;

/// A version 1 state that blends `count` copies of one filter, each with these `columns`.
fn forged(model: &Value, length: usize, columns: &[Vec<f64>], count: usize) -> String {
    let filter = (1.0 / count as f64, model.to_string(), vec![0.0_f64; length], None::<f64>, columns);
    let (next_t, no_calendar, intervals, is_blend, no_calibration, no_perturbed) =
        (3000_i64, 0_u8, 0_u8, true, 0_u8, 0_u32);
    let record =
        (next_t, no_calendar, intervals, is_blend, no_calibration, &filter, vec![&filter; count - 1], no_perturbed);
    let mut bytes = borsh::to_vec(&record).unwrap();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    format!("v1.{}", URL_SAFE_NO_PAD.encode(bytes))
}

#[test]
fn many_filters_are_charged_for_their_size_their_gaps_and_their_leads() {
    let server = Server::with(&["--max-reply-numbers", "100000"], std::process::Stdio::null());
    let seasonal = json!({"seasonal_ar": [0.5], "period": 100, "sigma2": 1});
    let update = |state: String, gaps: usize, horizon: usize| {
        let request = json!({"state": state, "observations": vec![Value::Null; gaps], "horizon": horizon});
        server.send("/v1/update", request.to_string())
    };
    update(forged(&seasonal, 101, &[], 100), 2, 1).ok();
    assert_eq!(update(forged(&seasonal, 101, &[], 200), 0, 1).problem("limit_exceeded")["field"], "state");
    assert_eq!(update(forged(&seasonal, 101, &[], 100), 40, 1).problem("limit_exceeded")["field"], "observations");
    assert_eq!(update(forged(&seasonal, 101, &[], 100), 0, 2000).problem("limit_exceeded")["field"], "horizon");

    let long_season = json!({"season_effects": vec![0; 20_000], "sigma2": 1});
    assert_eq!(update(forged(&long_season, 2, &[], 1), 0, 1).problem("limit_exceeded")["field"], "state");
    update(forged(&seasonal, 101, &vec![Vec::new(); 1000], 1), 0, 1).problem("invalid_state");
}
