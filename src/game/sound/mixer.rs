//! Places sounds around a listener, and sums them with the music.

use std::f32::consts::FRAC_PI_4;
use std::sync::Arc;

use super::music::Music;
use super::synth::RATE;
use crate::Camera;

/// The oldest sound gives way beyond this many.
const MOST_VOICES: usize = 32;
/// A sound is at its full level within this many blocks, and falls off with distance from there.
const NEAR: f32 = 2.5;
/// The seconds that sound takes from one ear to the other.
const HEAD: f32 = 0.00065;

/// A sound as each ear gets it.
pub struct Voice {
    samples: Arc<[f32]>,
    gains: [f32; 2],
    /// In samples.
    delays: [usize; 2],
    played: usize,
}

impl Voice {
    /// Panned at equal power, later at the far ear, and fainter from behind.
    pub fn new(samples: Arc<[f32]>, place: glam::DVec3, listener: &Camera) -> Self {
        let offset = place - listener.eye;
        let way = offset / offset.length().max(1.0);
        let (right, ahead) = (way.dot(listener.right()) as f32, way.dot(listener.forward()) as f32);
        let level = NEAR / (offset.length() as f32).max(NEAR) * (1.0 + 0.25 * ahead.min(0.0));
        let (sin, cos) = (FRAC_PI_4 * (1.0 + 0.8 * right)).sin_cos();
        let delays = [right, -right].map(|away| (away * HEAD * RATE) as usize);
        Self { samples, gains: [level * cos, level * sin], delays, played: 0 }
    }
}

/// Each from 0 to 1.
#[derive(Clone, Copy, Default)]
pub struct Levels {
    pub volume: f32,
    pub music: f32,
    pub danger: f32,
}

pub struct Mixer {
    pub levels: Levels,
    /// The gains of all and of the music. They follow the levels slowly, so that no change clicks.
    gains: [f32; 2],
    voices: Vec<Voice>,
    music: Music,
}

impl Mixer {
    pub fn new() -> Self {
        let voices = Vec::with_capacity(MOST_VOICES);
        Self { levels: Levels::default(), gains: [0.0; 2], voices, music: Music::new() }
    }

    pub fn play(&mut self, voice: Voice) {
        if self.voices.len() == MOST_VOICES {
            self.voices.remove(0);
        }
        self.voices.push(voice);
    }

    /// Writes pairs of a left and a right sample.
    pub fn fill(&mut self, output: &mut [f32]) {
        let Levels { volume, music, danger } = self.levels;
        for pair in output.as_chunks_mut::<2>().0 {
            // Loudness is heard about as the root of the gain.
            for (gain, level) in self.gains.iter_mut().zip([volume, music]) {
                *gain += (level * level - *gain) * 40.0 / RATE;
            }
            let mut sum = self.music.sample(danger).map(|sample| sample * self.gains[1]);
            for voice in &mut self.voices {
                for (ear, sum) in sum.iter_mut().enumerate() {
                    let index = voice.played.wrapping_sub(voice.delays[ear]);
                    *sum += voice.gains[ear] * voice.samples.get(index).unwrap_or(&0.0);
                }
                voice.played += 1;
            }
            *pair = sum.map(|sample| sample.tanh() * self.gains[0]);
        }
        self.voices.retain(|voice| voice.played < voice.samples.len());
    }
}
