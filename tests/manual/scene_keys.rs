//! The reference of scene keys has exactly the loader's keys, with their types and choices.

use std::collections::BTreeSet;

use crate::page::Page;
use crate::reference::{self, Key, PAGE, Sample};

const NO_OVERRIDES: &[&str] = &[];

/// What the loader says against `value` for `key`, which is nothing if it takes it.
fn complaint(sample: &Sample, key: &Key, value: &str) -> String {
    sample.with(&[format!("{}={value}", key.settable_name)]).err().map(|error| error.to_string()).unwrap_or_default()
}

/// The names that a key's meaning gives in quotes.
fn choices(key: &Key) -> BTreeSet<&str> {
    key.meaning.split('`').filter_map(|code| code.strip_prefix('"')?.strip_suffix('"')).collect()
}

/// A value of `kind`, which is a type as the page words it.
fn example_of(kind: &str, key: &Key) -> String {
    if let Some(element) = kind.strip_prefix("list of ") {
        return format!("[{}]", example_of(element, key));
    }
    if let Some((count, element)) = kind.split_once(' ') {
        let element = example_of(element.trim_start_matches("lists of "), key);
        return format!("[{}]", vec![element; count.parse().unwrap()].join(", "));
    }
    match kind.trim_end_matches('s') {
        "boolean" => "true".into(),
        "integer" => "1".into(),
        "number" => "0.5".into(),
        "path" | "text" => "'a.png'".into(),
        "name" => format!("'{}'", choices(key).first().unwrap()),
        other => panic!("{} has the unknown type {other}", key.name),
    }
}

#[test]
fn the_page_and_the_loader_have_the_same_keys() {
    let fields = reference::fields(&Sample::new().with(NO_OVERRIDES).unwrap());
    let in_loader: BTreeSet<_> = fields.into_iter().map(|(name, _)| name).collect();
    let listed: Vec<_> = reference::keys().into_iter().map(|key| key.name).chain(reference::tables()).collect();
    let on_page: BTreeSet<_> = listed.iter().cloned().collect();
    assert_eq!(on_page.len(), listed.len(), "a key is listed twice");
    let [omitted, invented] = [&in_loader - &on_page, &on_page - &in_loader];
    assert!(omitted.is_empty() && invented.is_empty(), "{PAGE} omits {omitted:?}, and the loader lacks {invented:?}");
}

#[test]
fn each_key_takes_the_types_that_the_page_gives() {
    let sample = Sample::new();
    // A value of the right type may still be out of range, or not go with the rest of the scene.
    let is_refused = |key: &Key, value: &str| {
        let complaint = complaint(&sample, key, value);
        ["no such key", "expected", "wanted"].iter().any(|words| complaint.contains(words))
    };
    for key in reference::keys() {
        for value in key.kind.split(" or ").map(|kind| example_of(kind, &key)) {
            assert!(!is_refused(&key, &value), "{}", complaint(&sample, &key, &value));
        }
        assert!(key.kind != "integer" || is_refused(&key, "0.5"), "{} takes any number", key.name);
        // A table that was listed as a key would hide its own keys from the test above.
        assert!(is_refused(&key, "{}") && is_refused(&key, "[{}]"), "{} is a table; give it a heading", key.name);
    }
}

#[test]
fn each_choice_of_names_is_complete() {
    let (sample, mut checked) = (Sample::new(), 0);
    for key in reference::keys() {
        let value = if key.kind.starts_with("list") { "['nonsense']" } else { "'nonsense'" };
        let complaint = complaint(&sample, &key, value);
        if let Some((_, known)) = complaint.split_once("unknown variant `nonsense`") {
            assert_eq!(choices(&key), known.split('`').skip(1).step_by(2).collect(), "{}", key.name);
            checked += 1;
        }
    }
    assert_eq!(checked, reference::keys().iter().filter(|key| key.kind.contains("name")).count());
}

#[test]
fn the_examples_on_the_page_are_accepted() {
    let (sample, mut blocks) = (Sample::new(), Page::read(PAGE).code_blocks);
    blocks.retain(|block| block.info == "toml");
    assert!(!blocks.is_empty());
    for block in blocks {
        sample.read(&block.text, NO_OVERRIDES).unwrap();
    }
}
