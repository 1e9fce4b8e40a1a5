//! The height fields that stand for the terrain beyond the chunks.

use glam::{IVec2, IVec3, UVec2, Vec3Swizzles};
use half::f16;
use half::slice::HalfFloatSliceExt;

use crate::gpu::{Bindings, Format, Graph, ImageDesc};
use crate::render::request::Frame;
use crate::render::shaders::{self, LAND_LEVELS, LandLevel, bind};
use crate::stream::{HORIZON_CELLS, HORIZON_TEXELS, Horizon, HorizonLevel};
use crate::{Result, Scene};

/// Texels at a level's edge that are not used, since the eye is not quite at its centre.
const MARGIN: f32 = 36.0;

pub struct Land {
    /// `None` if the source offers no far view.
    horizon: Option<Horizon>,
    /// Levels that have arrived but are not on the device yet.
    waiting: Vec<HorizonLevel>,
    /// The corner and the lowest and highest points of each level on the device.
    resident: [Option<(IVec2, [f32; 2])>; LAND_LEVELS as usize],
}

impl Land {
    pub fn new(scene: &Scene) -> Self {
        let horizon = scene.offer().far_view.then(|| Horizon::new(scene.clone()));
        Self { horizon, waiting: Vec::new(), resident: Default::default() }
    }

    /// Waits for the levels around the eye.
    pub fn load(&mut self, frame: &Frame) -> Result<()> {
        if let Some(horizon) = self.horizon.as_mut().filter(|_| frame.settings.horizon.enabled) {
            horizon.retry();
            horizon.update(frame.camera.eye, &frame.settings);
            while let Some(level) = horizon.wait()? {
                self.waiting.retain(|other| other.level != level.level);
                self.waiting.push(level);
            }
        }
        Ok(())
    }

    /// Takes a level if one is ready, and returns whether it did.
    pub fn stream(&mut self, frame: &Frame) -> Result<bool> {
        let Some(horizon) = self.horizon.as_mut().filter(|_| frame.settings.horizon.enabled) else {
            return Ok(false);
        };
        horizon.update(frame.camera.eye, &frame.settings);
        let level = horizon.poll()?;
        let arrived = level.is_some();
        self.waiting.extend(level);
        Ok(arrived)
    }

    pub fn take_failure(&mut self) -> Result<()> {
        self.horizon.as_mut().map_or(Ok(()), Horizon::take_failure)
    }

    /// Whether a level has arrived since the last [`Self::bind`].
    pub fn has_new_levels(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub fn bind(&mut self, graph: &mut Graph, frame: &Frame, origin: IVec3, shared: &mut Bindings) {
        // The textures stay while the horizon is off, since its levels are delivered only once.
        let size = UVec2::splat(if self.horizon.is_some() { HORIZON_TEXELS as u32 } else { 1 });
        let desc = |format| ImageDesc::texture(format, size, LAND_LEVELS, 1);
        let heights = graph.texture("land_heights", desc(Format::R16_SFLOAT));
        let colours = graph.texture("land_colours", desc(Format::R8G8B8A8_SRGB));
        for level in self.waiting.drain(..) {
            let mut halves = vec![f16::ZERO; level.heights.len()];
            halves.convert_from_f32_slice(&level.heights);
            let layer = level.level as u32;
            graph.upload_texels("setup", heights, &[(layer, 0, bytemuck::cast_slice(&halves))]);
            graph.upload_texels("setup", colours, &[(layer, 0, level.colours.as_flattened())]);
            self.resident[level.level] = Some((level.corner, [level.lowest, level.highest]));
        }
        shared.add(bind::LAND_HEIGHTS, heights);
        shared.add(bind::LAND_COLOURS, colours);
        shared.add(bind::LAND, graph.upload("setup", "land", &[self.constants(frame, origin)]));
    }

    fn constants(&self, frame: &Frame, origin: IVec3) -> shaders::Land {
        let mut land = shaders::Land { lowest: f32::MAX, ..Default::default() };
        for (index, resident) in self.resident.iter().enumerate() {
            let cell = HORIZON_CELLS[index] as f32;
            let width = cell * HORIZON_TEXELS as f32;
            land.levels[index] = LandLevel { scale: 1.0 / width, cell, ..LandLevel::default() };
            let Some((corner, [lowest, highest])) = *resident else { continue };
            let corner = (corner.as_i64vec2() - origin.xz().as_i64vec2()).as_vec2();
            // In fast flight a level lags behind the eye, and then reaches less far.
            let eye = (frame.camera.eye - origin.as_dvec3()).xz().as_vec2();
            let to_edge = (eye - corner).min(corner + width - eye).min_element() - cell;
            let reach = to_edge.clamp(0.0, 0.5 * width - MARGIN * cell);
            land.levels[index] = LandLevel { corner, reach, ..land.levels[index] };
            (land.lowest, land.highest) = (land.lowest.min(lowest), land.highest.max(highest));
            land.reach = land.reach.max(reach).min(frame.settings.horizon.distance);
        }
        (land.lowest, land.reach) = (land.lowest.min(land.highest), land.reach.max(1.0));
        land
    }
}
