//! Numbers and times in the digits of other scripts, such as full-width １２３ and Arabic ١٢٣.

use std::borrow::Cow;

use super::quantity::is_quantity;
use super::time::is_time;

/// The zeros of full-width, Arabic, Persian, Devanagari, Bengali and Thai digits. The other nine follow each.
const ZEROS: [char; 6] = ['０', '٠', '۰', '०', '০', '๐'];
/// Unicode has a full-width form of every printable ASCII character, in the same order.
const FULL_WIDTH_OFFSET: u32 = '！' as u32 - '!' as u32;
/// No number or time has more bytes than this.
const LONGEST: usize = 300;

/// The cell in ASCII, if that makes it a number or a time. Any other cell is the user's text, and stays as it is.
pub(super) fn in_ascii(cell: &str) -> Cow<'_, str> {
    if cell.is_ascii() || cell.len() > LONGEST || cell.chars().all(|character| ascii_form(character) == character) {
        return Cow::Borrowed(cell);
    }
    let ascii: String = cell.chars().map(ascii_form).collect();
    let has_no_word = !ascii.contains(char::is_alphabetic) || ascii.ends_with(['万', '億', '亿', '円', '元']);
    if ascii == "-" || is_time(&ascii) || (has_no_word && is_quantity(&ascii)) {
        Cow::Owned(ascii)
    } else {
        Cow::Borrowed(cell)
    }
}

fn ascii_form(character: char) -> char {
    let code = u32::from(character);
    let digit = ZEROS.iter().find_map(|&zero| char::from_digit(code.checked_sub(zero.into())?, 10));
    match character {
        '！'..='～' => char::from_u32(code - FULL_WIDTH_OFFSET).unwrap_or(character),
        '\u{3000}' => ' ',
        '￥' => '¥',
        '٫' => '.',
        '٬' => '\'',
        '٪' => '%',
        _ => digit.unwrap_or(character),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_times_are_respelt_but_names_are_not() {
        for (cell, ascii) in [("－１，２３４．５", "-1,234.5"), ("２０２４年１月", "2024年1月"), ("١٢٫٥", "12.5")]
        {
            assert_eq!(in_ascii(cell), ascii);
        }
        for name in ["店舗１", "１号店", "ＡＢＣ"] {
            assert_eq!(in_ascii(name), name);
        }
    }
}
