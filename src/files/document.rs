//! TOML files whose faults are reported by line and column.

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;

use crate::{Error, ErrorKind, Result};

/// A parsed TOML file.
pub(crate) struct Document {
    name: String,
    parsed: toml_edit::Document<String>,
}

impl Document {
    pub fn read(path: &Path, limit_mib: u64) -> Result<Self> {
        Self::parse(&path.display().to_string(), &super::text::read(path, limit_mib)?)
            .map_err(|error| crate::foreign::explained(path, error))
    }

    /// Parses `text`, which messages call `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        match toml_edit::Document::parse(text.to_owned()) {
            Ok(parsed) => Ok(Self { name: name.to_owned(), parsed }),
            Err(error) => {
                let why = format!("not valid TOML: {}", error.message().trim().replace('\n', "; "));
                Err(fault(name, text, error.span(), why))
            }
        }
    }

    pub fn root(&self) -> &toml_edit::Table {
        self.parsed.as_table()
    }

    /// The file that this one means by `name`.
    pub fn beside(&self, name: &str) -> String {
        let folder = Path::new(&self.name).parent().filter(|_| !name.is_empty());
        folder.unwrap_or(Path::new("")).join(name).display().to_string()
    }

    /// An error about the bytes at `span`, or about the whole file.
    pub fn fault(&self, span: Option<Range<usize>>, why: impl Display) -> Error {
        fault(&self.name, self.parsed.raw(), span, why)
    }

    /// The file for editing, with its comments and layout.
    pub fn into_editable(self) -> toml_edit::DocumentMut {
        self.parsed.into_mut()
    }
}

fn fault(name: &str, text: &str, span: Option<Range<usize>>, why: impl Display) -> Error {
    let place = span.map_or_else(String::new, |span| {
        let before = &text[..text.floor_char_boundary(span.start)];
        let column = before.chars().rev().take_while(|&character| character != '\n').count();
        format!(", line {}, column {}", before.matches('\n').count() + 1, column + 1)
    });
    Error::new(ErrorKind::Input, format!("{name}{place}: {why}"))
}
