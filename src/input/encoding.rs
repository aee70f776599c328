//! Bytes as text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// By its byte-order mark; else as UTF-16 if every other byte is zero; else as UTF-8; else as Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Some(text) = decode_utf32(bytes) {
        return Cow::Owned(text);
    }
    if let Some((encoding, mark_length)) = Encoding::for_bom(bytes) {
        return decode_as(encoding, &bytes[mark_length..]);
    }
    if let Some(encoding) = unmarked_utf16(bytes) {
        return decode_as(encoding, bytes);
    }
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => decode_as(WINDOWS_1252, bytes),
    }
}

fn decode_as<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Cow<'a, str> {
    let (text, _had_errors) = encoding.decode_without_bom_handling(bytes);
    text
}

/// In UTF-16 the high byte of a digit or a Latin letter is zero.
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

/// The Encoding Standard leaves out UTF-32, whose mark it would take for UTF-16's.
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
