//! Excel's older xls. The library holds all sheets at once, with a copy of a shared text in every cell that has it.

use std::io::{Cursor, Read};

use calamine::{Data, Xls, XlsError, XlsOptions};
use cfb::CompoundFile;

use super::workbook::{all_sheets, damaged};
use crate::error::Result;
use crate::input::allowance::Allowance;
use crate::input::grid::Sheet;

// Types of records, from [MS-XLS] 2.3.
const SHARED_TEXTS: u16 = 0x00fc;
const CONTINUE: u16 = 0x003c;
const TEXT_CELL: u16 = 0x00fd;

pub(super) fn read_xls(bytes: &[u8], allowance: &Allowance) -> Result<Vec<Sheet>> {
    allowance.take(bytes_of_text_cells(&workbook_stream(bytes)?))?;
    let mut options = XlsOptions::default();
    // Reading a sheet copies it.
    options.max_cells = allowance.most_for_cells / (2 * size_of::<Data>());
    match Xls::new_with_options(Cursor::new(bytes), options) {
        Ok(workbook) => Ok(all_sheets(workbook, allowance)),
        Err(XlsError::CellLimitExceeded { .. }) => Err(allowance.too_many_cells()),
        Err(error) => Err(damaged("workbook", error)),
    }
}

fn workbook_stream(bytes: &[u8]) -> Result<Vec<u8>> {
    let read = || -> std::io::Result<Vec<u8>> {
        let mut file = CompoundFile::open(Cursor::new(bytes))?;
        let name = if file.is_stream("Workbook") { "Workbook" } else { "Book" };
        let mut stream = Vec::new();
        file.open_stream(name)?.take(bytes.len() as u64).read_to_end(&mut stream)?;
        Ok(stream)
    };
    read().map_err(|error| damaged("workbook", error))
}

/// The total bytes of text in the cells that refer to shared texts, since each of them gets its own copy.
pub(super) fn bytes_of_text_cells(mut stream: &[u8]) -> usize {
    let mut pieces: Vec<&[u8]> = Vec::new();
    let mut references: Vec<u32> = Vec::new();
    let mut is_in_texts = false;
    while let Some(([a, b, c, d], rest)) = stream.split_first_chunk()
        && let Some((data, rest)) = rest.split_at_checked(u16::from_le_bytes([*c, *d]).into())
    {
        let kind = u16::from_le_bytes([*a, *b]);
        is_in_texts = kind == SHARED_TEXTS || (is_in_texts && kind == CONTINUE);
        if is_in_texts {
            pieces.push(if kind == SHARED_TEXTS { data.get(8..).unwrap_or_default() } else { data });
        } else if kind == TEXT_CELL {
            references.extend(data.get(6..).and_then(<[u8]>::first_chunk).map(|index| u32::from_le_bytes(*index)));
        }
        stream = rest;
    }
    let mut texts = SharedTexts { piece: &[], later: pieces.into_iter() };
    let lengths: Vec<usize> = std::iter::from_fn(|| texts.pass_one()).collect();
    references.iter().filter_map(|&index| lengths.get(index as usize)).sum()
}

/// The table of shared texts, which runs on over several records.
struct SharedTexts<'a> {
    piece: &'a [u8],
    later: std::vec::IntoIter<&'a [u8]>,
}

impl SharedTexts<'_> {
    /// Passes over one text ([MS-XLS] 2.5.293), and returns the most bytes that it can have in UTF-8.
    fn pass_one(&mut self) -> Option<usize> {
        let characters = self.number(2)?;
        let mut flags = self.number(1)?;
        let runs = if flags & 8 != 0 { self.number(2)? } else { 0 };
        let phonetic_bytes = if flags & 4 != 0 { self.number(4)? } else { 0 };
        let mut bytes = 0;
        for _ in 0..characters {
            // Each record says anew whether a character has one byte or two.
            if self.piece.is_empty() {
                flags = self.number(1)?;
            }
            bytes += if self.number(1 + (flags & 1))? < 0x80 { 1 } else { 3 };
        }
        for _ in 0..4 * runs + phonetic_bytes {
            self.number(1)?;
        }
        Some(bytes)
    }

    fn number(&mut self, bytes: usize) -> Option<usize> {
        let mut number = 0;
        for place in 0..bytes {
            while self.piece.is_empty() {
                self.piece = self.later.next()?;
            }
            number |= usize::from(*self.piece.split_off_first()?) << (8 * place);
        }
        Some(number)
    }
}
