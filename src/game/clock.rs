//! Turns frames of any length into steps of one length.

/// Seconds.
pub const STEP: f64 = 1.0 / 60.0;
/// A sum of frame times may fall short of a step by its rounding.
const SLACK: f64 = 1e-6;

#[derive(Default)]
pub struct Clock {
    seconds: f64,
    steps: u64,
}

impl Clock {
    #[cfg(feature = "window")]
    pub fn advance(&mut self, seconds: f64) {
        self.seconds += seconds;
    }

    pub fn set(&mut self, seconds: f64) {
        self.seconds = seconds;
    }

    /// The time at which the next step ends, if one is due. Steps run up to one ahead of the frame.
    pub fn tick(&mut self) -> Option<f64> {
        (self.seconds / STEP > self.steps as f64 + SLACK).then(|| {
            self.steps += 1;
            self.steps as f64 * STEP
        })
    }

    /// Where the frame lies within the last step, from 0 to 1.
    pub fn share(&self) -> f64 {
        (self.seconds / STEP + 1.0 - self.steps as f64).clamp(0.0, 1.0)
    }
}
