//! The benchmark's count of the rays in a frame.

use super::Renderer;
use crate::Result;
use crate::render::passes::bare_rays;

impl Renderer {
    /// The rays that the yardstick of each pass traced in the last frame, which must be bare.
    pub(crate) fn bare_rays(&mut self) -> Result<Vec<(&'static str, f64)>> {
        let mut counts = Vec::new();
        for pass in bare_rays::PASSES {
            let graph = self.executor.begin()?;
            let image = graph.find_image(&format!("bare_{pass}"));
            let tallies: Vec<[f32; 4]> =
                graph.submit_and_download(image.expect("the frame was bare"))?;
            counts.push((pass, tallies.iter().map(|tally| f64::from(tally[0])).sum()));
        }
        Ok(counts)
    }
}
