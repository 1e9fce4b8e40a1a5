use super::*;

fn layer(name: &str) -> &'static MaterialLayer {
    &MaterialMaps::shared().layers[usize::from(layer_named(name).unwrap())]
}

fn layers() -> impl Iterator<Item = (&'static str, &'static MaterialLayer)> {
    recipes().iter().map(|recipe| recipe.name.as_str()).zip(&MaterialMaps::shared().layers)
}

fn linear(texel: &[u8; 4]) -> Vec3 {
    colour::from_srgb([texel[0], texel[1], texel[2]])
}

#[test]
fn chains_end_in_the_mean_of_linear_light() {
    for (name, layer) in layers() {
        for chain in [&layer.colour, &layer.relief] {
            assert!(chain.iter().map(Vec::len).eq((0..9).map(|level| (SIZE >> level).pow(2))));
        }
        let weighted =
            layer.colour[0].iter().map(|texel| linear(texel).extend(1.0) * f32::from(texel[3]));
        let total: glam::Vec4 = weighted.sum();
        assert!(layer.mean().abs_diff_eq(total.truncate() / total.w, 0.006), "{name}");
    }
}

#[test]
fn only_foliage_has_holes_and_they_are_about_a_quarter() {
    for (name, layer) in layers() {
        let holes = layer.colour[0].iter().filter(|texel| texel[3] < 128).count();
        let share = holes as f32 / (SIZE * SIZE) as f32;
        let foliage = ["leaves", "needles"].contains(&name);
        let expected = if foliage { 0.2..=0.3 } else { 0.0..=0.0 };
        assert!(expected.contains(&share), "{name}: {share}");
    }
}

#[test]
fn tiles_meet_themselves_as_smoothly_as_they_run_inside() {
    for (name, layer) in layers() {
        for (along, across) in [(1, SIZE), (SIZE, 1)] {
            let step_after = |line: usize| -> u32 {
                let texel =
                    |line: usize, i: usize| layer.colour[0][line % SIZE * across + i * along][1];
                (0..SIZE).map(|i| u32::from(texel(line, i).abs_diff(texel(line + 1, i)))).sum()
            };
            let roughest = (0..SIZE - 1).map(step_after).max().unwrap();
            assert!(step_after(SIZE - 1) <= roughest * 5 / 4, "{name}");
        }
    }
}

#[test]
fn normals_lean_down_the_slope_of_the_heights() {
    let (layer, mut steep) = (layer("cobble"), 0);
    let map = &layer.relief[0];
    for (channel, step) in [(0, 1), (1, SIZE)] {
        for index in
            (SIZE..map.len() - SIZE).filter(|index| (1..SIZE - 1).contains(&(index % SIZE)))
        {
            let rise = i32::from(map[index + step][2]) - i32::from(map[index - step][2]);
            if rise.abs() > 8 {
                assert_eq!(map[index][channel] < 128, rise > 0);
                steep += 1;
            }
        }
    }
    assert!(steep > 10_000);
}

#[test]
fn fringes_and_joints_follow_the_block_grid() {
    let row =
        |name, y: usize| layer(name).colour[0][y * SIZE..][..SIZE].iter().map(linear).sum::<Vec3>();
    let height = |name, y: usize| {
        layer(name).relief[0][y * SIZE..][..SIZE].iter().map(|texel| texel[2]).max()
    };
    let block = SIZE / TEXTURE_SPAN as usize;
    for top in (0..SIZE).step_by(block) {
        let (fringe, foot) = (row("grass_side", top), row("grass_side", top + block - 1));
        assert!(fringe.y > 1.4 * fringe.x && foot.x > 1.2 * foot.y);
        for name in ["brick", "planks"] {
            assert!(height(name, top) < Some(160) && height(name, top + 8) > Some(200), "{name}");
        }
    }
}

#[test]
fn workers_may_all_ask_for_the_maps_while_one_of_them_paints() {
    use std::time::Duration;

    use crate::stream::workers::{Priority, Workers};

    static MAPS: LazyLock<MaterialMaps> = LazyLock::new(MaterialMaps::paint);
    let (workers, (sender, answers)) = (Workers::new(2), std::sync::mpsc::channel());
    let ask = |_| {
        let sender = sender.clone();
        thread::sleep(Duration::from_millis(5));
        workers.start(Priority::Horizon, move || sender.send(MAPS.size))
    };
    let tasks: Vec<_> = (0..20).map(ask).collect();
    for _ in &tasks {
        assert_eq!(answers.recv_timeout(Duration::from_secs(120)), Ok(256), "a deadlock");
    }
}
