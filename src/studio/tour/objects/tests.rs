use std::fs;

use proptest::prelude::*;

use super::*;
use crate::formats::export::Export;
use crate::scene::instances::Instance;
use crate::studio::tour::{Script, Tour};
use crate::testing::seeded;
use crate::{Block, ErrorKind, Region, Result, Scene, Settings, Surface};

/// The objects start at line 5. The tour starts at second 10.
const KEY: &str = "[[key]]\ntime = 10\neye = [0, 0, 0]\nlook_at = [0, 0, 9]\n";
const RESTING: &str = "path = [{ time = 0, at = [0, 0, 0] }]";

/// Reads a tour that has `parts/bar.vox` beside it, four red voxels along X.
fn parse(objects: &str) -> Result<Tour> {
    let (folder, bar, settings) =
        (tempfile::tempdir().unwrap(), Scene::empty(), Settings::default());
    let red = bar.add_block(Block::matte([1.0, 0.0, 0.0]))?;
    bar.fill(Region::between([0; 3], [3, 0, 0]), red)?;
    let export = Export::new(&bar, &settings, bar.bounds(), |_, _| Ok(()))?;
    fs::create_dir(folder.path().join("parts")).unwrap();
    fs::write(folder.path().join("parts/bar.vox"), export.bytes).unwrap();
    fs::write(folder.path().join("t.toml"), format!("{KEY}{objects}")).unwrap();
    Script::read(&folder.path().join("t.toml"))?.place_in(&bar, &settings, 60.0)
}

/// The instances after showing these times in turn.
fn shown(tour: &Tour, times: &[f64]) -> Vec<Instance> {
    let scene = Scene::empty();
    let mut props = tour.props(scene.clone());
    times.iter().for_each(|&time| props.show(time).unwrap());
    let instances = scene.instances();
    drop(props);
    assert!(scene.instances().is_empty());
    instances
}

#[test]
fn an_object_follows_its_path_on_the_clock_of_the_keys_and_rests_outside_it() {
    let tour = parse(
        "[[object]]\nsphere = 3\npath = [
            { time = 11, at = [6, 6, 20], scale = [1, 2, 3] },
            { time = 13, at = [26, 6, 20], turn = [180, 0, 0] },
        ]",
    );
    let at = |time| shown(tour.as_ref().unwrap(), &[time])[0].transform;
    assert_eq!(
        [0.0, 1.0, 2.0, 3.0, 9.0].map(|time| at(time).translation.x),
        [6., 6., 16., 26., 26.]
    );
    assert!(at(2.0).transform_vector3(DVec3::Z).abs_diff_eq(3.0 * DVec3::X, 1e-12));
}

#[test]
fn roll_comes_first_then_pitch_then_yaw() {
    let path = "path = [{ time = 0, at = [0, 0, 0], turn = [90, 90, 90] }]";
    let turned = shown(&parse(&format!("[[object]]\npanel = [1, 1]\n{path}")).unwrap(), &[0.0]);
    let [x, _, z] = DVec3::AXES.map(|axis| turned[0].transform.transform_vector3(axis));
    assert!(x.abs_diff_eq(DVec3::X, 1e-12) && z.abs_diff_eq(DVec3::NEG_Y, 1e-12));
}

#[test]
fn looks_reach_every_form_and_equal_models_are_shared() {
    let objects = [
        "sphere = 1",
        "panel = [2, 3]\ncolour = [0.1, 0.2, 0.3]\nsurface = \"Glass\"\nior = 1.3\nemission = [4, 5, 6]",
        "model = \"parts/bar.vox\"",
        "model = 'parts\\bar.vox'",
        "model = \"parts/bar.vox\"\nsurface = \"metal\"\nroughness = 0",
    ];
    let text = objects.map(|entries| format!("[[object]]\n{entries}\n{RESTING}\n")).concat();
    let shapes: Vec<_> =
        shown(&parse(&text).unwrap(), &[0.0]).into_iter().map(|it| it.shape).collect();
    let block = |index: usize| shapes[index].blocks().last().unwrap().clone();
    assert_eq!(block(0), Block::matte([0.8; 3]));
    let pane = Block::glass([0.1, 0.2, 0.3], 1.3).glowing([4.0, 5.0, 6.0]);
    assert_eq!(block(1), Block { roughness: 0.1, ..pane });
    assert!(shapes[2] == shapes[3] && block(2).surface == Surface::Matte);
    let metal = block(4);
    assert_eq!((metal.colour.x, metal.surface, metal.roughness), (1.0, Surface::Metal, 0.0));
}

#[test]
fn bad_objects_are_refused_at_their_line() {
    let pose = |entries: &str| {
        format!("sphere = 1\npath = [\n{{ time = 1, at = [0, 0, 0] }},\n{{ {entries} }},\n]")
    };
    let resting = |entries: &str| format!("{entries}\n{RESTING}");
    for (entries, line, cause) in [
        (resting("model = \"knight.vox\""), 6, "knight.vox: cannot read it"),
        (resting("model = \"t.toml\""), 6, "t.toml"),
        (resting("model = 3"), 6, "model must be the name of a file"),
        (resting("sphere = 0"), 6, "the radius of a sphere is 0"),
        (resting("sphere = nan"), 6, "sphere must be a finite radius"),
        (resting("panel = [1]"), 6, "panel must be two"),
        (resting("panel = [1, -2]"), 6, "the depth of a panel is -2"),
        (resting("sphere = 1\npanel = [1, 1]"), 7, "both sphere and panel"),
        (resting("colour = [1, 1, 1]"), 5, "it has no shape"),
        (resting("sphere = 1\ncolor = [1, 1, 1]"), 7, "found \"color\""),
        (resting("sphere = 1\ncolour = [255, 0, 0]"), 7, "colour has 255"),
        (resting("sphere = 1\nsurface = \"wood\""), 7, "found \"wood\""),
        (resting("sphere = 1\nroughness = -1"), 7, "roughness has -1"),
        (resting("sphere = 1\nior = 0.5"), 7, "ior has 0.5"),
        (resting("sphere = 1\nemission = [1e300, 0, 0]"), 7, "emission has inf"),
        ("sphere = 1".to_owned(), 5, "path is missing"),
        ("sphere = 1\npath = []".to_owned(), 7, "path must be a list"),
        (pose("time = 1, at = [0, 0, 0]"), 9, "pose 2: time is 1, but must be later"),
        (pose("time = 2"), 9, "at is missing"),
        (pose("time = 2, at = [0, nan, 0]"), 9, "at must be"),
        (pose("time = 2, at = [0, 2e9, 0]"), 9, "at must be"),
        (pose("time = 2, at = [0, 0, 0], scale = 0"), 9, "scale must be"),
        (pose("time = 2, at = [0, 0, 0], turn = 90"), 9, "turn must be"),
        (pose("time = 2, at = [0, 0, 0], visible = 1"), 9, "visible must be"),
        (pose("time = 2, at = [0, 0, 0], speed = 1"), 9, "found \"speed\""),
    ] {
        let error = parse(&format!("[[object]]\n{entries}")).unwrap_err();
        let message = error.to_string();
        assert!(message.contains(&format!("line {line},")) && message.contains(cause), "{message}");
        assert!(message.contains("object 1") && error.kind() == ErrorKind::Input, "{message}");
    }
    assert!(parse("[object]\nsphere = 1").unwrap_err().to_string().contains("[[object]]"));
}

#[test]
fn the_limits_are_reached_and_not_passed() {
    let spheres = |count| parse(&format!("[[object]]\nsphere = 1\n{RESTING}\n").repeat(count));
    assert_eq!(shown(&spheres(4096).unwrap(), &[0.0]).len(), 4096);
    let message = spheres(4097).unwrap_err().to_string();
    assert!(message.contains("line 12293,") && message.contains("at most 4096"), "{message}");
    let model =
        |n| format!("[[object]]\nmodel = 'parts/bar.vox'\nemission = [{n}, 0, 0]\n{RESTING}\n");
    let message = parse(&(0..257).map(model).collect::<String>()).unwrap_err().to_string();
    assert!(message.contains("object 257: a tour has at most 256"), "{message}");
}

#[test]
fn the_intro_has_its_three_surfaces_and_two_lamps_and_nothing_in_it_collides() {
    let tour =
        Script::intro().unwrap().place_in(&Scene::empty(), &Settings::default(), 60.0).unwrap();
    let spheres = |time| {
        shown(&tour, &[time]).into_iter().filter_map(|it| match it.shape.geometry() {
            crate::scene::instances::Geometry::Sphere { radius } => {
                Some((it.transform.translation, *radius, it.shape.blocks()[0].clone()))
            }
            _ => None,
        })
    };
    assert_eq!(spheres(0.0).filter(|it| it.2.emission != glam::Vec3::ZERO).count(), 2);
    for surface in [Surface::Metal, Surface::Glass, Surface::Matte] {
        assert!(spheres(0.0).any(|it| it.2.surface == surface && it.2.emission.x == 0.0));
    }
    assert!(tour.is_staged() && spheres(0.0).zip(spheres(2.0)).all(|(a, b)| a.0 != b.0));
    for time in (0..tour.frame_count(30.0)).map(|frame| frame as f64 / 30.0) {
        let all: Vec<_> = spheres(time).collect();
        for (index, (at, radius, _)) in all.iter().enumerate() {
            assert!(at.y >= *radius && at.distance(tour.camera_at(time).eye) > radius + 1.0);
            let is_clear = |other: &(DVec3, f64, _)| at.distance(other.0) > radius + other.1;
            assert!(all[..index].iter().all(is_clear), "sphere {index} at second {time}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn a_moment_is_the_same_whichever_came_before(
        paths in prop::collection::vec(
            prop::collection::vec((-9.0..9.0, 0.001..1000.0, prop::option::of(any::<bool>())), 1..6),
            1..5,
        ),
        mut times in prop::collection::vec(-1.0..7.0, 1..8),
    ) {
        let pose = |(index, (x, scale, visible)): (usize, &(f64, f64, Option<bool>))| {
            let visible = visible.map_or(String::new(), |it| format!(", visible = {it}"));
            let turn = format!("turn = [{0}, {0}, 1]", 99.0 * x);
            format!("{{ time = {}, at = [{x:?}, 0, 0], {turn}, scale = [{scale:?}, 0.001, 1]{visible} }},", 10 + index)
        };
        let object = |path: &Vec<_>| {
            format!("[[object]]\nsphere = 1\npath = [{}]\n", path.iter().enumerate().map(pose).collect::<String>())
        };
        let tour = parse(&paths.iter().map(object).collect::<String>()).unwrap();
        let last: f64 = times[times.len() - 1];
        let is_visible = |path: &&Vec<(_, _, Option<bool>)>| {
            path.iter().take(last as usize + 1).rev().find_map(|it| it.2).unwrap_or(true)
        };
        let alone = shown(&tour, &[last]);
        prop_assert_eq!(alone.len(), paths.iter().filter(is_visible).count());
        let transforms = |all: &[Instance]| all.iter().map(|it| it.transform).collect::<Vec<_>>();
        prop_assert_eq!(transforms(&shown(&tour, &times)), transforms(&alone));
        times.retain(|&time| time <= last);
        times.sort_by(f64::total_cmp);
        prop_assert_eq!(shown(&tour, &times), alone);
    }
}
