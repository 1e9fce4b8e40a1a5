//! The time that passes in the world.

use crate::Settings;

#[derive(Default)]
pub struct Clocks {
    /// The animation clock.
    pub seconds: f64,
    /// Seconds that have passed but are too few to change the hour, which has only 24 bits.
    day_seconds: f64,
}

impl Clocks {
    /// Also moves the time of day on.
    pub fn advance(&mut self, seconds: f64, settings: &mut Settings) {
        const SMALLEST_STEP_HOURS: f64 = 1e-4;
        self.seconds += seconds;
        let speed = f64::from(settings.time.speed);
        self.day_seconds = if speed > 0.0 { self.day_seconds + seconds } else { 0.0 };
        if self.day_seconds * speed / 60.0 >= SMALLEST_STEP_HOURS {
            settings.advance_day(std::mem::take(&mut self.day_seconds));
        }
    }
}
