use std::f64::consts::PI;

use proptest::prelude::*;

use super::*;
use crate::cells::{AIR, Block, Model, Region, blocks};
use crate::testing::{seeded, settings};

/// Bare ground whose top is at 62.
const PLAIN: &str = "terrain.amplitude=0 terrain.tree_density=0 terrain.ruins=0 world.sea_level=0";
const SKY: IVec3 = IVec3::new(-3, 150, 5);
const GROUND: IVec3 = IVec3::new(-3, 61, 5);

fn editor() -> Editor {
    Editor::new(Scene::procedural(), &settings(PLAIN))
}

/// The cells that a brush of gold with these settings changes.
fn stroke(centre: IVec3, turns: u8, changes: &str) -> HashMap<IVec3, BlockId> {
    let (mut editor, settings) = (editor(), settings(changes).brush);
    editor.brush(&Brush { settings, centre, turns }, blocks::id("gold")).unwrap();
    editor.scene.edits().cells().collect()
}

proptest! {
    #![proptest_config(seeded(48))]

    /// The yardstick keeps a whole copy of the cells for every step.
    #[test]
    fn undo_and_redo_visit_exactly_the_earlier_states(
        steps in prop::collection::vec(
            (0..4, prop::collection::vec(([-2..2, 60..66, 15..17], 0..3_u16), 1..6)), 1..40,
        ),
    ) {
        let (mut editor, region) = (editor(), Region::between([-2, 60, 15], [1, 65, 16]));
        let read = |editor: &mut Editor| -> HashMap<_, _> {
            region.cells().map(|cell| (cell, editor.voxels().get(cell))).collect()
        };
        let (mut states, mut now) = (vec![read(&mut editor)], 0);
        for (action, cells) in steps {
            let cells = cells.into_iter().map(|(cell, block)| (IVec3::from(cell), block));
            if action == 0 {
                prop_assert_eq!(editor.undo(), now > 0);
                now = usize::saturating_sub(now, 1);
            } else if action == 1 {
                prop_assert_eq!(editor.redo(), now + 1 < states.len());
                now = usize::min(now + 1, states.len() - 1);
            } else {
                let mut next = states[now].clone();
                next.extend(cells.clone());
                editor.set(cells).unwrap();
                if next != states[now] {
                    now += 1;
                    states.splice(now.., [next]);
                }
            }
            prop_assert_eq!(&read(&mut editor), &states[now]);
        }
        while editor.undo() {}
        prop_assert!(editor.scene.edits().is_empty());
    }

    #[test]
    fn chunks_and_their_borders_hold_the_edits_at_any_depth(
        cells in prop::collection::vec(([-2..18, 0..258, -2..18], 0..3_u16), 1..30),
    ) {
        let mut editor = editor();
        editor.set(cells.into_iter().map(|(cell, block)| (cell.into(), block))).unwrap();
        let volume = editor.scene.edited(&settings(PLAIN)).volume(IVec3::ZERO, 16).unwrap();
        for cell in Region::between([-1, 0, -1], [16, 256, 16]).cells() {
            assert_eq!(volume.get(cell), editor.voxels().get(cell), "at {cell}");
        }
    }
}

#[test]
fn the_lowest_layer_stays_and_the_first_edit_fixes_the_terrain() {
    let (mut editor, other) = (editor(), settings("world.seed=9"));
    editor.set([(IVec3::ZERO, AIR), (IVec3::Y * 256, 1)]).unwrap();
    assert!(editor.scene.edits().is_empty() && !editor.scene.is_pinned());
    editor.set([(SKY, 1)]).unwrap();
    assert_eq!(editor.scene.ground.recipe(&other), Some(Recipe::new(&settings(PLAIN))));
    let mut adopted = other;
    editor.scene.impose(&mut adopted);
    assert_eq!(adopted, settings(PLAIN));
}

#[test]
fn a_fork_is_not_merged_into_another_terrain() {
    let mut editor = editor();
    let mut fork = editor.fork();
    fork.set([(SKY, 1)]).unwrap();
    editor.follow(&settings("world.seed=9"));
    assert!(editor.merge(fork).is_err() && !editor.scene.is_pinned());
}

#[test]
fn shapes_have_their_volumes_however_they_are_turned() {
    let shapes = [
        ("sphere", 4.0 / 3.0 * PI * 20.5_f64.powi(3)),
        ("ellipsoid", 4.0 / 3.0 * PI * 20.5_f64.powi(3) * 0.5 * 0.8),
        ("torus", 2.0 * PI * PI * (20.5 * 0.7) * (20.5_f64 * 0.3).powi(2)),
        ("box", 41.0 * 21.0 * 33.0),
    ];
    for (shape, volume) in shapes {
        let sizes = "brush.radius=20.5 brush.height=0.5 brush.length=0.8 brush.tube=0.3";
        let strokes = [0, 1, 2].map(|n| stroke(SKY, n, &format!("brush.shape={shape} {sizes}")));
        for cells in &strokes {
            assert!((cells.len() as f64 / volume - 1.0).abs() < 0.02, "{shape}: {}", cells.len());
        }
        assert_eq!(strokes[0] == strokes[1], shape == "sphere");
    }
}

#[test]
fn operations_split_the_ground_and_the_shape_between_them() {
    let with =
        |operation| stroke(GROUND, 0, &format!("brush.radius=6 brush.operation={operation}"));
    let [added, cut, painted, trimmed] = ["add", "subtract", "paint", "intersect"].map(with);
    let ball = stroke(SKY, 0, "brush.radius=6");
    assert_eq!(added.len() + cut.len(), ball.len());
    assert!(added.keys().all(|cell| cell.y > GROUND.y) && cut.values().all(|&block| block == AIR));
    assert!(painted.len() == cut.len() && painted.keys().all(|cell| cut.contains_key(cell)));
    assert!(trimmed.iter().all(|(cell, &block)| block == AIR && !cut.contains_key(cell)));
    let emptied = trimmed.keys().chain(cut.keys()).filter(|cell| cell.y <= GROUND.y);
    assert_eq!(emptied.count(), 17 * 17 * 9);
}

#[test]
fn blending_rounds_only_the_crease() {
    let pillar = "brush.shape=box brush.radius=10.5 brush.height=1 brush.length=1 brush.blend=6";
    let blend = format!("{pillar} brush.operation=blend");
    assert_eq!(stroke(SKY, 0, &blend), stroke(SKY, 0, pillar));
    let blended = stroke(GROUND, 0, &blend);
    let width =
        |y| (11..30).filter(|&x| blended.contains_key(&(GROUND + IVec3::new(x, y, 0)))).count();
    // The cells outside a circle of radius 6 that touches the wall and the floor.
    assert_eq!([1, 2, 3, 4, 5].map(width), [4, 2, 1, 1, 0]);
}

#[test]
fn noise_moves_the_surface_by_no_more_than_its_strength() {
    let rough = stroke(SKY, 0, "brush.radius=10 brush.noise=3");
    let distance = |cell: &IVec3| (cell - SKY).as_dvec3().length();
    assert!(rough.keys().any(|cell| distance(cell) > 11.0));
    assert!(rough.keys().all(|cell| distance(cell) <= 13.0));
    assert!(stroke(SKY, 0, "brush.radius=7").keys().all(|cell| rough.contains_key(cell)));
}

#[test]
fn a_stamp_turns_keeps_its_colours_and_adds_each_once() {
    let mut model = Model::new();
    let red = model.add_block(Block::matte([1.0, 0.0, 0.0]));
    model.fill(IVec3::ZERO, IVec3::new(5, 1, 1), blocks::id("gold"));
    model.set(IVec3::new(4, 1, 0), red);
    let (stamp, mut editor) = (Stamp::new(String::new(), model).unwrap(), editor());
    for (turns, tip) in (0..).zip([[2, 1, 0], [0, 1, 2], [-2, 1, 0], [0, 1, -2]]) {
        editor.stamp(&stamp, SKY, turns).unwrap();
        let (edits, block) = (editor.scene.edits(), editor.voxels().get(SKY + IVec3::from(tip)));
        assert_eq!(editor.scene.blocks()[usize::from(block)].colour, glam::Vec3::X);
        assert_eq!(
            (edits.cells().count(), editor.scene.blocks().len()),
            (6, blocks::standard().len() + 1)
        );
        let bounds = Region::enclosing(edits.cells().map(|(cell, _)| cell));
        assert_eq!(bounds, Some(stamp.region(SKY, turns)));
        assert!(editor.undo());
    }
    assert!(editor.stamp(&stamp, SKY.with_y(255), 0).is_err() && editor.scene.edits().is_empty());
}

#[test]
fn turned_copies_of_a_stamp_share_their_shaped_blocks() {
    let mut model = Model::new();
    let stairs = Block::standard("brick_stairs[facing=north]").unwrap();
    let step = model.add_block(Block { name: "step".to_owned(), ..stairs });
    model.set(IVec3::ZERO, step);
    let (stamp, mut editor) = (Stamp::new(String::new(), model).unwrap(), editor());
    for copy in 0..12 {
        editor.stamp(&stamp.clone(), SKY + IVec3::X * i32::from(copy), copy).unwrap();
    }
    assert_eq!(editor.scene.blocks().len(), blocks::standard().len() + 4);
}
