//! Building on a model.

use super::*;
use crate::Export;

/// Looks down on the middle of a plate of 3 by 3 voxels in `folder`, with the block tool in hand.
pub fn on_a_model(folder: &Path) -> Session {
    let (plate, settings, path) = (Scene::empty(), Settings::default(), folder.join("plate.vox"));
    plate.fill(Region::between([0, 0, 0], [2, 0, 2]), 1).unwrap();
    let export = Export::new(&plate, &settings, plate.bounds(), |_, _| Ok(())).unwrap();
    fs::write(&path, export.bytes).unwrap();
    let camera = Camera::look_at([1.5, 9.0, 1.5], [1.5, 0.0, 1.5]).unwrap();
    let mut session =
        Session::new(Opened::new(Some(path), &crate::Opener::default()).unwrap(), camera, settings);
    session.choose_tool(Tool::Block);
    session
}

#[test]
fn a_model_is_built_on_stamped_beside_and_walked_on() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = on_a_model(folder.path());
    (0..2).for_each(|_| session.click(Button::Right));
    session.receive_dropped(folder.path().join("plate.vox"), 1.0);
    finish_loading(&mut session);
    session.camera.eye.x = -99.5;
    session.click(Button::Right);
    assert_eq!(session.scene().bounds(), Region::between([-101, 0, 0], [2, 2, 2]));
    (0..2).for_each(|_| session.edit(Edit::Undo));
    session.camera.eye.x = 1.5;
    session.toggle_walking();
    (0..4).for_each(|_| session.advance(0.5, Steering::default()));
    assert_eq!(session.camera.eye.y.floor(), 3.0);
    session.frame_scene(1.0);
    finish_loading(&mut session);
    assert!(
        session.scene().has_edits() && session.question.is_none() && session.camera.eye.x > 3.0
    );
}

#[test]
fn leaving_an_edited_model_offers_a_new_file_and_never_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = on_a_model(folder.path());
    let original = fs::read(folder.path().join("plate.vox")).unwrap();
    session.click(Button::Right);
    session.keep_as(&folder.path().join("first.vox")).unwrap();
    session.click(Button::Right);
    session.leave(Leaving::Quit);
    assert!(session.question.as_ref().unwrap().path.ends_with(".voxray"));
    for (name, is_free) in [("plate.vox", false), ("second.vox", true)] {
        session.question.as_mut().unwrap().path = folder.path().join(name).display().to_string();
        session.answer(Answer::Keep);
        assert_eq!(session.has_quit(), is_free);
    }
    assert_eq!(fs::read(folder.path().join("plate.vox")).unwrap(), original);
    let voxels = |name| Scene::open(folder.path().join(name)).unwrap().extent().voxels;
    assert_eq!(["first.vox", "second.vox"].map(voxels), [10, 11]);
}

#[test]
fn a_model_that_has_just_been_kept_is_left_without_a_question() {
    let folder = tempfile::tempdir().unwrap();
    let mut session = on_a_model(folder.path());
    session.click(Button::Left);
    session.keep_as(&folder.path().join("hole.vox")).unwrap();
    session.leave(Leaving::Quit);
    assert!(session.has_quit());
}

#[test]
fn a_kept_model_saves_itself_and_opens_with_the_shapes_and_textures_of_its_edits() {
    let (folder, stairs) = (tempfile::tempdir().unwrap(), "brick_stairs[facing=west]");
    let mut session = on_a_model(folder.path());
    let path = folder.path().join("mine.voxray");
    session.keep_as(&folder.path().join("mine")).unwrap();
    let id = session.scene().add_block(crate::Block::standard(stairs).unwrap()).unwrap();
    session.scene().set([1, 1, 1], id).unwrap();
    session.leave(Leaving::Quit);
    assert!(session.has_quit());
    drop(session);

    let mut session = self::session();
    session.open(Some(path.clone()), 1.0);
    finish_loading(&mut session);
    let name_at = |scene: &Scene, cell| {
        scene.block(scene.block_at(cell, &Settings::default()).unwrap()).unwrap().name
    };
    assert!(
        session.world.is_kept()
            && session.is_orbiting()
            && name_at(session.scene(), [1, 1, 1]) == stairs
    );
    session.scene().set([0, 0, 0], crate::AIR).unwrap();
    session.rescue().unwrap();
    let again = Scene::open(path).unwrap();
    assert_eq!([[0, 0, 0], [1, 1, 1]].map(|cell| name_at(&again, cell)), ["air", stairs]);
}
