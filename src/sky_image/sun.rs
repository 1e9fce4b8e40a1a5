//! Taking the sun out of a map, so that it gets a shadow ray of its own.

use std::f32::consts::{PI, TAU};

use glam::Vec3;

use super::texels::{Texels, luminance};

/// A sun lies within this many degrees, or texels, of the brightest texel.
const DEGREES: f32 = 3.0;
const TEXELS: f32 = 2.0;
/// Its texels are this many times as bright as the ring around that, and give this share of all
/// light.
const CONTRAST: f32 = 2.0;
const SHARE: f32 = 0.03;

/// A disc with the irradiance, the direction and the spread of what was taken out.
#[derive(Clone, Copy, Debug)]
pub struct Sun {
    pub direction: Vec3,
    pub irradiance: Vec3,
    /// In radians.
    pub radius: f32,
}

/// Returns the sun, and the luminance that each of its texels has lost.
pub fn extract(map: &mut Texels) -> Option<(Sun, Vec<(usize, f32)>)> {
    let (width, step) = (map.size.x as usize, PI / map.size.y as f32);
    let luminances = map.values.iter().map(|&value| luminance(value)).enumerate();
    let (peak, _) = luminances.max_by(|a, b| a.1.total_cmp(&b.1))?;
    let (centre, texel) = (map.direction(peak), step.max(TAU / width as f32));
    let reach = DEGREES.to_radians().max(TEXELS * texel);
    if reach > 0.25 {
        return None;
    }
    let rows = (1.5 * reach / step) as usize + 1;
    let rows =
        (peak / width).saturating_sub(rows)..(peak / width + rows + 1).min(map.size.y as usize);
    let away = |index| map.direction(index).distance(centre);
    let near = (rows.start * width..rows.end * width).filter(|&index| away(index) < 1.5 * reach);
    let (inside, ring): (Vec<_>, Vec<_>) = near.partition(|&index| away(index) < reach);
    let sky = ring.iter().map(|&index| map.values[index]).sum::<Vec3>() / ring.len().max(1) as f32;

    let bright =
        inside.into_iter().filter(|&it| luminance(map.values[it]) > CONTRAST * luminance(sky));
    let taken: Vec<_> = bright.map(|it| (it, (map.values[it] - sky).max(Vec3::ZERO))).collect();
    let beams =
        || taken.iter().map(|&(it, lost)| (map.direction(it), lost * map.solid_angle(it / width)));
    let power: f32 = beams().map(|(_, light)| luminance(light)).sum();
    if power <= SHARE * map.power() {
        return None;
    }
    let mean = beams().map(|(towards, light)| towards * (luminance(light) / power));
    let direction = mean.sum::<Vec3>().try_normalize()?;
    let irradiance = beams().map(|(towards, light)| light * towards.dot(direction)).sum();
    let spread =
        beams().map(|(it, light)| it.distance_squared(direction) * luminance(light) / power);
    // Bilinear filtering adds a sixth of a texel's square along each axis, and a disc has half the
    // square of its radius.
    let filtered =
        (step.powi(2) + (TAU / width as f32).powi(2) * (1.0 - direction.y.powi(2))) / 6.0;
    let radius = (2.0 * (spread.sum::<f32>() + filtered)).sqrt();
    taken.iter().for_each(|&(index, lost)| map.values[index] -= lost);
    let lost = taken.into_iter().map(|(index, lost)| (index, luminance(lost)));
    Some((Sun { direction, irradiance, radius }, lost.collect()))
}
