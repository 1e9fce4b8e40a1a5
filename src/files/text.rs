//! Text files as editors on any system save them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::io_error;
use crate::{Error, ErrorKind, Result};

/// The text of a file of at most `limit_mib` MiB, with `\n` line ends.
pub fn read(path: &Path, limit_mib: u64) -> Result<String> {
    let refuse = |why| Error::new(ErrorKind::Input, format!("{}: {why}", path.display()));
    let limit = limit_mib << 20;
    let mut bytes = Vec::new();
    // Pipes and devices report no length, so the limit applies to what is read.
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|cause| io_error("read", path, &cause))?;
    if bytes.len() as u64 > limit {
        return Err(refuse(format!("the file is larger than the limit of {limit_mib} MiB")));
    }
    decode(&bytes).map_err(|why| refuse(why.to_owned()))
}

fn decode(bytes: &[u8]) -> Result<String, &'static str> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err("the file is in UTF-32; save it as UTF-8");
        }
        [0xFF, 0xFE, ..] | [1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes)?,
        // A legacy code page garbles only comments, and names of files that are not ASCII.
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    if text.contains('\0') {
        return Err("this is a binary file, not TOML text");
    }
    // Joined files keep their marks in the middle, and DOS tools end a file with Ctrl+Z.
    let text = text.trim_end_matches('\u{1A}').replace('\u{FEFF}', "");
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    Ok(text.split_inclusive('\n').flat_map(with_plain_spaces).collect())
}

/// Text from a web page has no-break spaces. One in quotes may be part of a file's name, and stays.
fn with_plain_spaces(line: &str) -> impl Iterator<Item = char> {
    line.chars().scan(None, |quote, letter| {
        match (*quote, letter) {
            (None, '\u{A0}') => return Some(' '),
            (None, '"' | '\'') => *quote = Some(letter),
            (Some(opening), _) if opening == letter => *quote = None,
            _ => {}
        }
        Some(letter)
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, &'static str> {
    let (pairs, []) = bytes.as_chunks() else {
        return Err("the UTF-16 text ends in the middle of a character; the file is cut short");
    };
    Ok(String::from_utf16_lossy(&pairs.iter().copied().map(unit).collect::<Vec<_>>()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let clean = "# caf\u{E9}\n[world]\nseed = 3\n";
        for mark in ["", "\u{FEFF}"] {
            for end in ["\n", "\r\n", "\r"] {
                let text = format!("{mark}{}", clean.replace('\n', end));
                let wide = |to: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(to).collect();
                for bytes in [text.clone().into(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
                    let bytes: Vec<u8> = bytes;
                    assert_eq!(decode(&bytes).unwrap(), clean);
                }
            }
        }
    }

    #[test]
    fn a_no_break_space_stays_only_in_quotes() {
        let text = "# it's\na~=~\"Jo's~sky\"~\nb~= 'x~y'".replace('~', "\u{A0}");
        let decoded = decode(text.as_bytes()).unwrap().replace('\u{A0}', "~");
        assert_eq!(decoded, "# it's\na = \"Jo's~sky\" \nb = 'x~y'");
    }

    #[test]
    fn binary_and_cut_files_are_refused() {
        assert!(decode(b"VOX \x96\0\0\0").unwrap_err().contains("binary"));
        assert!(decode(b"\xFF\xFEa\0b").unwrap_err().contains("cut short"));
    }
}
