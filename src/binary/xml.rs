//! XML as games and modders write it.

use anyhow::{Context, Result};
use roxmltree::{Document, Node, ParsingOptions};

use super::limits;

/// Parses text that is already decoded, and hands its root element to `read`.
pub fn read<T>(text: &str, read: impl FnOnce(Node) -> Result<T>) -> Result<T> {
    // The games' parsers take a declaration after blank lines, `--` in a comment, and a bare `&`.
    let text = text.trim();
    let text = text.strip_prefix("<?xml").and_then(|rest| rest.split_once("?>")).map_or(text, |(_, body)| body);
    let text = with_bare_ampersands_escaped(&without_comments(text));
    check_depth(&text)?;
    let document = Document::parse_with_options(&text, ParsingOptions { allow_dtd: true, ..ParsingOptions::default() })
        .context("the XML is malformed")?;
    read(document.root_element())
}

/// The name of the root element in lower case, from the start of a text.
pub fn root_name(head: &str) -> String {
    let head = without_comments(head);
    let tag = head.split('<').skip(1).find(|tag| !tag.starts_with(['?', '!'])).unwrap_or_default();
    tag.split(|c: char| c.is_whitespace() || matches!(c, '>' | '/')).next().unwrap_or_default().to_ascii_lowercase()
}

/// Line breaks stay, so that errors name the right line.
fn without_comments(text: &str) -> String {
    let (mut kept, mut rest) = (String::with_capacity(text.len()), text);
    while let Some((before, opened)) = rest.split_once("<!--") {
        let (comment, after) = opened.split_once("-->").unwrap_or((opened, ""));
        kept.push_str(before);
        kept.extend(comment.matches('\n'));
        rest = after;
    }
    kept + rest
}

fn with_bare_ampersands_escaped(text: &str) -> String {
    let mut pieces = text.split('&');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |escaped, piece| {
        let is_entity = ["amp;", "lt;", "gt;", "quot;", "apos;", "#"].iter().any(|entity| piece.starts_with(entity));
        escaped + if is_entity { "&" } else { "&amp;" } + piece
    })
}

/// The parser recurses once for each open element.
fn check_depth(text: &str) -> Result<()> {
    let mut depth: u64 = 0;
    for tag in text.split('<').skip(1) {
        let mut quote = None;
        let end = tag.find(|c| {
            quote = if quote == Some(c) { None } else { quote.or(matches!(c, '"' | '\'').then_some(c)) };
            c == '>' && quote.is_none()
        });
        match &tag[..end.unwrap_or(0)] {
            tag if tag.starts_with('/') => depth = depth.saturating_sub(1),
            tag if tag.starts_with(['!', '?']) || tag.ends_with('/') => {}
            _ => depth += 1,
        }
        limits::XML_DEPTH.check(depth)?;
    }
    Ok(())
}

pub fn is(node: Node, name: &str) -> bool {
    node.tag_name().name().eq_ignore_ascii_case(name)
}

pub fn children<'a, 'i>(node: Node<'a, 'i>, name: &'static str) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(move |child| is(*child, name))
}

/// The first element along a path of names.
pub fn descend<'a, 'i>(node: Node<'a, 'i>, path: &[&'static str]) -> Option<Node<'a, 'i>> {
    path.iter().try_fold(node, |node, name| children(node, name).next())
}

/// An attribute without stray spaces; empty if it is absent.
pub fn attribute<'a>(node: Node<'a, '_>, name: &str) -> &'a str {
    node.attributes()
        .find(|attribute| attribute.name().eq_ignore_ascii_case(name))
        .map_or("", |attribute| attribute.value().trim())
}

/// Text as the value of an attribute in double quotes.
pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;").replace(char::is_control, " ")
}
