//! The `riptool convert` command for an asset, as text that is safe to paste into this system's shell.

/// The options that the viewer was given, and that `convert` takes for one file.
pub struct CommandLine(pub Vec<String>);

impl CommandLine {
    pub fn convert(&self, input: &str, output: &str) -> String {
        let paths =
            [input, output].map(|path| if path.starts_with('-') { format!("./{path}") } else { path.to_owned() });
        let words: Vec<String> = paths.iter().chain(&self.0).map(|word| quoted(word, cfg!(windows))).collect();
        format!("riptool convert {}", words.join(" "))
    }
}

/// On Windows, what double quotes cannot keep from both of its shells is spelled for PowerShell, in a way that
/// `cmd` cannot take for a command either.
fn quoted(word: &str, for_windows: bool) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "/._-=:+".contains(c) || for_windows && c == '\\';
    let is_inert = |c: char| is_plain(c) || " ,()[]{}#~@';&^".contains(c);
    match word {
        _ if !word.is_empty() && word.chars().all(is_plain) => word.to_owned(),
        _ if !for_windows => format!("'{}'", word.replace('\'', r"'\''")),
        _ if word.chars().all(is_inert) => format!("\"{}\"", word.trim_end_matches('\\')),
        _ => {
            let spelled = |unit: u16| match char::from_u32(unit.into()).filter(|&c| is_inert(c)) {
                Some(c) => c.to_string(),
                None => format!("$([char]{unit})"),
            };
            format!("\"{}\"", word.encode_utf16().map(spelled).collect::<String>())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_stays_one_word_and_runs_nothing() {
        assert_eq!(quoted("a/b.mdl", false), "a/b.mdl");
        assert_eq!(quoted("it's $(rm x)", false), r"'it'\''s $(rm x)'");
        assert_eq!(quoted(r"C:\My Games\a&b.mdl", true), r#""C:\My Games\a&b.mdl""#);
        assert_eq!(quoted("\"&%x%$y", true), r#""$([char]34)&$([char]37)x$([char]37)$([char]36)y""#);
    }
}
