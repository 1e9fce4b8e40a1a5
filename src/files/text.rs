//! Text files as editors on any system save them.

use std::char::REPLACEMENT_CHARACTER;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::UTF_8;

use super::io_error;
use crate::{Error, ErrorKind, Result};

/// The text of a file, with `\n` line ends.
pub struct Text {
    pub plain: String,
    pub form: Form,
}

/// How a file was saved, so that it can be written back alike.
#[derive(Clone, Copy, Default)]
pub struct Form {
    has_mark: bool,
    has_crlf: bool,
    /// The first line with bytes that are no Unicode, as a comment in Latin-1 has.
    garbled_line: Option<usize>,
}

impl Form {
    /// In UTF-8. Fails if the file has lost characters in being read.
    pub fn encode(self, text: &str) -> Result<String, String> {
        let mark = if self.has_mark { "\u{FEFF}" } else { "" };
        let text = if self.has_crlf { text.replace('\n', "\r\n") } else { text.to_owned() };
        self.garbled_line.map_or(Ok(format!("{mark}{text}")), |line| Err(not_unicode(line)))
    }
}

/// Reads a file of at most `limit_mib` MiB.
pub fn read(path: &Path, limit_mib: u64) -> Result<Text> {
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
    decode(&bytes).map_err(refuse)
}

fn decode(bytes: &[u8]) -> Result<Text, String> {
    let (text, encoding, is_garbled) = UTF_8.decode(bytes);
    if text.contains('\0') {
        let why = "this is a binary file, or text in UTF-32 or in UTF-16 without a byte-order mark";
        return Err(format!("{why}; save it as UTF-8"));
    }
    let has_mark = encoding != UTF_8 || bytes.starts_with("\u{FEFF}".as_bytes());
    let mut form = Form { has_mark, has_crlf: text.contains("\r\n"), garbled_line: None };
    // Joined files keep their marks in the middle, and DOS tools end a file with Ctrl+Z.
    let text = text.trim_end_matches('\u{1A}').replace('\u{FEFF}', "");
    let (text, mut plain) = (text.replace("\r\n", "\n").replace('\r', "\n"), String::new());
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        let (code, comment) = split_line(line);
        if code.starts_with("```") {
            return Err(format!(
                "line {number} is a fence of Markdown, copied with the text; remove it"
            ));
        } else if is_garbled && code.contains(REPLACEMENT_CHARACTER) {
            return Err(not_unicode(number));
        } else if is_garbled && comment.contains(REPLACEMENT_CHARACTER) {
            form.garbled_line.get_or_insert(number);
        }
        plain.extend([&code, comment]);
    }
    Ok(Text { plain, form })
}

fn not_unicode(line: usize) -> String {
    format!("line {line} is not UTF-8, as happens with Latin-1; save the file as UTF-8")
}

/// A line of TOML up to its comment, and that comment. Text from a web page has no-break spaces,
/// which become plain ones; one in quotes may be part of a file's name, and stays.
fn split_line(line: &str) -> (String, &str) {
    let (mut code, mut quote) = (String::new(), None);
    for (at, letter) in line.char_indices() {
        match (quote, letter) {
            (None, '#') => return (code, &line[at..]),
            (None, '"' | '\'') => quote = Some(letter),
            (Some(opening), _) if opening == letter => quote = None,
            _ => {}
        }
        code.push(if quote.is_none() && letter == '\u{A0}' { ' ' } else { letter });
    }
    (code, "")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(bytes: &[u8]) -> String {
        decode(bytes).err().unwrap()
    }

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let clean = "# caf\u{E9}\n[world]\nseed = 3\n";
        for end in ["\n", "\r\n", "\r"] {
            let [bare, marked] =
                ["", "\u{FEFF}"].map(|it| it.to_owned() + &clean.replace('\n', end));
            let wide = |to: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(to).collect();
            for bytes in
                [bare.into(), wide(u16::to_le_bytes), wide(u16::to_be_bytes), marked.into()]
            {
                let bytes: Vec<u8> = bytes;
                assert_eq!(decode(&bytes).unwrap().plain, clean);
            }
        }
    }

    #[test]
    fn a_no_break_space_stays_only_in_quotes_and_comments() {
        let text = "# it's~me\na~=~\"Jo's~#sky\"~\nb~= 'x~y'".replace('~', "\u{A0}");
        let decoded = decode(text.as_bytes()).unwrap().plain.replace('\u{A0}', "~");
        assert_eq!(decoded, "# it's~me\na = \"Jo's~#sky\" \nb = 'x~y'");
    }

    #[test]
    fn latin_1_is_read_past_in_a_comment_and_named_in_a_value() {
        assert!(decode(b"a = 1 # caf\xE9\nb = 2").unwrap().plain.ends_with("\nb = 2"));
        assert!(
            refusal(b"# caf\xE9\r\nsky.image = '#caf\xE9.hdr'").contains("line 2 is not UTF-8")
        );
    }

    #[test]
    fn binary_cut_and_fenced_files_are_refused() {
        assert!(refusal(b"```toml\na = 1\n```").contains("line 1 is a fence of Markdown"));
        assert!(refusal(b"VOX \x96\0\0\0").contains("binary"));
        assert!(refusal(b"a\0=\x001\0").contains("UTF-16 without a byte-order mark"));
        assert!(refusal(b"\xFF\xFEa\0b").contains("line 1"));
    }
}
