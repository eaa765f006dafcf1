//! The `.gfx` lists of Victoria II and Europa Universalis III, as far as they are about actors.

use anyhow::Result;

use crate::binary::{limits, text};

/// An `EMFXActorType` block. Paths are from the game's root.
#[derive(Default)]
pub struct ActorType {
    pub name: String,
    pub actor: String,
    pub motions: Vec<String>,
    pub scale: Option<f32>,
    pub attachments: Vec<Attachment>,
}

#[derive(Clone, Default)]
pub struct Attachment {
    /// Of another type.
    pub name: String,
    /// The bone that it hangs from.
    pub node: String,
}

/// Like the games, it makes what it can of braces that do not match.
pub fn read(bytes: &[u8]) -> Result<Vec<ActorType>> {
    let text = text::plain(bytes);
    let (mut types, mut blocks): (Vec<ActorType>, Vec<String>) = Default::default();
    let (mut key, mut last) = (None, "");
    for word in text.lines().flat_map(words) {
        match (word, key.take()) {
            ("=", _) => key = Some(text::fold(last)),
            ("{", key) => {
                limits::TREE_DEPTH.check(blocks.len() as u64)?;
                let key = key.unwrap_or_default();
                match (key.as_str(), types.last_mut()) {
                    ("emfxactortype", _) => {
                        blocks.clear();
                        types.push(ActorType::default());
                    }
                    ("attach", Some(own)) if blocks == ["emfxactortype"] => own.attachments.push(Attachment::default()),
                    _ => {}
                }
                blocks.push(key);
            }
            ("}", _) => drop(blocks.pop()),
            (value, Some(key)) => {
                types.last_mut().into_iter().for_each(|own| own.set(&blocks, &key, value.trim_matches('"').trim()))
            }
            _ => last = word,
        }
    }
    Ok(types)
}

impl ActorType {
    fn set(&mut self, blocks: &[String], key: &str, value: &str) {
        let blocks: Vec<&str> = blocks.iter().map(String::as_str).collect();
        match (blocks.as_slice(), key, self.attachments.last_mut()) {
            (["emfxactortype"], "name", _) => self.name = value.to_owned(),
            (["emfxactortype"], "actorfile", _) => self.actor = value.to_owned(),
            (["emfxactortype"], "scale", _) => self.scale = value.parse().ok(),
            (["emfxactortype"], "idle" | "move" | "attack", _) | (["emfxactortype", "animation"], "file", _) => {
                self.motions.extend((!value.is_empty()).then(|| value.to_owned()));
            }
            (["emfxactortype", "attach"], "name", Some(attachment)) => attachment.name = value.to_owned(),
            (["emfxactortype", "attach"], "node", Some(attachment)) => attachment.node = value.to_owned(),
            _ => {}
        }
    }
}

/// Up to a comment. A quoted word keeps its quotes, and has no escapes.
fn words(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_start();
        let end = match line.chars().next().filter(|first| *first != '#')? {
            '=' | '{' | '}' => Some(1),
            '"' => line[1..].find('"').map(|close| close + 2),
            _ => line.find(|c: char| c.is_whitespace() || "={}#\"".contains(c)),
        };
        let word;
        (word, line) = line.split_at(end.unwrap_or(line.len()));
        Some(word)
    })
}
