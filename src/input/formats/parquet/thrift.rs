//! Finds the whole numbers in a struct of Thrift's compact protocol, in which Parquet states its sizes.

const DEEPEST: usize = 16;

/// Calls `visit` with each whole number of a struct, and the field ids that lead to it. Returns the bytes after the
/// struct, or `None` if it is damaged.
pub(super) fn scan<'a>(bytes: &'a [u8], visit: &mut dyn FnMut(&[i64], i64)) -> Option<&'a [u8]> {
    let mut scanner = Scanner { rest: bytes, path: Vec::new(), visit };
    scanner.fields(0)?;
    Some(scanner.rest)
}

struct Scanner<'a, 'v> {
    rest: &'a [u8],
    path: Vec<i64>,
    visit: &'v mut dyn FnMut(&[i64], i64),
}

// The types of values.
const TRUE: u8 = 1;
const FALSE: u8 = 2;
const BYTE: u8 = 3;
const I16: u8 = 4;
const I64: u8 = 6;
const DOUBLE: u8 = 7;
const BINARY: u8 = 8;
const LIST: u8 = 9;
const SET: u8 = 10;
const STRUCT: u8 = 12;

impl Scanner<'_, '_> {
    fn fields(&mut self, depth: usize) -> Option<()> {
        let mut id: i64 = 0;
        loop {
            let header = *self.rest.split_off_first()?;
            if header == 0 {
                return Some(());
            }
            id = if header >> 4 == 0 { self.signed()? } else { id.checked_add((header >> 4).into())? };
            // A field that is true or false says so in its type.
            if !matches!(header & 15, TRUE | FALSE) {
                self.path.push(id);
                self.value(header & 15, depth + 1)?;
                self.path.pop();
            }
        }
    }

    fn value(&mut self, kind: u8, depth: usize) -> Option<()> {
        match kind {
            _ if depth > DEEPEST => return None,
            TRUE | FALSE | BYTE => self.rest = self.rest.get(1..)?,
            I16..=I64 => {
                let number = self.signed()?;
                (self.visit)(&self.path, number);
            }
            DOUBLE => self.rest = self.rest.get(8..)?,
            BINARY => {
                let length = usize::try_from(self.unsigned()?).ok()?;
                self.rest = self.rest.get(length..)?;
            }
            LIST | SET => {
                let header = *self.rest.split_off_first()?;
                let length = if header >> 4 == 15 { self.unsigned()? } else { (header >> 4).into() };
                for _ in 0..length {
                    self.value(header & 15, depth + 1)?;
                }
            }
            STRUCT => self.fields(depth)?,
            _ => return None,
        }
        Some(())
    }

    /// Reads a varint, which has seven bits to a byte, lowest first.
    fn unsigned(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = *self.rest.split_off_first()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    /// Reads a zigzag varint, whose lowest bit is the sign.
    fn signed(&mut self) -> Option<i64> {
        let zigzag = self.unsigned()?;
        Some((zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
    }
}
