//! A folder to run `voxray` in, and readers for what it writes. The window's tests use it too.

use std::fs::{self, File};
use std::io::BufReader;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

/// Options for a world that loads and renders quickly.
pub const SMALL_WORLD: &str = "--set world.radius=2 --set horizon.enabled=false";

pub struct Sandbox {
    work: TempDir,
    config: TempDir,
}

impl Sandbox {
    pub fn new() -> Self {
        Self { work: TempDir::new().unwrap(), config: TempDir::new().unwrap() }
    }

    /// With `steps.vox`: a staircase of 40 voxels in a box of 4 by 4 by 4.
    pub fn with_model() -> Self {
        let cells =
            (0..4).flat_map(|x| (0..4).flat_map(move |y| (0..=x).map(move |z| [x, y, z, 9 + x])));
        let voxels = [40_u32.to_le_bytes().to_vec(), cells.flatten().collect()].concat();
        let chunk = |id: &[u8], content: &[u8], children: &[u8]| {
            let length = |part: &[u8]| (part.len() as u32).to_le_bytes();
            [id, &length(content), &length(children), content, children].concat()
        };
        let size = [4_u32; 3].map(u32::to_le_bytes).concat();
        let model = [chunk(b"SIZE", &size, &[]), chunk(b"XYZI", &voxels, &[])].concat();
        let sandbox = Self::new();
        sandbox
            .write("steps.vox", [b"VOX \x96\0\0\0".to_vec(), chunk(b"MAIN", &[], &model)].concat());
        sandbox
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.work.path().join(name)
    }

    /// The file in which the window remembers settings.
    pub fn remembered(&self) -> PathBuf {
        fs::create_dir_all(self.config.path().join("voxray")).unwrap();
        self.config.path().join("voxray/settings.toml")
    }

    /// `voxray` with the space-separated `words`, no display, and a config folder of its own.
    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_voxray"));
        command.args(words.split_whitespace()).current_dir(self.work.path());
        command.env("XDG_CONFIG_HOME", self.config.path());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        command
    }

    /// Whether the device that voxray chooses has them.
    pub fn has_ray_queries(&self) -> bool {
        let listed = self.command("devices").output().unwrap().stdout;
        String::from_utf8(listed).unwrap().contains("ray queries: yes\n   chosen")
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        fs::read_to_string(self.path(name)).unwrap().parse().unwrap()
    }

    pub fn png(&self, name: &str) -> Png {
        let file = BufReader::new(File::open(self.path(name)).unwrap());
        let mut reader = png::Decoder::new(file).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut bytes).unwrap();
        let info = reader.info();
        Png { size: info.size(), bytes, command: info.utf8_text[0].get_text().unwrap() }
    }
}

pub struct Png {
    pub size: (u32, u32),
    /// Red, green and blue of each pixel.
    pub bytes: Vec<u8>,
    /// The command that the file records.
    pub command: String,
}

/// The mean absolute difference of two pictures, out of 255.
pub fn difference(first: &[u8], second: &[u8]) -> f64 {
    assert_eq!(first.len(), second.len());
    let sum: f64 = first.iter().zip(second).map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
    sum / first.len() as f64
}

/// Polls until `check` gives something. The limit only turns a hang into a failure.
#[cfg(unix)]
pub fn wait_for<T>(what: &str, mut check: impl FnMut() -> Option<T>) -> T {
    use std::time::{Duration, Instant};

    let start = Instant::now();
    loop {
        if let Some(found) = check() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(900), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}
