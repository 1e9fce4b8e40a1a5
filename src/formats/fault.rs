//! What is wrong with a file, and where.

use std::{fmt, io};

/// Why a file cannot be read, before the file's name is added.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("cannot read it: {0}")]
    Io(#[from] io::Error),
    #[error("{0}")]
    Unsuitable(String),
    #[error("{0}: {1}; the file is damaged, so save or fetch it again")]
    Damaged(Place, String),
    #[error("{0}: {1}; split the scene or simplify it")]
    TooLarge(Place, String),
}

/// A part of a file, and the byte at which it starts.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    Chunk([u8; 4], u32),
    Named(&'static str, u32),
}

impl Place {
    pub fn damaged(self, cause: impl Into<String>) -> Fault {
        Fault::Damaged(self, cause.into())
    }

    pub fn past_limit(self, limit: impl fmt::Display, what: &str) -> Fault {
        Fault::TooLarge(self, format!("past the limit of {limit} {what}"))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Chunk(id, offset) => {
                write!(formatter, "{} chunk at byte {offset}", id.escape_ascii())
            }
            Self::Named(name, offset) => write!(formatter, "{name} at byte {offset}"),
        }
    }
}

/// What a reader has assumed. Of each kind the first is told, with the number of the others.
#[derive(Default)]
pub struct Warnings(Vec<(&'static str, String, usize)>);

impl Warnings {
    pub fn add(&mut self, kind: &'static str, text: impl FnOnce() -> String) {
        match self.0.iter_mut().find(|known| known.0 == kind) {
            Some((_, _, others)) => *others += 1,
            None => self.0.push((kind, text(), 0)),
        }
    }

    pub fn into_lines(self) -> Vec<String> {
        let line = |(_, text, others)| match others {
            0 => text,
            _ => format!("{text} (and {others} more like it)"),
        };
        self.0.into_iter().map(line).collect()
    }
}
