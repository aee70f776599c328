//! Splits PromQL into words, strings and signs. It never fails, since the upstream decides whether a query is valid.

use std::ops::Range;
use std::str::Chars;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum TokenKind {
    /// A name or a keyword.
    Word,
    /// A number or a duration.
    Number,
    /// A string with its quotes.
    Quoted,
    Sign,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    /// The byte of the query at which it begins.
    pub start: usize,
}

const SIGNS_OF_TWO_CHARACTERS: [&str; 4] = ["!=", "=~", "!~", "=="];

/// The tokens of `query`, without its whitespace and comments.
pub(super) fn tokens(query: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut rest = query.trim_start();
    while let Some(first) = rest.chars().next() {
        if first == '#' {
            rest = rest.trim_start_matches(|character| !matches!(character, '\n' | '\r')).trim_start();
            continue;
        }
        let word_length = || rest.find(|character| !is_in_word(character)).unwrap_or(rest.len());
        let (kind, length) = match first {
            '"' | '\'' | '`' => (TokenKind::Quoted, string_length(rest, first)),
            '0'..='9' | '.' => (TokenKind::Number, word_length()),
            _ if is_in_word(first) => (TokenKind::Word, word_length()),
            _ if SIGNS_OF_TWO_CHARACTERS.iter().any(|sign| rest.starts_with(sign)) => (TokenKind::Sign, 2),
            _ => (TokenKind::Sign, first.len_utf8()),
        };
        tokens.push(Token { kind, text: &rest[..length], start: query.len() - rest.len() });
        rest = rest[length..].trim_start();
    }
    tokens
}

pub(super) fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | ':' | '.')
}

/// The length in bytes of the string that begins `text`. A string that is never closed takes the rest of the text.
fn string_length(text: &str, quote: char) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((index, character)) = characters.next() {
        if character == quote {
            return index + 1;
        }
        if character == '\\' && quote != '`' {
            characters.next();
        }
    }
    text.len()
}

impl Token<'_> {
    pub fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// Whether the token is one of the `keywords`, which PromQL accepts in either case.
    pub fn is_among(self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| self.text.eq_ignore_ascii_case(keyword))
    }

    /// A label's name, which Prometheus 3 also takes in quotes.
    pub fn name(self) -> Option<String> {
        if self.kind == TokenKind::Word { Some(self.text.to_owned()) } else { self.string() }
    }

    /// A string's content, with its escapes resolved. `None` if the token is not a valid string.
    pub fn string(self) -> Option<String> {
        let quote = self.text.chars().next().filter(|_| self.kind == TokenKind::Quoted)?;
        let mut characters = self.text.strip_prefix(quote)?.strip_suffix(quote)?.chars();
        let mut string = String::new();
        while let Some(character) = characters.next() {
            string.push(if character == '\\' && quote != '`' { escaped(&mut characters)? } else { character });
        }
        Some(string)
    }
}

/// Reads what follows a backslash, by the rules of Go.
fn escaped(characters: &mut Chars) -> Option<char> {
    let (mut code, digits, radix) = match characters.next()? {
        literal @ ('\\' | '"' | '\'') => return Some(literal),
        'a' => return Some('\x07'),
        'b' => return Some('\x08'),
        'f' => return Some('\x0c'),
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        't' => return Some('\t'),
        'v' => return Some('\x0b'),
        'x' => (0, 2, 16),
        'u' => (0, 4, 16),
        'U' => (0, 8, 16),
        first => (first.to_digit(8)?, 2, 8),
    };
    for _ in 0..digits {
        code = code * radix + characters.next()?.to_digit(radix)?;
    }
    char::from_u32(code)
}
