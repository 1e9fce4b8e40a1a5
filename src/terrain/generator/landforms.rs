//! The noise that heights are made of.

use glam::DVec2;

use super::biomes::Shape;
use super::{Field, Terrain};
use crate::random::{next_octave, smoothstep};

/// The height that the land is shaped around. Another sea level floods or drains the same land.
const DATUM: f32 = 62.0;
const LAKE_BED: f32 = DATUM - 9.0;
/// Heights ease towards these limits, which leave room for soil below and trees above.
const LOWEST: f32 = 10.0;
const HIGHEST: f32 = 244.0;

impl Terrain {
    /// The height at a warped `point`, without detail that samples `spacing` apart would miss.
    pub(super) fn height(&self, point: DVec2, shape: &Shape, spacing: i32) -> f32 {
        let settings = &self.settings;
        let frequency = f64::from(settings.frequency);
        let finest = if spacing > 2 { f64::from(spacing) * frequency } else { 0.0 };
        let hills = self.field(Field::Hills);
        let mut height = shape.base
            + shape.hills
                * hills.fbm(point * frequency, settings.octaves, settings.persistence, finest);

        if shape.lakes > 0.0 {
            let basin = self.field(Field::Lakes).fbm(point / 270.0, 2, 0.35, 0.0);
            let depth = smoothstep(0.2, 0.7, basin) * shape.lakes * shape.lakes;
            height -= (height - LAKE_BED).max(0.0) * depth;
        }
        if shape.ridges > 0.0 {
            height += shape.ridges * self.ridges(point * frequency * 0.55, finest * 0.55);
        }
        if shape.dunes > 0.0 {
            height += shape.dunes * self.dunes(point);
        }
        if shape.mesas > 0.0 {
            height += shape.mesas * self.mesas(point);
        }

        if shape.islets > 0.0 {
            height += shape.islets * self.islets(point);
        }

        // Slopes ease off around the waterline, which makes beaches and shallows.
        let relief = (height - DATUM) * settings.amplitude;
        let height = DATUM + relief * (1.0 - 0.55 * smoothstep(9.0, 0.0, relief.abs()));
        -ease_towards(-LOWEST, -ease_towards(HIGHEST, height))
    }

    /// Ridged noise from 0 to 1. Each octave is weighted by the one before, so that crests are
    /// jagged and valleys smooth.
    fn ridges(&self, mut point: DVec2, finest: f64) -> f32 {
        const MEAN_CREST: f32 = 0.55;
        let (field, persistence) = (self.field(Field::Ridges), self.settings.persistence + 0.06);
        // Without this, a ridge would keep one height along its whole length.
        let summits = 0.84 + 0.26 * field.nth(1).noise(point * 2.3);
        let (mut sum, mut total, mut strength, mut weight, mut size) = (0.0, 0.0, 1.0, 1.0, 1.0);
        for _ in 0..=self.settings.octaves {
            let fold = (size >= finest).then(|| 1.0 - field.noise(point).abs());
            let crest = fold.map_or(MEAN_CREST, |fold| fold * fold);
            sum += strength * weight * crest;
            total += strength;
            weight = f32::clamp(weight * crest * 1.7, 0.4, 1.0);
            strength *= persistence;
            size *= 0.5;
            point = next_octave(point);
        }
        summits * sum / total
    }

    /// Winding crests from 0 to 1, gentle to windward and steep in the lee.
    fn dunes(&self, point: DVec2) -> f32 {
        const CREST: f32 = 0.68;
        let field = self.field(Field::Dunes);
        let bend = f64::from(field.fbm(point / 110.0, 2, 0.35, 0.0));
        let phase = (point.dot(DVec2::new(0.8, 0.6)) / 58.0 + bend).rem_euclid(1.0) as f32;
        let rise = (phase / CREST).min((1.0 - phase) / (1.0 - CREST));
        rise * rise * (2.0 - rise) * (0.62 + 0.38 * field.noise(next_octave(point / 170.0)))
    }

    /// Coves and spits, and a few rocky knolls that reach 1.
    fn islets(&self, point: DVec2) -> f32 {
        let level = self.field(Field::Islets).fbm(point / 85.0, 4, 0.45, 0.0);
        0.22 * level + 0.8 * smoothstep(0.34, 0.82, level)
    }

    /// Table mountains from 0 to 1: a skirt of scree under two steps of rock.
    fn mesas(&self, point: DVec2) -> f32 {
        let level = self.field(Field::Mesas).fbm(point / 170.0, 4, 0.42, 0.0);
        0.2 * smoothstep(0.22, 0.46, level)
            + 0.45 * smoothstep(0.41, 0.51, level)
            + 0.35 * smoothstep(0.56, 0.65, level)
    }
}

/// `value`, bent over its last stretch so that it never passes `limit`.
fn ease_towards(limit: f32, value: f32) -> f32 {
    const STRETCH: f32 = 24.0;
    let excess = value - (limit - STRETCH);
    if excess <= 0.0 { value } else { limit - STRETCH * STRETCH / (STRETCH + excess) }
}
