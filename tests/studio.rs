//! Documents, the editor and the studio, through the public interface alone.

use voxray::glam::{DVec3, IVec3, UVec2};
use voxray::studio::{self, Film, Format, Framing, Part, Rgba, Series, Sheet};
use voxray::{
    AIR, Block, Body, Brush, DeviceOptions, Document, Editor, Frame, Opener, Player, Region,
    Renderer, Result, Scene, Settings, View, WorldFile,
};

/// A bar of four voxels along X.
fn bar() -> Result<Document> {
    let scene = Scene::empty();
    scene.fill(
        Region::between([0; 3], [3, 0, 0]),
        scene.add_block(Block::matte([1.0, 0.0, 0.0]))?,
    )?;
    Ok(scene.into())
}

fn grey(size: [u32; 2]) -> Rgba {
    let pixels = vec![[128, 128, 128, 255]; (size[0] * size[1]) as usize];
    Rgba { size: size.into(), pixels, has_alpha: false }
}

#[test]
fn a_program_exports_a_model_and_saves_its_edits_on_it() -> Result<()> {
    let (folder, settings, bar) = (tempfile::tempdir().unwrap(), Settings::default(), bar()?);
    let [model, world] = ["bar.vox", "bar.voxray"].map(|name| folder.path().join(name));
    let export = bar.export(&settings, bar.scene.bounds(), |_, _| Ok(()))?;
    std::fs::write(&model, export.bytes).unwrap();
    assert!(bar.to_saved(Player::default()).is_none(), "it has no file to lie on");

    let (opener, player) = (Opener::default(), Player::default());
    let document = opener.read(&model)?;
    assert_eq!(document.describe()?["voxels"], 4);
    let mut editor = Editor::new(document.scene.clone(), &settings);
    editor.stamp(&opener.open_stamp(&model)?, IVec3::new(2, 5, 0), 0)?;
    editor.set([(IVec3::ZERO, AIR)])?;
    WorldFile::claim(&world)?.save(&document.to_saved(player).unwrap())?;

    let again = opener.read(&world)?;
    let facts = again.describe()?;
    assert!(facts["voxels"] == 4 && facts["removed"] == 1 && facts["source"] == "bar.vox");
    assert_eq!(again.bounds(), Some(Region::between([0; 3], [3, 5, 0])));
    assert_ne!(again.fingerprint(), document.fingerprint());
    Ok(())
}

#[test]
fn a_program_films_a_turntable() -> Result<()> {
    let (folder, bar) = (tempfile::tempdir().unwrap(), bar()?);
    let (mut framing, mut settings) = (Framing::new(1.0), Settings::default());
    (framing.is_all_round, settings.scene.ground) = (true, false);
    framing.angle = Some(studio::Angle { yaw: 0.0, pitch: 0.0 });
    let (table, series) = (bar.scene.turntable(&settings, &framing), Series::poses(4, 0..1));
    let mut start = Frame::new(table.camera, [32, 32], settings);
    start.view = View::Albedo;

    let mut renderer = Renderer::new(bar.scene.clone(), &DeviceOptions::default())?;
    let (mut film, mut widths) = (Film::start(Format::Gif, start.size, 10.0)?, Vec::new());
    for number in 0..series.count() {
        let frame = series.frame(number, &start, &table, &bar.scene);
        renderer.load(&frame, |_, _| {})?;
        renderer.render(&frame)?;
        let picture = renderer.read_display()?;
        let is_red = |[red, green, _]: [u8; 3]| red > 200 && green < 50;
        widths.push((0..32).filter(|&x| is_red(picture.at(x, 16))).count());
        film.add(&Rgba::new(&picture, None))?;
    }
    assert!(widths[0] > 2 * widths[1] && widths[1] > 0 && widths[..2] == widths[2..], "{widths:?}");

    let path = folder.path().join("bar.gif");
    film.write(&path, bar.fingerprint())?;
    assert!(studio::is_finished(&path, Format::Gif, bar.fingerprint(), None));
    let reader = gif::DecodeOptions::new().read_info(std::fs::File::open(path).unwrap()).unwrap();
    assert_eq!(reader.into_iter().count(), 4);
    Ok(())
}

#[test]
fn frames_that_do_not_fit_are_refused() -> Result<()> {
    let (folder, bar, size) = (tempfile::tempdir().unwrap(), bar()?, UVec2::new(4, 2));
    for (format, size, fps) in [
        (Format::Png, size, 10.0),
        (Format::Gif, UVec2::ZERO, 10.0),
        (Format::Gif, UVec2::splat(70_000), 10.0),
        (Format::Mp4, size, f64::NAN),
    ] {
        assert!(Film::start(format, size, fps).is_err(), "{format:?} {size} {fps}");
    }
    let start = Frame::new(
        bar.scene.default_camera(&Settings::default(), 2.0, 30.0),
        size,
        Settings::default(),
    );
    let mut film = Film::start(Format::Gif, size, 10.0)?;
    let mut sheet = Sheet::new(&Series::poses(1, 0..1), &start, DVec3::ZERO, 10.0)?;
    for picture in [grey([2, 4]), Rgba { pixels: Vec::new(), ..grey([4, 2]) }] {
        assert!(film.add(&picture).is_err() && sheet.add(&start, &picture).is_err());
    }
    sheet.add(&start, &grey([4, 2]))?;
    assert!(sheet.add(&start, &grey([4, 2])).is_err());
    assert!(film.write(&folder.path().join("empty.gif"), bar.fingerprint()).is_err());
    assert!(Part { number: 0, count: 0 }.rows(9).is_empty());
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    Ok(())
}

#[test]
fn tools_without_bounds_are_refused_or_come_to_an_end() -> Result<()> {
    let (scene, settings) = (bar()?.scene, Settings::default());
    let (mut editor, before) = (Editor::new(scene.clone(), &settings), scene.snapshot());
    for (radius, centre) in [(1e9, IVec3::ZERO), (f32::NAN, IVec3::ZERO), (2.0, IVec3::MAX)] {
        let mut brush = Brush { settings: settings.brush.clone(), centre, turns: 0 };
        brush.settings.radius = radius;
        assert!(editor.brush(&brush, 1).is_err(), "{radius} at {centre}");
    }
    assert!(editor.set([(IVec3::Y, 60_000)]).is_err() && scene.has_edits_of(&before));

    let (voxels, above) = (editor.voxels(), DVec3::new(0.5, 9.0, 0.5));
    assert_eq!(
        voxels.cast(above, -3.0 * DVec3::Y, f64::INFINITY).map(|hit| hit.distance),
        Some(8.0)
    );
    for way in [DVec3::Y, DVec3::ZERO, DVec3::NAN] {
        assert_eq!(voxels.cast(above, way, f64::INFINITY), None);
    }
    let mut body = Body { feet: above };
    assert!(!body.sweep(1, f64::NAN, &mut &mut *voxels) && body.feet == above);
    assert!(body.sweep(1, f64::NEG_INFINITY, &mut &mut *voxels) && body.feet.y == 1.0);
    Ok(())
}
