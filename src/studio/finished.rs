//! Whether a file that is there already is whole, and has a certain fingerprint.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use super::attributes::{self, FINGERPRINT, PART};
use super::film::GIF_END;
use super::format::Format;
use super::jpeg_and_webp::XMP_END;
use super::part::Part;
use super::picture::PNG_END;
use crate::files::fingerprint::Fingerprint;

/// Whether the file at `path` is whole, and was written with `fingerprint`, as that `part` if any.
pub fn is_finished(
    path: &Path,
    format: Format,
    fingerprint: Fingerprint,
    part: Option<Part>,
) -> bool {
    match format {
        Format::Jpeg => is_finished_jpeg(path, fingerprint),
        Format::WebP => ends_in_fingerprint(path, fingerprint, XMP_END.len()),
        Format::Png | Format::Apng => ends_in_fingerprint(path, fingerprint, PNG_END),
        Format::Exr => is_finished_exr(path, fingerprint, part),
        Format::Gif => ends_in_fingerprint(path, fingerprint, GIF_END),
        Format::Mp4 => ends_in_fingerprint(path, fingerprint, 0),
    }
}

/// For a format in which only `trailer` bytes follow the fingerprint, so that a file that was cut
/// short does not have it there.
fn ends_in_fingerprint(path: &Path, fingerprint: Fingerprint, trailer: usize) -> bool {
    let mut end = vec![0; fingerprint.as_ref().len() + trailer];
    let mut read = || -> io::Result<()> {
        let mut file = open(path)?;
        file.seek(SeekFrom::End(-(end.len() as i64)))?;
        file.read_exact(&mut end)
    };
    read().is_ok() && end.starts_with(fingerprint.as_ref())
}

/// A JPEG has its fingerprint in a segment near its start. The marker of its end occurs nowhere else.
fn is_finished_jpeg(path: &Path, fingerprint: Fingerprint) -> bool {
    let (mut start, mut end) = (Vec::new(), [0; 2]);
    let mut read = || -> io::Result<()> {
        let mut file = open(path)?;
        (&file).take(1 << 17).read_to_end(&mut start)?;
        file.seek(SeekFrom::End(-2))?;
        file.read_exact(&mut end)
    };
    let wanted: &[u8] = fingerprint.as_ref();
    read().is_ok() && end == [0xff, 0xd9] && start.windows(wanted.len()).any(|it| it == wanted)
}

/// For an OpenEXR file that is this `part` of its picture, or with `None` all of it.
fn is_finished_exr(path: &Path, fingerprint: Fingerprint, part: Option<Part>) -> bool {
    let check = |file| -> exr::error::Result<bool> {
        let reader = exr::block::read(file, false)?;
        let [header] = reader.headers() else { return Ok(false) };
        let has = |name, value: Option<String>| attributes::text_in(header, name) == value;
        if !has(FINGERPRINT, Some(fingerprint.into())) || !has(PART, part.map(|it| it.to_string()))
        {
            return Ok(false);
        }
        // The lowest rows are the last in the file.
        let height = header.layer_size.y();
        let mut last = reader.filter_chunks(false, |_, _, block| {
            block.pixel_position.y() + block.pixel_size.y() == height
        })?;
        Ok(last.next().transpose()?.is_some())
    };
    let check = |file| check(file).map_err(|cause| cause.to_string());
    open(path).is_ok_and(|file| attributes::decode(file, check) == Ok(true))
}

/// Opening a pipe would wait for a writer.
fn open(path: &Path) -> io::Result<File> {
    if path.is_file() { File::open(path) } else { Err(io::ErrorKind::NotFound.into()) }
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;
    use crate::Photograph;
    use crate::studio::{Rgba, write_layered_exr};

    #[test]
    fn only_the_whole_file_with_the_right_fingerprint_is_finished() {
        let (folder, [own, other]) =
            (tempfile::tempdir().unwrap(), [["a"], ["b"]].map(Fingerprint::of));
        let (path, size) = (folder.path().join("picture"), UVec2::new(3, 40));
        let check = |is_finished: &dyn Fn(Fingerprint) -> bool| {
            assert!(is_finished(own) && !is_finished(other));
            let file = File::options().write(true).open(&path).unwrap();
            for length in (0..file.metadata().unwrap().len()).rev() {
                file.set_len(length).unwrap();
                assert!(!is_finished(own), "cut at {length}");
            }
        };
        for format in [Format::Png, Format::Jpeg, Format::WebP] {
            for command in ["voxray", "voxray '<&\"\u{e9}>'"] {
                Rgba::blank(size, false).write(&path, format, command, Some(own)).unwrap();
                check(&|fingerprint| is_finished(&path, format, fingerprint, None));
            }
        }
        let picture = Photograph::new(size, false).unwrap().linear;
        write_layered_exr(&path, &picture, None, &[], Some(own)).unwrap();
        assert!(!is_finished_exr(&path, own, Some(Part { number: 1, count: 1 })));
        check(&|fingerprint| is_finished_exr(&path, fingerprint, None));
    }
}
