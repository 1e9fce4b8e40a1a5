//! The names of the pictures.

use std::path::{Path, PathBuf};

use crate::files::{self, PictureFormat};
use crate::{Error, Result};

/// One file, or a sequence whose name holds the frame number as `%d` or `%04d`.
pub struct Output {
    pub format: PictureFormat,
    path: PathBuf,
    numbering: Option<Numbering>,
}

struct Numbering {
    before: String,
    digits: usize,
    after: String,
}

impl Output {
    pub fn new(path: &Path) -> Result<Self> {
        let format = PictureFormat::of(path)?;
        let numbering = path.file_name().and_then(|name| numbering(name.to_str()?));
        if numbering.as_ref().is_some_and(|first| self::numbering(&first.after).is_some()) {
            let why = format!("{}: the name may hold only one frame number", path.display());
            return Err(Error::usage(why));
        }
        Ok(Self { format, path: path.to_owned(), numbering })
    }

    pub fn is_numbered(&self) -> bool {
        self.numbering.is_some()
    }

    pub fn path(&self, number: u64) -> PathBuf {
        match &self.numbering {
            Some(Numbering { before, digits, after }) => {
                self.path.with_file_name(format!("{before}{number:0digits$}{after}"))
            }
            None => self.path.clone(),
        }
    }

    /// Makes the folder of a sequence, and fails if its frame `number` could not be written.
    pub fn prepare(&self, number: u64) -> Result<()> {
        if let Some(folder) = self.path.parent().filter(|_| self.is_numbered()) {
            // If this fails and matters, the check below says so.
            let _ = std::fs::create_dir(folder);
        }
        files::check_writable(&self.path(number))
    }
}

fn numbering(name: &str) -> Option<Numbering> {
    name.match_indices('%').find_map(|(start, _)| {
        let (width, after) = name[start + 1..].split_once('d')?;
        let digits = match width.as_bytes() {
            [] => 1,
            [b'0', b'0'..=b'9', ..] | [b'1'..=b'9'] => width.parse::<u8>().ok()?.into(),
            _ => return None,
        };
        Some(Numbering { before: name[..start].to_owned(), digits, after: after.to_owned() })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_frame_number_in_the_file_name_is_replaced() {
        for (pattern, name) in [
            ("out/%04d.png", "out/0007.png"),
            ("100% of %d.EXR", "100% of 7.EXR"),
            ("my%20dog.png", "my%20dog.png"),
            ("%d/still.png", "%d/still.png"),
        ] {
            assert_eq!(Output::new(Path::new(pattern)).unwrap().path(7), Path::new(name));
        }
        assert!(Output::new(Path::new("%d-%d.png")).is_err());
    }
}
