//! Orbiting, playing and reloading a model.

use std::time::{Duration, Instant};

use super::*;
use crate::app::orbit::Gesture;
use crate::studio::PORTRAIT_FOV;

/// A Qubicle file with a row of white voxels along X.
fn row(start: i32, length: i32) -> Vec<u8> {
    let words = |words: &[i32]| words.iter().flat_map(|it| it.to_le_bytes()).collect::<Vec<_>>();
    let matrix = words(&[length, 1, 1, start, 0, 0]);
    [words(&[257, 0, 1, 0, 0, 1]), vec![0], matrix, vec![255; 4 * length as usize]].concat()
}

/// A MagicaVoxel file of five poses.
fn pack() -> Vec<u8> {
    let size = b"SIZE\x0c\0\0\0\0\0\0\0\x01\0\0\0\x01\0\0\0\x01\0\0\0";
    let model = [size, &b"XYZI\x08\0\0\0\0\0\0\0\x01\0\0\0\0\0\0\x01"[..]].concat();
    [&b"VOX \x96\0\0\0MAIN\0\0\0\0\0\0\0\0"[..], &model.repeat(5)].concat()
}

fn opened(path: &Path, bytes: &[u8]) -> Session {
    fs::write(path, bytes).unwrap();
    let mut session = session();
    session.open(Some(path.to_owned()), 1.5);
    finish_loading(&mut session);
    session.take_new_scene().unwrap();
    session
}

fn advance_until_told(session: &mut Session, text: &str) {
    let start = Instant::now();
    while !session.notices.current().last().is_some_and(|notice| notice.text.contains(text)) {
        assert!(start.elapsed() < Duration::from_secs(60), "gave up waiting for {text:?}");
        std::thread::sleep(Duration::from_millis(10));
        session.advance(0.0, Steering::default());
    }
}

#[test]
fn a_saved_file_is_shown_from_the_same_place_and_a_half_written_one_is_not() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("row.qb");
    let mut session = opened(&path, &row(0, 4));
    session.drag(Gesture::Orbit(DVec2::X * 0.1));
    let (camera, settings) = (session.camera, session.settings.clone());

    fs::write(&path, &row(-3, 7)[..60]).unwrap();
    advance_until_told(&mut session, "cut short");
    assert!(session.take_new_scene().is_none() && session.scene().extent().voxels == 4);
    fs::write(&path, row(-3, 7)).unwrap();
    advance_until_told(&mut session, "Reloaded");
    assert_eq!(session.take_new_scene().unwrap().extent().voxels, 7);
    assert_eq!(session.camera, Camera { eye: camera.eye + 3.0 * DVec3::X, ..camera });
    assert!(session.is_orbiting() && session.settings == settings);

    session.scene().set([0, 5, 0], 1).unwrap();
    fs::write(&path, row(0, 1)).unwrap();
    advance_until_told(&mut session, "your edits stay");
    assert!(session.scene().has_edits());
}

#[test]
fn a_reload_leaves_the_tool_in_hand() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("row.qb");
    let mut session = opened(&path, &row(0, 4));
    session.choose_tool(Tool::Select);
    fs::write(&path, row(0, 5)).unwrap();
    advance_until_told(&mut session, "Reloaded");
    assert!(session.builder.is_active && session.builder.tool == Tool::Select);
}

#[test]
fn a_model_has_its_lens_and_its_sun_only_while_it_is_on_show() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = opened(&folder.path().join("row.qb"), &row(0, 4));
    assert!(session.is_orbiting() && session.camera.fov == PORTRAIT_FOV);
    assert!(session.settings.sky.turn != 0.0 && session.settings.time.speed == 0.0);
    let focus = session.camera.focus();
    session.toggle_building();
    session.advance(0.0, Steering::default());
    assert!(!session.is_orbiting() && session.camera.fov == 60.0);
    assert!(session.camera.focus().distance(focus) < 1e-9);
    session.toggle_orbiting();
    assert!(session.is_orbiting() && !session.builder.is_active);

    session.open(None, 1.5);
    finish_loading(&mut session);
    assert!(!session.is_orbiting() && session.settings == Settings::default());
}

#[test]
fn playing_goes_on_from_the_pose_on_show() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = opened(&folder.path().join("pack.vox"), &pack());
    session.advance(0.33, Steering::default());
    session.scrub(4);
    session.toggle_playing();
    assert_eq!(session.pose(), 4);
    session.advance(0.2, Steering::default());
    session.toggle_playing();
    session.advance(0.2, Steering::default());
    assert_eq!((session.pose(), session.is_playing()), (1, false));
}
