//! Choosing and setting what surrounds a model.

use std::collections::BTreeMap;

use glam::{Vec3, Vec3Swizzles};

use crate::settings::{Change, Settings, Stage};
use crate::{Block, Scene};

/// A soft, warm key light under a dim sky, whose rim light is cool.
const STUDIO_LIGHT: [(&str, &str); 5] = [
    ("sky.model", "studio"),
    ("sky.radiance", "0.17"),
    ("sun.colour", "fff0dc"),
    ("sun.elevation", "40"),
    ("shadows.softness", "5"),
];
/// The studio's floors for warm models and for all others.
const FLOORS: [&str; 2] = ["9db6cf", "f0dcc0"];
/// A build is an island if its water meets this share of its outline.
const SHORE: f64 = 0.25;

/// What a model says of the place where it belongs.
#[derive(Default)]
struct Survey {
    /// By height, the voxels that are neither water nor leaves.
    layers: BTreeMap<i32, u64>,
    /// By height, the water on the sides of its box.
    shore: BTreeMap<i32, u64>,
    /// The sum of its colours.
    colour: Vec3,
    has_textures: bool,
}

impl Survey {
    fn of(scene: &Scene) -> Self {
        let (blocks, bounds, mut survey) = (scene.blocks(), scene.bounds(), Self::default());
        let mut counts = vec![0_u64; blocks.len()];
        scene.visit_blocks(|cell, id| {
            let (Some(block), column) = (blocks.get(usize::from(id)), cell.xz()) else { return };
            counts[usize::from(id)] += 1;
            if !block.is_water() {
                *survey.layers.entry(cell.y).or_default() += u64::from(!block.cutout);
            } else if (column.cmpeq(bounds.min.xz()) | column.cmpeq(bounds.max.xz())).any() {
                *survey.shore.entry(cell.y).or_default() += 1;
            }
        });
        for (block, count) in blocks.iter().zip(counts).filter(|(_, count)| *count > 0) {
            survey.colour += block.mean_top_colour() * count as f32;
            survey.has_textures |= is_textured(block);
        }
        survey
    }

    /// The layers up to the surface of the water that it stands in, if it does.
    fn waterline(&self, scene: &Scene) -> Option<u32> {
        let bounds = scene.bounds();
        let outline = 2.0 * bounds.size().xz().element_sum() as f64;
        let (top, _) = self.shore.iter().rfind(|(_, count)| **count as f64 >= SHORE * outline)?;
        u32::try_from(top.saturating_sub(scene.offer().bottom()).saturating_add(1)).ok()
    }

    /// Whether it tapers from its widest layer down to a tip, as a flying island does.
    fn is_floating(&self) -> bool {
        let layers = || self.layers.iter().map(|(&height, &count)| (height, count));
        let Some(((bottom, tip), (widest, most))) =
            layers().next().zip(layers().max_by_key(|&(_, count)| count))
        else {
            return false;
        };
        let waist = self.layers.get(&bottom.midpoint(widest)).copied().unwrap_or(0);
        widest.abs_diff(bottom) >= 6 && 20 * tip < most && 3 * tip < waist
    }
}

fn is_textured(block: &Block) -> bool {
    block.textures.is_some() || block.form.is_some()
}

impl Scene {
    /// The stage that suits a model: a studio for plain voxels; for a build of textured blocks the
    /// sea if it stands in water, the sky if it tapers downwards, and otherwise a meadow. A
    /// [box](Self::cut_out) gets the studio, since other land or water would seem to be part of it.
    pub fn fitting_stage(&self) -> Stage {
        if self.model().is_none() {
            return Stage::Studio;
        }
        let survey = Survey::of(self);
        match () {
            () if survey.waterline(self).is_some() => Stage::Sea,
            () if !survey.has_textures => Stage::Studio,
            () if survey.is_floating() => Stage::Sky,
            () => Stage::Meadow,
        }
    }
}

/// Puts a model on `stage`, in a light that suits. Settings that are not at their defaults stay.
pub fn set_stage(settings: &mut Settings, scene: &Scene, stage: Stage) {
    let survey = Survey::of(scene);
    let waterline = survey.waterline(scene).map(|layers| layers.min(4096).to_string());
    let is_warm = survey.colour.x > 1.15 * survey.colour.z.max(0.9 * survey.colour.y);
    let floor = ("scene.ground_colour", FLOORS[usize::from(!is_warm)]);
    let wishes = match stage {
        Stage::Studio => STUDIO_LIGHT.into_iter().chain([floor]).collect(),
        Stage::Sea => Vec::from_iter(waterline.as_deref().map(|it| ("scene.waterline", it))),
        Stage::Sky => vec![("clouds.coverage", "0.5")],
        _ => Vec::new(),
    };
    settings.scene.stage = stage;
    for (key, value) in wishes {
        let change = Change::parse(key, value).expect("the setting is declared");
        if settings.get(change.field) == Settings::default().get(change.field) {
            change.apply(settings);
        }
    }
}

/// Sets the [fitting stage](Scene::fitting_stage), unless `settings` choose a stage, a sky, a floor
/// or a background of their own. A chosen hour needs the real sky, and so rules out the studio.
pub fn set_fitting_stage(settings: &mut Settings, scene: &Scene) {
    let usual = Settings::default();
    let surroundings = |Settings { scene, sky, sun, .. }: &Settings| {
        (scene.stage, scene.ground, scene.ground_colour, scene.background, sky.model, sun.clone())
    };
    if surroundings(settings) != surroundings(&usual) {
        return;
    }
    match scene.fitting_stage() {
        Stage::Studio if settings.time.of_day != usual.time.of_day => {}
        stage => set_stage(settings, scene, stage),
    }
}

#[cfg(test)]
mod tests {
    use glam::IVec3;

    use super::*;
    use crate::cells::Model;
    use crate::settings::SkyModel;
    use crate::testing::settings;

    /// Squares around the Y axis, each a standard block or a plain one, with its half width.
    fn stack(layers: &[(&str, i32)]) -> Scene {
        let mut model = Model::new();
        for (y, &(name, half)) in (0..).zip(layers) {
            let block =
                model.block_named(name).unwrap_or_else(|| model.add_block(Block::default()));
            model.fill(IVec3::new(-half, y, -half), IVec3::new(half, y + 1, half), block);
        }
        Scene::from_model(model)
    }

    #[test]
    fn each_kind_of_model_gets_its_stage() {
        let cone = |name| Vec::from_iter((1..=9).map(|half| (name, half)));
        let tree = [[("bark", 1); 7].as_slice(), &[("leaves", 6); 3]].concat();
        let island = [("sand", 9), ("water", 9), ("water", 9), ("grass", 3)];
        for (layers, stage) in [
            (&cone("")[..], Stage::Studio),
            (&cone("stone"), Stage::Sky),
            (&tree, Stage::Meadow),
            (&[("brick", 5), ("water", 4)], Stage::Meadow),
            (&island, Stage::Sea),
        ] {
            assert_eq!(stack(layers).fitting_stage(), stage, "{layers:?}");
        }
        let (scene, mut staged) = (stack(&island), Settings::default());
        set_fitting_stage(&mut staged, &scene);
        assert_eq!(scene.offer_under(&staged).sea_level(&staged), 3);
    }

    #[test]
    fn what_the_user_has_set_stays() {
        let scene = stack(&[("", 2)]);
        for chosen in ["sky.model=uniform", "scene.ground=false", "time.of_day=9", "sun.azimuth=1"]
        {
            let mut staged = settings(chosen);
            set_fitting_stage(&mut staged, &scene);
            assert_eq!(staged, settings(chosen));
        }
        let mut staged = settings("shadows.softness=1");
        set_fitting_stage(&mut staged, &scene);
        assert_eq!((staged.sky.model, staged.shadows.softness), (SkyModel::Studio, 1.0));
    }
}
