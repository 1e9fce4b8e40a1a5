//! Reads the sources, and fails if modules import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The modules whose children must be layered; the first is the crate.
const LAYERED: &[&str] = &[
    "",
    "files",
    "world",
    "world::cells",
    "world::edit",
    "world::import",
    "world::import::minecraft",
    "world::import::minecraft::look",
    "world::import::minecraft::save",
    "world::stream",
    "gpu",
    "gpu::graph",
    "render",
    "render::passes",
    "render::scene",
    "render::renderer",
    "bench",
    "tour",
    "game",
    "cli",
];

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
    for parent in LAYERED {
        let circles = sources.circles(parent);
        assert!(circles.is_empty(), "in crate::{parent}: {}", circles.join(", "));
    }
    assert!(sources.imports("world")["stream"].contains("scene"));
}

#[test]
fn the_world_and_the_device_know_nothing_of_each_other() {
    let imports = project().imports("");
    assert!(
        imports["world"].iter().eq(["camera", "error", "foreign", "settings"]),
        "{:?}",
        imports["world"]
    );
    assert!(!imports["gpu"].contains("world") && imports["render"].contains("world"));
}

#[test]
fn the_game_uses_only_what_the_library_exports() {
    let Sources { mentions, modules, .. } = project();
    let named = mentions.iter().filter(|(module, _)| module.first().is_some_and(|it| it == "game"));
    let roots: BTreeSet<_> = named.filter_map(|(_, path)| path.first()).collect();
    let inner = roots.iter().filter(|root| modules.contains(&vec![root.to_string()]));
    assert_eq!(inner.map(|root| root.as_str()).collect::<Vec<_>>(), ["game", "settings"]);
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
