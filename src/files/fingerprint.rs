//! Short names for contents, which are the same on every machine and with every compiler.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_128;

/// A 128-bit XXH3 in hexadecimal. It tells accidents apart, and is no guard against forgery.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Fingerprint([u8; 32]);

impl Fingerprint {
    /// Where each part ends counts too.
    pub fn of(parts: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        let mut hasher = XxHash3_128::new();
        for part in parts {
            hasher.write(&(part.as_ref().len() as u64).to_le_bytes());
            hasher.write(part.as_ref());
        }
        Self::finish(&hasher)
    }

    /// Of a file's length and of up to `most` bytes from its start. All files that cannot be read
    /// are alike, and it is for their readers to say why.
    pub fn of_file(path: &Path, most: u64) -> Self {
        let read = || -> io::Result<Self> {
            // Asked first, because opening a pipe would wait for a writer.
            let metadata = path.metadata()?;
            metadata.is_file().then_some(()).ok_or(io::ErrorKind::InvalidInput)?;
            let (mut hasher, mut file) = (XxHash3_128::new(), File::open(path)?.take(most));
            hasher.write(&metadata.len().to_le_bytes());
            let mut piece = Vec::new();
            while file.by_ref().take(1 << 20).read_to_end(&mut piece)? > 0 {
                hasher.write(&piece);
                piece.clear();
            }
            Ok(Self::finish(&hasher))
        };
        read().unwrap_or_else(|_| Self::of(["unreadable"]))
    }

    /// Of `files` in any order, each as in [`Self::of_file`] and with its place in `folder`.
    pub fn of_files(folder: &Path, files: &[PathBuf], most: u64) -> Self {
        let named = |path: &PathBuf| {
            let names = path.strip_prefix(folder).unwrap_or(path).iter();
            let place = Self::of(names.map(|name| name.as_encoded_bytes()));
            Self::of([place, Self::of_file(path, most)]).0
        };
        let mut all: Vec<_> = files.par_iter().map(named).collect();
        all.sort_unstable();
        Self::of(all)
    }

    fn finish(hasher: &XxHash3_128) -> Self {
        Self::try_from(format!("{:032x}", hasher.finish_128())).expect("128 bits are 32 digits")
    }
}

impl AsRef<[u8]> for Fingerprint {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.escape_ascii().fmt(formatter)
    }
}

impl fmt::Debug for Fingerprint {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl From<Fingerprint> for String {
    fn from(fingerprint: Fingerprint) -> Self {
        fingerprint.to_string()
    }
}

impl TryFrom<String> for Fingerprint {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let digits = <[u8; 32]>::try_from(text.as_bytes()).ok();
        let digits = digits.filter(|digits| digits.iter().all(u8::is_ascii_hexdigit));
        digits.map(Self).ok_or("a fingerprint has 32 hexadecimal digits")
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(32))]

        #[test]
        fn files_count_by_place_and_content_but_not_by_folder_or_order(
            contents in prop::collection::vec(prop::collection::vec(any::<u8>(), 1..99), 2..5),
            flipped: prop::sample::Index,
        ) {
            let of = |names: &str, contents: &[Vec<u8>], is_reversed: bool| {
                let folder = tempfile::tempdir().unwrap();
                let paths = names.split(' ').map(|name| folder.path().join(name));
                let mut files: Vec<_> = paths.take(contents.len()).collect();
                files.iter().zip(contents).for_each(|(at, it)| std::fs::write(at, it).unwrap());
                if is_reversed {
                    files.reverse();
                }
                Fingerprint::of_files(folder.path(), &files, u64::MAX)
            };
            let (first, mut changed) = (of("a b c d", &contents, false), contents.clone());
            *flipped.get_mut(&mut changed[1]) ^= 1;
            prop_assert_eq!(of("a b c d", &contents, true), first);
            prop_assert_ne!(of("a e c d", &contents, false), first);
            prop_assert_ne!(of("a b c d", &changed, false), first);
        }
    }

    #[test]
    fn the_ends_of_parts_count() {
        assert_ne!(Fingerprint::of(["ab", "c"]), Fingerprint::of(["a", "bc"]));
    }
}
