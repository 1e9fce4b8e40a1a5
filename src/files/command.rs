//! The command that renders a picture again, for its PNG to record.

use std::f64::consts::FRAC_PI_2;
use std::fmt::Display;
use std::path::Path;

use glam::DVec3;

use crate::render::{Frame, View};
use crate::settings::{Kind, Settings};
use crate::{Camera, Projection};

/// The names of `--projection`.
pub(crate) const PROJECTIONS: [(&str, Projection); 4] = [
    ("perspective", Projection::Perspective),
    ("orthographic", Projection::Orthographic),
    ("panorama", Projection::Panorama),
    ("cubemap", Projection::Cubemap),
];

/// A `voxray render` command for a POSIX shell. It spells out the effective settings, so it needs
/// none of the settings files that they came from.
pub(crate) struct RenderCommand {
    words: Vec<String>,
}

impl RenderCommand {
    /// All of `frame` but the camera's place and focus.
    pub fn new(scene: Option<&Path>, frame: &Frame) -> Self {
        let mut command = Self { words: vec!["voxray".to_owned(), "render".to_owned()] };
        command.words.extend(scene.map(path_word));
        command.option("--size", format!("{}x{}", frame.size.x, frame.size.y));
        if frame.view != View::Final {
            command.option("--view", frame.view);
        }
        if frame.seconds != 0.0 {
            command.option("--clock", frame.seconds);
        }
        if frame.camera.aperture > 0.0 {
            command.option("--aperture", frame.camera.aperture);
        }
        if frame.denoise {
            command.flag("--denoise");
        }
        if frame.transparent {
            command.flag("--transparent");
        }
        for (name, projection) in &PROJECTIONS[1..] {
            if *projection == frame.camera.projection {
                command.option("--projection", name);
            }
        }
        let changes = frame.settings.changes_from(&Settings::default());
        for change in changes.iter().filter(|change| !change.field.is_interface()) {
            let value = change.value();
            let text = value.text().map(|text| {
                text.trim_start_matches(|it| it == '#' && change.field.kind != Kind::Path)
            });
            let value = text.map_or_else(|| value.to_string(), str::to_owned);
            command.option("--set", format!("{}={value}", change.field.key));
        }
        command
    }

    pub fn camera(&mut self, camera: &Camera) {
        let point = |at: DVec3| format!("{},{},{}", at.x, at.y, at.z);
        // A point straight above or below has no heading, and `--look-at` then faces -Z.
        let steepest = FRAC_PI_2 - if camera.yaw == -FRAC_PI_2 { 0.0 } else { 1e-4 };
        let camera = Camera { pitch: camera.pitch.clamp(-steepest, steepest), ..*camera };
        // Rounding hides the error that the way through yaw and pitch adds to a typed point.
        let target = ((camera.eye + camera.forward() * camera.focus_distance) * 1e9).round() / 1e9;
        self.option("--eye", point(camera.eye));
        self.option("--look-at", point(target));
        self.option("--fov", camera.fov);
    }

    pub fn minecraft<'a>(
        &mut self,
        packs: impl Iterator<Item = &'a Path>,
        dimension: Option<&str>,
    ) {
        packs.for_each(|pack| self.path("--pack", pack));
        dimension.iter().for_each(|name| self.option("--dimension", name));
    }

    pub fn flag(&mut self, name: &str) {
        self.words.push(name.to_owned());
    }

    pub fn option(&mut self, name: &str, value: impl Display) {
        self.words.extend([name.to_owned(), quoted(&value.to_string())]);
    }

    pub fn path(&mut self, name: &str, path: &Path) {
        self.words.extend([name.to_owned(), path_word(path)]);
    }

    pub fn finish(self) -> String {
        self.words.join(" ") + " -o picture.png"
    }
}

/// The words of a command, with each path cut down to its last name.
pub(crate) fn without_folders(command: &str) -> Vec<String> {
    let mut is_quoted = false;
    let command = command.replace(r"'\''", "");
    let words = command.split(|letter| {
        is_quoted ^= letter == '\'';
        letter == ' ' && !is_quoted
    });
    let shorten = |word: &str| {
        let word = word.trim_matches('\'');
        let word = word.strip_prefix("sky.image=").unwrap_or(word).trim_end_matches(['/', '\\']);
        word.rsplit(['/', '\\']).next().unwrap_or(word).to_owned()
    };
    words.map(shorten).collect()
}

fn path_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    quoted(&if text.starts_with('-') { format!("./{text}") } else { text.into_owned() })
}

fn quoted(word: &str) -> String {
    if word.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_.,/=".contains(letter)) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_camera_that_looks_straight_down_keeps_its_heading_and_focus() {
        let level = Camera::look_at([0.0; 3], [3.0, 0.0, 4.0]).unwrap();
        let mut command = RenderCommand { words: Vec::new() };
        command.camera(&Camera { pitch: -FRAC_PI_2, ..level });
        let target: Vec<f64> = command.words[3].split(',').map(|it| it.parse().unwrap()).collect();
        let again = Camera::look_at([0.0; 3], DVec3::from_slice(&target)).unwrap();
        assert!((again.yaw - level.yaw).abs() < 1e-5 && (again.focus_distance - 5.0).abs() < 1e-8);
    }

    #[test]
    fn commands_that_differ_in_folders_alone_are_alike() {
        let words = |scene: &str, sky: &str| {
            let mut command = RenderCommand { words: vec![path_word(Path::new(scene))] };
            command.option("--set", format!("sky.image={sky}"));
            without_folders(&command.finish())
        };
        let here = words("my house.vox", "dusk.hdr");
        assert_eq!(words("/farm/it's job 7/my house.vox", r"C:\skies\dusk.hdr"), here);
        assert_ne!(words("your house.vox", "dusk.hdr"), here);
        assert_ne!(words("my house.vox", "dawn.hdr"), here);
    }

    #[test]
    fn file_names_stay_text() {
        assert_eq!(path_word(Path::new("it's $(x).vox")), r"'it'\''s $(x).vox'");
        assert_eq!(path_word(Path::new("-o.vox")), "./-o.vox");
    }
}
