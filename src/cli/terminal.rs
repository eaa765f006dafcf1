//! All that reaches the user: results on stdout; progress, warnings, errors and the summary on stderr.

use std::io::{ErrorKind, IsTerminal, Write};

use anstyle::{AnsiColor, Style};
use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use crate::batch::{Progress, Record, Report, Status};
use crate::binary::json;
use crate::binary::text::{counted, some_of};
use crate::error::plain_paths;
use crate::vfs::Entry;

const ERROR: Style = AnsiColor::Red.on_default().bold();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();
const HINT: Style = AnsiColor::Cyan.on_default();
/// More warnings than this would push everything else off the screen.
const MOST_WARNED_INPUTS: usize = 100;

/// Whether every input went well.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Done,
    SomeFailed,
}

pub struct Terminal {
    quiet: bool,
    pub verbose: bool,
    /// It was started by a double click or a drop.
    pub has_own_window: bool,
    bar: ProgressBar,
}

/// Text from files with its control and direction characters spelled out, so that it cannot drive the terminal.
pub fn printable(text: &str) -> String {
    let acts = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars().flat_map(|c| if acts(c) { c.escape_default().collect() } else { vec![c] }).collect()
}

impl Terminal {
    pub fn new(quiet: bool, verbose: bool, has_own_window: bool) -> Self {
        let bar = if quiet || !std::io::stderr().is_terminal() { ProgressBar::hidden() } else { ProgressBar::new(0) };
        let style =
            ProgressStyle::with_template("[{bar:30}] {pos}/{len} {elapsed} {wide_msg}").expect("the template is valid");
        Self { quiet, verbose, has_own_window, bar: bar.with_style(style.progress_chars("=> ")) }
    }

    fn say(&self, line: std::fmt::Arguments) {
        // With stderr gone there is nobody to tell, and the work should go on.
        self.bar.suspend(|| anstream::stderr().write_all(plain_paths(&format!("{line}\n")).as_bytes()).ok());
    }

    pub fn error(&self, message: &str, hint: Option<&str>) {
        self.bar.finish_and_clear();
        self.say(format_args!("{ERROR}error:{ERROR:#} {}", printable(message)));
        if let Some(hint) = hint {
            self.say(format_args!("  {HINT}hint:{HINT:#} {}", printable(hint)));
        }
    }

    pub fn warning(&self, warning: &str) {
        if !self.quiet {
            self.say(format_args!("{WARNING}warning:{WARNING:#} {}", printable(warning)));
        }
    }

    pub fn warnings(&self, file: &str, warnings: &[String]) {
        warnings.iter().for_each(|warning| self.warning(&format!("{file}: {warning}")));
    }

    pub fn note(&self, message: &str) {
        if !self.quiet {
            self.say(format_args!("{}", printable(message)));
        }
    }

    /// Writes a result. A reader that has had enough, as `head` does, is no error.
    pub fn print(&self, bytes: &[u8]) -> Result<()> {
        self.bar.finish_and_clear();
        let mut stdout = std::io::stdout().lock();
        match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            outcome => outcome.context("cannot write the result"),
        }
    }

    pub fn print_json(&self, value: &impl Serialize) -> Result<()> {
        self.print(&json::encode(value)?)
    }

    /// Prints rows in columns. Those numbered in `numeric` are set flush right.
    pub fn print_table(&self, rows: impl IntoIterator<Item = Vec<String>>, numeric: &[usize]) -> Result<()> {
        const WIDEST: usize = 72;
        let rows: Vec<Vec<String>> =
            rows.into_iter().map(|row| row.iter().map(|cell| printable(cell)).collect()).collect();
        let width = |column: usize| {
            rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count().min(WIDEST)).max()
        };
        let widths: Vec<usize> = (0..).map_while(width).collect();
        let mut text = String::new();
        for row in &rows {
            let cells = row.iter().zip(&widths).enumerate();
            let padded = cells.map(|(column, (cell, width))| {
                if numeric.contains(&column) { format!("{cell:>width$}  ") } else { format!("{cell:width$}  ") }
            });
            text += padded.collect::<String>().trim_end();
            text.push('\n');
        }
        self.print(text.as_bytes())
    }

    /// Prints a run's warnings, and then its failures.
    pub fn problems(&self, report: &Report) -> Outcome {
        self.bar.finish_and_clear();
        let shown = if self.verbose { usize::MAX } else { MOST_WARNED_INPUTS };
        report
            .inputs
            .iter()
            .filter(|record| !record.warnings.is_empty())
            .take(shown)
            .for_each(|record| self.warnings(&record.shown, &record.warnings));
        if report.warned > shown {
            self.note(&format!(
                "{} had warnings too; --verbose or --report shows all",
                counted(report.warned - shown, "more input")
            ));
        }
        for record in report.inputs.iter().filter(|record| record.status == Status::Failed && !record.unwritable) {
            let reason = record.reason.as_deref().unwrap_or_default();
            // The fault of an entry inside the input names the input already.
            let input = format!("{}: ", record.shown);
            self.error(
                &format!("{}{reason}", if reason.starts_with(&format!("{}/", record.shown)) { "" } else { &input }),
                record.hint.as_deref(),
            );
        }
        let mut unwritten = report.inputs.iter().filter(|record| record.unwritable);
        if let Some(first) = unwritten.next() {
            let others = Some(unwritten.count())
                .filter(|&count| count > 0)
                .map(|count| format!("; nor could the outputs of {} be written", counted(count, "more input")));
            self.error(
                &format!("{}{}", first.reason.as_deref().unwrap_or_default(), others.unwrap_or_default()),
                first.hint.as_deref(),
            );
        }
        if report.count(Status::Failed) > 0 { Outcome::SomeFailed } else { Outcome::Done }
    }

    /// Prints a run's problems and its counts, led by that of `main`.
    pub fn summary(&self, report: &Report, main: Status, inputs: &[Entry]) -> Outcome {
        let outcome = self.problems(report);
        let others = report
            .counts
            .iter()
            .filter(|(status, _)| ![main, Status::Opened].contains(status))
            .map(|(status, count)| (*status, *count));
        let counts: Vec<String> = [(main, report.count(main))]
            .into_iter()
            .chain(others)
            .map(|(status, count)| format!("{count} {}", status.word()))
            .collect();
        self.note(&counts.join(", "));
        if !report.skipped.is_empty() {
            self.note(&format!("  skipped: {}", by_kind(report)));
        }
        if report.out_of_date > 0 {
            self.note(&format!(
                "  {} of those kept out of date; --update rewrites the ones that you have not edited",
                report.out_of_date
            ));
        } else if report.count(Status::Kept) > 0 {
            self.note("  files that were there already are kept; --force replaces them");
        }
        // An empty archive is extracted in full by writing nothing.
        let is_idle = outcome == Outcome::Done
            && !report.has_outputs()
            && report.count(Status::Checked) == 0
            && (report.count(Status::Skipped) > 0 || main == Status::Converted || inputs.iter().any(Entry::is_dir));
        if is_idle {
            let names: Vec<String> = inputs.iter().map(Entry::to_string).collect();
            let hint = "name the game's or the mod's own folder; `riptool formats` lists what riptool reads";
            self.error(
                &format!("{}: nothing was {}", some_of(&names), main.word()),
                Some(if report.skipped.keys().any(|kind| kind.contains("--include")) {
                    "see what --include matches with `riptool list -r`"
                } else {
                    hint
                }),
            );
            return Outcome::SomeFailed;
        }
        outcome
    }
}

impl Progress for Terminal {
    fn found(&self, count: usize) {
        self.bar.inc_length(count as u64);
    }

    fn done(&self, record: &Record) {
        if !self.bar.is_hidden() {
            self.bar.set_message(printable(&record.input));
            self.bar.inc(1);
        }
        if self.verbose && record.status != Status::Opened {
            let outputs = (!record.outputs.is_empty()).then(|| format!(" -> {}", record.outputs.join(", ")));
            let detail = record.reason.as_ref().map(|reason| format!(" ({reason})")).or(outputs).unwrap_or_default();
            self.note(&format!("{}: {}{detail}", record.status.word(), record.shown));
        }
    }
}

/// The commonest kinds first. Those that only an extension names make way for the others.
fn by_kind(report: &Report) -> String {
    const MOST_EXTENSIONS: usize = 10;
    let mut kinds: Vec<(&String, &usize)> = report.skipped.iter().collect();
    kinds.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
    let (mut shown, mut extensions, mut rest) = (Vec::new(), 0, 0);
    for (kind, &count) in kinds {
        extensions += usize::from(kind.starts_with('.'));
        match kind.starts_with('.') && extensions > MOST_EXTENSIONS {
            true => rest += count,
            false => shown.push(format!("{count} {kind}")),
        }
    }
    shown.extend((rest > 0).then(|| format!("{rest} of other extensions")));
    shown.join(", ")
}
