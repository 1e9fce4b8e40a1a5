//! The names of the pictures.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use crate::cli::inputs::Inputs;
use crate::studio::Format;
use crate::{Error, Result, files};

const NAME: &str = "{name}";

/// One file, or a sequence whose name holds the frame number as `%d` or `%04d`. Anywhere in the
/// path, `{name}` is the scene's name.
#[derive(Clone)]
pub struct Output {
    pub format: Format,
    path: PathBuf,
    numbering: Option<Numbering>,
    scene_name: OsString,
}

#[derive(Clone)]
struct Numbering {
    before: String,
    digits: usize,
    after: String,
}

impl Output {
    pub fn new(path: &Path) -> Result<Self> {
        let refuse = |why| Err(Error::usage(format!("{}: {why}", path.display())));
        let format = Format::of(path)?;
        let numbering = path.file_name().and_then(|name| numbering(name.to_str()?));
        if numbering.as_ref().is_some_and(|first| self::numbering(&first.after).is_some()) {
            return refuse("the name may hold only one frame number");
        } else if numbering.is_some() && format.is_film() {
            return refuse("a film is one file; leave out the frame number");
        }
        Ok(Self { format, path: path.to_owned(), numbering, scene_name: OsString::new() })
    }

    pub fn for_scene(&self, scene: Option<&Path>) -> Self {
        // A world is called after its folder, whose name may have dots and no ending.
        let folder = scene.map(|path| match path.parent() {
            Some(world) if path.ends_with("level.dat") => world,
            _ => path,
        });
        let of_world = folder.filter(|path| path.is_dir()).and_then(Path::file_name);
        // The stem of "...vox" would lead out of the folder.
        let is_name = |stem: &&OsStr| Path::new(stem).file_name().is_some();
        let name = scene.and_then(|path| path.file_stem().filter(is_name).or(path.file_name()));
        let name = of_world.or(name);
        Self { scene_name: name.unwrap_or("world".as_ref()).to_owned(), ..self.clone() }
    }

    /// Fails if two scenes would be written to one file.
    pub fn check_names(&self, scenes: &[impl AsRef<Path>]) -> Result<()> {
        if scenes.len() > 1 && !self.is_named() {
            let why = "several scenes need {name} in the name of -o, as in 'out/{name}.png'";
            return Err(Error::usage(why));
        }
        let mut taken = HashMap::new();
        for scene in scenes.iter().map(AsRef::as_ref) {
            let path = self.for_scene(Some(scene)).path(0);
            if let Some(other) = taken.insert(path.clone(), scene).filter(|other| *other != scene) {
                let [other, scene, path] = [other, scene, &path].map(Path::display);
                return Err(Error::usage(format!(
                    "{other} and {scene} would both be written to {path}; render them apart"
                )));
            }
        }
        Ok(())
    }

    pub fn is_numbered(&self) -> bool {
        self.numbering.is_some()
    }

    /// Whether every frame has a place.
    pub fn holds_frames(&self) -> bool {
        self.is_numbered() || self.format.is_film()
    }

    /// The name goes in last, so that nothing in it is taken for a frame number.
    pub fn path(&self, number: u64) -> PathBuf {
        let path = match &self.numbering {
            Some(Numbering { before, digits, after }) => {
                self.path.with_file_name(format!("{before}{number:0digits$}{after}"))
            }
            None => self.path.clone(),
        };
        self.named(path)
    }

    /// What to call all of its files.
    pub fn name(&self) -> PathBuf {
        self.named(self.path.clone())
    }

    fn named(&self, path: PathBuf) -> PathBuf {
        let Some(text) = path.to_str() else { return path };
        text.split(NAME).map(OsStr::new).collect::<Vec<_>>().join(&self.scene_name).into()
    }

    /// Makes the folder of several files, and fails if frame `number` could not be written, or if
    /// any would replace an input.
    pub fn prepare(&self, number: u64, inputs: &Inputs) -> Result<()> {
        let path = self.path(number);
        let namesakes = inputs.paths().filter_map(|input| self.number_of(input));
        namesakes.chain([number]).try_for_each(|number| inputs.spare(&self.path(number)))?;
        // If this fails and matters, the check below says so.
        let _ = match path.parent() {
            Some(folder) if self.is_named() => std::fs::create_dir_all(folder),
            Some(folder) if self.is_numbered() => std::fs::create_dir(folder),
            _ => Ok(()),
        };
        files::check_writable(&path)
    }

    /// The frame whose file would be called as `file` is.
    fn number_of(&self, file: &Path) -> Option<u64> {
        let Numbering { before, after, .. } = self.numbering.as_ref()?;
        let [before, after] = [before, after].map(|text| self.named(text.into()));
        let name = file.file_name()?.to_str()?;
        name.strip_prefix(before.to_str()?)?.strip_suffix(after.to_str()?)?.parse().ok()
    }

    fn is_named(&self) -> bool {
        self.path.to_str().is_some_and(|text| text.contains(NAME))
    }
}

fn numbering(name: &str) -> Option<Numbering> {
    name.match_indices('%').find_map(|(start, _)| {
        let (width, after) = name[start + 1..].split_once('d')?;
        let digits = match width.as_bytes() {
            [] => 1,
            [b'0', b'0'..=b'9', ..] | [b'1'..=b'9'] => width.parse::<u8>().ok()?.into(),
            _ => return None,
        };
        Some(Numbering { before: name[..start].to_owned(), digits, after: after.to_owned() })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::is_same_file;

    #[test]
    fn only_a_frame_number_in_the_file_name_is_replaced() {
        for (pattern, name) in [
            ("out/%04d.png", "out/0007.png"),
            ("100% of %d.EXR", "100% of 7.EXR"),
            ("my%20dog.png", "my%20dog.png"),
            ("%d/still.png", "%d/still.png"),
        ] {
            assert_eq!(Output::new(Path::new(pattern)).unwrap().path(7), Path::new(name));
        }
        assert!(Output::new(Path::new("%d-%d.png")).is_err());
    }

    #[test]
    fn a_world_is_called_after_its_whole_folder() {
        let (saves, output) =
            (tempfile::tempdir().unwrap(), Output::new(Path::new("{name}.png")).unwrap());
        let world = saves.path().join("1.20 town");
        std::fs::create_dir(&world).unwrap();
        for scene in [world.join("level.dat"), world] {
            assert_eq!(output.for_scene(Some(&scene)).path(0), Path::new("1.20 town.png"));
        }
    }

    #[test]
    fn no_frame_of_a_sequence_may_replace_the_sky() {
        let folder = tempfile::tempdir().unwrap();
        let sky = folder.path().join("world-03.exr");
        std::fs::write(&sky, "").unwrap();
        let mut inputs = Inputs::default();
        inputs.add("the sky", [sky]);
        let prepare = |name| {
            Output::new(&folder.path().join(name))
                .unwrap()
                .for_scene(None)
                .prepare(0, &inputs)
                .is_ok()
        };
        assert!(!["world-03.exr", "./world-%02d.exr", "{name}-0%d.exr"].into_iter().any(prepare));
        assert!(["world-%d.exr", "world-%02d.png", "out/world-%02d.exr"].into_iter().all(prepare));
    }

    #[test]
    fn two_names_of_a_file_that_is_yet_to_be_written_are_the_same() {
        let is_same = |one, other| is_same_file(Path::new(one), Path::new(other));
        assert!(is_same("new.json", "./src/../new.json"));
        assert!(!is_same("new.json", "src/new.json") && !is_same("", ""));
    }

    #[test]
    fn the_name_of_a_scene_stays_text() {
        let output = Output::new(Path::new("{name}/{name}-%d.png")).unwrap();
        for (scene, path) in [
            ("in/a.b.vox", "a.b/a.b-7.png"),
            ("50%d {name}.qb", "50%d {name}/50%d {name}-7.png"),
            ("...vox", "...vox/...vox-7.png"),
        ] {
            assert_eq!(output.for_scene(Some(Path::new(scene))).path(7), Path::new(path));
        }
        assert!(output.check_names(&["a.vox", "b.vox", "a.vox"]).is_ok());
        assert!(output.check_names(&["a.vox", "in/a.qb"]).is_err());
    }
}
