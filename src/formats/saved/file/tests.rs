//! The tests that end a writer start this test program again, to play that part.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Duration;

use glam::{DVec3, IVec3};

use super::*;
use crate::cells::{Block, Region};
use crate::formats::saved::Player;
use crate::scene::{Editor, Scene};
use crate::{Document, Opener, Settings};

/// Names the world that a writer is to save.
const WRITER: &str = "VOXRAY_TEST_WRITER";
const BUILD: Region = Region { min: IVec3::new(0, 248, 0), max: IVec3::new(47, 255, 47) };

/// No two neighbours are alike, which makes the file large.
fn block(cell: IVec3, number: u32) -> u16 {
    ((cell.element_sum() as u32 + number) % 30 + 1) as u16
}

/// A world whose every part tells its `number`.
fn numbered(number: u32) -> SavedWorld {
    let scene = Scene::procedural();
    let cells = BUILD.cells().map(|cell| (cell, block(cell, number)));
    Editor::new(scene.clone(), &Settings::default()).set(cells).unwrap();
    let eye = DVec3::X * f64::from(number);
    Document::from(scene).to_saved(Player { eye, yaw: 0.0, pitch: 0.0, walking: false }).unwrap()
}

/// The number of the world in the file, which must be whole.
fn number_in(path: &Path) -> u32 {
    let document = Opener::default().read(path).unwrap();
    let scene = &document.scene;
    let number = document.player().unwrap().eye.x as u32;
    let mut voxels = scene.voxels(&Settings::default());
    assert!(BUILD.cells().all(|cell| voxels.get(cell) == block(cell, number)));
    number
}

fn first_world() -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my world.voxray");
    WorldFile::claim(&path).unwrap().save(&numbered(0)).unwrap();
    (folder, path)
}

/// The arguments that run only the test on this thread.
fn this_test() -> [String; 3] {
    [std::thread::current().name().unwrap(), "--exact", "--nocapture"].map(str::to_owned)
}

#[test]
fn a_hundred_kills_leave_the_last_completed_save_whole() {
    if let Some(path) = std::env::var_os(WRITER).map(PathBuf::from) {
        let file = WorldFile::claim(&path).unwrap();
        for number in (number_in(&path) + 1..).take(10_000) {
            file.save(&numbered(number)).unwrap();
            eprintln!("{number}");
        }
        return;
    }
    let (folder, path) = first_world();
    let draft = folder.path().join(".my world.voxray.draft");
    let (mut kills, mut while_writing) = (0, 0);
    while kills < 100 || while_writing < 20 {
        let mut writer = Command::new(std::env::current_exe().unwrap());
        writer.args(this_test()).env(WRITER, &path).stdout(Stdio::null()).stderr(Stdio::piped());
        let mut writer = writer.spawn().unwrap();
        let lines = BufReader::new(writer.stderr.take().unwrap()).lines();
        let mut saves = lines.map(|line| line.unwrap().parse::<u32>().unwrap());
        let first = saves.next().unwrap();
        assert!(WorldFile::claim(&path).is_err());
        // Every other kill is aimed at the short time in which a save is being written.
        while kills % 2 == 0 && !draft.exists() && writer.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        std::thread::sleep(Duration::from_micros(kills % 2 * (kills * 379 % 9000)));
        writer.kill().unwrap();
        writer.wait().unwrap();
        let completed = saves.last().unwrap_or(first);
        assert!((completed..=completed + 1).contains(&number_in(&path)));
        (kills, while_writing) = (kills + 1, while_writing + u32::from(draft.exists()));
        assert!(kills < 1000, "only {while_writing} kills met a save in progress");
    }
    WorldFile::claim(&path).unwrap().save(&numbered(0)).unwrap();
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

/// A limit on the size of files makes writes fail part of the way, as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_last_save_whole() {
    if let Some(path) = std::env::var_os(WRITER).map(PathBuf::from) {
        return eprintln!("{}", WorldFile::claim(&path).unwrap().save(&numbered(1)).unwrap_err());
    }
    let (folder, path) = first_world();
    for blocks in [0, 1, 40] {
        let mut writer = Command::new("sh");
        writer.args(["-c", &format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$@\""), "sh"]);
        writer.arg(std::env::current_exe().unwrap()).args(this_test()).env(WRITER, &path);
        let message = String::from_utf8(writer.output().unwrap().stderr).unwrap();
        assert!(message.starts_with("cannot write") && message.contains("my world"), "{message}");
        assert_eq!((number_in(&path), fs::read_dir(folder.path()).unwrap().count()), (0, 1));
    }
}

#[test]
fn a_world_has_one_writer_under_any_name() {
    let (folder, path) = first_world();
    let mut names = vec![path.clone(), folder.path().join("./my world.voxray")];
    if cfg!(unix) {
        names.push(folder.path().join("link.voxray"));
        #[cfg(unix)]
        std::os::unix::fs::symlink(&path, &names[2]).unwrap();
    }
    for name in names {
        let first = WorldFile::claim(&name).unwrap();
        first.save(&numbered(5)).unwrap();
        assert!(WorldFile::claim(&path).err().unwrap().to_string().contains("already open"));
        assert_eq!(number_in(&path), 5);
    }
}

#[test]
fn a_world_that_could_not_be_read_again_does_not_replace_the_last_save() {
    let (_folder, path) = first_world();
    let document = Opener::default().read(&path).unwrap();
    let scene = &document.scene;
    let wordy = Block { name: "x".repeat(2 << 20), ..Block::standard("fence").unwrap() };
    scene.set(BUILD.min, scene.add_block(wordy).unwrap()).unwrap();
    let world = document.to_saved(document.player().unwrap()).unwrap();
    let message = WorldFile::claim(&path).unwrap().save(&world).unwrap_err().to_string();
    assert!(message.contains("my world") && message.contains("too long"), "{message}");
    assert_eq!(number_in(&path), 0);
}
