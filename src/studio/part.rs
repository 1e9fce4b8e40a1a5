//! One band of a photograph, as a file that can be joined with the others.
//!
//! It is OpenEXR, with the band as its data window in the whole picture's display window. Beside
//! the radiance, the channels `shown.R`, `shown.G` and `shown.B` hold the 8-bit picture.

use std::fmt;
use std::fs::File;
use std::io::{self, BufReader};
use std::ops::Range;
use std::path::Path;
use std::str::FromStr;

use exr::meta::header::Header;
use exr::meta::{BlockDescription, MetaData};
use exr::prelude::{
    AnyChannel, AnyChannels, AttributeValue, Encoding, FlatSamples, Image, IntegerBounds,
    ReadChannels, ReadLayers, Vec2, WritableImage,
};
use glam::UVec2;

use super::attributes::{self, COMMAND, FINGERPRINT, FORMAT, PART};
use super::command::without_folders;
use super::picture::check_lengths;
use crate::files::fingerprint::Fingerprint;
use crate::files::{io_error, write_atomically};
use crate::{Error, ErrorKind, Photograph, Picture, Result};

const VERSION: i32 = 1;
const LINEAR: [&str; 3] = ["R", "G", "B"];
const SHOWN: [&str; 3] = ["shown.R", "shown.G", "shown.B"];

/// Band `number` of `count`, counted from 1 at the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    /// From 1 to `count`.
    pub number: u32,
    /// The bands of the whole photograph.
    pub count: u32,
}

impl Part {
    /// Empty only if there are more parts than rows.
    pub fn rows(self, height: u32) -> Range<u32> {
        let edge =
            |number| (u64::from(height) * u64::from(number) / u64::from(self.count.max(1))) as u32;
        edge(self.number.saturating_sub(1))..edge(self.number)
    }
}

impl fmt::Display for Part {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}

impl FromStr for Part {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').map(|(number, count)| (number.parse(), count.parse()));
        match numbers {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => {
                Ok(Self { number, count })
            }
            _ => Err("expected I/N with I from 1 to N, such as 3/8"),
        }
    }
}

/// What a part's file says of itself.
#[derive(Clone, Debug, PartialEq)]
pub struct PartLabel {
    /// Which band it is.
    pub part: Part,
    /// The size of the whole picture.
    pub whole: UVec2,
    /// The command that renders the whole picture.
    pub command: String,
    /// Whether it has a transparent background.
    pub has_alpha: bool,
    /// Of the whole picture. The first parts had none.
    pub fingerprint: Option<Fingerprint>,
}

impl PartLabel {
    /// Of the band, in the whole picture.
    pub fn corner(&self) -> UVec2 {
        UVec2::new(0, self.part.rows(self.whole.y).start)
    }

    /// Of the band, in pixels.
    pub fn size(&self) -> UVec2 {
        UVec2::new(self.whole.x, self.part.rows(self.whole.y).len() as u32)
    }

    /// Writes `band` with this label.
    pub fn write(&self, path: &Path, band: &Photograph) -> Result<()> {
        let lengths = [band.display.pixels.len(), band.linear.pixels.len()];
        check_lengths(self.size(), lengths.into_iter().chain(band.alpha.as_ref().map(Vec::len)))?;
        let channel = |name, values| AnyChannel::new(name, FlatSamples::F32(values));
        let mut channels = Vec::from_iter(band.alpha.clone().map(|alpha| channel("A", alpha)));
        for index in 0..3 {
            let shown = band.display.pixels.iter().map(|pixel| f32::from(pixel[index]) / 255.0);
            channels.push(channel(SHOWN[index], shown.collect()));
            let linear = band.linear.pixels.iter().map(|pixel| pixel[index]);
            channels.push(channel(LINEAR[index], linear.collect()));
        }
        let channels = AnyChannels::sort(channels.into());
        let mut image =
            Image::from_encoded_channels(extent(self.size()), Encoding::SMALL_LOSSLESS, channels);
        image.attributes.display_window = IntegerBounds::from_dimensions(extent(self.whole));
        let own = &mut image.layer_data.attributes;
        own.layer_position = Vec2(0, self.corner().y as i32);
        own.other.extend([
            attributes::text(PART, &self.part.to_string()),
            attributes::text(COMMAND, &self.command),
            (FORMAT.into(), AttributeValue::I32(VERSION)),
        ]);
        own.other.extend(self.fingerprint.map(attributes::fingerprint));
        write_atomically(path, |file| image.write().to_buffered(file).map_err(io::Error::other))
    }

    /// Reads no pixels.
    pub fn read(path: &Path) -> Result<Self> {
        decode(path, |file| {
            let meta = MetaData::read_from_buffered(file, false).map_err(|it| it.to_string())?;
            match &meta.headers[..] {
                [header] => Self::of(header),
                _ => Err("it has several layers".to_owned()),
            }
        })
    }

    /// The pixels of the file that this label was read from.
    pub fn read_band(&self, path: &Path) -> Result<Photograph> {
        decode(path, |file| {
            let reader = exr::prelude::read().no_deep_data().largest_resolution_level();
            let reader = reader.all_channels().first_valid_layer().all_attributes().pedantic();
            let image = reader.non_parallel().from_buffered(file).map_err(|it| it.to_string())?;
            let (channels, size) = (&image.layer_data.channel_data.list, self.size());
            let find = |name: &str| match channels.iter().find(|it| it.name.eq(name)) {
                Some(AnyChannel { sample_data: FlatSamples::F32(values), .. })
                    if values.len() == size.as_usizevec2().element_product() =>
                {
                    Ok(values)
                }
                _ => Err(format!("it lacks the channel {name}")),
            };
            let colours = |[red, green, blue]: [&str; 3]| {
                let channels = [find(red)?, find(green)?, find(blue)?];
                let pixels = (0..channels[0].len()).map(move |at| channels.map(|it| it[at]));
                Ok::<_, String>(pixels)
            };
            let shown = colours(SHOWN)?.map(|pixel| pixel.map(|it| (it * 255.0).round() as u8));
            Ok(Photograph {
                display: Picture { size, pixels: shown.collect() },
                linear: Picture { size, pixels: colours(LINEAR)?.collect() },
                alpha: self.has_alpha.then(|| find("A").cloned()).transpose()?,
            })
        })
    }

    fn of(header: &Header) -> Result<Self, String> {
        let text = |name| {
            attributes::text_in(header, name)
                .ok_or_else(|| format!("it lacks the attribute {name}"))
        };
        let (part, mut command) = (text(PART)?.parse()?, text(COMMAND)?);
        let fingerprint = text(FINGERPRINT).ok().map(Fingerprint::try_from).transpose()?;
        if fingerprint.is_none() {
            // Such a part has the paths of its machine in the command.
            command = without_folders(&command).ok_or("its command is cut short")?;
        }
        if header.own_attributes.other.get(FORMAT.as_bytes()) != Some(&AttributeValue::I32(VERSION))
        {
            return Err("its format is of a newer voxray".to_owned());
        }
        let Vec2(width, height) = header.shared_attributes.display_window.size;
        let whole = [width, height].map(|side| side.try_into().unwrap_or(u32::MAX)).into();
        Photograph::check_size(whole).map_err(|refusal| refusal.to_string())?;
        let channels = &header.channels.list;
        let has_alpha = channels.iter().any(|it| it.name.eq("A"));
        let label = Self { part, whole, command, has_alpha, fingerprint };
        let is_as_written = header.layer_size == extent(label.size())
            && header.blocks == BlockDescription::ScanLines
            && channels.len() == 6 + usize::from(label.has_alpha);
        is_as_written.then_some(label).ok_or("its pixels are not those of its band".to_owned())
    }
}

fn extent(size: UVec2) -> Vec2<usize> {
    Vec2(size.x as usize, size.y as usize)
}

fn decode<T>(path: &Path, read: impl FnOnce(BufReader<File>) -> Result<T, String>) -> Result<T> {
    let file = File::open(path).map_err(|cause| io_error("read", path, &cause))?;
    attributes::decode(file, read).map_err(|cause| {
        let why = format!("{} is not a sound file of `render --part`: {cause}", path.display());
        crate::files::foreign::explained(path, Error::new(ErrorKind::Input, why))
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{corrupt, corruptions, seeded};

    fn sample() -> (PartLabel, Photograph) {
        let command = "voxray render '\u{57CE}.vox' --size 5x7".to_owned();
        let (part, fingerprint) = (Part { number: 2, count: 3 }, Some(Fingerprint::of(["scene"])));
        let label =
            PartLabel { part, whole: UVec2::new(5, 7), command, has_alpha: true, fingerprint };
        let mut band = Photograph::new(label.size(), true).unwrap();
        for at in 0..10 {
            band.display.pixels[at] = [at as u8, 128, 255];
            band.linear.pixels[at] = [at as f32 / 3.0, 1e-9, 7e4];
        }
        (label, Photograph { alpha: Some(vec![0.3; 10]), ..band })
    }

    #[test]
    fn a_part_reads_back_whole_from_this_release_and_from_format_1() {
        let (folder, (label, band)) = (tempfile::tempdir().unwrap(), sample());
        let written = folder.path().join("part.exr");
        label.write(&written, &band).unwrap();
        let kept = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/part-1.exr");
        for (path, fingerprint) in [(written, label.fingerprint), (kept, None)] {
            assert_eq!(PartLabel::read(&path).unwrap(), PartLabel { fingerprint, ..label.clone() });
            let Photograph { display, linear, alpha } = label.read_band(&path).unwrap();
            assert_eq!((&display, &linear, &alpha), (&band.display, &band.linear, &band.alpha));
        }
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn bands_cover_every_row_once(height in 1..70_000_u32, count in 1..300_u32) {
            let bands = (1..=count).map(|number| Part { number, count }.rows(height));
            prop_assert!(bands.clone().flatten().eq(0..height));
            prop_assert!(count > height || bands.into_iter().all(|rows| !rows.is_empty()));
        }

        #[test]
        fn a_damaged_part_is_refused_by_name_or_has_the_size_of_its_label(edits in corruptions()) {
            let (folder, (label, band)) = (tempfile::tempdir().unwrap(), sample());
            let path = folder.path().join("part.exr");
            label.write(&path, &band).unwrap();
            std::fs::write(&path, corrupt(std::fs::read(&path).unwrap(), &edits)).unwrap();
            match PartLabel::read(&path).and_then(|it| Ok((it.size(), it.read_band(&path)?))) {
                Ok((size, band)) => assert_eq!(band.linear.pixels.len() as u32, size.x * size.y),
                Err(error) => assert!(error.to_string().contains("part.exr")),
            }
        }
    }
}
