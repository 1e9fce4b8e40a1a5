//! What voxray notes in the header of an OpenEXR file, and reading such files safely.

use std::fs::File;
use std::io::BufReader;
use std::panic::{self, AssertUnwindSafe};

use exr::meta::header::Header;
use exr::prelude::{AttributeValue, Text};

use crate::error::panic_text;
use crate::files::fingerprint::Fingerprint;

pub const PART: &str = "voxray.part";
pub const COMMAND: &str = "voxray.command";
pub const FORMAT: &str = "voxray.format";
pub const FINGERPRINT: &str = "voxray.fingerprint";

pub fn text(name: &str, value: &str) -> (Text, AttributeValue) {
    (name.into(), AttributeValue::Text(Text::from_slice_unchecked(value.as_bytes())))
}

pub fn fingerprint(fingerprint: Fingerprint) -> (Text, AttributeValue) {
    text(FINGERPRINT, &fingerprint.to_string())
}

pub fn text_in(header: &Header, name: &str) -> Option<String> {
    match header.own_attributes.other.get(name.as_bytes())? {
        AttributeValue::Text(text) => Some(String::from_utf8_lossy(text.as_slice()).into_owned()),
        _ => None,
    }
}

/// The decoder asserts some of what a damaged file can make untrue.
pub fn decode<T>(
    file: File,
    read: impl FnOnce(BufReader<File>) -> Result<T, String>,
) -> Result<T, String> {
    let decoded = panic::catch_unwind(AssertUnwindSafe(|| read(BufReader::new(file))));
    decoded.unwrap_or_else(|payload| Err(panic_text(&*payload).to_string()))
}
