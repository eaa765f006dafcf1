//! TIK: the text that makes a model of meshes, shaders and clips.

use anyhow::Result;
use serde::Serialize;

use super::lines;
use super::lines::Line;
use crate::binary::{limits, text};

pub const EXTENSIONS: &[&str] = &["tik"];

/// In a world unit, of which 16 are a foot.
pub const METRES: f32 = 0.019_05;

/// An `includes` block applies to this kind of server, as it does to a map.
const SERVER: &str = "breakthroughserver";
const SECTIONS: [&str; 4] = ["setup", "init", "animations", "includes"];

#[derive(Default, Serialize)]
pub struct Tik {
    /// World units in a unit of its meshes.
    pub scale: Option<f32>,
    /// It moves only the sphere that the game culls by, and the tags.
    pub origin: Option<Vec<f32>>,
    /// The other lines of `setup`.
    settings: Vec<Line>,
    pub meshes: Vec<Cased<String>>,
    pub surfaces: Vec<Cased<Surface>>,
    /// The lines of `init`, without their braces.
    init: Vec<Line>,
    pub animations: Vec<Animation>,
    /// Every `case` in the order met.
    pub cases: Vec<Case>,
}

/// A statement with the `case` blocks around it.
#[derive(Serialize)]
pub struct Cased<T> {
    pub value: T,
    /// Into [`Tik::cases`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<usize>,
}

#[derive(Serialize)]
pub struct Case {
    pub key: String,
    pub values: Vec<String>,
}

#[derive(Serialize)]
pub struct Surface {
    /// A name, `all` or `prefix*`.
    pub name: String,
    /// The skins, the default first.
    pub shaders: Vec<String>,
    /// Hints on texture quality.
    flags: Vec<String>,
}

#[derive(Serialize)]
pub struct Animation {
    pub alias: String,
    pub path: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    flags: Vec<String>,
}

pub struct Script(pub Vec<Line>);

impl Script {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        Ok(Self(lines::split(bytes, &[';', '#'])))
    }
}

/// A TIK's lines with its `$` commands carried out, which takes the files that it includes.
pub trait Source {
    fn next(&mut self) -> Result<Option<Line>>;
    /// Makes `line` the next one again.
    fn put_back(&mut self, line: Line);
    /// Passes over the rest of a block whose opening brace has been read, without including anything.
    fn skip_block(&mut self) -> Result<()>;
    fn set_prefix(&mut self, path: &str);
    /// A file name of the line last read, with the prefix of the file that it stands in.
    fn path(&self, name: &str) -> String;
    /// Told that the line last read bears on the model itself, as opposed to its clips.
    fn note_setting(&mut self);
}

pub struct Parser<'a> {
    pub source: &'a mut dyn Source,
    /// The map whose `includes` and `$mapspec` blocks apply. None takes those of all maps.
    pub map: Option<&'a str>,
    pub tik: Tik,
}

impl Tik {
    pub fn scale(&self) -> f32 {
        self.scale.filter(|scale| scale.is_normal()).unwrap_or(1.0)
    }

    /// The arguments of each line that starts with `command` in the server's part of `init`.
    pub fn commands<'a>(&'a self, command: &'a str) -> impl Iterator<Item = &'a [String]> {
        let mut on_server = true;
        let is_wanted = move |line: &&Line| {
            let starts = |word: &str| line[0].eq_ignore_ascii_case(word);
            on_server = starts("server") || on_server && !starts("client");
            on_server && starts(command)
        };
        self.init.iter().filter(is_wanted).map(|line| &line[1..])
    }
}

impl Parser<'_> {
    /// As the game does, it passes over lines that it does not know.
    pub fn run(mut self) -> Result<Tik> {
        while let Some(mut line) = self.source.next()? {
            match line.remove(0).to_ascii_lowercase().as_str() {
                "tiki" => self.source.put_back(line),
                "setup" if self.opens()? => self.setup(&mut Vec::new())?,
                "init" if self.opens()? => self.init()?,
                "animations" if self.opens()? => self.animations()?,
                // The closing brace of a block that applies is passed over like any unknown line.
                "includes" => {
                    self.enter_for_map(line, Some(SERVER))?;
                }
                _ => {}
            }
        }
        Ok(self.tik)
    }

    /// Takes the opening brace, if one comes next.
    fn opens(&mut self) -> Result<bool> {
        let line = self.source.next()?.unwrap_or_default();
        let opens = lines::nesting(&line) > 0;
        self.source.put_back(if opens { Line::new() } else { line });
        Ok(opens)
    }

    /// The next line of a block; none at its end.
    /// One retail file never closes `setup`, so a new section ends a block too.
    fn next_inside(&mut self) -> Result<Option<Line>> {
        let line = self.source.next()?.filter(|line| lines::nesting(line) >= 0);
        match line {
            Some(line) if line.len() == 1 && SECTIONS.iter().any(|section| line[0].eq_ignore_ascii_case(section)) => {
                self.source.put_back(line);
                Ok(None)
            }
            line => Ok(line),
        }
    }

    /// `words` and all that follow, up to an opening brace.
    fn until_brace(&mut self, mut words: Line) -> Result<Line> {
        while let Some(line) = self.source.next()?.filter(|line| lines::nesting(line) <= 0) {
            words.extend(line);
        }
        Ok(words)
    }

    /// Goes into the block if it is for our map or `server`, and past it if not.
    fn enter_for_map(&mut self, prefixes: Line, server: Option<&str>) -> Result<bool> {
        let prefixes = self.until_brace(prefixes)?;
        let is_for = |name: &str| prefixes.iter().any(|prefix| text::fold(name).starts_with(&text::fold(prefix)));
        let applies = self.map.is_none_or(is_for) || server.is_some_and(is_for);
        if !applies {
            self.source.skip_block()?;
        }
        Ok(applies)
    }

    fn setup(&mut self, cases: &mut Vec<usize>) -> Result<()> {
        limits::TREE_DEPTH.check(cases.len() as u64)?;
        while let Some(line) = self.next_inside()? {
            self.source.note_setting();
            let used = match (line[0].to_ascii_lowercase().as_str(), &line[1..]) {
                ("path", [path, ..]) => {
                    self.source.set_prefix(path);
                    2
                }
                ("scale", [scale, ..]) => {
                    self.tik.scale = scale.parse().ok().or(self.tik.scale);
                    2
                }
                ("skelmodel", [name, ..]) => {
                    self.tik.meshes.push(Cased { value: self.source.path(name), cases: cases.clone() });
                    2
                }
                ("surface", [name, rest @ ..]) => 2 + self.surface(name, rest, cases),
                ("case", [key, values @ ..]) => {
                    let values = self.until_brace(values.to_vec())?;
                    cases.push(self.tik.cases.len());
                    self.tik.cases.push(Case { key: key.clone(), values });
                    self.setup(cases)?;
                    cases.pop();
                    continue;
                }
                ("origin", numbers) => {
                    self.tik.origin = Some(text::numbers(&numbers.join(" ")));
                    continue;
                }
                _ => {
                    self.tik.settings.push(line);
                    continue;
                }
            };
            // A line may hold several commands.
            self.source.put_back(line.into_iter().skip(used).take(64).collect());
        }
        Ok(())
    }

    /// Gives the number of words that belong to the statement.
    fn surface(&mut self, name: &str, words: &[String], cases: &[usize]) -> usize {
        let is_option = |pair: &&[String; 2]| {
            ["shader", "flags", "damage"].iter().any(|option| pair[0].eq_ignore_ascii_case(option))
        };
        let options: Vec<&[String; 2]> = words.as_chunks::<2>().0.iter().take_while(is_option).collect();
        let values = |option: &'static str| {
            options.iter().filter(move |pair| pair[0].eq_ignore_ascii_case(option)).map(|pair| pair[1].clone())
        };
        // A shader with a dot in its name is an image file.
        let shaders = values("shader")
            .map(|shader| if shader.contains('.') { self.source.path(&shader) } else { shader })
            .collect();
        self.tik.surfaces.push(Cased {
            value: Surface { name: name.to_owned(), shaders, flags: values("flags").collect() },
            cases: cases.to_vec(),
        });
        options.len() * 2
    }

    fn init(&mut self) -> Result<()> {
        let mut depth = 1;
        while depth > 0
            && let Some(line) = self.source.next()?
        {
            depth += lines::nesting(&line);
            self.tik.init.extend((lines::nesting(&line) == 0).then_some(line));
        }
        Ok(())
    }

    fn animations(&mut self) -> Result<()> {
        let mut open_blocks = 1;
        while open_blocks > 0 {
            match self.next_inside()?.as_deref() {
                None => open_blocks -= 1,
                // The events of the clip before.
                Some(line) if lines::nesting(line) > 0 => self.source.skip_block()?,
                Some([word, prefixes @ ..]) if word.eq_ignore_ascii_case("$mapspec") => {
                    open_blocks += usize::from(self.enter_for_map(prefixes.to_vec(), None)?)
                }
                Some([alias, name, flags @ ..]) => self.tik.animations.push(Animation {
                    alias: alias.clone(),
                    path: self.source.path(name),
                    flags: flags.to_vec(),
                }),
                Some(_) => {}
            }
        }
        Ok(())
    }
}
