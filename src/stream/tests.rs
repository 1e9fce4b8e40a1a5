use std::collections::HashMap;

use glam::DVec2;
use proptest::prelude::*;

use super::*;
use crate::ErrorKind;
use crate::cells::{AIR, Model, chunk_origin};
use crate::mesh::Mesh;
use crate::scene::Editor;
use crate::scene::tests::{Fault, Slab};
use crate::testing::{seeded, settings};

fn streamer_of(scene: Scene) -> Streamer {
    Streamer::new(scene, TriangleOrder::AsFound)
}

/// What a renderer would hold.
#[derive(Default, PartialEq)]
struct Mirror(HashMap<IVec3, Mesh>);

impl Mirror {
    fn apply(&mut self, event: ChunkEvent) {
        match event {
            ChunkEvent::Loaded(chunk, _) => {
                self.0.insert(chunk.origin, chunk.mesh);
            }
            ChunkEvent::Dropped(origin) => assert!(self.0.remove(&origin).is_some()),
            ChunkEvent::Cleared => self.0.clear(),
        }
    }

    fn settle(mut self, streamer: &mut Streamer, eye: DVec3, settings: &Settings) -> Self {
        streamer.update(eye, None, settings);
        while let Some(event) = streamer.wait().unwrap() {
            self.apply(event);
        }
        assert_eq!(streamer.progress(), (self.0.len(), self.0.len()));
        self
    }

    /// Undoing an edit may leave a chunk that is empty.
    fn without_empty_chunks(mut self) -> Self {
        self.0.retain(|_, mesh| mesh.triangles().next().is_some());
        self
    }

    fn fresh(scene: Scene, eye: DVec3, settings: &Settings) -> Self {
        Self::default().settle(&mut streamer_of(scene), eye, settings)
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_settled_world_covers_the_disc_whatever_came_before(
        steps in prop::collection::vec(([-60.0..60.0, -60.0..60.0], 0..6_usize, 0..30), 1..7),
    ) {
        let changes =
            ["", "", "world.radius=2", "world.seed=5", "world.chunk_width=16", "world.sea_level=80"];
        let (mut streamer, mut mirror) = (streamer_of(Scene::procedural()), Mirror::default());
        let mut last = (DVec3::ZERO, Settings::default());
        for ([x, z], change, events) in steps {
            last = (DVec3::new(x, 80.0, z), settings(&format!("world.radius=3 {}", changes[change])));
            streamer.update(last.0, None, &last.1);
            for index in 0..events {
                let event = if index % 3 == 2 { streamer.wait() } else { streamer.poll() };
                event.unwrap().into_iter().for_each(|event| mirror.apply(event));
            }
        }
        let (eye, settings) = last;
        let mirror = mirror.settle(&mut streamer, eye, &settings);
        prop_assert!(mirror == Mirror::fresh(Scene::procedural(), eye, &settings));
        for degrees in 0..360 {
            let radius = f64::from(16 * settings.world.radius);
            let rim = eye.xz() + DVec2::from_angle(f64::from(degrees).to_radians()) * radius;
            let cell = rim.floor().as_ivec2().extend(0).xzy();
            let origin = chunk_origin(cell, settings.world.chunk_width as i32);
            prop_assert!(mirror.0.contains_key(&origin));
        }
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    /// The eye's leaps unload the edited chunks, and some edits overtake work in progress.
    #[test]
    fn edits_leave_no_hole_or_ghost_whatever_is_loaded_meanwhile(
        steps in prop::collection::vec((0..5, [-2..2, 1..100, -2..34], 0..3_u16, 0..12), 1..12),
    ) {
        let (scene, settings) = (Scene::procedural(), settings("world.radius=2"));
        let (mut streamer, mut mirror) = (streamer_of(scene.clone()), Mirror::default());
        let mut editor = Editor::new(scene.clone(), &settings);
        for (action, cell, block, events) in steps {
            match action {
                0 if editor.undo() => {}
                _ => editor.set([(cell.into(), block)]).unwrap(),
            }
            streamer.update(DVec3::X * if action == 1 { 300.0 } else { 0.0 }, None, &settings);
            for index in 0..events {
                let event = if index % 2 == 0 { streamer.poll() } else { streamer.wait() };
                event.unwrap().into_iter().for_each(|event| mirror.apply(event));
            }
        }
        let mirror = mirror.settle(&mut streamer, DVec3::ZERO, &settings);
        prop_assert!(mirror == Mirror::fresh(scene, DVec3::ZERO, &settings));
    }
}

#[test]
fn an_edit_remeshes_only_the_chunks_it_touches_and_those_first() {
    let (scene, mut settings) = (Scene::procedural(), settings("world.radius=3"));
    let (mut streamer, mut editor) = (streamer_of(scene.clone()), Editor::new(scene, &settings));
    Mirror::default().settle(&mut streamer, DVec3::ZERO, &settings);
    for (cell, expected) in
        [([15, 3, 16], &[[0, 0]][..]), ([0, 3, 31], &[[-32, 0], [0, 0], [0, 32]])]
    {
        settings.world.radius += 2;
        streamer.update(DVec3::ZERO, None, &settings);
        let was_loaded = streamer.loaded.clone();
        editor.set([(cell.into(), AIR)]).unwrap();
        streamer.update(DVec3::ZERO, None, &settings);
        let mut origins = Vec::new();
        while let Some(ChunkEvent::Loaded(chunk, _)) = streamer.wait().unwrap() {
            origins.push(chunk.origin);
            assert_eq!(streamer.is_amid_edit(), origins.len() < expected.len());
        }
        let (edited, streamed) = origins.split_at(expected.len());
        assert!(edited.iter().map(|origin| origin.xz().to_array()).eq(expected.iter().copied()));
        assert!(!streamed.is_empty() && streamed.iter().all(|at| !was_loaded.contains(at)));
    }
}

#[test]
fn chunks_come_nearest_first_and_few_are_held_back() {
    let mut streamer = streamer_of(Scene::procedural());
    streamer.update(DVec3::new(4.0, 90.0, 4.0), None, &settings("world.radius=9"));
    assert!(streamer.progress().1 > MAX_IN_FLIGHT);
    let mut distances = Vec::new();
    while let Some(ChunkEvent::Loaded(chunk, _)) = streamer.wait().unwrap() {
        assert!(streamer.in_flight.len() <= MAX_IN_FLIGHT);
        distances.push((chunk.origin.xz() + 16 - 4).length_squared());
    }
    assert!(distances.is_sorted() && distances.len() == streamer.progress().1);
}

#[test]
fn a_short_step_back_reloads_nothing() {
    let (mut streamer, settings) = (streamer_of(Scene::procedural()), settings("world.radius=3"));
    let mirror = Mirror::default().settle(&mut streamer, DVec3::X * 17.0, &settings);
    streamer.update(DVec3::X * 25.0, None, &settings);
    assert!(!streamer.lingering.is_empty() && streamer.leaving.is_empty());
    streamer.update(DVec3::X * 17.0, None, &settings);
    assert_eq!(streamer.progress(), (mirror.0.len(), mirror.0.len()));
}

#[test]
fn a_model_loads_whole_whatever_the_radius() {
    let mut model = Model::new();
    for cell in [[0, 0, 0], [10_000_000, 300, -1], [5, -1, 5]] {
        model.set(cell.into(), 1);
    }
    let mirror = Mirror::fresh(Scene::from_model(model), DVec3::ZERO, &settings("world.radius=1"));
    assert_eq!(mirror.0.len(), 3);
    for origin in [[0, 0, 0], [10_000_000, 256, -32], [0, -256, 0]] {
        assert_eq!(mirror.0[&IVec3::from(origin)].quads().len(), 6);
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    /// The cells straddle the borders between chunks on all axes, and the edge of the source.
    #[test]
    fn edits_around_any_finite_source_show_as_in_a_model_of_the_same_cells(
        steps in prop::collection::vec((0..5, [-2..2, -2..2, 30..35], 0..3_usize, 0..6), 1..16),
        is_whole in any::<bool>(), height in prop::sample::select(vec![-256, 0, 512]),
    ) {
        let blocks = ["air", "stone", "glass"].map(crate::cells::blocks::id);
        let slab = Region::between([-1, height - 3, 20], [20, height - 1, 31]);
        let scene = Slab::new(slab, blocks[2]).scene(|offer| offer.whole = is_whole);
        let (settings, eye) = (settings("world.radius=4"), DVec3::Y * f64::from(height));
        let (mut streamer, mut mirror) = (streamer_of(scene.clone()), Mirror::default());
        let mut editor = Editor::new(scene.clone(), &settings);
        for (action, cell, block, events) in steps {
            match action {
                0 if editor.undo() => {}
                _ => editor.set([(IVec3::from(cell) + IVec3::Y * height, blocks[block])]).unwrap(),
            }
            streamer.update(eye + DVec3::X * if action == 1 { 300.0 } else { 0.0 }, None, &settings);
            for index in 0..events {
                let event = if index % 2 == 0 { streamer.poll() } else { streamer.wait() };
                event.unwrap().into_iter().for_each(|event| mirror.apply(event));
            }
        }
        let mut model = Model::new();
        for cell in slab.grown(IVec3::splat(4)).cells() {
            model.set(cell, editor.voxels().get(cell));
        }
        let expected = Mirror::fresh(Scene::from_model(model), eye, &settings);
        let mirror = mirror.settle(&mut streamer, eye, &settings);
        prop_assert!(mirror.without_empty_chunks() == expected.without_empty_chunks());
    }
}

#[test]
fn what_is_loaded_of_a_large_source_follows_the_radius_and_not_its_size() {
    let settings = settings("world.radius=3");
    let count = |reach: [i32; 3], eye_height: f64| {
        let bounds = Region::between(-IVec3::from(reach), reach);
        let scene = Slab::new(bounds, AIR).scene(|_| {});
        Mirror::fresh(scene, DVec3::new(4.0, eye_height, 4.0), &settings).0.len()
    };
    let columns = Mirror::fresh(Scene::procedural(), DVec3::splat(4.0), &settings).0.len();
    assert_eq!(count([500, 64, 500], 0.0), 2 * columns);
    assert_eq!(count([9_000_000, 64, 9_000_000], 50_000.0), 2 * columns);
    assert_eq!(count([9_000_000; 3], -50_000.0), 5 * columns);
    assert_eq!(count([1; 3], 0.0), 8);
}

#[test]
fn a_chunk_that_fails_is_reported_once_leaves_the_rest_and_can_be_retried() {
    for (fault, kind, cause) in [
        (Fault::Error, ErrorKind::Io, "the disk is gone"),
        (Fault::DeviceError, ErrorKind::Input, "the disk is gone"),
        (Fault::Panic, ErrorKind::Internal, "panicked: a fault on purpose"),
        (Fault::UnknownBlock, ErrorKind::Usage, "no block 60000"),
    ] {
        let slab = Slab::new(Region::between([1, 1, 1], [90, 1, 9]), 1);
        let (switch, settings) = (slab.fault.clone(), Settings::default());
        *switch.lock().unwrap() = Some((IVec3::new(40, 1, 5), fault));
        let mut streamer = streamer_of(slab.scene(|_| {}));
        let mirror = Mirror::default().settle(&mut streamer, DVec3::ZERO, &settings);
        let error = streamer.take_failure().unwrap_err();
        assert_eq!(error.kind(), kind);
        assert!(error.to_string().contains(cause) && error.to_string().contains("[32, 0, 0]"));
        let shown =
            |mirror: &Mirror| [0, 32, 64].map(|x| mirror.0[&(IVec3::X * x)] != Mesh::default());
        assert!(streamer.take_failure().is_ok() && shown(&mirror) == [true, false, true]);

        *switch.lock().unwrap() = None;
        streamer.retry();
        let mirror = mirror.settle(&mut streamer, DVec3::ZERO, &settings);
        assert!(streamer.take_failure().is_ok() && shown(&mirror) == [true; 3]);
    }
}

#[test]
fn the_loaded_reach_ends_at_the_nearest_missing_chunk() {
    let (mut streamer, settings) = (streamer_of(Scene::procedural()), settings("world.radius=3"));
    let eye = DVec3::new(12.0, 90.0, 15.0);
    streamer.update(eye, None, &settings);
    assert_eq!(streamer.loaded_reach(eye, &settings), 0.0);
    streamer.wait().unwrap();
    assert_eq!(streamer.loaded_reach(eye, &settings), 12.0);
    while streamer.wait().unwrap().is_some() {}
    assert_eq!(streamer.loaded_reach(eye, &settings), 48.0);
}

/// A floor at height 0 that rises by a block whenever it is told to.
#[derive(Clone, Default)]
pub struct Rising(Arc<std::sync::atomic::AtomicUsize>);

impl Rising {
    fn steps(&self) -> usize {
        self.0.load(std::sync::atomic::Ordering::Relaxed)
    }

    pub fn rise(&self) {
        self.0.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
    }

    pub fn scene(&self) -> Scene {
        Scene::from_source(self.clone(), &crate::BlockTable::new()).unwrap()
    }
}

impl crate::Source for Rising {
    fn offer(&self) -> crate::Offer {
        crate::Offer { far_view: true, ..crate::Offer::endless(0..=9) }
    }

    fn fill(&self, cells: &mut crate::Cells) -> Result<()> {
        let Region { min, max } = cells.region();
        cells.fill(Region { min, max: max.with_y(self.steps() as i32) }, 1);
        Ok(())
    }

    fn far_view(&self, tile: &mut crate::FarTile) -> Result<()> {
        tile.fill(|_| (self.steps() as f32 + 1.0, glam::Vec3::ONE));
        Ok(())
    }

    fn changes(&self, known: usize) -> Vec<Region> {
        vec![self.offer().bounds; self.steps() - known]
    }
}

#[test]
fn chunks_follow_a_source_that_changes_and_end_at_the_height_limit() {
    let (source, eye) = (Rising::default(), DVec3::Y * 20.0);
    let mut streamer = streamer_of(source.scene());
    let mut mirror = Mirror::default();
    for (rises, changes, expected) in [(0, "", 0), (3, "", 3), (0, "scene.height_limit=2", 1)] {
        (0..rises).for_each(|_| source.rise());
        mirror = mirror.settle(&mut streamer, eye, &settings(&format!("world.radius=2 {changes}")));
        let tops = mirror.0.values().flat_map(Mesh::quads).filter(|quad| quad.face == 2);
        assert_eq!(tops.map(|quad| quad.cell[1]).collect::<HashSet<_>>(), [expected].into());
    }
}
