//! Reads the sources, and fails if modules import each other in a circle or against their layers.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The top of `src`, lowest first. A module may use only those in the rows before its own.
const LAYERS: &[&[&str]] = &[
    &["error", "random"],
    &["camera", "gpu", "settings"],
    &["cells", "files"],
    &["mesh", "sky_image"],
    &["scene"],
    &["stream", "terrain"],
    &["formats", "render"],
    &["studio"],
    &["game"],
    &["app", "bench", "doctor"],
    &["cli"],
];

/// They are programs on the library, as a user might write them.
const FRONT_ENDS: &[&str] = &["app", "cli", "game"];

type Module = Vec<String>;

/// What the code outside tests says.
#[derive(Default)]
struct Sources {
    modules: BTreeSet<Module>,
    /// A module, and a path from the crate's root that it names.
    mentions: Vec<(Module, Module)>,
    /// Where a name that a module has imported leads, so that a re-export hides no import.
    aliases: BTreeMap<Module, Module>,
}

impl Sources {
    fn read(load: &dyn Fn(&Module) -> String) -> Self {
        let mut sources = Self::default();
        sources.scan(load(&Vec::new()).parse().unwrap(), &Vec::new(), load);
        sources
    }

    fn scan(&mut self, code: TokenStream, module: &Module, load: &dyn Fn(&Module) -> String) {
        self.modules.insert(module.clone());
        let tokens: Vec<_> = code.into_iter().collect();
        let mut rest = &tokens[..];
        while let [token, after @ ..] = rest {
            rest = match (token, after) {
                (TokenTree::Group(group), _) if is_test_attribute(token) => {
                    assert_eq!(group.delimiter(), Delimiter::Bracket);
                    let end = after.iter().position(ends_item).map_or(after.len(), |end| end + 1);
                    &after[end..]
                }
                (TokenTree::Group(group), _) => {
                    self.scan(group.stream(), module, load);
                    after
                }
                (_, [TokenTree::Ident(name), body, after @ ..]) if is_word(token, "mod") => {
                    let child = [module.clone(), vec![name.to_string()]].concat();
                    let code = match body {
                        TokenTree::Group(group) => group.stream(),
                        _ => load(&child).parse().unwrap(),
                    };
                    self.scan(code, &child, load);
                    after
                }
                (_, [TokenTree::Ident(_), ..]) if is_word(token, "use") => {
                    self.follow(after, module, module.clone(), true)
                }
                (_, [colon, ..]) if is_mark(colon, ':') && is_root(token) => {
                    self.follow(rest, module, module.clone(), false)
                }
                _ => after,
            };
        }
    }

    /// Notes the path, or the tree of paths, that `tokens` start with. Returns what follows.
    fn follow<'a>(
        &mut self,
        mut tokens: &'a [TokenTree],
        module: &Module,
        mut path: Module,
        is_import: bool,
    ) -> &'a [TokenTree] {
        while let [token, after @ ..] = tokens {
            tokens = after;
            match (token, &*token.to_string()) {
                (TokenTree::Group(group), _) => {
                    let inner: Vec<_> = group.stream().into_iter().collect();
                    for branch in inner.split(|token| is_mark(token, ',')) {
                        self.follow(branch, module, path.clone(), is_import);
                    }
                    return tokens;
                }
                (_, "crate") => path.clear(),
                (_, "super") => drop(path.pop()),
                (_, "self") => {}
                (_, name) => path.push(name.to_owned()),
            }
            match tokens {
                [one, two, after @ ..] if is_mark(one, ':') && is_mark(two, ':') => tokens = after,
                _ => break,
            }
        }
        let name = match tokens {
            [word, name, ..] if is_word(word, "as") => Some(name.to_string()),
            _ => path.last().cloned(),
        };
        if let Some(name) = name.filter(|_| is_import) {
            self.aliases.insert([module.clone(), vec![name]].concat(), path.clone());
        }
        self.mentions.push((module.clone(), path));
        tokens
    }

    /// The child of `parent` that holds what `path` leads to.
    fn child(&self, parent: &[String], path: &Module, hops: u32) -> Option<String> {
        let Some(inner) = path.strip_prefix(parent).filter(|inner| !inner.is_empty()) else {
            // A path through another module, such as `crate::Scene`, may still lead here.
            let (end, target) = (1..=path.len()).find_map(|end| {
                self.aliases.get(&path[..end]).filter(|_| hops > 0).map(|target| (end, target))
            })?;
            return self.child(parent, &[target, &path[end..]].concat(), hops - 1);
        };
        let own = &path[..=parent.len()];
        if self.modules.contains(own) {
            return Some(inner[0].clone());
        }
        self.child(parent, self.aliases.get(own)?, hops.checked_sub(1)?)
    }

    /// For each child of `parent`, the others that it imports.
    fn imports(&self, parent: &str) -> BTreeMap<String, BTreeSet<String>> {
        let parent: Module = parent.split_terminator("::").map(str::to_owned).collect();
        assert!(self.modules.contains(&parent), "there is no module {parent:?}");
        let mut imports: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (module, path) in self.mentions.iter().filter(|it| it.0.starts_with(&parent)) {
            let pair = module.get(parent.len()).zip(self.child(&parent, path, 8));
            if let Some((from, to)) = pair.filter(|(from, to)| *from != to) {
                imports.entry(from.clone()).or_default().insert(to);
            }
        }
        imports
    }

    /// The imports that lie on a circle among the children of `parent`.
    fn circles(&self, parent: &str) -> Vec<String> {
        let imports = self.imports(parent);
        let leads = |start: &String, goal: &String| {
            let (mut seen, mut open) = (BTreeSet::new(), vec![start]);
            while let Some(next) = open.pop() {
                open.extend(imports.get(next).into_iter().flatten().filter(|&it| seen.insert(it)));
            }
            seen.contains(goal)
        };
        let all = imports.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
        all.filter(|(from, to)| leads(to, from))
            .map(|(from, to)| format!("{from} -> {to}"))
            .collect()
    }
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

fn is_root(token: &TokenTree) -> bool {
    is_word(token, "crate") || is_word(token, "super")
}

fn is_test_attribute(token: &TokenTree) -> bool {
    let is_bracket = matches!(token, TokenTree::Group(it) if it.delimiter() == Delimiter::Bracket);
    let text = || token.to_string().replace(' ', "");
    is_bracket && (text() == "[cfg(test)]" || text().starts_with("[cfg(all(test,"))
}

fn ends_item(token: &TokenTree) -> bool {
    is_mark(token, ';')
        || matches!(token, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace)
}

fn project() -> Sources {
    Sources::read(&|module| {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module.join("/"));
        let files = [path.join("lib.rs"), path.join("mod.rs"), path.with_extension("rs")];
        files.iter().find_map(|file| fs::read_to_string(file).ok()).expect("a module has a file")
    })
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let sources = project();
    let parents = sources.modules.iter().map(|module| module.join("::"));
    let found = |parent: String| {
        let circles = sources.circles(&parent);
        (!circles.is_empty()).then(|| format!("in crate::{parent}: {}", circles.join(", ")))
    };
    let circles: Vec<_> = parents.filter_map(found).collect();
    assert!(circles.is_empty(), "{}", circles.join("\n"));
    assert!(sources.imports("terrain::generator")["village"].contains("mason"));
}

#[test]
fn each_top_level_module_has_its_layer_and_uses_only_lower_ones() {
    let sources = project();
    let layer = |name: &String| {
        let found = LAYERS.iter().position(|layer| layer.contains(&&**name));
        found.unwrap_or_else(|| panic!("add {name} to LAYERS, and to docs/architecture.md"))
    };
    let rooms = sources.modules.iter().filter(|module| module.len() == 1);
    assert_eq!(Vec::from_iter(rooms.map(|module| layer(&module[0]))).len(), LAYERS.concat().len());
    for (from, all) in sources.imports("") {
        let higher: Vec<_> = all.iter().filter(|to| layer(to) >= layer(&from)).collect();
        assert!(higher.is_empty(), "{from} uses {higher:?}");
    }
}

#[test]
fn the_device_and_the_renderer_are_kept_apart_from_what_is_shown() {
    let imports = project().imports("");
    let users =
        |room: &str| Vec::from_iter(imports.keys().filter(|it| imports[*it].contains(room)));
    assert!(imports["gpu"].iter().eq(["error"]), "{:?}", imports["gpu"]);
    assert!(!imports["render"].contains("terrain") && imports["render"].contains("scene"));
    assert!(users("gpu").iter().all(|it| !["scene", "stream", "formats"].contains(&&***it)));
}

#[test]
fn the_front_ends_use_only_what_the_library_exports() {
    // Beside each other and the public modules, they share the plumbing of files and errors.
    let allowed =
        [FRONT_ENDS, &["bench", "doctor", "settings", "studio", "files", "error"]].concat();
    let Sources { mentions, modules, .. } = project();
    let is_private = |path: &Module| {
        path.first().is_some_and(|root| modules.contains(&path[..1]) && !allowed.contains(&&**root))
    };
    let is_front_end =
        |module: &Module| module.first().is_some_and(|it| FRONT_ENDS.contains(&&**it));
    let private = mentions.iter().filter(|(module, path)| is_front_end(module) && is_private(path));
    let private =
        private.map(|(module, path)| format!("{}: {}", module.join("::"), path.join("::")));
    assert_eq!(private.collect::<Vec<_>>(), [""; 0]);
    assert!(mentions.iter().any(|(module, path)| !is_front_end(module) && is_private(path)));
}

#[test]
fn a_circle_is_found_however_it_is_written_but_not_in_tests_or_comments() {
    let circles = |low: &str| {
        let code = format!(
            "pub use high::inner::Top as Peak;
            mod high {{ use crate::middle::Step; pub mod inner {{ pub struct Top; }} }}
            mod middle {{ pub use super::low::Step; }}
            mod low {{ pub struct Step; {low} }}"
        );
        Sources::read(&|_| code.clone()).circles("")
    };
    for low in [
        "use crate::high::inner::Top;",
        "use crate::{high::{inner::{self, Top}}, low};",
        "use super::Peak;",
        "fn size() { println!(\"{}\", size_of::<crate::Peak>()); }",
        "mod deep { fn top(_: super::super::high::inner::Top) {} }",
        "#[cfg(test)] use crate::{low, middle}; use crate::high::*;",
    ] {
        assert_eq!(circles(low), ["high -> middle", "low -> high", "middle -> low"], "{low}");
    }
    for low in ["#[cfg(test)] mod tests { use crate::Peak; }", "/// [`crate::Peak`]\nstruct S;"] {
        assert!(circles(low).is_empty(), "{low}");
    }
}
