//! The command that renders a picture again, for its PNG to record.

use std::f64::consts::FRAC_PI_2;
use std::fmt::Display;
use std::path::Path;

use glam::DVec3;

use crate::settings::{Kind, Settings};
use crate::{Camera, Frame, Projection, Region, View};

/// The names of `--projection`.
pub const PROJECTIONS: [(&str, Projection); 4] = [
    ("perspective", Projection::Perspective),
    ("orthographic", Projection::Orthographic),
    ("panorama", Projection::Panorama),
    ("cubemap", Projection::Cubemap),
];

/// A `voxray render` command for a POSIX shell. It spells out the effective settings, so it needs
/// none of the settings files that they came from. Pictures get posted, so it names no folder.
pub struct RenderCommand {
    words: Vec<String>,
}

impl RenderCommand {
    /// All of `frame` but the camera's place and focus.
    pub fn new(scene: Option<&Path>, frame: &Frame) -> Self {
        let mut command = Self { words: vec!["voxray".to_owned(), "render".to_owned()] };
        command.words.extend(scene.map(|path| name_word(&own_name(path))));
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
            let value = match value.text() {
                Some(path) if change.field.kind == Kind::Path => own_name(Path::new(path)),
                Some(text) => text.trim_start_matches('#').to_owned(),
                None => value.to_string(),
            };
            command.option("--set", format!("{}={value}", change.field.key));
        }
        command
    }

    /// Adds the options that place `camera`.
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

    /// Adds the options that cut this box out of the scene.
    pub fn region(&mut self, Region { min, max }: Region) {
        for (name, cell) in [("--from", min), ("--to", max)] {
            self.option(name, format!("{},{},{}", cell.x, cell.y, cell.z));
        }
    }

    /// Adds the resource packs and the dimension.
    pub fn minecraft<'a>(
        &mut self,
        packs: impl Iterator<Item = &'a Path>,
        dimension: Option<&str>,
    ) {
        packs.for_each(|pack| self.path("--pack", pack));
        dimension.iter().for_each(|name| self.option("--dimension", name));
    }

    /// Adds an option without a value.
    pub fn flag(&mut self, name: &str) {
        self.words.push(name.to_owned());
    }

    /// Adds an option with its value.
    pub fn option(&mut self, name: &str, value: impl Display) {
        self.words.extend([name.to_owned(), quoted(&value.to_string())]);
    }

    /// Adds an option that names a file.
    pub fn path(&mut self, name: &str, path: &Path) {
        self.words.extend([name.to_owned(), name_word(&own_name(path))]);
    }

    /// The command, quoted for a shell.
    pub fn finish(self) -> String {
        self.words.join(" ") + " -o picture.png"
    }
}

/// What a file or a world is called, whichever way leads to it.
pub fn own_name(path: &Path) -> String {
    let path = path.parent().filter(|_| path.ends_with("level.dat")).unwrap_or(path);
    let whole = match path.file_name() {
        Some(_) => path.to_owned(),
        None => path.join(".").canonicalize().unwrap_or_default(),
    };
    whole.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// A command that has its paths as they were typed, on any system, with each cut down to its last
/// name. `None` if it is no command.
pub(super) fn without_folders(command: &str) -> Option<String> {
    const SEPARATORS: [char; 2] = ['/', '\\'];
    fn last_name(path: &str) -> &str {
        path.trim_end_matches(SEPARATORS).rsplit(SEPARATORS).next().unwrap_or(path)
    }
    let words = shlex::split(command)?;
    let options = [""].into_iter().chain(words.iter().map(String::as_str));
    let shorten = |(option, word): (&str, &String)| match word.strip_prefix("sky.image=") {
        Some(path) if option == "--set" => quoted(&format!("sky.image={}", last_name(path))),
        _ if option != "--dimension" && word.contains(SEPARATORS) => name_word(last_name(word)),
        _ => quoted(word),
    };
    Some(options.zip(&words).map(shorten).collect::<Vec<_>>().join(" "))
}

fn name_word(name: &str) -> String {
    quoted(&if name.starts_with('-') { format!("./{name}") } else { name.to_owned() })
}

/// shlex would also quote `,` and `=`, which most commands have. They stay bare, because cmd.exe
/// knows no single quotes.
fn quoted(word: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_.,/=".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    let quoted = shlex::Quoter::new().allow_nul(true).quote(word);
    quoted.expect("only a NUL can be refused").into_owned()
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
    fn a_command_names_its_files_and_none_of_their_folders() {
        let camera = Camera::look_at([0.0; 3], [1.0; 3]).unwrap();
        let mut frame = Frame::new(camera, [4, 4], Settings::default());
        frame.settings.sky.image = "/home/anna/skies/#1.hdr".into();
        for scene in ["/home/anna/saves/My World/", "../anna/My World/level.dat", "My World/."] {
            let mut command = RenderCommand::new(Some(Path::new(scene)), &frame);
            let packs = ["/home/anna/.minecraft/1.21.jar", "anna/pack/"].map(Path::new);
            command.minecraft(packs.into_iter(), Some("mod:deep/dark"));
            command.path("--tour", Path::new("anna/-round.toml"));
            assert_eq!(
                command.finish(),
                "voxray render 'My World' --size 4x4 --set 'sky.image=#1.hdr' --pack 1.21.jar \
                 --pack pack --dimension mod:deep/dark --tour ./-round.toml -o picture.png"
            );
        }
        assert_eq!(own_name(Path::new("src/files/..")), "src");
    }

    #[test]
    fn a_command_with_paths_as_typed_loses_only_their_folders() {
        let typed = concat!(
            r"voxray render '/farm/it'\''s job 7/my house.vox' --eye -1,2,3 --tour a/-b.toml ",
            r"--set 'sky.image=C:\skies\dusk.hdr' --pack packs/mine/ --dimension 'a:b/c'"
        );
        assert_eq!(
            without_folders(typed).unwrap(),
            "voxray render 'my house.vox' --eye -1,2,3 --tour ./-b.toml --set sky.image=dusk.hdr \
             --pack mine --dimension a:b/c"
        );
    }

    #[cfg(unix)]
    #[test]
    fn file_names_stay_text() {
        let names = ["it's $(x).vox", "a,b=c", "{a,b}", "*", "~", "`x`\\", "\u{57CE} !", ""];
        let script = format!("printf '%s\\n' {}", names.map(name_word).join(" "));
        let printed = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
        assert!(String::from_utf8(printed.stdout).unwrap().lines().eq(names), "{script}");
    }
}
