//! What is to be rendered.

use std::{fmt, path::Path, sync::Arc};

use glam::DVec3;
use serde::Serialize;

use super::{
    blocks::{self, Block},
    model::{Extent, Model},
    source::Source,
    spots::{self, Spot},
    terrain::{Recipe, Terrain},
    vox,
};
use crate::{Camera, Error, Projection, Result, settings::Settings};

/// The endless procedural terrain, or a model from a file. Clones share their voxels.
#[derive(Clone)]
pub struct Scene {
    blocks: Arc<[Block]>,
    content: Content,
}

#[derive(Clone)]
enum Content {
    /// Its shape comes from the settings.
    Terrain,
    Model(Arc<Model>, SceneInfo),
}

/// The figures of a model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct SceneInfo {
    /// Occupied cells.
    pub voxels: u64,
    /// The size of their tight box.
    pub size: [i64; 3],
    /// The lowest corner of that box. A file's is at the origin.
    #[serde(skip)]
    pub corner: [i32; 3],
    /// Visible placements of the file's models.
    pub instances: usize,
    /// Models in the file.
    pub models: usize,
    /// The kinds of material in use, as the file names them.
    pub materials: Vec<&'static str>,
}

impl Scene {
    /// The terrain that the `world` and `terrain` settings describe.
    pub fn procedural() -> Self {
        Self { blocks: Arc::clone(blocks::standard()), content: Content::Terrain }
    }

    /// Reads a MagicaVoxel `.vox` file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        vox::open(path.as_ref()).map(Self::from_import)
    }

    pub(crate) fn from_model(model: Model) -> Self {
        Self::from_import(vox::Import { model, instances: 1, models: 1, materials: Vec::new() })
    }

    pub(super) fn from_import(import: vox::Import) -> Self {
        let vox::Import { mut model, instances, models, materials } = import;
        let Extent { voxels, corner, size } = model.compact();
        let (size, corner) = (size.into(), corner.into());
        let info = SceneInfo { voxels, size, corner, instances, models, materials };
        Self { blocks: model.blocks().into(), content: Content::Model(Arc::new(model), info) }
    }

    /// A good first view: a model fills the picture, and the terrain shows a forest.
    ///
    /// `aspect` is width over height, and `fov` the vertical field of view in degrees.
    pub fn default_camera(&self, settings: &Settings, aspect: f64, fov: f64) -> Camera {
        let camera = match &self.content {
            Content::Terrain => spots::first_view(&Terrain::new(Recipe::new(settings))),
            Content::Model(_, info) => frame(info, aspect, fov),
        };
        Camera { fov, ..camera }
    }

    /// A good view of the place of that kind which is nearest to the origin of the terrain.
    pub fn spot_camera(&self, spot: Spot, settings: &Settings) -> Result<Camera> {
        let Some(terrain) = self.terrain(settings) else {
            return Err(Error::usage(format!(
                "the spot {spot} is in the procedural world; leave out the spot or the scene file"
            )));
        };
        spots::view(&terrain, spot).ok_or_else(|| {
            Error::usage(format!(
                "this world has no {spot} near its origin; \
                 try another world.seed, or the default world.sea_level and terrain settings"
            ))
        })
    }

    pub(crate) fn blocks(&self) -> Arc<[Block]> {
        Arc::clone(&self.blocks)
    }

    pub(crate) fn is_terrain(&self) -> bool {
        matches!(self.content, Content::Terrain)
    }

    /// `None` for the terrain, which has no end.
    pub(crate) fn info(&self) -> Option<SceneInfo> {
        match &self.content {
            Content::Terrain => None,
            Content::Model(_, info) => Some(info.clone()),
        }
    }

    #[cfg(test)]
    pub(crate) fn voxels(&self, settings: &Settings) -> super::Voxels {
        super::Voxels::new(self.source(settings))
    }

    pub(super) fn terrain(&self, settings: &Settings) -> Option<Terrain> {
        self.is_terrain().then(|| Terrain::new(Recipe::new(settings)))
    }

    pub(super) fn source(&self, settings: &Settings) -> Arc<dyn Source> {
        match &self.content {
            Content::Terrain => Arc::new(Terrain::new(Recipe::new(settings))),
            Content::Model(model, _) => model.clone(),
        }
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Scene").field("model", &self.info()).finish()
    }
}

/// Looks down on the front of a model, from as near as shows all of its box.
fn frame(info: &SceneInfo, aspect: f64, fov: f64) -> Camera {
    const FILL: f64 = 0.92;
    let half = DVec3::from(info.size.map(|side| side.max(1) as f64)) / 2.0;
    let mut camera = Camera {
        eye: DVec3::from(info.corner.map(f64::from)) + half,
        yaw: -122_f64.to_radians(),
        pitch: -26_f64.to_radians(),
        fov,
        projection: Projection::default(),
        focus_distance: 0.0,
        aperture: 0.0,
    };
    let [right, up, forward] = camera.axes().map(|axis| axis.as_dvec3());
    let corners = [0, 1, 2, 3, 4, 5, 6, 7]
        .map(|bits| DVec3::from([1, 2, 4].map(|bit| if bits & bit == 0 { -1.0 } else { 1.0 })));
    // Each pair of opposite sides of the view touches the box. That fixes how far back the eye
    // must be, and where along `across` it has the box in the middle.
    let fit = |across: DVec3, slope: f64| {
        let [high, low] = [across, -across].map(|side| {
            let reach = corners.map(|corner| (corner * half).dot(side - forward * slope));
            reach.into_iter().fold(f64::MIN, f64::max)
        });
        ((high + low) / (2.0 * slope), across * (high - low) / 2.0)
    };
    let slope = (fov.to_radians() / 2.0).tan() * FILL;
    let (wide, tall) = (fit(right, slope * aspect), fit(up, slope));
    camera.focus_distance = wide.0.max(tall.0).max(half.length() * 1.05);
    camera.eye += wide.1 + tall.1 - forward * camera.focus_distance;
    camera
}

#[cfg(test)]
mod tests {
    use glam::IVec3;
    use proptest::prelude::*;

    use super::*;
    use crate::world::testing::config;

    proptest! {
        #![proptest_config(config(64))]

        #[test]
        fn the_default_camera_frames_a_model(
            size in [1..2000, 1..2000, 1..2000], aspect in 0.4..3.0, fov in 10.0..65.0_f64,
        ) {
            let (low, size) = (IVec3::new(10_000_000, -7, 3), IVec3::from(size));
            let mut model = Model::new();
            model.set(low, 1);
            model.set(low + size - 1, 1);
            let camera = Scene::from_model(model).default_camera(&Settings::default(), aspect, fov);
            prop_assert!(camera.check().is_ok());
            let [right, up, forward] = camera.axes().map(|axis| axis.as_dvec3());
            let mut furthest = 0.0_f64;
            for bits in 0..8 {
                let corner = low + size * (IVec3::new(bits, bits >> 1, bits >> 2) & 1);
                let ray = corner.as_dvec3() - camera.eye;
                prop_assert!(ray.dot(forward) > 0.0);
                let screen = ray / ray.dot(forward) / (fov.to_radians() / 2.0).tan();
                furthest = furthest.max(screen.dot(up).abs()).max(screen.dot(right).abs() / aspect);
            }
            prop_assert!((0.7..0.95).contains(&furthest), "{furthest}");
        }
    }

    #[test]
    fn a_model_has_no_spots() {
        let scene = Scene::from_model(Model::new());
        assert!(scene.spot_camera(Spot::Coast, &Settings::default()).is_err());
        assert!(scene.default_camera(&Settings::default(), 1.5, 60.0).check().is_ok());
    }
}
