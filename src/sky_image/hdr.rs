//! Reads Radiance's `.hdr`: lines of text, and then rows of RGBE, plain or run-length coded.
//!
//! Each row is shrunk as it is read. The `image` crate decodes only whole pictures, which for the
//! largest sky takes 1.7 GB in place of 0.1, and it refuses those that are stored flipped.

use std::io::{self, BufRead, Read};

use super::texels::{Shrinker, Texels};

const HEADER_BYTES: u64 = 1 << 16;

pub fn read(mut file: impl BufRead) -> Result<Texels, String> {
    let resolution = header(&mut file)?;
    let words: Vec<_> = resolution.split_whitespace().collect();
    let size = |rows: &str, columns: &str| Some((columns.parse().ok()?, rows.parse().ok()?));
    let (size, down, across) = match words[..] {
        [down @ ("-Y" | "+Y"), rows, across @ ("+X" | "-X"), columns] => {
            (size(rows, columns), down, across)
        }
        _ => (None, "", ""),
    };
    let (width, height) = size.ok_or("its size is not given as \"-Y rows +X columns\"")?;
    let (mut texels, mut row) = (Shrinker::new(width, height)?, vec![[0; 4]; width]);
    for y in 0..height {
        read_row(&mut file, &mut row).map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => format!("cut short in row {y} of {height}"),
            _ => format!("row {y} cannot be read: {cause}"),
        })?;
        let y = if down == "-Y" { y } else { height - 1 - y };
        for (x, &[red, green, blue, exponent]) in row.iter().enumerate() {
            // 2^(exponent - 136), or 0 for what is too small for a float.
            let unit = f32::from_bits(u32::from(exponent.saturating_sub(9)) << 23);
            let x = if across == "+X" { x } else { width - 1 - x };
            texels.add(x, y, [red, green, blue].map(|it| f32::from(it) * unit));
        }
    }
    Ok(texels.finish())
}

/// Returns the line after the first empty one.
fn header(file: impl BufRead) -> Result<String, String> {
    let lines = file.take(HEADER_BYTES).split(b'\n').map_while(Result::ok);
    let mut lines = lines.map(|line| String::from_utf8_lossy(&line).trim().to_owned());
    for line in lines.by_ref().take_while(|line| !line.is_empty()) {
        if line.starts_with("FORMAT=") && !line.contains("rgbe") {
            return Err("its pixels are not RGBE; save it in RGB".into());
        }
    }
    lines.next().ok_or(format!("its header does not end within the file or {HEADER_BYTES} bytes"))
}

fn read_row(file: &mut impl Read, row: &mut [[u8; 4]]) -> io::Result<()> {
    let overrun = || io::Error::other("a run does not fit it");
    let mut pixel: [u8; 4] = bytes(file)?;
    if let [2, 2, high @ ..128, low] = pixel
        && row.len() >= 8
    {
        if usize::from(u16::from_be_bytes([high, low])) != row.len() {
            return Err(io::Error::other("it has another width than the header says"));
        }
        return (0..4).try_for_each(|channel| {
            let (mut rest, mut values) = (&mut row[..], [0; 128]);
            while !rest.is_empty() {
                let [code] = bytes(file)?;
                let count = usize::from(if code > 128 { code - 128 } else { code });
                let run = rest.split_off_mut(..count).filter(|_| count > 0).ok_or_else(overrun)?;
                match code > 128 {
                    true => values[..count].fill(bytes::<1>(file)?[0]),
                    false => file.read_exact(&mut values[..count])?,
                }
                run.iter_mut().zip(values).for_each(|(pixel, value)| pixel[channel] = value);
            }
            Ok(())
        });
    }
    // The older coding repeats the last pixel, with one byte of the count in each marker.
    let (mut done, mut shift) = (0, 0);
    loop {
        let (count, value) = match pixel {
            [1, 1, 1, count] if done > 0 && shift <= 8 => {
                (usize::from(count) << shift, row[done - 1])
            }
            _ => (1, pixel),
        };
        shift = if matches!(pixel, [1, 1, 1, _]) { shift + 8 } else { 0 };
        row.get_mut(done..done + count).ok_or_else(overrun)?.fill(value);
        done += count;
        if done == row.len() {
            return Ok(());
        }
        pixel = bytes(file)?;
    }
}

fn bytes<const N: usize>(file: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).map(|()| bytes)
}
