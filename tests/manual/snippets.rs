//! No Rust in the documentation escapes the compiler.

use std::fs;

use crate::guide;
use crate::page::{Page, files, root};

#[test]
fn no_snippet_is_ignored() {
    for page in Page::all() {
        assert!(page.code_blocks.iter().all(|block| !block.info.contains("ignore")), "{}", page.path.display());
    }
    for path in files(&root().join("src"), "rs") {
        let source = fs::read_to_string(&path).unwrap();
        let mut fences = source.lines().filter_map(|line| line.split_once("```"));
        assert!(fences.all(|(_, info)| !info.contains("ignore")), "{}", path.display());
    }
}

#[test]
fn rustdoc_is_given_every_page_that_has_rust() {
    let list = fs::read_to_string(root().join("src/manual.rs")).unwrap();
    let mut with_rust = Page::all();
    // The guide's snippets are parts of one program, which is compiled as an example.
    with_rust.retain(|page| page.rust().count() > 0 && page.path != *guide::PAGE);
    assert!(!with_rust.is_empty());
    for Page { path, .. } in with_rust {
        let line = format!("#[doc = include_str!(\"../{}\")]", path.display());
        assert!(list.lines().any(|listed| listed == line), "src/manual.rs lacks {line}");
    }
}
