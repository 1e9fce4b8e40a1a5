//! Running commands to their end, and the files that they are given.

use std::fs;
use std::process::{Command, Output};

use crate::sandbox::Sandbox;

impl Sandbox {
    /// The names in a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Runs a command that must succeed, and returns its stdout.
    pub fn run(&self, words: &str) -> String {
        succeeds(&mut self.command(words))
    }

    /// The width and pixels of an EXR file.
    pub fn exr(&self, name: &str) -> (usize, Vec<[f32; 3]>) {
        let image = exr::prelude::read_first_rgba_layer_from_file(
            self.path(name),
            |size, _| (size.width(), vec![[0.0; 3]; size.area()]),
            |(width, pixels), at, (red, green, blue, _): (f32, f32, f32, f32)| {
                pixels[at.y() * *width + at.x()] = [red, green, blue];
            },
        );
        image.unwrap().layer_data.channel_data.pixels
    }
}

pub fn succeeds(command: &mut Command) -> String {
    let Output { status, stdout, stderr } = command.output().unwrap();
    assert!(status.success(), "{command:?}: {status}\n{}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

/// The command must end with `status`, print no result, and mention each of `parts`.
pub fn is_refused(command: &mut Command, status: i32, parts: &[&str]) {
    let output = command.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{command:?}\n{message}");
    assert!(output.stdout.is_empty() && !message.contains("panicked"), "{command:?}\n{message}");
    for part in parts {
        assert!(message.contains(part), "{command:?} should mention {part:?}:\n{message}");
    }
}

/// `text` as Windows PowerShell saves it: UTF-16 with a byte-order mark and CRLF.
pub fn as_windows_saves(text: &str) -> Vec<u8> {
    let text = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}
