//! Reads MagicaVoxel files.
//!
//! `document` scans the file without reading its voxels, and `graph` flattens the scene into
//! instances. Every limit is checked by then, so a refusal costs little however large the scene
//! claims to be. Only then does `assembly` read and place voxels.

mod assembly;
mod chunks;
mod content;
mod document;
mod graph;
mod look;
mod material;
mod node;
mod palette;
#[cfg(test)]
mod tests;

use std::io::{Read, Seek};

use self::assembly::Assembly;
use self::document::Document;
use self::graph::Flattened;
use super::fault::{Fault, Warnings};
use super::import::{Import, ModelDetails};

pub(super) fn read(mut file: impl Read + Seek, length: u64) -> Result<Import, Fault> {
    let mut warnings = Warnings::default();
    let document = Document::scan(&mut file, length, &mut warnings)?;
    let Flattened { instances, actors, has_hidden_nodes } = graph::flatten(&document)?;

    let mut assembly = Assembly::new(&document, file, &mut warnings);
    let corner = assembly.read_first_pose(&instances)?;
    let origin = corner.map_or_else(Default::default, |corner| -corner);
    let animation = assembly.animate(actors, &instances, origin)?;
    let (model, materials) = assembly.finish(&instances, origin);

    if corner.is_none() {
        let has_voxels = instances.iter().any(|it| document.models[it.model].count > 0);
        let why = match () {
            () if document.models.is_empty() => "the file holds no model",
            () if has_voxels => "every voxel has colour 0",
            () if animation.is_some() => "pose 0 is empty; try another scene.pose",
            () if has_hidden_nodes => "all voxels are in hidden objects or layers",
            () if instances.is_empty() => "no node of the scene graph shows a model",
            () => "the models have no voxels",
        };
        warnings.add("empty", || format!("nothing is visible: {why}"));
    }
    let details = ModelDetails {
        instances: instances.len(),
        models: document.models.len(),
        materials,
        look: document.look.changes(),
        origin,
        build: None,
    };
    Ok(Import { entities: Vec::new(), model, animation, warnings: warnings.into_lines(), details })
}
