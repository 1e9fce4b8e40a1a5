mod models;
mod playing;
mod previewing;
mod touring;

use std::fs;
use std::path::Path;

use glam::IVec3;

use super::*;
use crate::app::builder::{Button, Tool};
use crate::app::editing::Edit;
use crate::studio::tour::tests::along_x;
use crate::{Region, SavedWorld};

fn session() -> Session {
    let camera = Camera::look_at([0.0, 90.0, 0.0], [1.0, 90.0, 0.0]).unwrap();
    Session::new(Opened::new(None, &crate::Opener::default()).unwrap(), camera, Settings::default())
}

#[test]
fn a_slow_sun_keeps_its_speed_at_a_high_frame_rate() {
    let mut session = session();
    (session.settings.time.of_day, session.settings.time.speed) = (20.0, 1.0 / 60.0);
    (0..60_000).for_each(|_| session.advance(0.001, Steering::default()));
    assert!((session.settings.time.of_day - (20.0 + 1.0 / 60.0)).abs() < 3e-4);
}

#[test]
fn a_tour_makes_its_changes_and_hands_over_at_its_last_key() {
    let mut session = session();
    let keys = [(0.0, 0.0, "set.world.seed = 7"), (1.0, 8.0, "set.world.radius = 3")];
    session.play(along_x(&keys));
    session.advance(0.75, Steering::default());
    assert_eq!((session.camera.eye.x, session.settings.world.seed), (6.0, 7));
    assert_ne!(session.settings.world.radius, 3);
    session.advance(0.75, Steering::default());
    assert_eq!((session.camera.eye.x, session.settings.world.radius), (8.0, 3));
    assert_eq!(session.tour_progress(), None);
}

#[test]
fn steering_takes_over_from_a_tour() {
    let mut session = session();
    session.play(along_x(&[(0.0, 0.0, ""), (9.0, 8.0, "")]));
    session.advance(0.1, Steering { direction: DVec3::Y, boost: false });
    assert!(session.tour_progress().is_none() && session.camera.eye.y > 0.0);
}

#[test]
fn the_skybox_pins_the_eye_in_flight_and_between_the_cuts_of_a_tour() {
    let mut session = session();
    session.settings.render.skybox = true;
    let (eye, forward) = (session.camera.eye, Steering { direction: DVec3::Z, boost: false });
    (0..3).for_each(|_| session.advance(0.5, forward));
    assert_eq!((session.camera.eye, session.notices.current().len()), (eye, 1));

    let keys = [(0.0, 1.0, ""), (1.0, 8.0, ""), (2.0, 20.0, "cut = true"), (4.0, 30.0, "")];
    let (tour, start) = (along_x(&keys), session.settings.clone());
    session.play(tour.clone());
    for (time, x) in [(1.0, 1.0), (2.0, 20.0), (3.0, 20.0)] {
        session.advance(1.0, Steering::default());
        assert_eq!((session.camera.eye.x, tour.pinned_eye(&start, time).unwrap().x), (x, x));
    }
    assert_eq!(tour.pinned_eye(&Settings::default(), 1.0), None);
}

#[test]
fn dropping_a_broken_file_keeps_the_scene_and_says_why() {
    let mut session = session();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("broken.vox"), "VOX ").unwrap();
    session.open(Some(folder.path().join("broken.vox")), 1.0);
    finish_loading(&mut session);
    assert!(session.take_new_scene().is_none());
    assert!(session.notices.current()[0].text.contains("broken.vox"));
}

/// Looks straight down at bare ground, whose top is at 62, with the block tool in hand.
fn builder(path: Option<&Path>) -> Session {
    let mut settings = Settings::default();
    (settings.terrain.amplitude, settings.terrain.tree_density) = (0.0, 0.0);
    (settings.terrain.ruins, settings.world.sea_level) = (0.0, 0);
    let camera = Camera::look_at([0.5, 70.0, 0.5], [0.5, 0.0, 0.5]).unwrap();
    let mut session = Session::new(
        Opened::new(path.map(Path::to_owned), &crate::Opener::default()).unwrap(),
        camera,
        settings,
    );
    session.choose_tool(Tool::Block);
    session
}

fn saved(path: &Path) -> SavedWorld {
    let document = crate::Opener::default().read(path).unwrap();
    document.to_saved(document.player().unwrap()).unwrap()
}

fn edited(path: &Path) -> Option<Region> {
    saved(path).bounds()
}

fn column(from: i32, to: i32) -> Option<Region> {
    Some(Region::between(IVec3::Y * from, IVec3::Y * to))
}

fn finish_loading(session: &mut Session) {
    while session.is_busy() {
        session.advance(0.0, Steering::default());
    }
}

#[test]
fn a_walker_cannot_build_into_themselves_and_falls_into_their_own_hole() {
    let mut session = builder(None);
    session.toggle_walking();
    let settle = |session: &mut Session| {
        (0..4).for_each(|_| session.advance(0.5, Steering::default()));
        session.camera.eye.y.floor()
    };
    assert_eq!(settle(&mut session), 63.0);
    session.click(Button::Right);
    assert!(!session.scene().has_edits());
    session.click(Button::Left);
    assert_eq!(settle(&mut session), 62.0);
    session.edit(Edit::Undo);
    assert_eq!(settle(&mut session), 63.0);
}

#[test]
fn nothing_is_built_beyond_the_loaded_blocks() {
    let mut session = builder(None);
    session.camera.eye.y = 62.0 + 40.0;
    for (radius, builds) in [(2, false), (3, true)] {
        session.settings.world.radius = radius;
        session.click(Button::Right);
        assert_eq!(session.scene().has_edits(), builds);
    }
}

/// Digs a pit of radius 16 around (0, 61, 0).
fn start_large_edit(session: &mut Session) {
    session.settings.brush.radius = 16.0;
    session.choose_tool(Tool::Brush);
    session.click(Button::Left);
    assert!(session.world.is_editing() && !session.scene().has_edits());
}

#[test]
fn edits_wait_their_turn_behind_a_large_one_and_are_undone_one_by_one() {
    let mut session = builder(None);
    start_large_edit(&mut session);
    session.edit(Edit::Blocks(vec![(IVec3::Y * 50, 1)]));
    session.edit(Edit::Blocks(vec![(IVec3::Y * 52, 1)]));
    session.edit(Edit::Undo);
    while session.world.is_editing() {
        session.poll();
    }
    let solids = |session: &mut Session| {
        [44, 45, 50, 52].map(|y| session.world.editor.voxels().is_solid(IVec3::Y * y))
    };
    assert_eq!(solids(&mut session), [true, false, true, false]);
    session.edit(Edit::Undo);
    assert_eq!(solids(&mut session), [true, false, false, false]);
    session.edit(Edit::Undo);
    assert!(!session.scene().has_edits() && session.notices.current().is_empty());
}

#[test]
fn quitting_saves_a_large_edit_that_is_under_way() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my.voxray");
    let mut session = builder(Some(&path));
    start_large_edit(&mut session);
    session.leave(Leaving::Quit);
    assert_eq!(edited(&path).unwrap().min, IVec3::new(-16, 45, -16));
}

#[test]
fn a_world_saves_itself_and_gives_back_its_player_and_settings() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my.voxray");
    let mut session = builder(Some(&path));
    session.settings.build.autosave = 0.1;
    session.poll();
    (0..2).for_each(|_| session.click(Button::Right));
    while !path.exists() || edited(&path) != column(62, 63) {
        session.poll();
        assert!(session.notices.current().is_empty());
        std::thread::yield_now();
    }
    session.toggle_walking();
    session.leave(Leaving::Quit);
    assert!(session.has_quit());
    drop(session);

    let mut session = self::session();
    session.open(Some(path), 1.0);
    finish_loading(&mut session);
    assert!(session.is_walking() && session.world.is_kept() && session.take_new_scene().is_some());
    assert_eq!((session.camera.eye.y, session.settings.terrain.amplitude), (70.0, 0.0));
    session.play(along_x(&[(0.0, 0.0, "set.world.seed = 7"), (1.0, 8.0, "")]));
    session.advance(0.1, Steering::default());
    assert_eq!(session.settings.world.seed, Settings::default().world.seed);
}

#[test]
fn leaving_unsaved_edits_asks_and_never_overwrites() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("taken.voxray"), "mine").unwrap();
    let mut session = builder(None);
    session.click(Button::Left);
    session.open(None, 1.0);
    finish_loading(&mut session);
    assert!(session.question.is_some());
    session.answer(Answer::Stay);
    assert!(session.scene().has_edits() && session.question.is_none());

    session.leave(Leaving::Quit);
    for (name, is_free) in [("taken.voxray", false), ("no/such.voxray", false), ("new", true)] {
        session.question.as_mut().unwrap().path = folder.path().join(name).display().to_string();
        session.answer(Answer::Keep);
        assert_eq!(session.has_quit(), is_free);
    }
    assert_eq!(fs::read(folder.path().join("taken.voxray")).unwrap(), b"mine");
    assert_eq!(edited(&folder.path().join("new.voxray")), column(61, 61));
}

#[test]
fn quitting_asks_when_the_world_s_file_cannot_be_written() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my.voxray");
    let mut session = builder(Some(&path));
    session.click(Button::Right);
    fs::create_dir(&path).unwrap();
    session.leave(Leaving::Quit);
    let problem = session.question.as_ref().unwrap().problem.as_ref().unwrap();
    assert!(problem.to_string().contains("my.voxray") && !session.has_quit());
    session.answer(Answer::Discard);
    assert!(session.has_quit());
}

#[test]
fn photo_mode_stops_time_and_gravity_and_focuses_on_a_plane() {
    let mut session = builder(None);
    session.settings.time.speed = 5.0;
    session.toggle_walking();
    session.enter_photo_mode();
    let frame = session.frame(UVec2::ONE);
    session.advance(0.5, Steering::default());
    assert!(session.frame(UVec2::ONE) == frame && frame.mode == Mode::Reference);
    assert!(frame.camera.aperture > 0.0);
    session.camera.eye.y = 82.0;
    session.focus_at(DVec2::new(0.9, -0.7));
    assert!((session.camera.focus_distance - 20.0).abs() < 1e-9);

    assert!(frame.denoise && session.photo_frame(2.0).denoise);
    session.settings.photo.denoise = false;
    assert!(!session.photo_frame(2.0).denoise);
    (session.settings.photo.width, session.settings.photo.height) = (400, 100);
    let slope = |frame: Frame| (frame.camera.fov.to_radians() / 2.0).tan();
    assert!((slope(session.photo_frame(2.0)) / slope(frame) - 0.5).abs() < 1e-9);
    session.leave_photo_mode();
    session.advance(0.5, Steering::default());
    assert!(session.camera.eye.y < 82.0 && session.frame(UVec2::ONE).camera.aperture == 0.0);
}

#[test]
fn stairs_rise_away_from_the_builder_and_a_door_comes_and_goes_whole() {
    let mut session = builder(None);
    let name = |session: &Session, cell: [i32; 3]| {
        let id = session.scene().block_at(cell, &session.settings).unwrap();
        session.scene().block(id).unwrap().name
    };
    for (block, x) in [("brick_stairs[facing=north]", 3), ("door[facing=north,half=lower]", -3)] {
        session.builder.block =
            session.scene().add_block(crate::Block::standard(block).unwrap()).unwrap();
        session.camera =
            Camera::look_at([0.5, 64.0, 0.5], [f64::from(x) + 0.5, 62.0, 0.5]).unwrap();
        session.click(Button::Right);
    }
    assert_eq!(name(&session, [3, 62, 0]), "brick_stairs[facing=east]");
    assert_eq!(name(&session, [-3, 63, 0]), "door[facing=east,half=upper]");
    session.click(Button::Left);
    assert_eq!([62, 63].map(|y| name(&session, [-3, y, 0])), ["air"; 2]);
}

#[test]
fn a_box_of_a_saved_world_leaves_its_file_alone_and_is_kept_as_a_model() {
    let (folder, mut whole) = (tempfile::tempdir().unwrap(), session());
    let path = folder.path().join("mine.voxray");
    whole.scene().set([500, 200, 0], 1).unwrap();
    whole.keep_as(&path).unwrap();
    let (camera, settings) = (whole.camera, whole.settings.clone());
    drop(whole);
    let before = fs::read(&path).unwrap();

    let mut opened = Opened::new(Some(path.clone()), &crate::Opener::default()).unwrap();
    opened.world.cut_down(Region::between([0, 40, 0], [7, 255, 7]), &settings).unwrap();
    let mut session = Session::new(opened, camera, settings);
    session.scene().set([0, 200, 0], 1).unwrap();
    session.leave(Leaving::Quit);
    assert!(session.question.is_some() && fs::read(&path).unwrap() == before);
    assert!(session.keep_as(&folder.path().join("box.voxray")).is_err());
    session.keep_as(&folder.path().join("box.vox")).unwrap();
    let command = session.command_for(&session.frame(UVec2::ONE)).finish();
    assert!(!session.world.has_unsaved_edits() && command.contains("--from 0,40,0 --to 7,255,7"));
}
