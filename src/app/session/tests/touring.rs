//! Tours with objects, and on a stage.

use super::models::on_a_model;
use super::*;

#[test]
fn objects_move_with_the_tour_and_leave_however_it_ends() {
    let object = "[[object]]
        sphere = 1
        path = [{ time = 0, at = [0, 0, 0] }, { time = 2, at = [8, 0, 0] }]";
    let endings: [fn(&mut Session); 5] = [
        |session| session.advance(9.0, Steering::default()),
        |session| session.advance(0.1, Steering { direction: DVec3::Y, boost: false }),
        Session::toggle_tour,
        Session::enter_photo_mode,
        |session| session.play(along_x(&[(0.0, 0.0, ""), (2.0, 8.0, "")])),
    ];
    for end in endings {
        let mut session = session();
        session.play(along_x(&[(0.0, 0.0, ""), (2.0, 8.0, object)]));
        session.advance(0.5, Steering::default());
        assert_eq!(session.scene().instances()[0].transform.translation, DVec3::X * 2.0);
        end(&mut session);
        assert!(session.scene().instances().is_empty());
    }
}

fn start_intro(session: &mut Session) {
    session.play_intro();
    finish_loading(session);
    session.advance(1.0, Steering::default());
    let stage = session.take_new_scene().unwrap();
    assert!(stage.instances().len() > 5 && !stage.has_edits() && !stage.offer().water);
    assert!(session.scene().instances().is_empty() && !session.builder.is_active);
}

#[test]
fn the_intro_gives_back_the_scene_the_place_the_settings_and_the_undo_steps() {
    let endings: [fn(&mut Session); 6] = [
        |session| session.advance(99.0, Steering::default()),
        Session::toggle_tour,
        |session| session.edit(Edit::Redo),
        |session| session.choose_tool(Tool::Block),
        |session| session.leave(Leaving::Quit),
        |session| {
            session.enter_photo_mode();
            session.leave_photo_mode();
        },
    ];
    let folder = tempfile::tempdir().unwrap();
    for end in endings {
        for mut session in [builder(None), on_a_model(folder.path())] {
            session.click(Button::Right);
            let (camera, mut settings) = (session.camera, session.settings.clone());
            start_intro(&mut session);
            assert!(session.camera.eye != camera.eye && session.settings.sky != settings.sky);
            let change = Change::parse("world.radius", "5").unwrap();
            session.apply(&change);
            change.apply(&mut settings);

            end(&mut session);
            let view = |it: Camera| (it.eye, it.yaw, it.pitch, it.fov);
            assert_eq!((view(session.camera), &session.settings), (view(camera), &settings));
            assert!(session.take_new_scene().unwrap().has_edits() && session.builder.is_active);
            assert_eq!(session.tour_progress(), None);
            session.edit(Edit::Undo);
            assert!(!session.scene().has_edits());
        }
    }
}

#[test]
fn a_world_that_is_saved_during_the_intro_has_the_user_s_place() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my.voxray");
    let mut session = builder(Some(&path));
    session.click(Button::Right);
    start_intro(&mut session);
    session.rescue().unwrap();
    assert_eq!(saved(&path).player.eye, DVec3::new(0.5, 70.0, 0.5));
    assert_eq!(edited(&path), column(62, 62));
}
