//! A TIK's lines with `$include`, `$define` and `$path` carried out.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::install::Install;
use crate::binary::{limits, text};
use crate::formats::mohaa::files::lines;
use crate::formats::mohaa::files::lines::Line;
use crate::formats::mohaa::files::tik::{Script, Source};
use crate::vfs::Entry;

const LONGEST_WORD: usize = 4096;

struct OpenFile {
    file: Entry,
    script: Arc<Script>,
    next: usize,
    /// Set by `path`. It holds in this one file: an include neither inherits nor changes it.
    prefix: String,
    /// The value of [`Preprocessor::settings`] when the file was opened.
    settings_before: usize,
}

pub struct Preprocessor<'a> {
    install: &'a Install,
    open: Vec<OpenFile>,
    defines: HashMap<String, String>,
    returned: Option<Line>,
    words: limits::Tally,
    pub included: Vec<Entry>,
    pub missing: Vec<String>,
    /// How many lines so far have had a bearing on the model itself, as opposed to its clips.
    settings: usize,
    /// For a survey of many TIKs: the includes that only list clips, which need reading just once.
    pub clip_lists: Option<&'a mut HashSet<u64>>,
}

impl<'a> Preprocessor<'a> {
    pub fn new(install: &'a Install, file: &Entry) -> Result<Self> {
        let (words, (open, included, missing, defines)) = (limits::TEXT_TOKENS.tally(), Default::default());
        let mut preprocessor =
            Self { install, open, defines, returned: None, words, included, missing, settings: 0, clip_lists: None };
        preprocessor.enter(file.clone())?;
        Ok(preprocessor)
    }

    fn enter(&mut self, file: Entry) -> Result<()> {
        ensure!(
            self.open.iter().all(|open| open.file != file),
            "its includes form a cycle: {} includes itself",
            file.name()
        );
        limits::INCLUDE_DEPTH.check(self.open.len() as u64)?;
        self.open.push(OpenFile {
            script: script(&file)?,
            file,
            next: 0,
            prefix: String::new(),
            settings_before: self.settings,
        });
        Ok(())
    }

    /// What `take` makes of the next line as it is written.
    fn next_raw<T>(&mut self, take: impl FnOnce(&Line) -> T) -> Result<Option<T>> {
        while let Some(open) = self.open.last_mut() {
            if let Some(line) = open.script.0.get(open.next) {
                open.next += 1;
                self.words.add(line.len())?;
                return Ok(Some(take(line)));
            }
            let only_clips = (open.settings_before == self.settings).then(|| open.file.id());
            self.clip_lists.iter_mut().for_each(|lists| lists.extend(only_clips));
            self.open.pop();
        }
        Ok(None)
    }

    fn include(&mut self, path: &str) -> Result<()> {
        match self.open.last().and_then(|open| self.install.find_near(path, &open.file)) {
            Some(file) if self.clip_lists.as_ref().is_some_and(|lists| lists.contains(&file.id())) => {}
            Some(file) => {
                self.included.push(file.clone());
                self.enter(file)?;
            }
            None => self.missing.push(path.to_owned()),
        }
        Ok(())
    }

    /// Replaces each `$name$`. One that is not defined stays.
    fn expand(&self, word: &mut String) -> Result<()> {
        let mut from = 0;
        while let Some((start, end)) = word[from..]
            .find('$')
            .and_then(|start| Some((from + start, from + start + 1 + word[from + start + 1..].find('$')?)))
        {
            from = end + 1;
            if let Some(value) = self.defines.get(&text::fold(&word[start + 1..end])) {
                word.replace_range(start..=end, value);
                from = start + value.len();
            }
            ensure!(word.len() <= LONGEST_WORD, "a word grows to over {LONGEST_WORD} bytes through its defines");
        }
        Ok(())
    }
}

impl Source for Preprocessor<'_> {
    fn next(&mut self) -> Result<Option<Line>> {
        if let Some(line) = self.returned.take() {
            return Ok(Some(line));
        }
        while let Some(mut line) = self.next_raw(Line::clone)? {
            line.iter_mut().filter(|_| !self.defines.is_empty()).try_for_each(|word| self.expand(word))?;
            if !line[0].starts_with('$') {
                return Ok(Some(line));
            }
            match (line[0].to_ascii_lowercase().as_str(), &line[1..]) {
                ("$include", [path, ..]) => self.include(path)?,
                ("$path", [path, ..]) => self.set_prefix(path),
                ("$define", [name, value, ..]) => {
                    self.defines.entry(text::fold(name)).or_insert_with(|| value.clone());
                    self.settings += 1;
                }
                _ => return Ok(Some(line)),
            }
        }
        Ok(None)
    }

    fn put_back(&mut self, line: Line) {
        self.returned = Some(line).filter(|line| !line.is_empty());
    }

    fn skip_block(&mut self) -> Result<()> {
        let mut depth = 1;
        while depth > 0
            && let Some(change) = self.next_raw(|line| lines::nesting(line))?
        {
            depth += change;
        }
        Ok(())
    }

    fn set_prefix(&mut self, path: &str) {
        if let Some(open) = self.open.last_mut() {
            open.prefix = format!("{}/", path.trim_end_matches(['/', '\\']));
        }
    }

    fn path(&self, name: &str) -> String {
        let path = [self.open.last().map_or("", |open| &open.prefix), name].concat();
        if path.contains('\\') { path.replace('\\', "/") } else { path }
    }

    fn note_setting(&mut self) {
        self.settings += 1;
    }
}

fn script(file: &Entry) -> Result<Arc<Script>> {
    // Words take far more room than their text.
    file.tree().assets.get(file, || Ok((file.parse(Script::read)?, 6 * file.size() as usize)))
}
