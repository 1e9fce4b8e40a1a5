//! The settings that shaders are compiled for, and the few combinations of them that a soak tries.

use crate::settings::{ReliefMode, ShadowMode, SkyModel, Tracing};
use crate::{DeviceInfo, Frame, Projection, Settings};

const SWITCHES: [fn(&mut Settings, bool); 10] = [
    |it, on| it.render.tracing = if on { Tracing::Pipeline } else { Tracing::Query },
    |it, on| it.sky.model = if on { SkyModel::Atmosphere } else { SkyModel::Uniform },
    |it, on| it.water.enabled = on,
    |it, on| it.life.enabled = on,
    |it, on| it.horizon.enabled = on,
    |it, on| it.lamps.enabled = on,
    |it, on| it.relief.silhouettes = on,
    |it, on| it.indirect.cache = on,
    |it, on| it.indirect.enabled = on,
    |it, on| {
        it.shadows.mode = match (on, it.shadows.mode) {
            (false, _) => ShadowMode::Off,
            (true, ShadowMode::Off) => ShadowMode::Soft,
            (true, mode) => mode,
        }
    },
];

const PROJECTIONS: [Projection; 4] =
    [Projection::Perspective, Projection::Orthographic, Projection::Panorama, Projection::Cubemap];

/// One set of pipelines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variant {
    switches: [bool; SWITCHES.len()],
    relief: ReliefMode,
    projection: Projection,
    generator: u32,
}

impl Variant {
    /// Six variants in which any two switches meet in all four ways: each switch is on in the first
    /// and in a pair of the others that is its own. Every relief mode and projection appears, and
    /// the seed decides with which switches.
    pub fn covering(seed: u64) -> [Self; 6] {
        let pairs: Vec<_> = (1..6).flat_map(|low| (low + 1..6).map(move |it| [low, it])).collect();
        let (reliefs, turn) = (ReliefMode::ALL, (seed % 20) as usize);
        std::array::from_fn(|row| Self {
            switches: std::array::from_fn(|switch| row == 0 || pairs[switch].contains(&row)),
            // Backwards, so that seed 0 has occlusion with silhouettes.
            relief: reliefs[reliefs.len() - 1 - (row + turn) % reliefs.len()],
            projection: PROJECTIONS[(row + turn) % PROJECTIONS.len()],
            // Each variant of the second takes lavapipe minutes to compile.
            generator: 1,
        })
    }

    pub fn impose(&self, frame: &mut Frame, device: &DeviceInfo) {
        SWITCHES.iter().zip(self.switches).for_each(|(set, on)| set(&mut frame.settings, on));
        if !device.has_ray_queries {
            frame.settings.render.tracing = Tracing::Pipeline;
        }
        frame.settings.relief.mode = self.relief;
        frame.settings.terrain.version = self.generator;
        frame.camera.projection = self.projection;
        if self.projection == Projection::Cubemap {
            let side = frame.size.y.min(8);
            frame.size = [6 * side, side].into();
        }
    }
}

/// That of the default settings on a software driver, which other tests compile anyway.
impl Default for Variant {
    fn default() -> Self {
        let switches = [false, true, true, true, true, true, false, true, true, true];
        let Settings { relief, terrain, .. } = Settings::default();
        Self {
            switches,
            relief: relief.mode,
            projection: PROJECTIONS[0],
            generator: terrain.version,
        }
    }
}

#[test]
fn six_variants_hold_every_pair_of_switches_and_every_choice() {
    for variants in (0..20).map(Variant::covering) {
        for (first, second) in (0..SWITCHES.len()).flat_map(|it| (0..it).map(move |to| (it, to))) {
            let seen = variants.map(|it| [it.switches[first], it.switches[second]]);
            let ways = [[false, false], [false, true], [true, false], [true, true]];
            assert!(ways.iter().all(|way| seen.contains(way)), "switches {first} and {second}");
        }
        assert!(ReliefMode::ALL.iter().all(|mode| variants.iter().any(|it| it.relief == *mode)));
        assert!(PROJECTIONS.iter().all(|way| variants.iter().any(|it| it.projection == *way)));
    }
}
