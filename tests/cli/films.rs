//! The colours of films and of pictures to share, as a real `ffmpeg` reads them.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::sandbox::{Sandbox, difference};
use crate::support::{is_refused, succeeds};

const GREEN: [u8; 3] = [40, 200, 60];
const RENDER: &str = "render steps.vox --set sky.model=uniform --background 28c83c --frames 1 \
    --turntable 2 --set exposure.dither=false";

fn shell(sandbox: &Sandbox, script: &str) -> String {
    succeeds(Command::new("sh").args(["-ec", script]).current_dir(sandbox.path("")))
}

/// `film.mp4` must be tagged, and its corner must show the background.
fn assert_true_colours(sandbox: &Sandbox) {
    let tags = "stream=color_range,color_space,color_transfer,color_primaries";
    let tags = shell(sandbox, &format!("ffprobe -v error -show_entries {tags} -of csv film.mp4"));
    assert!(tags.starts_with("stream,tv,bt709,iec61966-2-1,bt709"), "{tags}");
    shell(sandbox, "ffmpeg -v error -y -i film.mp4 -f rawvideo -pix_fmt rgb24 seen.rgb");
    let seen = &fs::read(sandbox.path("seen.rgb")).unwrap()[..3];
    assert!(seen.iter().zip(GREEN).all(|(seen, own)| seen.abs_diff(own) <= 3), "{seen:?}");
}

#[test]
fn an_mp4_keeps_its_colours_with_either_encoder() {
    let (sandbox, render) = (Sandbox::with_model(), format!("{RENDER} --size 161x91 -o film.mp4"));
    sandbox.run(&render);
    assert_true_colours(&sandbox);

    // The same ffmpeg, but it lists no encoders.
    let real = shell(&sandbox, "command -v ffmpeg");
    sandbox.write("ffmpeg", format!("#!/bin/sh\n[ $# = 2 ] || exec '{}' \"$@\"\n", real.trim()));
    fs::set_permissions(sandbox.path("ffmpeg"), fs::Permissions::from_mode(0o755)).unwrap();
    succeeds(sandbox.command(&render).env("PATH", sandbox.path("")));
    assert!(shell(&sandbox, "ffprobe -v error -show_streams film.mp4").contains("=mpeg4"));
    assert_true_colours(&sandbox);
}

#[test]
fn the_manuals_command_joins_frames_in_their_own_colours() {
    let sandbox = Sandbox::with_model();
    sandbox.run(&format!("{RENDER} --size 160x90 -o frames/%04d.png"));
    let page = include_str!("../../docs/farm.md");
    let command = page[page.find("\nffmpeg ").unwrap()..].split("```").next().unwrap();
    shell(&sandbox, command);
    assert_true_colours(&sandbox);
}

fn decoded(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    shell(sandbox, &format!("ffmpeg -v error -y -i {name} -f rawvideo -pix_fmt rgba seen.rgba"));
    fs::read(sandbox.path("seen.rgba")).unwrap()
}

#[test]
fn a_jpeg_and_a_webp_show_what_the_png_does_and_hold_its_command() {
    let (sandbox, render) = (Sandbox::with_model(), "render steps.vox --size 97x55 --frames 2");
    let [png, webp, jpeg] = ["a.png", "a.webp", "a.JPG"].map(|name| {
        sandbox.run(&format!("{render} -o {name}"));
        let bytes = fs::read(sandbox.path(name)).unwrap();
        assert!(String::from_utf8_lossy(&bytes).contains("voxray render steps.vox"), "{name}");
        decoded(&sandbox, name)
    });
    assert!(webp == png && (0.1..2.0).contains(&difference(&jpeg, &png)));
    for (options, why) in
        [("--transparent -o b.jpg", "transparent"), ("--size 16384x9 -o b.webp", "16383")]
    {
        is_refused(&mut sandbox.command(&format!("render steps.vox {options}")), 2, &[why]);
    }
}

#[test]
fn an_apng_holds_each_frame_with_its_soft_alpha() {
    let sandbox = Sandbox::with_model();
    let render = "render steps.vox --size 48x32 --frames 4 --turntable 3 --transparent --fps 12.5";
    let [film, frames] = ["film.apng", "%d.png"].map(|name| {
        sandbox.run(&format!("{render} -o {name}"));
        decoded(&sandbox, name)
    });
    assert!(film == frames && film.len() == 3 * 48 * 32 * 4);
    assert!(film.chunks(4).any(|pixel| (40..200).contains(&pixel[3])));
    let rate = "ffprobe -v error -show_entries stream=r_frame_rate -of csv film.apng";
    assert_eq!(shell(&sandbox, rate).trim(), "stream,25/2");
    let written = || fs::metadata(sandbox.path("film.apng")).unwrap().modified().unwrap();
    let before = written();
    sandbox.run(&format!("{render} --resume -o film.apng"));
    assert_eq!(written(), before);
}
