//! Bytes as text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// By its byte-order mark; else as UTF-16 if every other byte is zero; else as UTF-8; else as Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Some(text) = utf32(bytes) {
        return Cow::Owned(text);
    }
    let zeros = |first: usize| bytes.iter().take(64).skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (encoding, mark) = match Encoding::for_bom(bytes) {
        Some(marked) => marked,
        None if zeros(1) > 2 * zeros(0) + 1 => (UTF_16LE, 0),
        None if zeros(0) > 2 * zeros(1) + 1 => (UTF_16BE, 0),
        None => match std::str::from_utf8(bytes) {
            Ok(text) => return Cow::Borrowed(text),
            Err(_) => (WINDOWS_1252, 0),
        },
    };
    encoding.decode_without_bom_handling(&bytes[mark..]).0
}

/// The Encoding Standard leaves out UTF-32, whose mark it would take for UTF-16's.
fn utf32(bytes: &[u8]) -> Option<String> {
    let (units, _) = bytes.as_chunks::<4>();
    let read = [u32::from_le_bytes, u32::from_be_bytes]
        .into_iter()
        .find(|read| units.first().map(|&unit| read(unit)) == Some(0xfeff))?;
    units[1..].iter().map(|&unit| char::from_u32(read(unit))).collect()
}
