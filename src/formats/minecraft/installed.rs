//! Where launchers keep the game and its worlds.

use std::path::{Path, PathBuf};

use super::pack::Archives;
use crate::formats::entry::Entry;

/// What launchers have put below one user's folders.
pub struct Installed {
    /// Folders with `saves` or `versions`.
    games: Vec<PathBuf>,
    /// Those of Prism and its kin, which share their jars among instances.
    launchers: Vec<PathBuf>,
}

impl Installed {
    /// Looks in the usual folders of the game and of its launchers.
    pub fn find() -> Self {
        Self::below(&Vec::from_iter([dirs::home_dir(), dirs::data_dir()].into_iter().flatten()))
    }

    fn below(roots: &[PathBuf]) -> Self {
        let each = |names: &[&str]| {
            Vec::from_iter(roots.iter().flat_map(|root| names.iter().map(|name| root.join(name))))
        };
        let launchers = each(&[
            "PrismLauncher",
            "multimc",
            "MultiMC",
            ".var/app/org.prismlauncher.PrismLauncher/data/PrismLauncher",
        ]);
        let mut games =
            each(&[".minecraft", "minecraft", ".var/app/com.mojang.Minecraft/.minecraft"]);
        let instances = launchers.iter().flat_map(|launcher| entries(&launcher.join("instances")));
        games.extend(instances.flat_map(|it| [it.join("minecraft"), it.join(".minecraft")]));
        Self { games, launchers }
    }

    /// The one that was played last comes first.
    pub fn worlds(&self) -> Vec<PathBuf> {
        let saves = self.games.iter().flat_map(|game| entries(&game.join("saves")));
        newest_first(saves.filter(|it| it.join("level.dat").is_file()), |it| it.join("level.dat"))
    }

    /// The newest client jar that has the game's models. That of a mod loader may have none.
    pub fn jar(&self) -> Option<PathBuf> {
        let own = self.games.iter().map(|game| game.join("versions"));
        let shared = self.launchers.iter().map(|it| it.join("libraries/com/mojang/minecraft"));
        let files = own
            .chain(shared)
            .flat_map(|folder| entries(&folder))
            .flat_map(|version| entries(&version));
        let jars = newest_first(
            files.filter(|it| it.extension().is_some_and(|it| it == "jar")),
            Path::to_owned,
        );
        jars.into_iter().find(|jar| {
            let archives = Archives::open(std::slice::from_ref(jar));
            archives.is_ok_and(|it| it.find("blockstates", "grass_block", ".json").is_some())
        })
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    Entry::on_disk(folder.to_owned()).children().iter().map(|it| it.path().to_owned()).collect()
}

fn newest_first(paths: impl Iterator<Item = PathBuf>, dated: fn(&Path) -> PathBuf) -> Vec<PathBuf> {
    let mut paths: Vec<_> = paths.collect();
    paths.sort_by_cached_key(|path| {
        std::cmp::Reverse(std::fs::metadata(dated(path)).and_then(|it| it.modified()).ok())
    });
    paths
}

#[cfg(test)]
#[test]
fn worlds_and_a_jar_with_models_are_found_for_both_kinds_of_launcher() {
    use super::testing::{write, zipped};
    let home = tempfile::tempdir().unwrap();
    let client = "PrismLauncher/libraries/com/mojang/minecraft/1.21/minecraft-1.21-client.jar";
    write(
        home.path(),
        client,
        &zipped(&[("assets/minecraft/blockstates/grass_block.json", b"{}")]),
    );
    write(
        home.path(),
        ".minecraft/versions/fabric/fabric.jar",
        &zipped(&[("net/Loader.class", b"")]),
    );
    for world in [".minecraft/saves/One", "PrismLauncher/instances/pack/minecraft/saves/Two"] {
        write(home.path(), &format!("{world}/level.dat"), b"");
    }
    write(home.path(), ".minecraft/saves/notes/todo.txt", b"");
    let installed = Installed::below(&[home.path().to_owned()]);
    assert_eq!((installed.jar(), installed.worlds().len()), (Some(home.path().join(client)), 2));
}
