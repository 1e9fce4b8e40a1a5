//! The colours of an MP4, as a real `ffmpeg` writes and reads them.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::sandbox::Sandbox;
use crate::support::succeeds;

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
