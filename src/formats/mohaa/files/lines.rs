//! The words of a TIK or shader script, by line. Every brace is a line of its own.

use crate::binary::text;

pub type Line = Vec<String>;

/// `more_comments` are the characters that, besides `//` and `/* */`, start a comment. Any may start inside a word.
pub fn split(bytes: &[u8], more_comments: &[char]) -> Vec<Line> {
    let source = text::plain(bytes);
    let starts_comment =
        |rest: &str| rest.starts_with("//") || rest.starts_with("/*") || rest.starts_with(more_comments);
    let (mut lines, mut line, mut rest) = (Vec::new(), Line::new(), source.as_str());
    while let Some(first) = rest.chars().next() {
        let end_of_line = || rest.find('\n').unwrap_or(rest.len());
        let length = match first {
            '\n' | '{' | '}' => {
                lines.extend(Some(std::mem::take(&mut line)).filter(|line| !line.is_empty()));
                lines.extend((first != '\n').then(|| vec![first.to_string()]));
                1
            }
            _ if first.is_whitespace() || first.is_control() => first.len_utf8(),
            _ if rest.starts_with("/*") => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
            _ if starts_comment(rest) => end_of_line(),
            '"' => {
                let quoted = rest[1..].split(['"', '\n']).next().unwrap_or_default();
                line.push(quoted.to_owned());
                1 + quoted.len() + usize::from(rest[1 + quoted.len()..].starts_with('"'))
            }
            _ => {
                let ends = |&(index, c): &(usize, char)| {
                    c.is_whitespace() || c.is_control() || matches!(c, '{' | '}') || starts_comment(&rest[index..])
                };
                let length = rest.char_indices().find(ends).map_or(rest.len(), |(index, _)| index);
                line.push(rest[..length].to_owned());
                length
            }
        };
        rest = &rest[length..];
    }
    lines.extend(Some(line).filter(|line| !line.is_empty()));
    lines
}

/// How a line changes the depth of braces.
pub fn nesting(line: &[String]) -> isize {
    match line {
        [word] if word == "{" => 1,
        [word] if word == "}" => -1,
        _ => 0,
    }
}
