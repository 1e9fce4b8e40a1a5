//! Hashes and gradient noise: the only sources of chance in the world.

use glam::{DVec2, IVec2};
use noise::core::perlin::perlin_2d;
use noise::permutationtable::NoiseHasher;

/// Spreads every bit of `value` over the whole word (the finaliser of SplitMix64).
fn scramble(value: u64) -> u64 {
    let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}

/// The root of a family of unrelated random choices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Seed(u64);

impl Seed {
    pub fn new(value: u64) -> Self {
        Self(scramble(value.wrapping_add(0x9e37_79b9_7f4a_7c15)))
    }

    /// The seed of one of several numbered things.
    pub fn nth(self, index: u64) -> Self {
        Self::new(self.0 ^ index)
    }

    /// The seed for one purpose.
    pub fn named(self, purpose: &str) -> Self {
        purpose.bytes().fold(self, |seed, byte| seed.nth(byte.into()))
    }

    /// The seed of one cell of a grid.
    pub fn at(self, cell: IVec2) -> Self {
        self.nth(u64::from(cell.x as u32) << 32 | u64::from(cell.y as u32))
    }

    /// A sequence of random numbers.
    pub fn dice(self) -> Dice {
        Dice(self)
    }

    /// Gradient noise from -1 to 1 with features about one unit wide. It never repeats.
    pub fn noise(self, point: DVec2) -> f32 {
        perlin_2d(point.to_array().into(), &self) as f32
    }

    /// Octaves of noise, each twice as fine as the last and `persistence` times as strong.
    /// Octaves finer than `finest` are left out, which does not rescale the others.
    pub fn fbm(self, mut point: DVec2, octaves: u32, persistence: f32, finest: f64) -> f32 {
        let (mut sum, mut power, mut strength, mut size) = (0.0, 0.0, 1.0, 1.0);
        for _ in 0..octaves {
            if size >= finest {
                sum += strength * self.noise(point);
                point = next_octave(point);
            }
            power += strength * strength;
            strength *= persistence;
            size *= 0.5;
        }
        sum / f32::sqrt(power)
    }
}

/// Doubles the frequency, and turns and shifts the lattice so that octaves do not line up.
pub fn next_octave(point: DVec2) -> DVec2 {
    DVec2::new(1.6, 1.2).rotate(point) + DVec2::new(17.31, 5.77)
}

impl NoiseHasher for Seed {
    fn hash(&self, corner: &[isize]) -> usize {
        self.at(IVec2::new(corner[0] as i32, corner[1] as i32)).0 as usize
    }
}

/// A repeatable sequence of random numbers.
#[derive(Clone, Debug)]
pub struct Dice(Seed);

impl Dice {
    /// From 0 up to 1.
    pub fn unit(&mut self) -> f32 {
        self.0 = Seed::new(self.0.0);
        (self.0.0 >> 40) as f32 / (1 << 24) as f32
    }

    /// From `low` up to `high`.
    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.unit()
    }

    /// From `low` to `high`, both included.
    pub fn whole(&mut self, low: i32, high: i32) -> i32 {
        low + (self.unit() * (high - low + 1) as f32) as i32
    }

    /// True with the given probability.
    pub fn chance(&mut self, probability: f32) -> bool {
        self.unit() < probability
    }
}

/// Rises smoothly from 0 at `from` to 1 at `to`, which may be the smaller.
pub fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
