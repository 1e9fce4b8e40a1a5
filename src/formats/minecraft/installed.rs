//! Where launchers keep the game and its worlds.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::pack::Archives;
use super::save::level_file;
use super::{limits, nbt};
use crate::formats::entry::Entry;

/// The folders of a launcher, below the user's home or folders of data, with those in each that
/// hold its instances and its versions of the game.
struct Launcher {
    homes: &'static [&'static str],
    instances: Option<&'static str>,
    versions: &'static str,
}

const LAUNCHERS: [Launcher; 4] = [
    Launcher {
        homes: &[".minecraft", "minecraft", ".var/app/com.mojang.Minecraft/.minecraft"],
        instances: None,
        versions: "versions",
    },
    Launcher {
        homes: &[
            "PrismLauncher",
            "multimc",
            "MultiMC",
            ".var/app/org.prismlauncher.PrismLauncher/data/PrismLauncher",
        ],
        instances: Some("instances"),
        versions: "libraries/com/mojang/minecraft",
    },
    Launcher {
        homes: &["curseforge/minecraft", "Documents/curseforge/minecraft"],
        instances: Some("Instances"),
        versions: "Install/versions",
    },
    Launcher {
        homes: &[
            "ModrinthApp",
            "com.modrinth.theseus",
            ".var/app/com.modrinth.ModrinthApp/data/ModrinthApp",
        ],
        instances: Some("profiles"),
        versions: "meta/versions",
    },
];

/// What launchers have put below one user's folders.
#[derive(Clone)]
pub struct Installed {
    /// Folders that may have `saves` or `versions`.
    games: Vec<PathBuf>,
    /// Folders with one of jars for each version.
    versions: Vec<PathBuf>,
}

impl Installed {
    /// Looks in the usual folders of the game's own launcher, and of Prism, MultiMC, CurseForge and
    /// Modrinth.
    pub fn find() -> Self {
        let roots = [dirs::home_dir(), dirs::data_dir(), dirs::config_dir(), dirs::document_dir()];
        Self::below(&Vec::from_iter(roots.into_iter().flatten()))
    }

    fn below(roots: &[PathBuf]) -> Self {
        let (mut games, mut versions) = (Vec::new(), Vec::new());
        for launcher in &LAUNCHERS {
            for home in roots.iter().flat_map(|root| launcher.homes.iter().map(|it| root.join(it)))
            {
                versions.push(home.join(launcher.versions));
                match launcher.instances {
                    Some(name) => games.extend(
                        entries(&home.join(name))
                            .into_iter()
                            .flat_map(|it| [it.join("minecraft"), it.join(".minecraft"), it]),
                    ),
                    None => games.push(home),
                }
            }
        }
        versions.extend(games.iter().map(|game| game.join("versions")));
        // On most systems, some of the roots are one folder.
        for folders in [&mut games, &mut versions] {
            folders.sort();
            folders.dedup();
        }
        Self { games, versions }
    }

    /// The one that was played last comes first.
    pub fn worlds(&self) -> Vec<PathBuf> {
        let saves = self.games.iter().flat_map(|game| entries(&game.join("saves")));
        let mut worlds = Vec::from_iter(saves.filter(|it| it.join("level.dat").is_file()));
        let played = |world: &PathBuf| world.join("level.dat").metadata()?.modified();
        worlds.sort_by_cached_key(|world| Reverse(played(world).ok()));
        worlds
    }

    /// The client jar of the highest version.
    pub fn jar(&self) -> Option<PathBuf> {
        self.jar_of_version(None)
    }

    /// The client jar of the version that saved a world or a build. Failing that, the next higher,
    /// which has all of its blocks; and failing that, or if the file does not tell, the highest.
    pub fn jar_for(&self, scene: impl AsRef<Path>) -> Option<PathBuf> {
        self.jar_of_version(data_version(scene.as_ref()))
    }

    fn jar_of_version(&self, wanted: Option<i32>) -> Option<PathBuf> {
        let files = self.versions.iter().flat_map(|it| entries(it)).flat_map(|it| entries(&it));
        let jars = files.filter(|it| it.extension().is_some_and(|it| it == "jar"));
        let mut jars = Vec::from_iter(jars.map(|jar| (world_version(&jar), release(&jar), jar)));
        jars.sort();
        let suits = |version: Option<i32>| wanted.is_some() && version >= wanted;
        let (lower, suiting) = jars.split_at(jars.partition_point(|jar| !suits(jar.0)));
        let best_first = suiting.iter().chain(lower.iter().rev());
        best_first.map(|(.., jar)| jar).find(|jar| has_models(jar)).cloned()
    }
}

/// The jar of a mod loader may have none.
fn has_models(jar: &PathBuf) -> bool {
    let archives = Archives::open(std::slice::from_ref(jar));
    archives.is_ok_and(|it| it.find("blockstates", "grass_block", ".json").is_some())
}

/// The data version of the worlds that a jar saves. Those from before 1.14 do not tell.
fn world_version(jar: &Path) -> Option<i32> {
    #[derive(Deserialize)]
    struct Version {
        world_version: i32,
    }
    let file = Entry::at(jar).ok()?.join("version.json").open().ok()?;
    let json = nbt::read_at_most(file, limits::JSON_BYTES).ok()?;
    serde_json::from_slice(&json).ok().map(|it: Version| it.world_version)
}

/// The numbers in a jar's name, which order those that tell nothing else.
fn release(jar: &Path) -> Vec<u32> {
    let name = jar.file_name().unwrap_or_default().to_string_lossy();
    name.split(|it: char| !it.is_ascii_digit()).filter_map(|number| number.parse().ok()).collect()
}

/// The data version in a world's `level.dat` or in a build, unless that is large.
fn data_version(scene: &Path) -> Option<i32> {
    #[derive(Deserialize)]
    struct Versioned {
        #[serde(rename = "DataVersion", alias = "MinecraftDataVersion")]
        own: Option<i32>,
        #[serde(rename = "Data", alias = "Schematic")]
        inner: Option<Box<Versioned>>,
    }
    let entry = level_file(scene).or_else(|| Entry::at(scene).ok()).filter(Entry::is_file)?;
    let bytes = nbt::read_at_most(nbt::unpacked(entry.open().ok()?), limits::PART_BYTES).ok()?;
    let root: Versioned = nbt::parse(&bytes).ok()?;
    root.own.or_else(|| root.inner?.own)
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    Entry::on_disk(folder.to_owned()).children().iter().map(|it| it.path().to_owned()).collect()
}

#[cfg(test)]
mod tests {
    use fastnbt::nbt;

    use super::super::testing::{nbt_file, write, zipped};
    use super::*;

    fn client(version: Option<i32>) -> Vec<u8> {
        let json = version.map(|it| format!(r#"{{ "id": "x", "world_version": {it} }}"#));
        let models = ("assets/minecraft/blockstates/grass_block.json", &b"{}"[..]);
        let told = json.iter().map(|json| ("version.json", json.as_bytes()));
        zipped(&Vec::from_iter(told.chain([models])))
    }

    #[test]
    fn the_worlds_and_the_jar_of_each_launcher_are_found_once() {
        for (saves, jar) in [
            (".minecraft", ".minecraft/versions/1.21/1.21.jar"),
            (
                "PrismLauncher/instances/pack/minecraft",
                "PrismLauncher/libraries/com/mojang/minecraft/1.21/minecraft-1.21-client.jar",
            ),
            (
                "curseforge/minecraft/Instances/pack",
                "curseforge/minecraft/Install/versions/1/1.jar",
            ),
            (
                "Documents/curseforge/minecraft/Instances/pack",
                "Documents/curseforge/minecraft/Install/versions/1.21/1.21.jar",
            ),
            ("ModrinthApp/profiles/pack", "ModrinthApp/meta/versions/1.21-0.16/1.21-0.16.jar"),
        ] {
            let folder = tempfile::tempdir().unwrap();
            let home = folder.path().to_owned();
            let loader = zipped(&[("version.json", br#"{ "world_version": 9000 }"#)]);
            write(&home, ".minecraft/versions/fabric/fabric.jar", &loader);
            write(&home, jar, &client(Some(3953)));
            write(&home, &format!("{saves}/saves/One/level.dat"), b"");
            write(&home, &format!("{saves}/saves/notes/todo.txt"), b"");
            let installed = Installed::below(&[home.clone(), home.join("Documents"), home.clone()]);
            assert_eq!(installed.jar(), Some(home.join(jar)));
            assert_eq!(installed.worlds(), [home.join(saves).join("saves/One")]);
        }
    }

    #[test]
    fn the_jar_goes_by_the_version_of_the_scene_and_not_by_its_time() {
        let folder = tempfile::tempdir().unwrap();
        let (home, installed) = (folder.path(), Installed::below(&[folder.path().to_owned()]));
        let add = |name: &str, version| {
            write(home, &format!(".minecraft/versions/{name}/{name}.jar"), &client(version))
        };
        let [old, _] = ["1.13.10", "1.13.2"].map(|name| add(name, None));
        assert_eq!(installed.jar(), Some(old));
        let [high, middle, low] =
            [("b", 3953), ("c", 3700), ("a", 2586)].map(|(name, version)| add(name, Some(version)));
        write(home, "world/region/r.0.0.mca", b"");
        for (name, root, expected) in [
            ("world/level.dat", nbt!({ "Data": { "DataVersion": 3700 } }), &middle),
            ("world/level.dat", nbt!({ "Data": { "DataVersion": 2600 } }), &middle),
            ("world/level.dat", nbt!({ "Data": { "DataVersion": 5000 } }), &high),
            ("world/level.dat", nbt!({ "Data": {} }), &high),
            ("a.schem", nbt!({ "DataVersion": 2586, "Width": 1_i16 }), &low),
            ("b.schem", nbt!({ "Schematic": { "DataVersion": 3700 } }), &middle),
            ("c.litematic", nbt!({ "MinecraftDataVersion": 1343 }), &low),
            ("d.schematic", nbt!({ "Data": fastnbt::ByteArray::new(vec![0]) }), &high),
        ] {
            write(home, name, &nbt_file(&root));
            let scene = home.join(name.trim_end_matches("/level.dat"));
            assert_eq!(installed.jar_for(scene).as_ref(), Some(expected), "{root:?}");
        }
        assert_eq!([installed.jar(), installed.jar_for("gone")], [Some(high.clone()), Some(high)]);
    }
}
