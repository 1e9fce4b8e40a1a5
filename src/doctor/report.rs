//! The text of the report, and its file.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::{Result, files};

pub struct Report {
    path: PathBuf,
    echo: fn(&str) -> Result<()>,
    text: String,
    failures: u32,
}

impl Report {
    /// Each line also goes to `echo`.
    pub fn new(path: &Path, echo: fn(&str) -> Result<()>) -> Self {
        Self { path: path.to_owned(), echo, text: String::new(), failures: 0 }
    }

    pub fn failures(&self) -> u32 {
        self.failures
    }

    pub fn line(&mut self, line: &str) -> Result<()> {
        let line = without_paths(line) + "\n";
        self.text += &line;
        self.save("").and_then(|()| (self.echo)(&line))
    }

    pub fn verdict(&mut self, has_passed: bool, line: &str) -> Result<()> {
        self.failures += u32::from(!has_passed);
        self.line(&format!("{}  {line}", if has_passed { "ok    " } else { "FAILED" }))
    }

    /// Should the driver crash or hang from now on, the file says what it was doing.
    pub fn start(&self, what: &str) -> Result<()> {
        self.save(&format!("UNFINISHED  {what}\n"))
    }

    fn save(&self, ending: &str) -> Result<()> {
        files::write_atomically(&self.path, |file| write!(file, "{}{ending}", self.text))
    }
}

/// A path may hold spaces, so all from its start to the next `: `, bracket or line is dropped.
fn without_paths(text: &str) -> String {
    let starts_path = |at: &usize| {
        let is_new_word = *at == 0 || text[..*at].ends_with([' ', '\n', '"', '\'', '(', '=', '`']);
        is_new_word
            && match &text.as_bytes()[*at..] {
                [b'/' | b'\\', next, ..] | [b'~', b'/', next, ..] => *next != b' ',
                [drive, b':', b'/' | b'\\', ..] => drive.is_ascii_alphabetic(),
                _ => false,
            }
    };
    let Some(start) = text.char_indices().map(|(at, _)| at).find(starts_path) else {
        return text.to_owned();
    };
    let ends = [": ", ");", "\n"].iter().filter_map(|end| text[start..].find(end));
    let rest = &text[ends.min().map_or(text.len(), |end| start + end)..];
    format!("{}PATH{}", &text[..start], without_paths(rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_are_dropped_and_other_slashes_stay() {
        for (text, shown) in [
            ("cannot read /home/a b/c: denied", "cannot read PATH: denied"),
            ("not installed (C:\\Users\\\u{E9} f\\v.dll); update", "not installed (PATH); update"),
            ("~/x: y\n\\\\host\\z\nend", "PATH: y\nPATH\nend"),
            ("pipelines / queries, 1/2", "pipelines / queries, 1/2"),
        ] {
            assert_eq!(without_paths(text), shown);
        }
    }
}
