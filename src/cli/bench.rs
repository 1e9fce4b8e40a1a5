//! `voxray bench`.

use std::path::PathBuf;

use glam::UVec2;

use super::options::{change, one_of, size};
use crate::bench::{Bench, Part};
use crate::settings::Change;
use crate::{DeviceKind, Result};

#[derive(clap::Args)]
pub struct Args {
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Run only these parts
    #[arg(long, value_name = "PART,...", value_delimiter = ',', ignore_case = true)]
    #[arg(value_parser = one_of::<Part>(Part::NAMES.iter().map(ToString::to_string)))]
    only: Vec<Part>,
    /// In the parts speed, cost, quality, change and views, use only scenes whose names start with these
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    scenes: Vec<String>,
    /// Size of the timed frames [default: 1920x1080, or 960x540 and 320x180 on a CPU device]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<UVec2>,
    /// Turns that each configuration takes
    #[arg(long, value_name = "N", default_value = "25", value_parser = clap::value_parser!(u16).range(1..=1000))]
    rounds: u16,
    /// Samples for each pixel of the references [default: 8192, or 512 on a CPU device]
    #[arg(long, value_name = "SPP", value_parser = clap::value_parser!(u32).range(1..))]
    reference: Option<u32>,
    /// The side of the map in the part map, in blocks
    #[arg(long, value_name = "BLOCKS", default_value = "2048")]
    #[arg(value_parser = clap::value_parser!(u32).range(16..=2560))]
    map_side: u32,
    /// Keep the pictures that errors are measured on in this folder, and reuse its references
    #[arg(long, value_name = "FOLDER")]
    pictures: Option<PathBuf>,
    /// Change one setting of the default preset
    #[arg(long, value_name = "KEY=VALUE", value_parser = change)]
    set: Vec<Change>,
    /// Use this device of `voxray devices`, by number or part of its name
    #[arg(long, value_name = "N_OR_NAME")]
    device: Option<String>,
}

pub fn run(args: Args) -> Result<()> {
    if let Some(folder) = &args.pictures {
        std::fs::create_dir_all(folder)
            .map_err(|cause| crate::files::io_error("create", folder, &cause))?;
        crate::files::check_writable(&folder.join("picture.png"))?;
    }
    let device = Bench::open_device(args.device.as_deref())?;
    let (size, large_size, samples) = match device.info().kind {
        DeviceKind::Cpu => ([320, 180], [960, 540], 512),
        _ => ([1920, 1080], [1920, 1080], 8192),
    };
    let bench = Bench {
        device,
        size: args.size.map_or(size, Into::into),
        large_size: args.size.map_or(large_size, Into::into),
        rounds: args.rounds.into(),
        reference_samples: args.reference.unwrap_or(samples),
        map_side: args.map_side,
        pictures: args.pictures,
        changes: args.set,
        scenes: args.scenes,
    };
    let parts = if args.only.is_empty() { Part::ALL } else { &args.only };
    let mut started = 0;
    let report = bench.run(parts, |part| {
        started += 1;
        super::tell(&format!("measuring {part} ({started} of {})", parts.len()));
    })?;
    if args.json {
        let json = serde_json::to_string_pretty(&report).expect("a report is plain data");
        super::print(&format!("{json}\n"))
    } else {
        super::print(&report.to_string())
    }
}
