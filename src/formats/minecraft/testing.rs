//! Makes the files that tests read.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use fastnbt::Value;

pub fn write(folder: &Path, name: &str, bytes: &[u8]) -> PathBuf {
    let path = folder.join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, bytes).unwrap();
    path
}

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn nbt_file(root: &Value) -> Vec<u8> {
    gzipped(&fastnbt::to_bytes(root).unwrap())
}

pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
    for (name, bytes) in files {
        zip.start_file(*name, options).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn png(width: u32, pixels: &[[u8; 4]]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, pixels.len() as u32 / width);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().unwrap().write_image_data(pixels.as_flattened()).unwrap();
    bytes
}

/// Changes some bytes, and perhaps cuts the end off.
pub fn corrupt(
    bytes: &mut Vec<u8>,
    changes: &[(proptest::sample::Index, u8)],
    cut: Option<proptest::sample::Index>,
) {
    for (place, value) in changes {
        *place.get_mut(bytes) = *value;
    }
    bytes.truncate(cut.map_or(bytes.len(), |cut| cut.index(bytes.len())));
}

/// As the table of the corpus lists the commonest blocks.
pub fn top_three(counts: &BTreeMap<String, u64>) -> String {
    let mut all: Vec<_> = counts.iter().collect();
    all.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
    Vec::from_iter(all.iter().take(3).map(|(name, count)| format!("{name}={count}"))).join(" ")
}

/// A compound with the entries of `more` too, at every depth.
pub fn merged(base: Value, more: Value) -> Value {
    let (Value::Compound(mut all), Value::Compound(entries)) = (base, more.clone()) else {
        return more;
    };
    for (key, value) in entries {
        let both = all.remove(&key).map_or(value.clone(), |own| merged(own, value));
        all.insert(key, both);
    }
    Value::Compound(all)
}
