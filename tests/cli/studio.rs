//! Turntables, sheets, films, layers and batches.

use std::collections::HashSet;
use std::fs::File;

use serde_json::json;

use crate::sandbox::{Png, Sandbox, difference};
use crate::support::is_refused;

const SMALL: &str = "--size 32x24 --set sky.model=uniform --frames 2";

/// With `grow.vox`: three poses of a pillar that is 2, 4 and 6 high, which is red at its foot.
fn with_animation() -> Sandbox {
    let chunk = |id: &[u8], content: &[u8]| {
        [id, &(content.len() as u32).to_le_bytes(), &[0; 4], content].concat()
    };
    let pose = |height: u8| {
        let cells =
            (0..4 * height).map(|it| [it & 1, it >> 1 & 1, it / 4, if it < 4 { 216 } else { 1 }]);
        let voxels = [vec![4 * height, 0, 0, 0], cells.flatten().collect()].concat();
        [chunk(b"SIZE", &[2_u32, 2, 6].map(u32::to_le_bytes).concat()), chunk(b"XYZI", &voxels)]
            .concat()
    };
    let sandbox = Sandbox::with_model();
    let start = [b"VOX \x96\0\0\0".to_vec(), chunk(b"MAIN", &[])].concat();
    sandbox.write("grow.vox", [start, pose(2), pose(4), pose(6)].concat());
    sandbox
}

/// The frames of a GIF as RGBA, and their delays.
fn gif(sandbox: &Sandbox, name: &str) -> (Vec<Vec<u8>>, Vec<u16>) {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let frames = options.read_info(File::open(sandbox.path(name)).unwrap()).unwrap().into_iter();
    frames.map(|frame| frame.map(|it| (it.buffer.to_vec(), it.delay)).unwrap()).unzip()
}

/// The first and the last row and column of a sprite that are not clear.
fn opaque_box(sheet: &Png, corner: [usize; 2], side: usize) -> [usize; 4] {
    let alpha =
        |x, y| sheet.bytes[4 * ((corner[1] + y) * sheet.size.0 as usize + corner[0] + x) + 3];
    let pixels =
        (0..side * side).map(|it| (it % side, it / side)).filter(|&(x, y)| alpha(x, y) > 0);
    pixels.fold([side, side, 0, 0], |[a, b, c, d], (x, y)| [a.min(x), b.min(y), c.max(x), d.max(y)])
}

#[test]
fn a_turntable_lights_each_side_alike_and_each_frame_can_be_made_alone() {
    let sandbox = with_animation();
    sandbox.run(&format!("render grow.vox {SMALL} --turntable 4 -o out/%d.png"));
    assert_eq!(sandbox.list("out"), ["0.png", "1.png", "2.png", "3.png"]);
    // The pillar is square, so with the light following, all sides are the same picture.
    let [first, third] = ["out/0.png", "out/2.png"].map(|name| sandbox.png(name));
    assert!(first.command != third.command && difference(&first.bytes, &third.bytes) < 1.0);

    sandbox.run(&format!("render steps.vox {SMALL} --turntable 4 --angle 10,40 -o out/%d.png"));
    let [first, second] = ["out/0.png", "out/1.png"].map(|name| sandbox.png(name));
    assert!(difference(&first.bytes, &second.bytes) > 5.0);
    sandbox.run(second.command.strip_prefix("voxray ").unwrap());
    assert!(difference(&second.bytes, &sandbox.png("picture.png").bytes) < 0.1);
    sandbox.run(&format!("render steps.vox {SMALL} --angle 100,40 -o alone.png"));
    assert!(difference(&second.bytes, &sandbox.png("alone.png").bytes) < 3.0);
}

#[test]
fn a_crisp_sheet_has_a_row_for_each_pose_at_one_scale_and_place() {
    let sandbox = with_animation();
    let options = "--projection orthographic --crisp --transparent --set scene.ground=false";
    let words = format!("render grow.vox {SMALL} {options} --turntable 4 --sheet -o s.png");
    sandbox.run(&words.replace("32x24", "40x40"));
    let (sheet, list) = (sandbox.png("s.png"), sandbox.json("s.json"));
    assert_eq!((sheet.size, list["frames"].as_array().unwrap().len()), ((160, 120), 12));
    let frame = &list["frames"][6];
    assert_eq!(frame["frame"], json!({"x": 80, "y": 40, "w": 40, "h": 40}));
    assert_eq!(json!([frame["pose"], frame["yaw"], frame["pitch"]]), json!([1, 225.0, 30.0]));
    let scale = list["meta"]["pixelsPerVoxel"].as_f64().unwrap();
    assert!((scale - 4.0 * 2_f64.sqrt()).abs() < 1e-5, "{scale}");

    let base = frame["pivot"]["y"].as_f64().unwrap() * 40.0;
    for (index, frame) in list["frames"].as_array().unwrap().iter().enumerate() {
        let corner = ["x", "y"].map(|axis| frame["frame"][axis].as_u64().unwrap() as usize);
        let [left, top, right, bottom] = opaque_box(&sheet, corner, 40);
        assert_eq!([left, right, bottom], [12, 27, base as usize + 3], "{index}");
        let height = 2.0 * (index / 4 + 1) as f64 * scale * 30_f64.to_radians().cos();
        assert!((base - 4.0 - height - top as f64).abs() < 1.0, "{index}");
    }
    let colours: HashSet<_> = sheet.bytes.chunks(4).collect();
    assert!(colours.len() <= 7 && colours.iter().all(|it| it[3] % 255 == 0), "{colours:?}");
    sandbox.run(sheet.command.strip_prefix("voxray ").unwrap());
    assert!(sandbox.png("picture.png").bytes == sheet.bytes);
}

#[test]
fn poses_are_counted_played_without_remeshing_and_filmed() {
    let sandbox = with_animation();
    let facts: serde_json::Value =
        sandbox.run("info grow.vox --json --set scene.pose=2").parse().unwrap();
    assert_eq!(json!([facts["poses"], facts["voxels"], facts["size"]]), json!([3, 24, [2, 6, 2]]));

    let playing = "render grow.vox --size 32x24 --set sky.model=uniform --set scene.pose_rate=10";
    sandbox.run(&format!("{playing} --fps 10 --frames 7 --timings t.json -o out/%d.png"));
    let timings = sandbox.json("t.json");
    let builds =
        timings["frames"].as_array().unwrap().iter().map(|it| it["passes"]["blas"].is_number());
    assert!(builds.eq([true, true, true, false, false, false, false]), "{timings}");

    sandbox.run(&format!("{playing} --fps 30 -o loop.gif"));
    let (frames, delays) = gif(&sandbox, "loop.gif");
    assert_eq!((frames.len(), delays.iter().sum::<u16>()), (9, 30));
    assert!(frames[3] == frames[5] && frames[5] != frames[6]);
    let played = [3, 4, 5].map(|number| sandbox.png(&format!("out/{number}.png")).bytes);
    for (pose, frame) in frames.iter().step_by(3).enumerate() {
        let colours: Vec<_> = frame.chunks(4).flat_map(|it| &it[..3]).copied().collect();
        let apart = played.each_ref().map(|picture| difference(picture, &colours));
        assert!(apart.iter().all(|other| apart[pose] <= *other), "{apart:?}");
    }
}

#[cfg(unix)]
#[test]
fn an_mp4_is_piped_to_ffmpeg_and_its_absence_or_failure_is_told() {
    use std::fs;
    use std::os::unix::fs::PermissionsExt;

    let sandbox = with_animation();
    let film = || {
        let mut command = sandbox.command(&format!("render grow.vox {SMALL} -o ./-$(x);.mp4"));
        command.env("PATH", sandbox.path("bin"));
        command
    };
    is_refused(&mut film(), 1, &["ffmpeg", "not on the PATH", ".gif"]);
    fs::create_dir(sandbox.path("bin")).unwrap();
    let stand_in = |script: &str| {
        sandbox.write("bin/ffmpeg", format!("#!/bin/sh\n[ $# = 2 ] && exit\n{script}\n"));
        fs::set_permissions(sandbox.path("bin/ffmpeg"), fs::Permissions::from_mode(0o755)).unwrap();
    };
    stand_in("echo no such codec >&2; exit 3");
    is_refused(&mut film(), 1, &["ffmpeg failed", "no such codec"]);
    assert_eq!(sandbox.list(""), ["bin", "grow.vox", "steps.vox"]);
    stand_in("for last; do :; done; /bin/cat > \"$last\"");
    crate::support::succeeds(&mut film());
    let (bytes, frames) = (fs::read(sandbox.path("-$(x);.mp4")).unwrap(), 3 * 32 * 24 * 4);
    assert_eq!(
        bytes[frames..][..8],
        [&[0, 0, 0, (bytes.len() - frames) as u8], b"free"].map(|it| *it).concat()
    );
}

#[test]
fn layers_and_alpha_join_the_colour_in_one_exr() {
    let sandbox = Sandbox::with_model();
    sandbox.run(&format!("render steps.vox {SMALL} --view depth -o depth.exr"));
    for mode in ["--frames 2", "--reference 2"] {
        let small = SMALL.replace("--frames 2", mode);
        sandbox.run(&format!(
            "render steps.vox {small} --transparent --layers depth,normal,ao -o l.exr"
        ));
        let image = exr::prelude::read_first_flat_layer_from_file(sandbox.path("l.exr")).unwrap();
        let channels = image.layer_data.channel_data.list;
        let names: Vec<_> = channels.iter().map(|channel| channel.name.to_string()).collect();
        assert_eq!(names.join(" "), "A B G R ao.Y depth.Z normal.X normal.Y normal.Z");
        let depths = sandbox.exr("depth.exr").1;
        assert!(channels[5].sample_data.values_as_f32().eq(depths.iter().map(|pixel| pixel[0])));
    }
}

#[test]
fn a_batch_gives_what_single_commands_do_and_goes_on_after_a_bad_file() {
    let sandbox = with_animation();
    sandbox.write("cut.vox", "VOX ");
    let batch = format!("render grow.vox cut.vox steps.vox {SMALL} -o out/all/{{name}}.png");
    is_refused(&mut sandbox.command(&batch), 1, &["error: cut.vox: cut short", "1 of 3 scenes"]);
    assert_eq!(sandbox.list("out/all"), ["grow.png", "steps.png"]);
    sandbox.run(&format!("render steps.vox {SMALL} -o alone.png"));
    assert!(sandbox.png("alone.png").bytes == sandbox.png("out/all/steps.png").bytes);
}

#[test]
fn options_that_do_not_go_together_are_refused() {
    let sandbox = with_animation();
    for (options, cause) in [
        ("--turntable 8 -o a.png", "%04d"),
        ("--turntable 0 -o %d.png", "--turntable"),
        ("--sheet -o a.exr", ".png name"),
        ("--sheet --poses 3.. -o a.png", "the scene has 3"),
        ("--sheet --turntable 9000 -o a.png", "past the limit"),
        ("--angle 0,91 -o a.png", "from -90 to 90"),
        ("--layers depth -o a.png", ".exr"),
        ("--layers final -o a.exr", "albedo"),
        ("--transparent -o a.mp4", "cannot be transparent"),
        ("--background mauve -o a.png", "#rrggbb"),
        ("--pixels-per-voxel 2 -o a.png", "orthographic"),
        ("--fps 60 -o a.gif", "to 50"),
        ("-o %d.gif", "one file"),
        ("steps.vox -o a.png", "{name}"),
        ("--set sky.model=image -o a.png", "sky.image"),
    ] {
        is_refused(&mut sandbox.command(&format!("render grow.vox {options}")), 2, &[cause]);
    }
    assert_eq!(sandbox.list(""), ["grow.vox", "steps.vox"]);
}

#[test]
fn a_tour_that_jumps_round_a_model_leaves_no_ghost() {
    let sandbox = Sandbox::with_model();
    let eyes = [[2, 12], [12, 2], [2, -8], [-8, 2], [2, 12]];
    let key = |(time, [x, z]): (usize, &[i32; 2])| {
        format!("[[key]]\ntime = {time}\neye = [{x}, 7, {z}]\nlook_at = [2, 2, 2]\n")
    };
    sandbox.write("round.toml", eyes.iter().enumerate().map(key).collect::<String>());
    let small = SMALL.replace("--frames 2", "--frames 4");
    sandbox.run(&format!("render steps.vox {small} --tour round.toml --fps 2 -o out/%d.png"));
    let [first, last] = ["out/0.png", "out/8.png"].map(|name| sandbox.png(name).bytes);
    assert!(difference(&first, &last) < 2.0, "{}", difference(&first, &last));
}

#[test]
fn a_sheet_replaces_its_own_list_and_no_other_json() {
    let (sandbox, sheet) =
        (Sandbox::with_model(), format!("render steps.vox {SMALL} --sheet -o hero.png"));
    for foreign in [r#"{"health": 7}"#, r#"{"frames": [], "meta": {"app": "aseprite"}}"#, "notes"] {
        sandbox.write("hero.json", foreign);
        is_refused(&mut sandbox.command(&sheet), 2, &["hero.json would be replaced"]);
        assert_eq!(std::fs::read_to_string(sandbox.path("hero.json")).unwrap(), foreign);
        assert_eq!(sandbox.list(""), ["hero.json", "steps.vox"]);
    }
    sandbox.write("hero.json", r#"{"frames": [], "meta": {"app": "voxray"}}"#);
    sandbox.run(&sheet);
    assert_eq!(sandbox.json("hero.json")["meta"]["image"], "hero.png");
}

#[test]
fn no_output_replaces_an_input_whatever_that_is_called() {
    let sandbox = Sandbox::with_model();
    let model = std::fs::read(sandbox.path("steps.vox")).unwrap();
    let key =
        "key = [{ time = 0, eye = [9, 9, 9], look_at = [0, 0, 0], set.sky.image = 'sky.exr' }]";
    let tour = format!(
        "{key}\nobject = [{{ model = 'prop.png', path = [{{ time = 0, at = [0, 0, 0] }}] }}]"
    );
    std::fs::create_dir_all(sandbox.path("pack/assets")).unwrap();
    let files = [
        ("m.png", &model[..]),
        ("m.json", &model),
        ("7.png", &model),
        ("prop.png", &model),
        ("tour.gif", tour.as_bytes()),
        ("sky.exr", b"sky"),
        ("mine.csv", b"# settings"),
        ("mine.vox", b"# settings"),
        ("pack/assets/stone.png", b"texture"),
    ];
    files.iter().for_each(|(name, content)| sandbox.write(name, content));
    for (words, role) in [
        ("render m.png -o ./m.png", "the scene itself"),
        ("render 7.png -o %d.png", "the scene itself"),
        ("render m.json --sheet -o m.png", "the scene itself"),
        ("render m.json --timings m.json -o a.png", "the scene itself"),
        ("m.json --timings m.json", "the scene itself"),
        ("render m.png prop.png -o {name}.png", "one of the scenes"),
        ("render steps.vox --tour tour.gif -o tour.gif", "the tour"),
        ("render steps.vox --tour tour.gif -o prop.png", "a model of the tour"),
        ("render steps.vox --tour tour.gif -o sky.exr", "the sky's image"),
        ("render steps.vox --config mine.csv --timings mine.csv -o a.png", "a file of settings"),
        ("export steps.vox --config mine.vox -o mine.vox", "a file of settings"),
        ("render steps.vox --pack pack -o pack/assets/stone.png", "part of a pack"),
    ] {
        let status = if words.contains("{name}") { 1 } else { 2 };
        is_refused(&mut sandbox.command(words), status, &[&format!("is {role}; choose another")]);
    }
    assert!(files.iter().all(|(name, own)| std::fs::read(sandbox.path(name)).unwrap() == *own));
}
