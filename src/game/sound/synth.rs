//! What effects and music are made of.

use std::f32::consts::TAU;

/// Samples a second.
pub const RATE: f32 = 48_000.0;

/// White noise from a xorshift generator.
pub struct Noise(pub u32);

impl Noise {
    /// From -1 to 1.
    pub fn sample(&mut self) -> f32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        self.0 as i32 as f32 / i32::MAX as f32
    }
}

/// Chamberlin's state-variable filter.
#[derive(Default)]
pub struct BandPass {
    low: f32,
    band: f32,
}

impl BandPass {
    /// `width` is the band's share of its middle frequency, which must be under 6 kHz.
    pub fn filter(&mut self, input: f32, hertz: f32, width: f32) -> f32 {
        let step = TAU * hertz / RATE;
        self.low += step * self.band;
        self.band += step * (input - self.low - width * self.band);
        width * self.band
    }
}

pub fn sine(hertz: f32, seconds: f32) -> f32 {
    (TAU * hertz * seconds).sin()
}

/// Rises at once without a click, and then falls by `1 / e` in `decay` seconds.
pub fn strike(seconds: f32, decay: f32) -> f32 {
    (seconds / 0.002).clamp(0.0, 1.0) * (-seconds.max(0.0) / decay).exp()
}

/// A drum whose pitch sinks to `hertz`.
pub fn thump(hertz: f32, seconds: f32, decay: f32) -> f32 {
    let lead = 0.03 * (1.0 - (-seconds.max(0.0) / 0.03).exp());
    sine(hertz, seconds + lead) * strike(seconds, decay)
}

/// The partials of a church bell: hum, prime, minor third, fifth and octave.
pub fn bell(hertz: f32, seconds: f32, decay: f32) -> f32 {
    let partials = [(0.5, 0.3), (1.0, 0.35), (1.19, 0.18), (1.5, 0.07), (2.01, 0.1)];
    let ring = |(ratio, level): (f32, f32)| {
        level * sine(hertz * ratio, seconds) * strike(seconds, decay / ratio)
    };
    partials.into_iter().map(ring).sum()
}
