//! MP4, by piping raw frames to `ffmpeg`. It is started without a shell, and never sees a name that
//! the user has given.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use glam::UVec2;
use tempfile::TempDir;

use crate::files::fingerprint::Fingerprint;
use crate::files::write_atomically;
use crate::studio::Rgba;
use crate::{Error, ErrorKind, Result};

const FILM: &str = "film.mp4";
const LOG: &str = "ffmpeg.log";
/// Players want even sides, 4:2:0 and the matrix of HD. An odd side gets its last pixels again.
/// The frames themselves are tagged, since a newer `ffmpeg` takes the film's tags from them,
/// and `write_colr` stores the tags for encoders that have no place for them.
const FOR_PLAYERS: &str = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,fillborders=right=RIGHT:bottom=BOTTOM:\
    mode=smear,scale=out_color_matrix=bt709:flags=accurate_rnd,format=yuv420p,setparams=range=tv:\
    colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1 -movflags +faststart+write_colr";

pub struct Mp4 {
    ffmpeg: Child,
    folder: TempDir,
}

/// The arguments for the best encoder that `ffmpeg` has.
pub fn encoder() -> Result<&'static str> {
    let mut command = Command::new("ffmpeg");
    let listing = command.args(["-hide_banner", "-encoders"]).stdin(Stdio::null()).output();
    let has_h264 = String::from_utf8_lossy(&listing.map_err(missing)?.stdout).contains("libx264");
    Ok(if has_h264 { "-c:v libx264 -crf 16" } else { "-c:v mpeg4 -q:v 2" })
}

impl Mp4 {
    pub fn start(size: UVec2, fps: f64) -> Result<Self> {
        let folder = TempDir::new().map_err(super::spooling)?;
        let log = File::create(folder.path().join(LOG)).map_err(super::spooling)?;
        let UVec2 { x, y } = size;
        let output = FOR_PLAYERS.replace("RIGHT", &(x % 2).to_string());
        let output = output.replace("BOTTOM", &(y % 2).to_string());
        let words = format!(
            "-loglevel error -f rawvideo -pix_fmt rgba -s {x}x{y} -framerate {fps} -i - {} {output}",
            encoder()?
        );
        let mut command = Command::new("ffmpeg");
        command.args(words.split_whitespace()).arg(folder.path().join(FILM));
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(log);
        Ok(Self { ffmpeg: command.spawn().map_err(missing)?, folder })
    }

    pub fn add(&mut self, picture: &Rgba) -> Result<()> {
        let pipe = self.ffmpeg.stdin.as_mut().expect("the pipe is open until the end");
        match pipe.write_all(picture.pixels.as_flattened()) {
            Ok(()) => Ok(()),
            Err(cause) => self.wait().and(Err(failed(cause))),
        }
    }

    pub fn write(mut self, path: &Path, fingerprint: Fingerprint) -> Result<()> {
        self.wait()?;
        let mut film = File::open(self.folder.path().join(FILM)).map_err(failed)?;
        // Players skip a box of the type `free`. Its length counts its own four bytes.
        let free = format!("freevoxray {fingerprint}");
        write_atomically(path, |file| {
            io::copy(&mut film, file)?;
            file.write_all(&(4 + free.len() as u32).to_be_bytes())?;
            file.write_all(free.as_bytes())
        })
    }

    /// Closes the pipe, and fails with the last words of `ffmpeg` if that did.
    fn wait(&mut self) -> Result<()> {
        let status = self.ffmpeg.wait().map_err(failed)?;
        if status.success() {
            return Ok(());
        }
        let log = fs::read(self.folder.path().join(LOG)).unwrap_or_default();
        let log = String::from_utf8_lossy(&log);
        Err(failed(format!("{status}: {}", log.lines().next_back().unwrap_or("no message"))))
    }
}

impl Drop for Mp4 {
    fn drop(&mut self) {
        // It has ended already, unless the rendering has failed.
        let _ = self.ffmpeg.kill().and_then(|()| self.ffmpeg.wait());
    }
}

fn missing(cause: io::Error) -> Error {
    let cause = match cause.kind() {
        io::ErrorKind::NotFound => "is not on the PATH".to_owned(),
        _ => format!("cannot be started: {cause}"),
    };
    let remedy = "install it, or write a .gif or numbered .png files";
    Error::new(ErrorKind::Unsupported, format!("an MP4 needs ffmpeg, which {cause}; {remedy}"))
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("ffmpeg failed, so no film was written: {cause}"))
}
