//! The command's flags. Most are the query's options, and come from the OpenAPI document.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueEnum};

use crate::api::{FileJob, QueryOption};

#[derive(Args)]
pub(in crate::server) struct FileCommand<const IS_BACKTEST: bool> {
    /// CSV, xlsx, xls, ods, Parquet, zip or JSON; - for standard input
    pub(super) file: PathBuf,
    /// What to write [default: by the ending of --output, else table]
    #[arg(long, ignore_case = true)]
    format: Option<OutputFormat>,
    /// The file to write, in place of standard output
    #[arg(long, short, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Take every column of values. Series that have names in the rows are all taken anyway
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    options: QueryFlags<IS_BACKTEST>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum OutputFormat {
    Table,
    Csv,
    Svg,
    Json,
}

/// Names and values, as a query has them.
struct QueryFlags<const IS_BACKTEST: bool>(Vec<(String, String)>);

impl<const IS_BACKTEST: bool> FileCommand<IS_BACKTEST> {
    pub(super) const JOB: FileJob = if IS_BACKTEST { FileJob::Backtest } else { FileJob::Forecast };

    pub(super) fn format(&self) -> OutputFormat {
        let by_ending = || OutputFormat::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok();
        self.format.or_else(by_ending).unwrap_or(OutputFormat::Table)
    }

    pub(super) fn wants_all(&self) -> bool {
        self.all || ["series_column", "totals", "share"].iter().any(|name| self.option(name).is_some())
    }

    /// The text of the query's option of this `name`.
    pub(super) fn option(&self, name: &str) -> Option<&str> {
        self.options.0.iter().find(|(own, _)| own == name).map(|(_, text)| text.as_str())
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
        // As in --bounds -1,1.
        false => flag.allow_hyphen_values(true),
    }
}

impl<const IS_BACKTEST: bool> Args for QueryFlags<IS_BACKTEST> {
    fn augment_args(command: Command) -> Command {
        // Only this command pays for making the document.
        command.defer(|command| command.args(FileCommand::<IS_BACKTEST>::JOB.options().into_iter().map(flag)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const IS_BACKTEST: bool> FromArgMatches for QueryFlags<IS_BACKTEST> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut pairs = Vec::new();
        for QueryOption { name, .. } in FileCommand::<IS_BACKTEST>::JOB.options() {
            pairs.extend(
                matches.get_many::<String>(&name).into_iter().flatten().map(|value| (name.clone(), value.clone())),
            );
        }
        Ok(Self(pairs))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
