//! Lowers a window's radius or render scale when device memory runs short.

use super::request::Frame;
use crate::gpu::MemoryBudget;

/// About what the render targets take for each traced pixel.
const BYTES_PER_PIXEL: u64 = 140;
const MIN_SCALE: f32 = 0.25;
/// Frames between two checks of the budget.
const CHECK_EVERY: u32 = 8;
/// Limits that the budget caused are lifted once it is this many times what it was.
const RECOVERY: f64 = 1.25;

/// Limits on frames. They hold until the window shrinks or the budget grows.
#[derive(Default)]
pub struct Shortage {
    radius: Option<u32>,
    scale: Option<f32>,
    /// Of the output when memory last ran short.
    pixels: u64,
    /// The budget when it was last exceeded.
    granted: Option<u64>,
    frames: u32,
    was_over_budget: bool,
}

impl Shortage {
    /// Call this for each frame. Tells whether the `budget` has been exceeded at two checks in a
    /// row, since a resize or a batch of builds exceeds it only for a moment.
    pub fn is_over(&mut self, budget: impl FnOnce() -> Option<MemoryBudget>) -> bool {
        self.frames = (self.frames + 1) % CHECK_EVERY;
        let Some(MemoryBudget { used, granted }) = (self.frames == 0).then(budget).flatten() else {
            return false;
        };
        if self.granted.is_some_and(|before| granted as f64 > RECOVERY * before as f64) {
            *self = Self::default();
        }
        let is_over = used > granted && self.was_over_budget;
        self.was_over_budget = used > granted && !is_over;
        if is_over {
            self.granted = Some(granted);
        }
        is_over
    }

    pub fn limit(&mut self, frame: &mut Frame) {
        if frame.size.as_u64vec2().element_product() < self.pixels / 2 {
            *self = Self::default();
        }
        let settings = &mut frame.settings;
        settings.world.radius = settings.world.radius.min(self.radius.unwrap_or(u32::MAX));
        settings.render.scale = settings.render.scale.min(self.most_scale());
    }

    /// Lowers the render scale or the radius, whichever took more memory when `frame` did not fit.
    /// `terrain_bytes` is `None` for a model. Returns whether anything was left to lower.
    pub fn tighten(&mut self, frame: &Frame, terrain_bytes: Option<u64>) -> bool {
        let (radius, scale) = (frame.settings.world.radius, frame.settings.render.scale);
        let target_bytes = BYTES_PER_PIXEL * frame.traced_size().as_u64vec2().element_product();
        let terrain_bytes = terrain_bytes.filter(|_| radius > 1);
        let scales = frame.follows_scale() && scale > MIN_SCALE;
        if scales && terrain_bytes.is_none_or(|bytes| bytes < target_bytes) {
            self.scale = Some((0.75 * scale).max(MIN_SCALE));
        } else if terrain_bytes.is_some() {
            self.radius = Some(radius * 3 / 4);
        } else {
            return false;
        }
        self.pixels = frame.size.as_u64vec2().element_product();
        true
    }

    /// The highest `render.scale` that frames may have.
    pub fn most_scale(&self) -> f32 {
        self.scale.unwrap_or(1.0)
    }

    pub fn notice(&self) -> Option<String> {
        let radius = self.radius.map(|radius| format!("the radius is held at {radius}"));
        let scale = self.scale.map(|scale| format!("the render scale is held at {scale:.2}"));
        let limits = Vec::from_iter(radius.into_iter().chain(scale)).join(" and ");
        (!limits.is_empty()).then(|| format!("Device memory ran short, so {limits}."))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Camera, Mode, Settings};

    fn frame(size: [u32; 2]) -> Frame {
        Frame::new(Camera::look_at([0.0; 3], [1.0; 3]).unwrap(), size, Settings::default())
    }

    fn limited(shortage: &mut Shortage, mut frame: Frame) -> (u32, f32) {
        shortage.limit(&mut frame);
        (frame.settings.world.radius, frame.settings.render.scale)
    }

    #[test]
    fn the_larger_user_of_memory_is_cut_until_the_window_shrinks() {
        let (large, small) = (frame([3840, 2160]), frame([640, 360]));
        let mut shortage = Shortage::default();
        assert!(shortage.tighten(&large, Some(100 << 20)));
        assert_eq!(limited(&mut shortage, large.clone()), (13, 0.75));
        assert_eq!(limited(&mut shortage, small.clone()), (13, 1.0));
        assert_eq!(shortage.notice(), None);

        assert!(shortage.tighten(&small, Some(100 << 20)));
        assert_eq!(limited(&mut shortage, large), (9, 1.0));
    }

    /// How often memory counts as short over one look at each of these uses.
    fn shortages(shortage: &mut Shortage, granted: u64, uses: &[u64]) -> usize {
        let frames = uses.iter().flat_map(|&used| [used; CHECK_EVERY as usize]);
        frames.filter(|&used| shortage.is_over(|| Some(MemoryBudget { used, granted }))).count()
    }

    #[test]
    fn only_a_lasting_excess_over_the_budget_counts() {
        let mut shortage = Shortage::default();
        assert_eq!(shortages(&mut shortage, 100, &[100, 150, 90, 150, 100]), 0);
        assert_eq!(shortages(&mut shortage, 100, &[101, 101, 101, 90]), 1);
        assert!((0..99).all(|_| !shortage.is_over(|| None)));
    }

    #[test]
    fn limits_go_when_another_program_gives_its_memory_back() {
        let (mut shortage, frame) = (Shortage::default(), frame([640, 360]));
        assert_eq!(shortages(&mut shortage, 100, &[120, 120]), 1);
        shortage.tighten(&frame, Some(100 << 20));
        for (granted, radius) in [(100, 9), (110, 9), (200, 13)] {
            shortages(&mut shortage, granted, &[80; 3]);
            assert_eq!(limited(&mut shortage, frame.clone()).0, radius);
        }
    }

    #[test]
    fn cutting_ends_when_nothing_is_left() {
        for (mode, terrain, least) in [
            (Mode::RealTime, Some(1), (1, MIN_SCALE)),
            (Mode::RealTime, None, (13, MIN_SCALE)),
            (Mode::Reference, Some(1), (1, 1.0)),
        ] {
            let (mut shortage, mut frame) =
                (Shortage::default(), Frame { mode, ..frame([99, 99]) });
            while shortage.tighten(&frame, terrain) {
                shortage.limit(&mut frame);
            }
            assert_eq!(limited(&mut shortage, frame), least);
        }
    }
}
