//! The command's flags. Most are the query's options, and come from the OpenAPI document.

use std::marker::PhantomData;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueEnum};

use crate::api::{FileJob, Layout, QueryOption};

/// Identifies a command's job at the type level, since clap gets a command's flags from its type.
pub(in crate::server) trait JobName {
    const JOB: FileJob;
}

pub(in crate::server) struct Forecast;
pub(in crate::server) struct Backtest;
pub(in crate::server) struct Anomalies;

impl JobName for Forecast {
    const JOB: FileJob = FileJob::Forecast;
}

impl JobName for Backtest {
    const JOB: FileJob = FileJob::Backtest;
}

impl JobName for Anomalies {
    const JOB: FileJob = FileJob::Anomalies;
}

#[derive(Args)]
pub(in crate::server) struct FileCommand<Job: JobName> {
    /// The file to read: CSV, xlsx, xls, ods, Parquet, zip or JSON. Give - for standard input
    pub(super) file: PathBuf,
    /// The format of the output [default: by the file extension of --output, or else table]
    #[arg(long, ignore_case = true)]
    format: Option<OutputFormat>,
    /// The file to write, in place of standard output
    #[arg(long, short, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Treat every column of values as a series. Series that are named in the rows are all used even without this
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    options: QueryFlags<Job>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum OutputFormat {
    Table,
    Csv,
    Svg,
    Json,
}

/// The options' names and values, as they would appear in a URL's query.
struct QueryFlags<Job: JobName>(Vec<(String, String)>, PhantomData<Job>);

impl<Job: JobName> FileCommand<Job> {
    pub(super) fn format(&self) -> OutputFormat {
        let by_ending = || OutputFormat::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok();
        self.format.or_else(by_ending).unwrap_or(OutputFormat::Table)
    }

    /// Refuses to write text to a file whose name promises a format that is only read, or a picture.
    pub(super) fn ensure_output_can_be_written(&self) -> std::io::Result<()> {
        let ending =
            self.output.as_ref().and_then(|path| path.extension()?.to_str()).unwrap_or_default().to_lowercase();
        if self.format.is_none() && ["xlsx", "xls", "ods", "parquet", "png", "pdf"].contains(&ending.as_str()) {
            let message =
                format!("cannot write .{ending} files. End the name with .csv for a table, or .svg for a chart.");
            return Err(std::io::Error::other(message));
        }
        Ok(())
    }

    pub(super) fn wants_all(&self) -> bool {
        self.all || ["series_column", "totals", "share"].iter().any(|name| self.option(name).is_some())
    }

    /// The text of the query's option of this `name`.
    pub(super) fn option(&self, name: &str) -> Option<&str> {
        self.options.0.iter().find(|(own, _)| own == name).map(|(_, text)| text.as_str())
    }

    pub(super) fn layout(&self) -> Layout {
        Layout { list: None, digits: self.option("digits").and_then(|digits| digits.parse().ok()) }
    }

    pub(super) fn query(&self) -> String {
        let format = match self.format() {
            OutputFormat::Table | OutputFormat::Json => "json",
            OutputFormat::Csv => "csv",
            OutputFormat::Svg => "svg",
        };
        let mut query = form_urlencoded::Serializer::new(String::new());
        query.extend_pairs(&self.options.0).append_pair("format", format).finish()
    }
}

pub(super) fn flag_name(option: &str) -> String {
    option.replace('_', "-")
}

fn flag(QueryOption { name, description, is_a_flag }: QueryOption) -> Arg {
    let mut flag = Arg::new(name.clone()).long(flag_name(&name)).value_name("VALUE").action(ArgAction::Append);
    flag = flag.help(description).help_heading("Options of the query");
    if name.contains('_') {
        flag = flag.alias(name);
    }
    match is_a_flag {
        true => flag.num_args(0..=1).value_parser(["true", "false"]).default_missing_value("true"),
        // A value may begin with a hyphen, as in --bounds -1,1.
        false => flag.allow_hyphen_values(true),
    }
}

impl<Job: JobName> Args for QueryFlags<Job> {
    fn augment_args(command: Command) -> Command {
        // Building the OpenAPI document takes time, so it is deferred until this command is used.
        command.defer(|command| command.args(Job::JOB.options().into_iter().map(flag)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<Job: JobName> FromArgMatches for QueryFlags<Job> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut pairs = Vec::new();
        for QueryOption { name, .. } in Job::JOB.options() {
            pairs.extend(
                matches.get_many::<String>(&name).into_iter().flatten().map(|value| (name.clone(), value.clone())),
            );
        }
        Ok(Self(pairs, PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
