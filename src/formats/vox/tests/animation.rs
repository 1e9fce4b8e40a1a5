//! Poses after the first.

use super::*;
use crate::Region;
use crate::testing::settings;

fn block_of(size: [i32; 3], colour: u8) -> Vec<u8> {
    let cells = Region::sized(IVec3::ZERO, size.into()).cells();
    let voxels: Vec<_> = cells.map(|at| [at.x as u8, at.y as u8, at.z as u8, colour]).collect();
    model(size, &voxels)
}

/// A cube that has moved 10 along X at pose 10, and become a pillar there.
fn growing() -> Scene {
    scene(&[
        block_of([2; 3], 1),
        block_of([2, 2, 6], 2),
        transform(0, &[], 1, 0, &[&[("_t", "0 0 1")], &[("_f", "10"), ("_t", "10 0 3")]]),
        animated_shape(1, &[(0, &[("_f", "0")]), (1, &[("_f", "10")])]),
    ])
}

#[test]
fn transforms_and_models_follow_their_keyframes() {
    let scene = growing();
    assert_eq!((scene.poses(), scene.bounds()), (11, Region::between([0; 3], [1; 3])));
    assert_eq!(scene.baked(5).bounds(), Region::between([5, 1, 0], [6, 2, 1]));
    let last = scene.baked(10);
    assert_eq!(last.bounds(), Region::between([10, 0, 0], [11, 5, 1]));
    assert_eq!((last.extent().voxels, last.extent().size.to_array()), (24, [2, 6, 2]));
}

#[test]
fn the_models_of_a_pack_are_its_poses() {
    let scene = scene(&[chunk("PACK", &integers(&[3])), dot(1), dot(2), block_of([3; 3], 3)]);
    assert_eq!([0, 1, 2].map(|pose| scene.baked(pose).extent().voxels), [1, 1, 27]);
    assert_eq!(block_at(&scene.baked(1), [0; 3]).name, "colour 2");
    // The last pose reaches lower than the first.
    assert_eq!(scene.offer().floor, Some(-1));
}

#[test]
fn the_clock_plays_the_poses_in_a_loop() {
    let (scene, playing) = (growing(), settings("scene.pose=9 scene.pose_rate=10"));
    assert_eq!([0.0, 0.1, 0.2, 0.3, 1.1].map(|at| scene.pose_at(&playing, at)), [9, 10, 0, 1, 9]);
    assert_eq!(scene.pose_at(&settings("scene.pose=99"), 7.0), 10);
    assert_eq!(Scene::empty().pose_at(&playing, 7.0), 0);
}

#[test]
fn an_animation_that_is_broken_or_too_long_leaves_its_first_pose() {
    let far: Keys = &[("_f", "100000"), ("_t", "1 0 0")];
    let long: Keys = &[("_f", "99999"), ("_t", "1 0 0")];
    let near: Keys = &[("_f", "1"), ("_t", "1 0 0")];
    let crowd = |keys, count| {
        vec![dot(1), transform(0, &[], 1, 0, &[&[], keys]), group(1, &vec![2; count]), shape(2, 0)]
    };
    for (chunks, why) in [
        (vec![dot(1), animated_shape(0, &[(0, &[]), (7, near)])], "model 7 is missing"),
        (crowd(far, 1), "100000 poses"),
        (crowd(near, 10_001), "10000 instances that move"),
        (crowd(long, 51), "over all poses"),
    ] {
        let scene = scene(&chunks);
        assert_eq!((scene.poses(), scene.extent().voxels), (1, 1));
        assert!(scene.warnings()[0].contains(why), "{:?}", scene.warnings());
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    /// Rays meet the instances of a pose where they meet the cells of a file that has only that pose.
    #[test]
    fn instances_stand_where_the_voxels_of_their_pose_would(
        turns in prop::array::uniform2((0..128_u8).prop_filter("a turn", |&it| rotation(it).is_some())),
    ) {
        let [outer, inner] = turns.map(|bits| bits.to_string());
        let outer: Keys = &[("_f", "3"), ("_r", &outer), ("_t", "4 -3 9")];
        let inner: Keys = &[("_f", "3"), ("_r", &inner), ("_t", "1 2 0")];
        let with = |before: &[Keys]| document(&[
            dot(1),
            model([5, 4, 3], &[[1, 0, 0, 2], [4, 3, 2, 3], [2, 1, 2, 4]]),
            group(0, &[1, 2]),
            shape(1, 0),
            transform(2, &[], 3, 0, &[before, &[outer]].concat()),
            transform(3, &[], 4, 0, &[before, &[inner]].concat()),
            shape(4, 1),
        ]);
        let (moving, fixed) = (with(&[&[]]), with(&[]));
        let shift = (moving.origin() - fixed.origin()).as_dvec3();
        let (moving, fixed) = (moving.scene, fixed.scene);
        let (posed, mut hits) = (settings("scene.pose=3 scene.ground=false"), 0);
        let Region { min, max } = fixed.bounds();
        for column in Region::between(min, max.with_y(min.y)).cells() {
            let above = column.as_dvec3() + DVec3::new(0.5, 99.0, 0.5);
            let depth = |scene: &Scene, from| {
                scene.cast_ray(from, DVec3::NEG_Y, 200.0, &posed).unwrap().map(|hit| hit.distance)
            };
            hits += usize::from(depth(&fixed, above).is_some());
            prop_assert_eq!(depth(&moving, above + shift), depth(&fixed, above));
        }
        prop_assert!(hits >= 3);
    }
}
