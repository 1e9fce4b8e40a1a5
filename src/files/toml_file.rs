//! TOML files whose faults are reported by line and column.

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;

use super::fingerprint::Fingerprint;
use super::text::{self, Form, Text};
use crate::{Error, ErrorKind, Result};

/// A parsed TOML file.
pub(crate) struct TomlFile {
    name: String,
    parsed: toml_edit::Document<String>,
    form: Form,
}

impl TomlFile {
    pub fn read(path: &Path, limit_mib: u64) -> Result<Self> {
        let read = text::read(path, limit_mib).and_then(|Text { plain, form }| {
            Ok(Self { form, ..Self::parse(&path.display().to_string(), &plain)? })
        });
        read.map_err(|error| super::foreign::explained(path, error))
    }

    /// Parses `text`, which messages call `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        match toml_edit::Document::parse(text.to_owned()) {
            Ok(parsed) => Ok(Self { name: name.to_owned(), parsed, form: Form::default() }),
            Err(error) => {
                let why = format!("not valid TOML: {}", error.message().trim().replace('\n', "; "));
                Err(fault(name, text, error.span(), why))
            }
        }
    }

    pub fn root(&self) -> &toml_edit::Table {
        self.parsed.as_table()
    }

    /// Of its text, however that was encoded and whatever its line ends.
    pub fn fingerprint(&self) -> Fingerprint {
        Fingerprint::of([self.parsed.raw()])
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

    /// The file's text after `edit`, with its comments, layout and line ends. Fails if that would
    /// destroy characters that could not be read.
    pub fn edited(&self, edit: impl FnOnce(&mut toml_edit::DocumentMut)) -> Result<String> {
        let mut document = self.parsed.clone().into_mut();
        edit(&mut document);
        self.form.encode(&document.to_string()).map_err(|why| self.fault(None, why))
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
