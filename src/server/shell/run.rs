//! Reads the file, runs the same code as the HTTP routes, and writes the reply.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;

use super::flags::{FileCommand, JobName, OutputFormat, flag_name};
use super::printout::Printout;
use super::progress::ProgressLine;
use crate::api::{Choice, Context, Incoming, Problem, RequestLimits, printable};
use crate::budget::Budget;

const MOST_CHOICES_SHOWN: usize = 10;

pub(in crate::server) fn run<Job: JobName>(
    command: &FileCommand<Job>,
    limits: &RequestLimits,
    threads: usize,
) -> io::Result<()> {
    command.ensure_output_can_be_written()?;
    let body = read(&command.file, limits.body_bytes).map_err(|error| about(&command.file, "read", &error))?;
    limits.ensure_body_fits(body.len()).map_err(refusal)?;
    let incoming = Incoming { body: body.into(), query: command.query(), accept: None, charset: None };
    let budget = Budget::default().on_threads(threads);
    let mut context = Context::new(limits, &budget);
    let line = ProgressLine::new();
    let show = |stage: &str, done: usize, total: usize| line.show(stage, done, total);
    if io::stderr().is_terminal() {
        context.progress = Some(&show);
    }
    let outcome = Job::JOB.answer(&incoming, command.wants_all(), &context);
    if context.progress.is_some() {
        line.erase();
    }
    let reply = outcome.map_err(refusal)?;

    let mut notes: Vec<String> = reply.warnings().map(|message| format!("Warning: {message}")).collect();
    let mut output = reply.into_bytes();
    let mut failures = 0;
    if command.format() == OutputFormat::Table {
        let printout = Printout::of(Job::JOB, &output, command.option("rows"), command.layout())?;
        (output, notes, failures) = (printout.table.into_bytes(), printout.notes, printout.failures);
    }
    write_out(&output, command.output.as_deref())?;
    for note in notes {
        writeln!(io::stderr(), "{}", printable(&note)).unwrap_or_default();
    }
    if output.is_empty() && failures > 0 { Err(io::Error::other("no series could be forecast.")) } else { Ok(()) }
}

/// Reads the file, but at most one byte more than `most`, which is enough to see that it is too large.
fn read(path: &Path, most: usize) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> = if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    source.take(most as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn write_out(bytes: &[u8], path: Option<&Path>) -> io::Result<()> {
    if let Some(path) = path.filter(|&path| path != "-") {
        return fs::write(path, bytes).map_err(|error| about(path, "write", &error));
    }
    match io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()) {
        // A reader such as `head` has closed the pipe, which is not an error.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

fn about(path: &Path, verb: &str, error: &io::Error) -> io::Error {
    io::Error::other(format!("cannot {verb} {}: {error}.", path.display()))
}

/// Turns a problem into the command's error. Any choices are listed as flags that can be pasted.
fn refusal(Problem { detail, hint, field, choices, .. }: Problem) -> io::Error {
    let (field, choices) = (field.unwrap_or_default(), choices.unwrap_or_default());
    if choices.is_empty() {
        return io::Error::other(printable(&format!("{detail} {hint}")));
    }
    let mut lines = vec![format!("{detail} Add one of:")];
    for choice in choices.iter().take(MOST_CHOICES_SHOWN) {
        let value = match choice {
            Choice::Text(text) => format!("'{}'", text.replace('\'', r"'\''")),
            Choice::Flag(flag) => flag.to_string(),
        };
        lines.push(format!("  --{} {value}", flag_name(&field)));
    }
    lines.extend((field == "value_column").then(|| "  --all".to_owned()));
    io::Error::other(lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n"))
}
