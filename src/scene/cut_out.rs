//! A box of a scene as a scene of its own.
//!
//! It copies no cell. It asks the other scene's source, and leaves out what lies beyond the box, so
//! the mesher closes its sides as it does those of any model.

use std::sync::Arc;

use glam::{DVec3, IVec2, IVec3};
use rayon::prelude::*;

use super::Scene;
use super::content::{Content, Extras, Inhabitants};
use super::edit::Edited;
use super::instances::{Entity, Instance};
use super::visit::{MOST_VISITED, VISITED_WIDTH};
use crate::cells::marker::Marker;
use crate::cells::{
    AIR, CHUNK_HEIGHT, Cells, CheckedSource, Offer, Region, Source, Volume, blocks, chunk_size,
};
use crate::settings::{Change, Settings};
use crate::{Error, Result};

/// The most chunks that are searched for blocks, and how many of them at a time.
const MOST_SEARCHED: usize = 1 << 16;
const BATCH: usize = 64;

#[derive(Clone)]
struct CutOut {
    cells: Edited,
    extras: Arc<dyn Extras>,
    /// The level of a sea that floods all air. It ends at the box, so it becomes cells of water.
    flood: Option<i32>,
    /// As it was asked for. What moves about may be in its air.
    region: Region,
    /// Boxes within that, which hold all its blocks.
    parts: Vec<Region>,
}

impl Scene {
    /// Only the cells of `region`, as `settings` shape and pose them and with the edits so far. The
    /// new scene keeps their coordinates, and is shown whole and on a stage, like a model. Instances
    /// and markers come along if they lie in the box.
    ///
    /// ```
    /// use voxray::{AIR, Region, Scene, Settings};
    ///
    /// let (world, settings) = (Scene::procedural(), Settings::default());
    /// let plot = world.cut_out(Region::between([0, 40, 0], [15, 255, 15]), &settings)?;
    /// assert!(plot.offer().whole && plot.bounds().min == [0, 40, 0].into());
    /// assert_eq!(plot.block_at([16, 40, 0], &settings)?, AIR);
    /// # Ok::<(), voxray::Error>(())
    /// ```
    pub fn cut_out(&self, region: Region, settings: &Settings) -> Result<Self> {
        let scene = self.baked(self.pose_at(settings, 0.0));
        let (cells, extras) = (scene.edited(settings), scene.ground.under(settings).extras);
        let offer = cells.ground.offer;
        let parts = cells.ground.parts()?.into_iter().filter_map(|it| it.shared_with(offer.bounds));
        let built = cells.edits.chunks(VISITED_WIDTH);
        let parts =
            parts.chain(built.map(|origin| Region::sized(origin, chunk_size(VISITED_WIDTH))));
        let parts = parts.filter_map(|part| part.shared_with(region)).collect();
        let flood = offer.water.then(|| offer.sea_level(settings));
        cells.ground.blocks.mark_in_use(flood.map(|_| blocks::id("water")))?;
        let mut cut = CutOut { cells, extras, flood, region, parts };
        cut.tighten()?;

        let mut new = Self::new(Content::new(Arc::new(cut), scene.ground.blocks().clone()), None);
        (new.warnings, new.instances) = (scene.warnings, self.instances.snapshot());
        new.cut = Some(region);
        for outside in new.instances().iter().filter(|it| !lies_in(region, it)) {
            new.remove_instance(outside.id);
        }
        Ok(new)
    }
}

fn lies_in(region: Region, instance: &Instance) -> bool {
    region.contains(instance.transform.translation.floor().as_ivec3())
}

impl CutOut {
    /// Shrinks the parts to the blocks, unless there are too many to look at. People name more air
    /// than they mean, and the floor and the camera should go by the blocks.
    fn tighten(&mut self) -> Result<()> {
        let empty = Error::usage(format!("there are no blocks {}", self.region));
        if self.parts.is_empty() {
            return Err(empty);
        }
        let ground = CheckedSource::new(Arc::new(self.clone()), self.cells.ground.blocks.clone());
        let loose = Edited { ground, edits: Arc::default() };
        let origins = loose.chunks(VISITED_WIDTH).map_err(|_| {
            Error::usage(format!("the box {} is too large to be shown whole", self.region))
        })?;
        if origins.len() > MOST_SEARCHED {
            return Ok(());
        }
        let around_blocks = |&origin: &IVec3| {
            let (mut min, mut max) = (IVec3::MAX, IVec3::MIN);
            loose.visit(origin, |cell, _| (min, max) = (min.min(cell), max.max(cell)))?;
            Ok(min.cmple(max).all().then_some(Region { min, max }))
        };
        let mut parts = Vec::new();
        for batch in origins.chunks(BATCH) {
            let found: Vec<_> = batch.par_iter().map(around_blocks).collect::<Result<_>>()?;
            parts.extend(found.into_iter().flatten());
            if parts.len() > MOST_VISITED {
                return Ok(());
            }
        }
        self.parts = parts;
        if self.parts.is_empty() { Err(empty) } else { Ok(()) }
    }

    /// The cells of `wanted`, which lie in the chunk at `origin` or next to it.
    fn volume(&self, origin: IVec3, width: i32, wanted: Region) -> Result<Volume> {
        let (uncut, water) = (self.cells.volume(origin, width)?, blocks::id("water"));
        let flood = self.flood.unwrap_or(i32::MIN);
        // Above the layers that a volume stores there is only air.
        let top = (origin.y + uncut.corner().y + uncut.size().y - 1).max(flood).min(wanted.max.y);
        let [low, end] = [wanted.min.y, top + 1].map(|y| (y - origin.y).clamp(0, CHUNK_HEIGHT));
        let mut volume = Volume::new(origin, width, low..end.max(low), AIR);
        for cell in (Region { max: wanted.max.with_y(top), ..wanted }).cells() {
            let block = uncut.get(cell);
            volume.set(cell, if block == AIR && cell.y < flood { water } else { block });
        }
        volume.trim();
        Ok(volume)
    }
}

impl Source for CutOut {
    fn offer(&self) -> Offer {
        let corners = self.parts.iter().flat_map(|part| [part.min, part.max]);
        Offer { whole: true, ..Offer::finite(Region::enclosing(corners).unwrap_or(self.region)) }
    }

    fn fill(&self, cells: &mut Cells) -> Result<()> {
        let wanted = cells.region();
        cells.try_adopt(|origin, width| self.volume(origin, width, wanted))
    }

    fn parts(&self) -> Vec<Region> {
        self.parts.clone()
    }

    fn changes(&self, mut known: usize) -> Vec<Region> {
        self.cells.ground.changes(&mut known)
    }

    fn take_warnings(&self) -> Vec<String> {
        self.cells.ground.take_warnings()
    }
}

impl Extras for CutOut {
    fn markers(&self, around: IVec2, reach: i32) -> Vec<Marker> {
        let (mut markers, edited) = (self.extras.markers(around, reach), &self.cells.edits.markers);
        markers.retain(|marker| !edited.touches(marker.cell));
        markers.extend(edited.placed());
        markers.retain(|marker| self.region.contains(marker.cell));
        markers
    }

    fn inhabitants(&self) -> Option<Box<dyn Inhabitants>> {
        Some(Box::new(Penned { all: self.extras.inhabitants()?, region: self.region }))
    }

    fn entities(&self, cells: Region) -> Vec<Entity> {
        let near =
            cells.shared_with(self.region).into_iter().flat_map(|it| self.extras.entities(it));
        near.filter(|entity| self.region.contains(entity.cell)).collect()
    }

    fn look(&self) -> Vec<Change> {
        self.extras.look()
    }
}

/// Those of a source's inhabitants that are in a box.
struct Penned {
    all: Box<dyn Inhabitants>,
    region: Region,
}

impl Inhabitants for Penned {
    /// The eye stands far from the box, so they are sought around its middle.
    fn instances(&mut self, _eye: DVec3, seconds: f64, settings: &Settings) -> Vec<Instance> {
        let middle = self.region.min.as_dvec3() + self.region.size().as_dvec3() / 2.0;
        let mut instances = self.all.instances(middle, seconds, settings);
        instances.retain(|instance| lies_in(self.region, instance));
        instances
    }
}

#[cfg(test)]
mod tests {
    use glam::DAffine3;
    use proptest::prelude::*;

    use super::*;
    use crate::cells::{Block, Model, Spot};
    use crate::scene::Life;
    use crate::scene::instances::Shape;
    use crate::testing::{seeded, settings};

    proptest! {
        #![proptest_config(seeded(12))]

        /// The boxes straddle the borders of chunks, and reach into rock that has no faces.
        #[test]
        fn a_box_has_the_cells_and_edits_within_it_and_no_others(
            from in [-6..0, -9..60, 26..32], to in [0..6, 60..300, 32..38], seed in 0..9_u8,
        ) {
            let (world, region) = (Scene::procedural(), Region::between(from, to));
            let settings = settings(&format!("world.seed={seed}"));
            world.fill(Region::between([-9, 250, 31], [9, 250, 31]), blocks::id("gold")).unwrap();
            let cut = world.cut_out(region, &settings).unwrap();
            let (mut all, mut kept) = (world.voxels(&settings), cut.voxels(&Settings::default()));
            for cell in region.grown(IVec3::splat(2)).cells() {
                let expected = if region.contains(cell) { all.get(cell) } else { AIR };
                prop_assert_eq!(kept.get(cell), expected, "{}", cell);
            }
            let tight = Region::enclosing(region.cells().filter(|&cell| all.get(cell) != AIR));
            prop_assert_eq!(Some(cut.bounds()), tight);
            prop_assert_eq!(cut.offer().floor, Some(from[1].max(0)));
        }
    }

    #[test]
    fn a_flood_becomes_cells_of_water_and_only_the_life_in_the_box_comes_along() {
        let (world, settings) = (Scene::procedural(), settings("terrain.version=1"));
        let eye = world.spot_camera(Spot::Seabed, &settings).unwrap().eye;
        let region = Region::around(eye.as_ivec3(), IVec3::new(9, 20, 9));
        let cut = world.cut_out(region, &settings).unwrap();
        assert_eq!(cut.block_at(eye.as_ivec3(), &settings).unwrap(), blocks::id("water"));
        assert!(!cut.offer().water && cut.bounds().max.y == 61);
        let [all, kept] = [(world, eye), (cut, eye + 500.0)]
            .map(|(scene, eye)| Life::new(scene).instances(eye, 3.0, &settings));
        let within = Vec::from_iter(all.iter().filter(|it| lies_in(region, it)).cloned());
        assert!(kept == within && !kept.is_empty() && kept.len() < all.len());
    }

    #[test]
    fn only_the_entities_in_the_box_come_along() {
        let (mut model, ball) = (Model::new(), Shape::sphere(1.0, Block::default()).unwrap());
        Model::fill(&mut model, IVec3::ZERO, IVec3::new(9, 1, 1), 1);
        let entity = |x: i32| Entity::new(x as u64, IVec3::X * x, ball.clone(), DAffine3::IDENTITY);
        let scene =
            Scene::from_model_with(model, [7, 2, 4].map(entity).into_iter().flatten().collect());
        let cut =
            scene.cut_out(Region::between([3, 0, 0], [6, 0, 0]), &Settings::default()).unwrap();
        assert_eq!(cut.ground.content.extras.entities(Region::EVERYWHERE), [entity(4).unwrap()]);
    }

    #[test]
    fn a_sparse_model_keeps_what_is_in_the_box_and_an_empty_or_endless_box_is_refused() {
        let mut model = Model::new();
        for cell in [[0, 0, 0], [9_000_000, 7, 3], [-5, 2, 0]] {
            model.set(cell.into(), 1);
        }
        let (scene, settings) = (Scene::from_model(model), Settings::default());
        let ball = Shape::sphere(1.0, Block::default()).unwrap();
        let [inside, _] = [4.0, -4.0]
            .map(|x| scene.add_instance(&ball, DAffine3::from_translation(DVec3::X * x)).unwrap());
        let cut = scene.cut_out(Region::between([-1; 3], [1 << 29; 3]), &settings).unwrap();
        assert_eq!(cut.bounds(), Region::between([0; 3], [9_000_000, 7, 3]));
        assert!(
            cut.instances().iter().map(|it| it.id).eq([inside]) && scene.instances().len() == 2
        );

        let refusal = |scene: &Scene, from, to| {
            scene.cut_out(Region::between(from, to), &settings).unwrap_err().to_string()
        };
        assert!(refusal(&scene, [1; 3], [5; 3]).contains("no blocks"));
        assert!(refusal(&scene, [0, 900, 0], [5, 999, 5]).contains("no blocks"));
        assert!(refusal(&Scene::procedural(), [i32::MIN; 3], [i32::MAX; 3]).contains("too large"));
    }
}
