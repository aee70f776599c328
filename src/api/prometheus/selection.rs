//! Takes the matchers on `forecast` out of a query. The upstream has no such label: they select lines of the answer.

use std::collections::BTreeSet;
use std::ops::Range;

use regex_lite::RegexBuilder;

use super::expression::{Expression, Matcher, Selector};
use super::failure::{Failure, FailureKind};
use super::line_label::{LINE_LABEL, Line, name_before_export};
use super::tokens::{Token, is_in_word};
use crate::text::quoted;

/// The size limit of a compiled pattern, in bytes. It is ample for a choice among the lines' names.
const LARGEST_PATTERN: usize = 1 << 14;

/// A query in two parts: what the upstream evaluates, and which lines of its forecast are wanted.
pub(super) struct Selection {
    /// The query without its matchers on `forecast`. It is the same for each line, so the lines share their models.
    pub upstream_query: String,
    /// The selected lines. There is at least one.
    pub lines: Vec<Line>,
    /// Whether a selector had only matchers on `forecast`, and so would take every series of the upstream.
    pub takes_every_series: bool,
    /// Whether a selector asks for a value of `forecast` that no line has.
    pub names_no_line: bool,
}

/// What a selector's matchers on `forecast` select.
enum Choice {
    Lines(Vec<Line>),
    /// The matchers match none of the lines, so they can only mean a `forecast` label of the upstream's own.
    NoLine,
    /// There are no such matchers, or they accept every line as well as a series without the label.
    Indifferent,
}

struct Edit {
    span: Range<usize>,
    text: String,
}

impl Selection {
    /// Splits the `query`. `parameter` is its name in the request, for error messages.
    pub fn read(parameter: &str, query: &str, expression: &Expression) -> Result<Self, Failure> {
        let mut edits: Vec<Edit> = expression.grouping_labels.iter().filter_map(|&label| renaming(label)).collect();
        let mut chosen: Option<Vec<Line>> = None;
        let (mut takes_every_series, mut names_no_line) = (false, false);
        let (mut with_choice, mut without_choice) = (BTreeSet::new(), BTreeSet::new());
        for selector in &expression.selectors {
            let choice = Choice::of(selector, parameter)?;
            names_no_line |= matches!(choice, Choice::NoLine);
            let Choice::Lines(lines) = choice else {
                edits.extend(selector.matchers.iter().filter_map(|matcher| renaming(matcher.label?)));
                without_choice.insert(identity(selector));
                continue;
            };
            if chosen.as_ref().is_some_and(|earlier| *earlier != lines) {
                return Err(disagreement(parameter));
            }
            chosen = Some(lines);
            takes_every_series |= selector.metric.is_none() && selector.matchers.iter().all(is_on_line_label);
            edits.push(without_line_matchers(selector, query));
            with_choice.insert(identity(selector));
        }
        // `x > x{forecast="upper"}` would reach the upstream as `x > x`, and seem to find no anomaly.
        if !with_choice.is_disjoint(&without_choice) {
            return Err(disagreement(parameter));
        }
        let lines = chosen.unwrap_or_else(|| Line::ALL.to_vec());
        Ok(Self { upstream_query: edited(query, edits), lines, takes_every_series, names_no_line })
    }
}

fn disagreement(parameter: &str) -> Failure {
    FailureKind::BadData.saying(format!(
        "The selectors in `{parameter}` ask for different lines, but `forecast` selects lines of the whole \
         expression's forecast. Give each selector the same matcher, such as forecast=~\"lower|upper\". To compare \
         lines, send a query for each, and combine them in a Grafana expression."
    ))
}

impl Choice {
    fn of(selector: &Selector, parameter: &str) -> Result<Self, Failure> {
        let mut lines = Line::ALL.to_vec();
        let mut accepts_absence = true;
        // Only a matcher that spells out its name selects the line of anomalies.
        let names_anomalies = |matcher: &Matcher| {
            is_on_line_label(matcher)
                && !matcher.operator.starts_with('!')
                && matcher.value.contains(Line::Anomaly.name())
        };
        lines.extend(selector.matchers.iter().any(names_anomalies).then_some(Line::Anomaly));
        for matcher in selector.matchers.iter().filter(|matcher| is_on_line_label(matcher)) {
            let accepts = predicate_of(matcher, parameter)?;
            lines.retain(|line| accepts(line.name()));
            accepts_absence &= accepts("");
        }
        Ok(match lines.len() {
            0 => Self::NoLine,
            _ if lines == Line::ALL && accepts_absence => Self::Indifferent,
            _ => Self::Lines(lines),
        })
    }
}

fn is_on_line_label(matcher: &Matcher) -> bool {
    matcher.label.and_then(Token::name).is_some_and(|name| name == LINE_LABEL)
}

/// Tells whether the `matcher` accepts a label's value. As in Prometheus, a pattern must match all of it.
fn predicate_of(matcher: &Matcher, parameter: &str) -> Result<impl Fn(&str) -> bool + use<>, Failure> {
    let is_pattern = matcher.operator.ends_with('~');
    let pattern = if is_pattern { matcher.value.clone() } else { regex_lite::escape(&matcher.value) };
    let regex =
        RegexBuilder::new(&format!("^(?:{pattern})$")).size_limit(LARGEST_PATTERN).build().map_err(|error| {
            FailureKind::BadData.saying(format!(
                "In `{parameter}`, {} is not a valid pattern for the label `forecast`: {error}. Write one like \
                 forecast=~\"lower|upper\".",
                quoted(&matcher.value)
            ))
        })?;
    let is_negated = matcher.operator.starts_with('!');
    Ok(move |value: &str| regex.is_match(value) != is_negated)
}

/// A selector's conditions in a normal form, which ignores their spelling and any matchers on `forecast`.
fn identity(selector: &Selector) -> BTreeSet<String> {
    let mut conditions = BTreeSet::from_iter(selector.metric.map(|metric| format!("__name__={metric:?}")));
    for matcher in selector.matchers.iter().filter(|matcher| !is_on_line_label(matcher)) {
        let label = matcher.label.and_then(Token::name).unwrap_or_else(|| "__name__".to_owned());
        conditions.insert(format!("{label}{}{:?}", matcher.operator, matcher.value));
    }
    conditions
}

/// The edit that gives a `label` its upstream name, if that differs.
fn renaming(label: Token) -> Option<Edit> {
    Some(Edit { span: label.span(), text: name_before_export(&label.name()?)?.to_owned() })
}

/// The edit that removes a selector's matchers on `forecast`. The others keep their spelling, so that the query is the
/// one that a caller would have written without them.
fn without_line_matchers(selector: &Selector, query: &str) -> Edit {
    let mut kept = String::new();
    let mut separator = "";
    for (index, matcher) in selector.matchers.iter().enumerate().filter(|(_, matcher)| !is_on_line_label(matcher)) {
        kept += separator;
        match matcher.label.and_then(renaming) {
            Some(Edit { span, text }) => kept += &(text + &query[span.end..matcher.span.end]),
            None => kept += &query[matcher.span.clone()],
        }
        separator = selector.matchers.get(index + 1).map_or("", |next| &query[matcher.span.end..next.span.start]);
    }
    let text = if !kept.is_empty() {
        format!("{{{kept}}}")
    } else if selector.metric.is_none() {
        r#"{__name__!=""}"#.to_owned()
    } else if query[selector.braces.end..].starts_with(is_in_word) {
        // The metric's name must not run into a keyword that follows.
        " ".to_owned()
    } else {
        String::new()
    };
    Edit { span: selector.braces.clone(), text }
}

fn edited(query: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|edit| edit.span.start);
    let mut result = String::new();
    let mut copied = 0;
    for Edit { span, text } in edits {
        result += &query[copied..span.start];
        result += &text;
        copied = span.end;
    }
    result + &query[copied..]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The upstream's query and the names of the lines, unless the `query` is refused.
    fn split(query: &str) -> Option<(String, String)> {
        let selection = Selection::read("query", query, &Expression::read(query)).ok()?;
        let names: Vec<&str> = selection.lines.iter().map(|line| line.name()).collect();
        Some((selection.upstream_query, names.join(" ")))
    }

    #[test]
    fn matchers_on_the_line_label_are_taken_out_and_the_rest_keeps_its_spelling() {
        for (query, upstream_query, lines) in [
            (r#"x{forecast="upper"}"#, "x", "upper"),
            (r#"x{ forecast != 'value', }offset 1d"#, "x offset 1d", "lower upper"),
            (r#"x{forecast=~`\w+er`, a="}"}"#, r#"x{a="}"}"#, "lower upper"),
            (r#"x{a="1", forecast!~"up|lower", b="2"}"#, r#"x{a="1", b="2"}"#, "value upper"),
            (r#"x{forecast=~".+"}"#, "x", "value lower upper"),
            (r#"x{forecast="anomaly"}"#, "x", "anomaly"),
            (r#"x{forecast=~"anomaly|value"}"#, "x", "value anomaly"),
            (r#"x{forecast!="value",forecast!="lower"}"#, "x", "upper"),
            (r#"{"a.b", "forecast"="\x75\160\u0070er"}"#, r#"{"a.b"}"#, "upper"),
            (r#"sum(rate(x{a="é",forecast="upper"}[5m:1m])) / y"#, r#"sum(rate(x{a="é"}[5m:1m])) / y"#, "upper"),
            (r#"x{forecast="lower"} / x{forecast=~"l.*"} offset 1d"#, "x / x offset 1d", "lower"),
            ("x{a='1', # it's }\n forecast='upper', b='2'}", "x{a='1', # it's }\n b='2'}", "upper"),
            (r#"x{exported_forecast="upper",forecast="lower"}"#, r#"x{forecast="upper"}"#, "lower"),
            (
                r#"sum by (a, exported_forecast) (exported_forecast{exported_exported_forecast="b"})"#,
                r#"sum by (a, forecast) (exported_forecast{exported_forecast="b"})"#,
                "value lower upper",
            ),
        ] {
            assert_eq!(split(query), Some((upstream_query.to_owned(), lines.to_owned())), "{query}");
        }
    }

    #[test]
    fn text_that_selects_no_line_is_left_for_the_upstream() {
        for query in [
            r#"label_replace(x, "a", 'x{forecast="upper"}', "b", "\"{forecast='upper'}")"#,
            r#"x{a=`\`} # {forecast="upper"}"#,
            r#"x{weather_forecast="upper", Forecast="upper"}"#,
            r#"x{forecast="own"} + y{forecast!="own"}"#,
            r#"x{forecast="upper""#,
            r#"x{forecast="upper",,}"#,
            r#"x{forecast="\q"}"#,
        ] {
            assert_eq!(split(query), Some((query.to_owned(), "value lower upper".to_owned())));
        }
    }

    #[test]
    fn selectors_that_disagree_and_broken_patterns_are_refused() {
        for query in [
            r#"x{forecast="upper"} - y{forecast="lower"}"#,
            r#"x > x{forecast="upper"}"#,
            r#"x{a="1",b="2"} > ignoring (forecast) {b='2', forecast="upper", a='1', __name__="x"}"#,
            r#"x{forecast=~"("}"#,
            r#"x{forecast=~"(a{1000}){1000}"}"#,
        ] {
            assert_eq!(split(query), None, "{query}");
        }
    }

    proptest! {
        #[test]
        fn any_text_is_split_and_one_without_the_label_is_unchanged(
            query in r#"(x|é|by|\{|\}|\(|\)|,|=|!~|"|'|`|\\|#|\n| |forecast="upper"|exported_forecast){0,16}"#
        ) {
            let result = split(&query);
            if !query.contains(LINE_LABEL) {
                prop_assert_eq!(result, Some((query, "value lower upper".to_owned())));
            }
        }
    }
}
