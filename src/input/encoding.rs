//! Decodes bytes as text, and guesses the encoding if it must.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The most bytes that the encoding is guessed from.
const LONGEST_SAMPLE: usize = 1 << 16;
/// The encoding is guessed only given this many non-ASCII bytes in a row, or this many different ones. A few accents or
/// signs are too little evidence.
const SHORTEST_NON_ASCII_RUN: usize = 4;
const FEWEST_NON_ASCII_BYTES: usize = 6;

/// Decodes `bytes` by the first rule that applies: a byte-order mark; the `charset`, if the bytes are valid in it;
/// UTF-16, if every other byte is zero; UTF-8; and last a guess.
pub(crate) fn decode<'a>(bytes: &'a [u8], charset: Option<&str>) -> Cow<'a, str> {
    if let Some(text) = decode_utf32(bytes) {
        return Cow::Owned(text);
    }
    if let Some((encoding, mark_length)) = Encoding::for_bom(bytes) {
        return decode_as(encoding, &bytes[mark_length..]);
    }
    if let Some(encoding) = charset.and_then(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        && let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes)
    {
        return text;
    }
    if let Some(encoding) = unmarked_utf16(bytes) {
        return decode_as(encoding, bytes);
    }
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => decode_as(legacy_encoding(bytes), bytes),
    }
}

fn legacy_encoding(bytes: &[u8]) -> &'static Encoding {
    let first = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
    let rest = &bytes[first.saturating_sub(100)..];
    let sample = &rest[..rest.len().min(LONGEST_SAMPLE)];
    let has_run = sample.split(u8::is_ascii).any(|run| run.len() >= SHORTEST_NON_ASCII_RUN);
    let variety = (0x80..=0xff).filter(|byte| sample.contains(byte)).count();
    if !has_run && variety < FEWEST_NON_ASCII_BYTES {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == rest.len());
    detector.guess(None, Utf8Detection::Deny)
}

fn decode_as<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Cow<'a, str> {
    let (text, _had_errors) = encoding.decode_without_bom_handling(bytes);
    text
}

/// Recognises UTF-16 without a byte-order mark: the high byte of a digit or a Latin letter is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let mut even_zeros = 0;
    let mut odd_zeros = 0;
    for (index, &byte) in bytes.iter().take(64).enumerate() {
        match byte {
            0 if index % 2 == 0 => even_zeros += 1,
            0 => odd_zeros += 1,
            _ => {}
        }
    }
    if odd_zeros > 2 * even_zeros + 1 {
        Some(UTF_16LE)
    } else if even_zeros > 2 * odd_zeros + 1 {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// Decodes UTF-32 that has a byte-order mark. The Encoding Standard lacks UTF-32, and would mistake that mark for
/// UTF-16's.
fn decode_utf32(bytes: &[u8]) -> Option<String> {
    let (units, _remainder) = bytes.as_chunks::<4>();
    let (mark, characters) = units.split_first()?;
    let code_point = match mark {
        [0xff, 0xfe, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff] => u32::from_be_bytes,
        _ => return None,
    };
    characters.iter().map(|&unit| char::from_u32(code_point(unit))).collect()
}
