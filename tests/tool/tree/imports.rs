//! Finds which of a crate's files import which, by reading their tokens.
//!
//! It sees `use` in every form, and paths in the midst of code and macros. An item that is reached through a re-export
//! counts for the file that defines it. Modules for tests are left out, since they may import anything.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The names along a path. That of a module starts below the crate's root, which is itself empty.
pub type Names = Vec<String>;

/// A path, as it is written in the module `within`.
struct Mention {
    within: Names,
    path: Names,
    /// The name that it brings into scope, or `*`, if it is in a `use`.
    binds: Option<String>,
    is_reexport: bool,
}

#[derive(Default)]
struct File {
    mentions: Vec<Mention>,
    /// Every identifier outside its `use` and `mod` declarations.
    identifiers: BTreeSet<String>,
    test_modules: Vec<Names>,
}

/// A crate's files, by their modules.
pub struct Crate(BTreeMap<Names, File>);

impl Crate {
    /// Takes the text of each file, by its path below `src` with `/` between the names.
    pub fn new<'a>(sources: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut files = BTreeMap::new();
        for (path, text) in sources {
            let names = path.strip_suffix(".rs").unwrap().split('/');
            let module: Names = names.filter(|name| *name != "mod" && path != "lib.rs").map(String::from).collect();
            let mut file = File::default();
            file.scan(text.parse().unwrap_or_else(|error| panic!("{path}: {error}")), &module);
            files.insert(module, file);
        }
        let tests: Vec<Names> = files.values().flat_map(|file| file.test_modules.clone()).collect();
        files.retain(|module, _| !tests.iter().any(|test| module.starts_with(test)));
        Self(files)
    }

    pub fn modules(&self) -> impl Iterator<Item = &Names> {
        self.0.keys()
    }

    /// Each pair of a module and another that it imports.
    pub fn imports(&self) -> BTreeSet<[Names; 2]> {
        let mut imports = BTreeSet::new();
        for (module, file) in &self.0 {
            for Mention { within, path, binds, is_reexport } in &file.mentions {
                // A parent that only passes its child's item on does not depend on it.
                let is_passed_on =
                    *is_reexport && binds.as_ref().is_some_and(|name| name != "*" && !file.identifiers.contains(name));
                let targets = self.resolve(within, path).into_iter();
                let targets =
                    targets.filter(|target| target != module && !(is_passed_on && target.starts_with(module)));
                imports.extend(targets.map(|target| [module.clone(), target]));
            }
        }
        imports
    }

    /// The module that defines what `path` names: none for another crate's item, and every candidate for a `*`.
    fn resolve(&self, within: &Names, path: &[String]) -> Vec<Names> {
        let mut module = within.clone();
        for (index, name) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(name)].concat();
            let mentions = self.0.get(&module).into_iter().flat_map(|file| &file.mentions);
            // `use glam;` binds a name to itself.
            let mut bindings = mentions.filter(|mention| mention.binds.is_some() && mention.path[0] != *name);
            match name.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" => {}
                _ if self.0.contains_key(&child) => module = child,
                "*" => {
                    let named = bindings.filter(|binding| binding.binds.as_deref() != Some("*"));
                    let targets = named.flat_map(|binding| self.resolve(&binding.within, &binding.path));
                    return targets.chain([module.clone()]).collect();
                }
                _ => {
                    return match bindings.find(|binding| binding.binds.as_ref() == Some(name)) {
                        Some(binding) => self.resolve(&binding.within, &[&binding.path, &path[index + 1..]].concat()),
                        None if index == 0 || self.is_foreign(&module, name) => Vec::new(),
                        None => vec![module],
                    };
                }
            }
        }
        vec![module]
    }

    /// Whether `module` has `name` from `use name;`. That is another crate, unless it is a macro of that file.
    fn is_foreign(&self, module: &Names, name: &str) -> bool {
        let is_bound = |file: &File| file.mentions.iter().any(|mention| mention.path == [name]);
        self.0.get(module).is_some_and(|file| is_bound(file) && !file.identifiers.contains(name))
    }
}

impl File {
    fn scan(&mut self, tokens: TokenStream, within: &Names) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let word = |at: usize| match tokens.get(at) {
            Some(TokenTree::Group(_)) | None => String::new(),
            Some(token) => token.to_string(),
        };
        // Both hold from an item's attributes to its keyword.
        let (mut is_test, mut is_public, mut at) = (false, false, 0);
        while let Some(token) = tokens.get(at) {
            at += 1;
            match (token, word(at - 1).as_str(), tokens.get(at)) {
                (_, "#", Some(TokenTree::Group(attribute))) => {
                    let attribute = attribute.stream().to_string().replace(' ', "");
                    assert!(!attribute.starts_with("path="), "a file's place must say which module it is");
                    is_test |= attribute == "cfg(test)" || attribute == "cfg(doctest)";
                    at += 1;
                    continue;
                }
                (_, "pub", next) => {
                    is_public = true;
                    at += usize::from(matches!(next, Some(TokenTree::Group(scope)) if is_visibility(scope)));
                    continue;
                }
                (_, "mod", _) => {
                    let inner = [&within[..], &[word(at)]].concat();
                    match tokens.get(at + 1) {
                        _ if is_test => self.test_modules.push(inner),
                        Some(TokenTree::Group(body)) => self.scan(body.stream(), &inner),
                        _ => {}
                    }
                    at += 2;
                }
                // `use<'a>` lists what an opaque type captures.
                (_, "use", _) if word(at) != "<" => {
                    let end = (at..tokens.len()).find(|end| word(*end) == ";").unwrap();
                    for (path, name) in use_tree(&tokens[at..end], &[]).into_iter().filter(|_| !is_test) {
                        self.mentions.push(Mention {
                            within: within.clone(),
                            path,
                            binds: Some(name),
                            is_reexport: is_public,
                        });
                    }
                    at = end;
                }
                (TokenTree::Ident(_), first, _) => {
                    let mut path = vec![first.to_owned()];
                    while word(at) == ":"
                        && word(at + 1) == ":"
                        && matches!(tokens.get(at + 2), Some(TokenTree::Ident(_)))
                    {
                        path.push(word(at + 2));
                        at += 3;
                    }
                    self.identifiers.insert(first.to_owned());
                    if path.len() > 1 {
                        self.mentions.push(Mention { within: within.clone(), path, binds: None, is_reexport: false });
                    }
                }
                (TokenTree::Group(group), ..) => self.scan(group.stream(), within),
                _ => {}
            }
            (is_test, is_public) = (false, false);
        }
    }
}

/// Tells the `(crate)` or `(in crate::mesh)` after a `pub` from the tuple type of a field.
fn is_visibility(group: &proc_macro2::Group) -> bool {
    let text = group.stream().to_string();
    group.delimiter() == Delimiter::Parenthesis && (text == "crate" || text == "super" || text.starts_with("in "))
}

/// Each path in what follows a `use`, and the name that it binds.
fn use_tree(tokens: &[TokenTree], prefix: &[String]) -> Vec<(Names, String)> {
    let mut path = prefix.to_vec();
    for (at, token) in tokens.iter().enumerate() {
        match (token, token.to_string().as_str()) {
            (TokenTree::Group(list), _) => {
                let list: Vec<_> = list.stream().into_iter().collect();
                let trees = list.split(|token| token.to_string() == ",").filter(|tree| !tree.is_empty());
                return trees.flat_map(|tree| use_tree(tree, &path)).collect();
            }
            (_, "as") => return vec![(path, tokens[at + 1].to_string())],
            (_, ":" | "$") => {}
            (_, "self") if !path.is_empty() => {}
            (_, name) => path.push(name.to_owned()),
        }
    }
    vec![(path.clone(), path.pop().unwrap())]
}
