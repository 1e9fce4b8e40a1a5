//! Where finished frames go.

use std::ops::Range;
use std::sync::{Arc, LazyLock, Mutex};

use super::args::Args;
use super::encoders::Encoders;
use super::fingerprints::Fingerprints;
use super::output::Output;
use super::plan::Course;
use super::shoot::Shoot;
use crate::studio::{self, Film, Format, Part, PartLabel, Rgba, Sheet};
use crate::{Frame, Photograph, Picture, Result, View};

/// What a pixel of one layer takes on its way to a file: as it is read, converted and encoded.
const BYTES_PER_PIXEL: u64 = 48;
const READ: &str = "the job has read what the sink takes";
const ALONE: &str = "one encoder at a time has the frames, and its panic ends the program";

/// What has been read of one frame.
pub struct Pixels {
    pub display: Option<Picture<u8>>,
    pub linear: Option<Picture<f32>>,
    pub alpha: Option<Vec<f32>>,
    pub layers: Vec<(View, Picture<f32>)>,
}

/// A frame that may still be on the device. The first thread to need its pixels waits for them.
#[derive(Clone)]
pub struct Shot(Arc<LazyLock<Result<Pixels>, Reader>>);

type Reader = Box<dyn FnOnce() -> Result<Pixels> + Send>;

pub struct Sink<'a> {
    shoot: &'a Shoot<'a>,
    output: &'a Output,
    part: Option<Part>,
    fingerprints: Fingerprints,
    /// The frames that have been taken.
    frames: Option<Range<u64>>,
    /// `None` if each frame has a file.
    gathering: Option<Arc<Mutex<Gathering>>>,
    encoders: Encoders,
}

enum Gathering {
    Sheet(Sheet),
    Film(Film),
}

impl Shot {
    pub fn new(read: impl FnOnce() -> Result<Pixels> + Send + 'static) -> Self {
        Self(Arc::new(LazyLock::new(Box::new(read))))
    }

    fn pixels(&self) -> Result<&Pixels> {
        LazyLock::force(&self.0).as_ref().map_err(Clone::clone)
    }

    fn rgba(&self) -> Result<Rgba> {
        let Pixels { display, alpha, .. } = self.pixels()?;
        Ok(Rgba::new(display.as_ref().expect(READ), alpha.as_deref()))
    }
}

impl<'a> Sink<'a> {
    pub fn new(
        args: &Args,
        shoot: &'a Shoot,
        output: &'a Output,
        fingerprints: Fingerprints,
    ) -> Result<Self> {
        let size = shoot.start.size;
        let gathering = if let (Course::Series(series), true) = (shoot.course(), args.sheet) {
            Some(Gathering::Sheet(Sheet::new(series, &shoot.start, shoot.table.pivot, args.fps)?))
        } else if output.format.is_film() {
            Some(Gathering::Film(Film::start(output.format, size, args.fps)?))
        } else {
            None
        };
        let threads = if gathering.is_some() { 1 } else { rayon::current_num_threads() };
        let pixels = size.as_u64vec2().element_product() * (1 + args.layers.len() as u64);
        let encoders = Encoders::new(threads, pixels * BYTES_PER_PIXEL);
        let gathering = gathering.map(|it| Arc::new(Mutex::new(it)));
        Ok(Self { shoot, output, part: args.part, fingerprints, frames: None, gathering, encoders })
    }

    /// Whether it takes [`Pixels::linear`], and not [`Pixels::display`].
    pub fn is_linear(&self) -> bool {
        self.output.format == Format::Exr
    }

    /// Hands a frame to an encoder. Fails if an earlier one could not be written.
    pub fn take(&mut self, number: u64, frame: &Frame, shot: &Shot) -> Result<()> {
        let shot = shot.clone();
        self.frames.get_or_insert(number..number).end = number + 1;
        if let Some(gathering) = self.gathering.clone() {
            let frame = frame.clone();
            return self.encoders.start(move || match &mut *gathering.lock().expect(ALONE) {
                Gathering::Sheet(sheet) => sheet.add(&frame, &shot.rgba()?),
                Gathering::Film(film) => film.add(&shot.rgba()?),
            });
        }
        let (path, command) = (self.output.path(number), self.shoot.command(number, frame));
        let (part, whole, format) = (self.part, frame.size, self.output.format);
        let fingerprint = Some(self.fingerprints.of(&(number..number + 1)));
        self.encoders.start(move || {
            let Pixels { display, linear, alpha, layers } = shot.pixels()?;
            if let Some(part) = part {
                let (display, linear) = display.clone().zip(linear.clone()).expect(READ);
                let band = Photograph { display, linear, alpha: alpha.clone() };
                PartLabel { part, whole, command, has_alpha: alpha.is_some(), fingerprint }
                    .write(&path, &band)
            } else if format == Format::Exr {
                let picture = linear.as_ref().expect(READ);
                studio::write_layered_exr(&path, picture, alpha.as_deref(), layers, fingerprint)
            } else {
                shot.rgba()?.write(&path, format, &command, fingerprint)
            }
        })
    }

    /// Waits until all frames that were taken are encoded.
    pub fn flush(&mut self) -> Result<()> {
        self.encoders.finish()
    }

    /// Writes the file that holds all frames, if there is one.
    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        let (path, gathering) = (self.output.path(0), self.gathering.and_then(Arc::into_inner));
        let fingerprint = self.fingerprints.of(&self.frames.unwrap_or_default());
        match gathering.map(|it| it.into_inner().expect(ALONE)) {
            None => Ok(()),
            Some(Gathering::Sheet(sheet)) => {
                sheet.write(&path, &self.shoot.sheet_command(), fingerprint)
            }
            Some(Gathering::Film(film)) => film.write(&path, fingerprint),
        }
    }
}
