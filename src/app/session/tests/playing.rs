//! Placing figures, and the fight.

use super::*;
use crate::game::Outcome;
use crate::{MarkerKind, Scene};

fn aim(session: &mut Session, eye: [f64; 3], target: [f64; 3]) {
    session.camera = Camera::look_at(eye, target).unwrap();
}

/// The start at the origin, facing a skeleton six blocks along +X.
fn duel(path: Option<&Path>) -> Session {
    let mut session = builder(path);
    session.choose_tool(Tool::Figure);
    aim(&mut session, [0.5, 70.0, 0.5], [6.5, 62.0, 0.5]);
    session.click(Button::Right);
    session.builder.turn();
    aim(&mut session, [-5.5, 70.0, 0.5], [0.5, 62.0, 0.5]);
    session.click(Button::Right);
    session
}

fn run(session: &mut Session, seconds: u32, rate: u32, direction: DVec3) {
    for _ in 0..seconds * rate {
        session.advance(1.0 / f64::from(rate), Steering { direction, boost: false });
    }
}

fn markers(scene: &Scene) -> Vec<(MarkerKind, [i32; 3])> {
    let markers = scene.markers([0.0, 62.0, 0.0], 50.0, &Settings::default()).unwrap();
    markers.iter().map(|marker| (marker.kind, marker.cell.into())).collect()
}

#[test]
fn figures_are_placed_shown_removed_undone_and_saved() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("duel.voxray");
    let mut session = duel(Some(&path));
    let both = [(MarkerKind::Start, [0, 62, 0]), (MarkerKind::Enemy, [6, 62, 0])];
    run(&mut session, 1, 1, DVec3::ZERO);
    assert!(markers(session.scene()) == both && session.scene().instances().len() > 20);
    aim(&mut session, [6.5, 63.5, 9.0], [6.5, 63.0, 0.5]);
    session.click(Button::Left);
    assert_eq!(markers(session.scene()), both[..1]);
    session.edit(Edit::Undo);
    session.toggle_building();
    run(&mut session, 1, 1, DVec3::ZERO);
    assert!(session.scene().instances().is_empty());
    session.leave(Leaving::Quit);
    assert_eq!(markers(&Scene::open(&path).unwrap()), both);
}

#[test]
fn a_fight_with_a_moving_player_is_the_same_at_10_and_240_frames_a_second() {
    let [slow, fast] = [10, 240].map(|rate| {
        let mut session = duel(None);
        session.toggle_game();
        run(&mut session, 2, rate, DVec3::Z);
        session.click(Button::Left);
        run(&mut session, 3, rate, DVec3::ZERO);
        let fight = &session.round.as_ref().unwrap().fight;
        fight.skeletons().chain([&fight.player]).cloned().collect::<Vec<_>>()
    });
    assert!(slow == fast && slow[1].health < 100 && slow[1].now.feet.x > 1.0, "{slow:?}");
}

#[test]
fn a_click_in_the_frame_that_starts_or_ends_the_game_goes_to_the_new_mode() {
    let mut session = duel(None);
    aim(&mut session, [6.5, 63.5, 9.0], [6.5, 63.0, 0.5]);
    session.toggle_game();
    session.click(Button::Left);
    assert_eq!(markers(session.scene()).len(), 2);
    session.choose_tool(Tool::Figure);
    aim(&mut session, [6.5, 63.5, 9.0], [6.5, 63.0, 0.5]);
    session.click(Button::Left);
    assert_eq!(markers(session.scene()).len(), 1);
}

#[test]
fn the_menu_pauses_a_fight_and_a_lost_one_starts_again() {
    let mut session = duel(None);
    (session.settings.game.ferocity, session.is_paused) = (4.0, true);
    session.toggle_game();
    run(&mut session, 9, 2, DVec3::ZERO);
    let start = session.camera;
    assert_eq!((start.eye.x, session.round.as_ref().unwrap().fight.time), (0.5, 0));
    session.is_paused = false;
    run(&mut session, 12, 2, DVec3::ZERO);
    assert_eq!(session.round.as_ref().unwrap().fight.outcome, Some(Outcome::Lost));
    assert!(session.camera.eye.y < 63.0);
    session.click(Button::Left);
    assert!(session.camera == start && session.round.as_ref().unwrap().fight.player.health == 100);
    session.toggle_building();
    run(&mut session, 1, 1, DVec3::ZERO);
    assert!(session.round.is_none() && !session.settings.game.enabled);
}

#[test]
fn a_game_with_no_skeleton_near_goes_to_a_village() {
    let camera = Camera::look_at([0.0, 200.0, 0.0], [9.0, 200.0, 0.0]).unwrap();
    let mut session = Session::new(
        Opened::new(None, &crate::Opener::default()).unwrap(),
        camera,
        Settings::default(),
    );
    session.toggle_game();
    session.advance(0.0, Steering::default());
    finish_loading(&mut session);
    run(&mut session, 1, 4, DVec3::ZERO);
    assert!(session.round.as_ref().unwrap().fight.enemies_left() >= 10);
}
