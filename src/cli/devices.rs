//! `voxray devices`.

use std::fmt::Write;

use crate::{Error, ErrorKind, Result, list_devices};

pub fn run() -> Result<()> {
    let devices = list_devices()?;
    let mut text = String::new();
    for (index, device) in devices.iter().enumerate() {
        let verdict = match (device.chosen, device.missing.is_empty()) {
            (true, _) => "chosen".to_owned(),
            (false, true) => format!("usable with --device {index}"),
            (false, false) => format!("lacks {}", device.missing.join(", ")),
        };
        let (name, kind) = (&device.info.name, &device.info.kind);
        let _ = writeln!(text, "{index}: {name} ({kind})\n   driver: {}", device.info.driver);
        let queries = if device.info.has_ray_queries { "yes" } else { "no" };
        let _ = writeln!(text, "   ray queries: {queries}\n   {verdict}");
    }
    super::print(&text)?;
    if devices.iter().any(|device| device.chosen) {
        return Ok(());
    }
    Err(Error::new(
        ErrorKind::Unsupported,
        "no Vulkan device can trace rays; update the graphics driver, or install Mesa 24.1 or \
         later for its software driver, lavapipe",
    ))
}
