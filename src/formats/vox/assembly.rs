//! Reading the voxels that a scene shows, and putting them in their places.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Read, Seek};
use std::sync::Arc;

use glam::IVec3;

use super::chunks::MAIN;
use super::document::{Document, VoxelList};
use super::graph::{FILE_TO_WORLD, Instance, stored_model};
use crate::cells::{AIR, BlockId, Model};
use crate::formats::fault::{Fault, Warnings};
use crate::formats::limits::{self, Budget};
use crate::scene::animation::{Actor, Animation, GridTransform, Part};

pub struct Assembly<'a, R> {
    document: &'a Document,
    file: R,
    warnings: &'a mut Warnings,
    /// The models that have been read.
    voxels: BTreeMap<usize, VoxelList>,
    /// It has a block for each colour of those, and no voxel yet.
    blank: Model,
    blocks: [BlockId; 256],
}

impl<'a, R: Read + Seek> Assembly<'a, R> {
    pub fn new(document: &'a Document, file: R, warnings: &'a mut Warnings) -> Self {
        let (voxels, blank) = (BTreeMap::new(), Model::new());
        Self { document, file, warnings, voxels, blank, blocks: [AIR; 256] }
    }

    /// Returns the lowest corner of all that is visible.
    pub fn read_first_pose(&mut self, instances: &[Instance]) -> Result<Option<IVec3>, Fault> {
        let (mut corner, mut budget) = (None, Budget::default());
        for &Instance { model, transform, .. } in instances {
            self.read(model)?;
            self.spend(&mut budget, model)?;
            let ends = self.voxels[&model].ends.into_iter().flatten();
            corner = ends.map(|end| transform.cell(end)).chain(corner).reduce(IVec3::min);
        }
        Ok(corner)
    }

    /// A sound first pose is worth showing, so what is wrong with the others is only a warning.
    pub fn animate(
        &mut self,
        actors: Vec<Actor>,
        instances: &[Instance],
        origin: IVec3,
    ) -> Result<Option<Animation>, Fault> {
        let Some(last_pose) = actors.iter().map(Actor::last_pose).max() else { return Ok(None) };
        let models = match self.read_all_poses(&actors, last_pose) {
            Ok(models) => models,
            Err(Fault::Damaged(_, why) | Fault::TooLarge(_, why)) => {
                self.warnings.add("animation", || format!("only pose 0 can be shown: {why}"));
                return Ok(None);
            }
            Err(fault) => return Err(fault),
        };
        let part = |model: usize| {
            let VoxelList { list, ends } = &self.voxels[&model];
            let voxels =
                list.iter().map(|&[x, y, z, it]| ([x, y, z], self.blocks[usize::from(it)]));
            let pivot = self.document.models[model].pivot();
            (model, Part { voxels: voxels.collect(), ends: *ends, pivot })
        };
        let mut still = self.place(instances.iter().filter(|instance| !instance.moves), origin);
        still.compact();
        Ok(Some(Animation {
            poses: last_pose + 1,
            still: Arc::new(still),
            parts: models.into_iter().map(part).collect(),
            actors,
            to_world: GridTransform::shifting(origin).after(&FILE_TO_WORLD),
        }))
    }

    /// The first pose, and the kinds of material in all poses.
    pub fn finish(self, instances: &[Instance], origin: IVec3) -> (Model, Vec<&'static str>) {
        let materials = self.document.materials.iter().zip(self.blocks);
        let kinds = materials.filter(|&(_, block)| block != AIR).map(|(it, _)| it.kind.name());
        (self.place(instances.iter(), origin), kinds.collect::<BTreeSet<_>>().into_iter().collect())
    }

    /// Returns the models that the actors show.
    fn read_all_poses(&mut self, actors: &[Actor], last: u32) -> Result<BTreeSet<usize>, Fault> {
        let joints: u64 = actors.iter().map(|actor| actor.joints.len() as u64 + 1).sum();
        if last >= limits::POSES {
            return Err(MAIN.past_limit(limits::POSES, "poses"));
        } else if actors.len() > limits::ACTORS {
            return Err(MAIN.past_limit(limits::ACTORS, "instances that move"));
        } else if joints * u64::from(last + 1) > limits::POSED_JOINTS {
            return Err(MAIN.past_limit(limits::POSED_JOINTS, "nodes that move, over all poses"));
        }
        let models: BTreeSet<_> = actors.iter().flat_map(|actor| actor.parts.values()).collect();
        let mut budget = Budget::default();
        for &model in &models {
            let stored = stored_model(self.document, model, MAIN)?;
            budget.spend(stored.count.into(), IVec3::splat(256), MAIN)?;
        }
        models.iter().try_for_each(|&model| self.read(model))?;
        let mut budget = Budget::default();
        for actor in actors {
            let largest = actor.parts.values().max_by_key(|model| self.voxels[model].list.len());
            largest.map_or(Ok(()), |model| self.spend(&mut budget, model))?;
        }
        Ok(models)
    }

    /// By the true size, since voxels may lie outside the one that the graph has counted.
    fn spend(&self, budget: &mut Budget, model: usize) -> Result<(), Fault> {
        let voxels = &self.voxels[&model];
        budget.spend(voxels.list.len() as u64, voxels.size(), self.document.models[model].place)
    }

    fn read(&mut self, model: usize) -> Result<(), Fault> {
        if self.voxels.contains_key(&model) {
            return Ok(());
        }
        let voxels = self.document.models[model].read(&mut self.file, self.warnings)?;
        for &[.., index] in &voxels.list {
            let block = &mut self.blocks[usize::from(index)];
            if *block == AIR {
                let colour = self.document.colour(index, self.warnings);
                let material = &self.document.materials[usize::from(index)];
                *block = self.blank.add_block(material.block(index, colour));
            }
        }
        self.voxels.insert(model, voxels);
        Ok(())
    }

    fn place<'i>(&self, instances: impl Iterator<Item = &'i Instance>, origin: IVec3) -> Model {
        let mut model = self.blank.clone();
        for instance in instances {
            for &[x, y, z, index] in &self.voxels[&instance.model].list {
                let cell = instance.transform.cell([x, y, z]) + origin;
                model.set(cell, self.blocks[usize::from(index)]);
            }
        }
        model
    }
}
