//! What a world says of itself, from a look at its chunks.

use glam::{DVec3, IVec2, Vec3Swizzles};
use serde_json::{Value, json};

use super::census::Census;
use super::column::SIDE;
use super::region::REGION_SIDE;
use super::{World, entities};
use crate::cells::{Region, State};
use crate::formats::details::Details;
use crate::formats::minecraft::look::Tints;
use crate::{Result, Scene, Settings};

impl Details for World {
    fn describe(&self, _: &Scene) -> Result<Value> {
        let census = Census::of(&self.store);
        let mut guessed = Vec::new();
        for name in census.blocks.keys() {
            guessed.extend(
                self.palette.looks.of(&State::parse(name), &Tints::WHITE).is_guess.then_some(name),
            );
        }
        let mut facts = json!({
            "voxels": census.blocks.values().sum::<u64>(),
            "size": census.bounds.map_or([0; 3], |it| it.size().to_array()),
            "corner": census.bounds.map(|it| it.min.to_array()),
            "dimension": self.location.dimension,
            "regions": self.store.regions().len(),
            "chunks": { "stored": census.stored, "finished": census.finished, "skipped": self.store.skipped() },
            "data_versions": census.versions,
            "unknown_blocks": guessed,
        });
        entities::tally(&self.store, &self.palette.looks, &census.crowded).describe(&mut facts);
        Ok(facts)
    }

    fn simplifications(&self) -> Vec<String> {
        vec!["entities are left out".to_owned()]
    }

    fn bounds(&self, scene: &Scene) -> Option<Region> {
        Census::of(&self.store).bounds.or_else(|| Some(scene.bounds()))
    }

    fn uses_packs(&self) -> bool {
        true
    }

    fn explain_emptiness(&self, eye: DVec3, settings: &Settings) -> Option<String> {
        let (reach, cut) = (16.0 * f64::from(settings.world.radius), settings.scene.cut());
        let (own, first) =
            (eye.xz().clamp_length_max(1e9) / f64::from(SIDE), self.first_view?.eye.round());
        let is_near = |chunk: IVec2, slack: i32| {
            (chunk.as_dvec2() + 0.5).distance(own) <= reach / f64::from(SIDE) + f64::from(slack)
        };
        let regions = self
            .store
            .regions()
            .into_iter()
            .filter(|it| is_near(it * REGION_SIDE + REGION_SIDE / 2, REGION_SIDE));
        let chunks = regions.filter_map(|it| self.store.open(it)).flat_map(|file| file.chunks());
        let mut chunks: Vec<_> =
            chunks.map(|(chunk, _)| chunk).filter(|chunk| is_near(*chunk, 1)).collect();
        chunks.sort_by_key(|chunk| (*chunk - own.as_ivec2()).length_squared());
        let lowest = |chunk: &IVec2| self.store.column(*chunk)?.lowest_block();
        let mut heights = chunks.iter().filter_map(lowest).peekable();
        if heights.peek().is_some() {
            let cut = cut.filter(|&cut| heights.all(|height| height >= cut))?;
            return Some(format!("all blocks around the eye lie above scene.height_limit, {cut}"));
        }
        Some(format!(
            "the world has no finished chunk with blocks within {reach} blocks of the eye; there are some near {},{},{}",
            first.x, first.y, first.z
        ))
    }
}
