//! Where finished frames go.

use super::args::Args;
use super::film::Film;
use super::output::{Format, Output};
use super::sheet::Sheet;
use super::shoot::Shoot;
use crate::files::{self, Part, PartLabel, Rgba};
use crate::{Frame, Photograph, Picture, Result, View};

/// What has been read of one frame.
pub struct Shot {
    pub display: Option<Picture<u8>>,
    pub linear: Option<Picture<f32>>,
    pub alpha: Option<Vec<f32>>,
    pub layers: Vec<(View, Picture<f32>)>,
}

pub struct Sink<'a> {
    shoot: &'a Shoot<'a>,
    output: &'a Output,
    part: Option<Part>,
    gathering: Gathering,
}

enum Gathering {
    /// A file for each frame.
    None,
    Sheet(Sheet),
    Film(Film),
}

impl<'a> Sink<'a> {
    pub fn new(args: &Args, shoot: &'a Shoot, output: &'a Output) -> Result<Self> {
        let gathering = if args.sheet {
            Gathering::Sheet(Sheet::new(args, shoot, &output.path(0))?)
        } else if output.format.is_film() {
            Gathering::Film(Film::start(output.format, shoot.start.size, args.fps)?)
        } else {
            Gathering::None
        };
        Ok(Self { shoot, output, part: args.part, gathering })
    }

    /// Whether it takes [`Shot::linear`], and not [`Shot::display`].
    pub fn is_linear(&self) -> bool {
        self.output.format == Format::Exr
    }

    pub fn take(&mut self, number: u64, frame: &Frame, shot: &Shot) -> Result<()> {
        const READ: &str = "the job has read what the sink takes";
        let (path, alpha) = (self.output.path(number), shot.alpha.as_deref());
        if let Some(part) = self.part {
            let (command, has_alpha) = (self.shoot.command(number, frame), alpha.is_some());
            let (display, linear) = shot.display.clone().zip(shot.linear.clone()).expect(READ);
            let band = Photograph { display, linear, alpha: shot.alpha.clone() };
            return PartLabel { part, whole: frame.size, command, has_alpha }.write(&path, &band);
        }
        if self.is_linear() {
            let picture = shot.linear.as_ref().expect(READ);
            return files::write_layered_exr(&path, picture, alpha, &shot.layers);
        }
        let picture = Rgba::new(shot.display.as_ref().expect(READ), alpha);
        match &mut self.gathering {
            Gathering::None => picture.write_png(&path, &self.shoot.command(number, frame)),
            Gathering::Sheet(sheet) => {
                sheet.add(frame, &picture);
                Ok(())
            }
            Gathering::Film(film) => film.add(&picture),
        }
    }

    pub fn finish(self) -> Result<()> {
        let path = self.output.path(0);
        match self.gathering {
            Gathering::None => Ok(()),
            Gathering::Sheet(sheet) => sheet.write(&path, &self.shoot.sheet_command()),
            Gathering::Film(film) => film.write(&path),
        }
    }
}
