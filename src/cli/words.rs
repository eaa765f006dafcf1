//! The command line before it is parsed: what drag and drop gives, and what Windows makes of quotes.

use std::ffi::OsString;
use std::path::Path;

use clap::Command;

use crate::error::Fault;
use crate::vfs::has_wildcard;

/// The hidden flag of `convert` that makes every path an input.
pub const DROPPED: &str = "dropped";

/// On Windows `"C:\my out\" --gallery` arrives as one word with a quote in it, which no path there can hold.
pub fn with_quotes_mended(mut words: Vec<OsString>) -> Result<Vec<OsString>, Fault> {
    let is_joined = |word: &OsString| {
        let joined = |word: &str| word.contains("\" -") || cfg!(windows) && word.contains('"');
        word.to_str().is_some_and(joined) && !Path::new(word).exists()
    };
    let Some(number) = words.iter().position(is_joined) else { return Ok(words) };
    let word = words[number].to_string_lossy().into_owned();
    let (path, rest) = word.split_once('"').unwrap_or_default();
    let rest = rest.strip_suffix('"').map_or(rest.to_owned(), |rest| format!("{rest}/"));
    // After the swallowed quote, the others open where they should close, and what they enclosed is lost.
    if rest.contains('"') || number + 1 < words.len() && !rest.is_empty() {
        let fault = Fault::usage(format!("the backslash at the end of \"{path}\\\" swallowed its closing quote"));
        return Err(fault.hint(format!("leave it out: \"{path}\"")));
    }
    let path = format!("{path}{}", std::path::MAIN_SEPARATOR);
    words.splice(number..=number, [path.as_str()].into_iter().chain(rest.split_whitespace()).map(OsString::from));
    Ok(words)
}

/// A path in the place of the command is converted, with a gallery. Says whether that is so.
pub fn supply_command(words: &mut Vec<OsString>, program: &Command) -> bool {
    let is_path = |word: &OsString| {
        let path = Path::new(word);
        let is_command =
            word == "help" || program.find_subcommand(word).is_some() || word.as_encoded_bytes().starts_with(b"-");
        !is_command
            && (path.exists() || has_wildcard(path) || path.extension().is_some() || path.components().count() > 1)
    };
    let dropped = words.get(1).is_some_and(is_path);
    if dropped {
        words.splice(1..1, ["convert".into(), format!("--{DROPPED}").into()]);
    }
    dropped
}
