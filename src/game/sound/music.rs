//! Music without an end: a drone that beats against itself, wind, a far bell, and a pulse that
//! comes with danger.

use std::f64::consts::TAU;

use super::synth::{BandPass, Noise, RATE, bell, thump};

/// D, its octave out of tune, and the minor ninth and the tritone above, which come and go: hertz,
/// level, and the seconds of one swell.
const DRONE: [(f64, f32, f64); 6] = [
    (73.42, 0.3, 31.0),
    (73.9, 0.22, 19.0),
    (147.6, 0.14, 13.0),
    (155.56, 0.09, 23.0),
    (207.65, 0.07, 37.0),
    (311.9, 0.025, 17.0),
];
/// The Locrian mode on D, which has no fifth to rest on.
const NOTES: [f32; 6] = [293.66, 311.13, 349.23, 415.3, 466.16, 587.33];
/// Seconds, for the left and the right.
const ECHOES: [f32; 2] = [0.37, 0.53];

pub struct Music {
    seconds: f64,
    noise: Noise,
    wind: [BandPass; 2],
    /// The pitch of the bell, and the seconds since and until it is struck.
    note: (f32, f32, f32),
    /// Beats so far.
    pulse: f64,
    tension: f32,
    echoes: [Vec<f32>; 2],
    count: usize,
}

impl Music {
    pub fn new() -> Self {
        Self {
            seconds: 0.0,
            noise: Noise(0x5eed),
            wind: Default::default(),
            note: (NOTES[0], -2.0, 6.0),
            pulse: 0.0,
            tension: 0.0,
            echoes: ECHOES.map(|seconds| vec![0.0; (seconds * RATE) as usize]),
            count: 0,
        }
    }

    /// The next sample for each ear. `danger` is from 0 to 1.
    pub fn sample(&mut self, danger: f32) -> [f32; 2] {
        let step = RATE.recip();
        (self.seconds, self.count) = (self.seconds + f64::from(step), self.count + 1);
        self.tension += (danger - self.tension) * step / 1.5;
        let wave = |hertz: f64| ((hertz * self.seconds).fract() * TAU).sin() as f32;
        let voice = |(hertz, level, swell): (f64, f32, f64)| {
            level * wave(hertz) * (0.6 + 0.4 * wave(swell.recip()))
        };
        let drone: f32 = DRONE.into_iter().map(voice).sum();
        let gusts = [wave(0.071), wave(0.053)];

        let (hertz, since, until) = self.note;
        self.note = if until > 0.0 {
            (hertz, since + step, until - step)
        } else {
            let pick = (self.noise.sample().abs() * NOTES.len() as f32) as usize % NOTES.len();
            (NOTES[pick], 0.0, 6.0 + 2.5 * self.noise.sample() - 2.0 * self.tension)
        };
        let toll = bell(hertz, since, 1.2) * (until / 0.3).clamp(0.0, 1.0);

        let beats = 1.0 + 0.8 * self.tension;
        self.pulse += f64::from(beats * step);
        let beat = self.pulse.fract() as f32 / beats;
        let heart = self.tension * (thump(52.0, beat, 0.06) + 0.6 * thump(46.0, beat - 0.2, 0.05));

        [0, 1].map(|ear| {
            let wind = self.wind[ear].filter(self.noise.sample(), 420.0 + 190.0 * gusts[ear], 0.18);
            let place = self.count % self.echoes[ear].len();
            let echo = &mut self.echoes[ear][place];
            *echo = 0.16 * toll + 0.5 * *echo;
            0.3 * drone + 0.3 * wind * (1.2 + gusts[1 - ear]) + *echo + 0.4 * heart
        })
    }
}
