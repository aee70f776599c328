//! Chinese, Japanese and Korean timestamps, respelt in ASCII.

use super::scanning::{split_while, whole_number};

/// Each era's name, and the year before its first.
const ERAS: [(&str, i64); 5] = [("令和", 2018), ("平成", 1988), ("昭和", 1925), ("民國", 1911), ("民国", 1911)];
const SPELLINGS: [(&[&str], &str); 9] = [
    (&["一"], "1"),
    (&["二"], "2"),
    (&["三"], "3"),
    (&["四半期", "季度", "분기"], "Q"),
    (&["四"], "4"),
    (&["第", "分", "분"], ""),
    (&["年度", "年", "月", "日", "년", "월", "일"], " "),
    (&["時 ", "时 ", "시 ", "時", "时", "시"], ":"),
    (&["："], ":"),
];

/// Rewrites 2024年1月31日 13時 as "2024 1 31 13:00". `None` if `text` is not written that way.
pub(super) fn respelt(text: &str) -> Option<String> {
    if !text.contains(['年', '년']) {
        return None;
    }
    let mut text = text.replace("元年", "1年");
    for (era, year_before) in ERAS {
        if let Some(rest) = text.strip_prefix(era) {
            let (year, rest) = split_while(rest, |c| c.is_ascii_digit());
            text = format!("{}{rest}", year_before.checked_add(whole_number(year)?)?);
        }
    }
    for (signs, ascii) in SPELLINGS {
        for sign in signs {
            text = text.replace(sign, ascii);
        }
    }
    Some(if text.ends_with(':') { text + "00" } else { text })
}
