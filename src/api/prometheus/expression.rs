//! As much of a PromQL expression as the data source needs to know: its selectors, its labels and its type.

use std::ops::Range;

use super::tokens::{Token, TokenKind, tokens};

/// A list of labels in parentheses may follow these keywords.
const GROUPINGS: [&str; 6] = ["by", "without", "on", "ignoring", "group_left", "group_right"];
const OPERATORS: [&str; 6] = ["and", "or", "unless", "atan2", "bool", "offset"];
/// Besides `scalar(…)`, these are the only words in an expression of the type scalar.
const SCALAR_WORDS: [&str; 6] = ["time", "pi", "inf", "nan", "atan2", "bool"];
const MATCH_OPERATORS: [&str; 4] = ["=", "!=", "=~", "!~"];

pub(super) struct Expression<'a> {
    tokens: Vec<Token<'a>>,
    pub selectors: Vec<Selector<'a>>,
    /// The labels in `by (…)`, `on (…)` and the like.
    pub grouping_labels: Vec<Token<'a>>,
}

/// `metric{matchers}`, of which either part may be absent.
pub(super) struct Selector<'a> {
    pub metric: Option<&'a str>,
    pub matchers: Vec<Matcher<'a>>,
    /// The byte range of the braces and their contents. It is empty if there are no braces.
    pub braces: Range<usize>,
}

pub(super) struct Matcher<'a> {
    /// `None` for a quoted metric name, which Prometheus 3 allows among the matchers.
    pub label: Option<Token<'a>>,
    pub operator: &'a str,
    pub value: String,
    pub span: Range<usize>,
}

impl<'a> Expression<'a> {
    /// Parses `query`. A selector that is not valid PromQL is skipped, so that the upstream can refuse it or read it in
    /// its own dialect.
    pub fn read(query: &'a str) -> Self {
        let tokens = tokens(query);
        let (mut selectors, mut grouping_labels) = (Vec::new(), Vec::new());
        let mut rest = tokens.as_slice();
        while let [first, following @ ..] = rest {
            let next = following.first().map_or("", |token| token.text);
            let is_name = first.kind == TokenKind::Word && !first.is_among(&GROUPINGS) && !first.is_among(&OPERATORS);
            let is_call = next == "(" || following.first().is_some_and(|token| token.is_among(&GROUPINGS));
            rest = following;
            if first.is_among(&GROUPINGS) && next == "(" {
                let labels = take_through(&mut rest, ")");
                grouping_labels.extend(labels.iter().filter(|token| token.kind != TokenKind::Sign));
            } else if first.text == "{" {
                selectors.extend(Selector::read(None, first.start, take_through(&mut rest, "}")));
            } else if is_name && let [brace @ Token { text: "{", .. }, inside @ ..] = following {
                rest = inside;
                selectors.extend(Selector::read(Some(first.text), brace.start, take_through(&mut rest, "}")));
            } else if is_name && !is_call {
                let end = first.span().end;
                selectors.push(Selector { metric: Some(first.text), matchers: Vec::new(), braces: end..end });
            }
        }
        Self { tokens, selectors, grouping_labels }
    }

    /// Whether its type is scalar, which VictoriaMetrics does not say: it answers with a vector of one series.
    pub fn is_scalar(&self) -> bool {
        let mut tokens = self.tokens.iter().peekable();
        while let Some(token) = tokens.next() {
            let is_call = tokens.peek().is_some_and(|next| next.text == "(");
            let is_scalar = match token.text {
                "scalar" if is_call => skip_parentheses(&mut tokens),
                // Without parentheses, these are the names of metrics.
                "time" | "pi" => is_call,
                "{" | "[" => false,
                _ => token.kind != TokenKind::Word || token.is_among(&SCALAR_WORDS),
            };
            if !is_scalar {
                return false;
            }
        }
        true
    }
}

/// Takes the tokens up to and including the `closing` sign, or all of them if it never comes.
fn take_through<'t, 'a>(tokens: &mut &'t [Token<'a>], closing: &str) -> &'t [Token<'a>] {
    let count = tokens.iter().position(|token| token.text == closing).map_or(tokens.len(), |index| index + 1);
    let (taken, rest) = tokens.split_at(count);
    *tokens = rest;
    taken
}

/// Skips from an opening parenthesis to the matching one. Returns false if it is never closed.
fn skip_parentheses<'t>(tokens: impl Iterator<Item = &'t Token<'t>>) -> bool {
    let mut depth = 0;
    for token in tokens {
        depth += i64::from(token.text == "(") - i64::from(token.text == ")");
        if depth == 0 {
            return true;
        }
    }
    false
}

impl<'a> Selector<'a> {
    /// Parses the `tokens` that follow an opening brace at the byte `start`.
    fn read(metric: Option<&'a str>, start: usize, tokens: &[Token<'a>]) -> Option<Self> {
        let [inside @ .., closing @ Token { text: "}", .. }] = tokens else { return None };
        let mut matchers = Vec::new();
        for item in inside.split_inclusive(|token| token.text == ",") {
            matchers.push(Matcher::read(item)?);
        }
        Some(Self { metric, matchers, braces: start..closing.span().end })
    }
}

impl<'a> Matcher<'a> {
    fn read(tokens: &[Token<'a>]) -> Option<Self> {
        match *tokens {
            [label, operator, value] | [label, operator, value, Token { text: ",", .. }]
                if operator.is_among(&MATCH_OPERATORS) =>
            {
                let span = label.start..value.span().end;
                Some(Self { label: Some(label), operator: operator.text, value: value.string()?, span })
            }
            [metric] | [metric, Token { text: ",", .. }] => {
                Some(Self { label: None, operator: "=", value: metric.string()?, span: metric.span() })
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_expression_is_scalar_by_the_type_rules_of_promql() {
        for query in ["1+1", "-(2 ^ 1e-3) > bool Inf # up", "time() - pi()", "2 * scalar(sum(up{a=')'})) + 1"] {
            assert!(Expression::read(query).is_scalar(), "{query}");
        }
        for query in ["up", "time", "vector(1)", "scalar(up) * up", "{a='1'}", "hour()", "scalar", "scalar(up"] {
            assert!(!Expression::read(query).is_scalar(), "{query}");
        }
    }
}
