//! Every link, and every path of the repository that a page mentions, leads somewhere.

use std::path::Path;

use crate::page::{Page, root};

const FOLDERS: [&str; 10] = [".ci", "benches", "docs", "examples", "fuzz", "glsl", "include", "src", "tests", "tools"];
const SOURCES: [&str; 7] = ["rs", "glsl", "vert", "frag", "comp", "geom", "py"];

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|letter| letter.is_alphanumeric() || " -_".contains(*letter));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

fn broken_links(page: &Page) -> Vec<&str> {
    let leads_somewhere = |destination: &str| {
        let (file, wanted) = destination.split_once('#').unwrap_or((destination, ""));
        let path = if file.is_empty() { page.path.clone() } else { page.path.parent().unwrap().join(file) };
        root().join(&path).exists()
            && (wanted.is_empty() || Page::read(path).headings.iter().any(|heading| anchor(heading) == wanted))
    };
    let relative = page.destinations.iter().map(String::as_str).filter(|destination| !destination.contains("://"));
    relative.filter(|destination| !leads_somewhere(destination)).collect()
}

/// Paths are written from the root, so a source file's that starts anywhere else is missing too.
fn missing_paths(page: &Page) -> Vec<&str> {
    let is_in_repository = |word: &&str| {
        let is_source = word.rsplit_once('.').is_some_and(|(_, extension)| SOURCES.contains(&extension));
        let is_built = word.contains("/target/");
        !is_built && word.split_once('/').is_some_and(|(first, _)| is_source || FOLDERS.contains(&first))
    };
    let words = page.inline_code.iter().flat_map(|code| code.split_whitespace());
    words.filter(is_in_repository).filter(|path| !root().join(path).exists()).collect()
}

#[test]
fn every_link_anchor_and_path_exists() {
    let mut faults = Vec::new();
    for page in Page::all() {
        let found = [broken_links(&page), missing_paths(&page)].concat();
        faults.extend(found.iter().map(|name| format!("{}: there is no {name}", page.path.display())));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn those_that_do_not_are_found() {
    let page = Page::parse(
        Path::new("docs/tool.md"),
        "[a](scenes.md#floraplace) [b](#outputs) [c](../src) [d](https://bevy.org) `src/lib.rs` `tools/run view` `a/b`
        [e](scenes.md#nothing) [f](#nothing) ![g](images/nothing.jpg) `src/nothing` `gpu/barrier.rs`",
    );
    assert_eq!(broken_links(&page), ["scenes.md#nothing", "#nothing", "images/nothing.jpg"]);
    assert_eq!(missing_paths(&page), ["src/nothing", "gpu/barrier.rs"]);
}

#[test]
fn the_readme_links_to_every_page() {
    let readme = Page::read("README.md");
    for Page { path, .. } in Page::all().iter().filter(|page| page.path != readme.path) {
        assert!(readme.destinations.iter().any(|destination| Path::new(destination) == path), "{}", path.display());
    }
}
