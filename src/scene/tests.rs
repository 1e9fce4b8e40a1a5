use std::sync::Mutex;

use glam::{DAffine3, DQuat, DVec3, EulerRot, IVec3};
use proptest::prelude::*;

use super::instances::Shape;
use super::*;
use crate::ErrorKind;
use crate::cells::{AIR, Block, BlockId, Cells, Spot, Surface, blocks};
use crate::testing::{seeded, settings};

#[derive(Clone, Copy)]
pub enum Fault {
    Error,
    DeviceError,
    Panic,
    UnknownBlock,
}

/// A box of one block, whose chunk at some cell can be made to fail.
pub struct Slab {
    offer: Offer,
    block: BlockId,
    pub fault: Arc<Mutex<Option<(IVec3, Fault)>>>,
}

impl Slab {
    pub fn new(bounds: Region, block: BlockId) -> Self {
        Self { offer: Offer::finite(bounds), block, fault: Arc::default() }
    }

    pub fn scene(mut self, change: impl FnOnce(&mut Offer)) -> Scene {
        change(&mut self.offer);
        Scene::from_source(self, &BlockTable::new()).unwrap()
    }
}

impl Source for Slab {
    fn offer(&self) -> Offer {
        self.offer
    }

    fn fill(&self, cells: &mut Cells) -> Result<()> {
        if self.block != AIR {
            cells.fill(Region::EVERYWHERE, self.block);
        }
        let fault = *self.fault.lock().unwrap();
        match fault.filter(|&(cell, _)| cells.region().contains(cell)) {
            Some((_, Fault::Error)) => return Err(Error::new(ErrorKind::Io, "the disk is gone")),
            Some((_, Fault::DeviceError)) => {
                return Err(Error::new(ErrorKind::DeviceLost, "the disk is gone"));
            }
            Some((_, Fault::Panic)) => panic!("a fault on purpose"),
            Some((cell, Fault::UnknownBlock)) => cells.set(cell, 60_000),
            None => {}
        }
        Ok(())
    }
}

#[test]
fn a_source_without_cells_or_too_large_to_show_whole_is_refused() {
    let refusal = |bounds, whole| {
        let mut slab = Slab::new(bounds, 1);
        slab.offer.whole = whole;
        Scene::from_source(slab, &BlockTable::new()).unwrap_err().to_string()
    };
    assert!(refusal(Region { min: IVec3::ONE, max: IVec3::ZERO }, false).contains("no cell"));
    assert!(refusal(Region::between(IVec3::MIN, IVec3::MAX), true).contains("past the limit"));
    let endless = Slab::new(Region::between(IVec3::MIN, IVec3::MAX), 1).scene(|_| {});
    assert_eq!(endless.offer().bounds, Region::EVERYWHERE);
    assert!(Shape::voxels(&endless).unwrap_err().to_string().contains("cannot be a shape"));
}

#[test]
fn nothing_is_read_picked_or_built_where_the_source_fails() {
    let (slab, settings) = (Slab::new(Region::between([0, -9, 0], [9, -5, 9]), 1), settings(""));
    let (switch, cell) = (slab.fault.clone(), IVec3::new(3, -5, 3));
    *switch.lock().unwrap() = Some((cell, Fault::Panic));
    let scene = slab.scene(|_| {});
    let mut editor = Editor::new(scene.clone(), &settings);
    assert!(scene.block_at(cell, &settings).is_err() && Shape::voxels(&scene).is_err());
    assert!(scene.cast_ray([3.5, 0.0, 3.5], DVec3::NEG_Y, 9.0, &settings).is_err());
    assert!(editor.set([(cell, 2)]).is_err() && !scene.has_edits());
    assert!(scene.default_camera(&settings, 1.0, 60.0).check().is_ok());

    *switch.lock().unwrap() = None;
    assert_eq!(scene.block_at(cell, &settings).unwrap(), 1);
    editor.set([(cell, 2)]).unwrap();
    assert_eq!(scene.block_at(cell, &settings).unwrap(), 2);
    assert_eq!(scene.default_camera(&settings, 1.0, 60.0).eye, DVec3::new(4.0, 15.0, 4.0));
    assert!(scene.spot_camera(Spot::Coast, &settings).is_err());
}

#[test]
fn a_refused_fill_changes_nothing() {
    let (empty, land) = (Scene::empty(), Scene::procedural());
    for (scene, region, block, cause) in [
        (&empty, Region::between([0; 3], [9; 3]), 999, "no block 999"),
        (&empty, Region::between([0; 3], [9; 3]), BlockId::MAX, "no block 65535"),
        (&empty, Region::EVERYWHERE, 1, "at most 65536 cubes"),
        (&empty, Region::between(IVec3::MAX, IVec3::MAX), 1, "can be changed from"),
        (&empty, Region { min: IVec3::ONE, max: IVec3::ZERO }, 1, "cannot fill"),
        (&land, Region::between([0, 250, 0], [0, 256, 0]), 1, "can be changed from"),
    ] {
        assert!(scene.fill(region, block).unwrap_err().to_string().contains(cause), "{cause}");
        assert!(!scene.has_edits());
    }
}

#[test]
fn the_blocks_in_use_follow_edits_and_never_shrink() {
    let mut model = Model::new();
    model.set(IVec3::ZERO, blocks::id("gold"));
    let scene = Scene::from_model(model);
    let has_glass = || scene.blocks_in_use().iter().any(|block| block.surface == Surface::Glass);
    assert!(!has_glass());
    let mut editor = Editor::new(scene.clone(), &settings(""));
    editor.set([(IVec3::new(-40, 900, 7), blocks::id("glass"))]).unwrap();
    assert_eq!(scene.bounds(), Region::between([-40, 0, 0], [0, 900, 7]));
    assert!(has_glass() && editor.undo() && has_glass() && !scene.has_edits());
}

#[test]
fn a_filled_scene_is_framed_as_a_model_of_the_same_cells() {
    let (scene, mut model) = (Scene::empty(), Model::new());
    scene.fill(Region::between([100, 20, 5], [139, 24, 9]), 1).unwrap();
    Model::fill(&mut model, IVec3::new(100, 20, 5), IVec3::new(140, 25, 10), 1);
    let view = |scene: &Scene| scene.default_camera(&settings(""), 1.5, 40.0);
    assert_eq!(view(&scene), view(&Scene::from_model(model)));
}

#[test]
fn a_ray_meets_the_nearest_of_cells_instances_and_the_floor() {
    let scene = Scene::empty();
    let down = |x: f64, changes| {
        let hit = scene.cast_ray([x, 10.0, 0.5], [0.0, -3.0, 0.0], 50.0, &settings(changes));
        hit.unwrap().map(|hit| (hit.target, hit.position.y, hit.normal))
    };
    scene.fill(Region::between([0, -5, 0], [1, 2, 0]), 1).unwrap();
    scene.set([5, -4, 0], 1).unwrap();
    let panel = Shape::panel([8.0, 8.0], Block::default()).unwrap();
    let id = scene.add_instance(&panel, DAffine3::from_translation(DVec3::Y)).unwrap();
    assert_eq!(down(0.5, ""), Some((Target::Cell(IVec3::Y * 2, 1), 3.0, DVec3::Y)));
    assert_eq!(down(3.9, ""), Some((Target::Instance(id), 1.0, DVec3::Y)));
    assert_eq!(down(5.5, ""), Some((Target::Floor, 0.0, DVec3::Y)));
    assert_eq!(down(5.5, "scene.ground=false").unwrap().1, -3.0);
    assert_eq!(down(4.1, "scene.ground=false"), None);
    for (origin, direction, reach) in
        [(f64::NAN, 1.0, 1.0), (0.0, 0.0, 1.0), (0.0, 1.0, f64::INFINITY), (2e9, 1.0, 1.0)]
    {
        assert!(scene.cast_ray([origin; 3], [direction; 3], reach, &settings("")).is_err());
    }
}

fn any_transform() -> impl Strategy<Value = DAffine3> {
    let three = |range: std::ops::Range<f64>| prop::array::uniform3(range);
    (three(0.3..3.0), three(-3.0..3.0), three(-1e6..1e6), any::<bool>()).prop_map(
        |(scale, [a, b, c], at, mirrored)| {
            let scale = DVec3::from(scale) * if mirrored { -1.0 } else { 1.0 };
            let rotation = DQuat::from_euler(EulerRot::YXZ, a, b, c);
            DAffine3::from_scale_rotation_translation(scale, rotation, at.into())
        },
    )
}

proptest! {
    #![proptest_config(seeded(128))]

    /// A ray comes in against the normal, towards a point that is known to be on the surface.
    #[test]
    fn rays_meet_spheres_and_panels_exactly(
        transform in any_transform(), spot in [-1.0..1.0, 0.1..1.0, -1.0..1.0],
    ) {
        let (spot, settings) = (DVec3::from(spot), settings("scene.ground=false"));
        let on_sphere = spot.normalize();
        for (shape, point, normal) in [
            (Shape::sphere(2.0, Block::default()), 2.0 * on_sphere, on_sphere),
            (Shape::panel([2.0, 6.0], Block::default()), spot * DVec3::new(1.0, 0.0, 3.0), -DVec3::Y),
        ] {
            let scene = Scene::empty();
            let id = scene.add_instance(&shape.unwrap(), transform).unwrap();
            let (along, across) = normal.any_orthonormal_pair();
            let [along, across] = [along, across].map(|it| transform.transform_vector3(it));
            let outwards = along.cross(across).normalize() * transform.matrix3.determinant().signum();
            let origin = transform.transform_point3(point) + 70.0 * outwards;
            let hit = scene.cast_ray(origin, -outwards, 99.0, &settings).unwrap().unwrap();
            prop_assert_eq!(hit.target, Target::Instance(id));
            prop_assert!((hit.distance - 70.0).abs() < 1e-6 && hit.normal.distance(outwards) < 1e-6);
            prop_assert_eq!(scene.cast_ray(origin, -outwards, 69.9, &settings).unwrap(), None);
            prop_assert_eq!(scene.cast_ray(origin, outwards, 99.0, &settings).unwrap(), None);
        }
    }

    #[test]
    fn a_ray_meets_a_voxel_shape_where_it_meets_the_cells_that_it_was_made_of(
        transform in any_transform(),
        cells in prop::collection::vec([-3..3, -3..3, -3..3], 1..40),
        from in [-9.0..9.0, 5.0..9.0, -9.0..9.0], to in [-3.0..3.0, -3.0..3.0, -3.0..3.0],
    ) {
        let (cut, placed, settings) = (Scene::empty(), Scene::empty(), settings("scene.ground=false"));
        cells.into_iter().for_each(|cell| cut.set(cell, 1).unwrap());
        placed.add_instance(&Shape::voxels(&cut).unwrap(), transform).unwrap();
        let middle = cut.bounds().min.as_dvec3() + 0.5 * cut.bounds().size().as_dvec3();
        let place = |point: DVec3| transform.transform_point3(point - middle);
        let (from, to) = (DVec3::from(from), DVec3::from(to));
        let expected = cut.cast_ray(from, to - from, 99.0, &settings).unwrap();
        let found = placed.cast_ray(place(from), place(to) - place(from), 999.0, &settings).unwrap();
        prop_assert_eq!(found.is_some(), expected.is_some());
        for (found, expected) in found.into_iter().zip(expected) {
            prop_assert!(found.position.distance(place(expected.position)) < 1e-6);
            let in_face = transform.transform_vector3(expected.normal.any_orthonormal_vector());
            prop_assert!(found.normal.dot(in_face).abs() < 1e-9);
        }
    }
}
