//! Reads the settings. Values that come from files and templates may be empty, or have line ends and byte-order marks.

use std::ffi::OsString;

use clap::{Arg, CommandFactory, FromArgMatches};

use super::flag_values::trimmed;
use super::settings::Settings;

/// Reads the flags and variables, and exits with a message if a setting is invalid.
pub(super) fn read_settings() -> Settings {
    let mut command = Settings::command().mut_args(with_trimmed_variable);
    let arguments = std::env::args_os().map(|argument| match argument.to_str() {
        Some(text) => OsString::from(trimmed(text)),
        None => argument,
    });
    let matches = command.try_get_matches_from_mut(arguments).unwrap_or_else(|error| error.exit());
    Settings::from_arg_matches(&matches).unwrap_or_else(|error| error.format(&mut command).exit())
}

/// Trims the value of a flag's environment variable. An empty variable counts as unset.
fn with_trimmed_variable(flag: Arg) -> Arg {
    // The key is left to its own parser: an empty one must be refused and not taken as unset, and `--help` must not
    // show it as a default.
    if flag.get_id() == "api_key" {
        return flag;
    }
    let Some(value) = flag.get_env().and_then(|name| std::env::var(name).ok()) else { return flag };
    match trimmed(&value) {
        "" => flag.env(None),
        text if text == value => flag,
        // clap cannot change a variable's value, so the trimmed text becomes the default, which the flag overrides just
        // the same.
        text => {
            let is_secret = flag.is_hide_env_values_set();
            flag.env(None).default_value(text.to_owned()).hide_default_value(is_secret)
        }
    }
}
