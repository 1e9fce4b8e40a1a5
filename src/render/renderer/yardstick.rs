//! The benchmark's count of the rays in a frame.

use super::Renderer;
use crate::Result;
use crate::render::passes::bare_rays;

impl Renderer {
    /// The rays that the yardstick of each pass traced in the last frame, which must be bare.
    pub(crate) fn bare_rays(&mut self) -> Result<Vec<(&'static str, f64)>> {
        let mut counts = Vec::new();
        for pass in bare_rays::PASSES {
            let image = self.executor.find_image(&format!("bare_{pass}"));
            let download = self.executor.download(image.expect("the frame was bare"))?;
            let sum = |tallies: &[[f32; 4]]| tallies.iter().map(|it| f64::from(it[0])).sum();
            counts.push((pass, download.wait(sum)?));
        }
        self.executor.finish().map(|()| counts)
    }
}
