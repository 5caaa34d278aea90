//! `KEY=VALUE` overrides of a scene's keys.

use toml::{Table, Value};

/// Deeper than any key.
const MAX_DEPTH: usize = 16;

/// Applies `assignment` to `table`, and returns its key. A value that is not TOML is a string, so paths and names need
/// no quotes. A number in the key picks an element of a list.
pub(in crate::scene) fn apply<'a>(table: &mut Table, assignment: &'a str) -> Result<&'a str, String> {
    let (key, text) = assignment.split_once('=').ok_or("write it as KEY=VALUE, such as terrain.detail_levels=3")?;
    let (key, text) = (key.trim(), text.trim());
    let parts: Vec<_> = key.split('.').collect();
    if parts.contains(&"") || parts.len() > MAX_DEPTH {
        return Err("write the key as names with dots between, such as terrain.detail_levels".into());
    }
    let empty = || Value::Table(Table::new());
    let mut place = table.entry(parts[0]).or_insert_with(empty);
    for (depth, part) in parts.iter().enumerate().skip(1) {
        let owner = parts[..depth].join(".");
        place = match place {
            Value::Table(table) => table.entry(*part).or_insert_with(empty),
            Value::Array(list) => {
                let missing = format!("{owner} has {} elements, numbered from 0; pick one of them", list.len());
                part.parse().ok().and_then(|index: usize| list.get_mut(index)).ok_or(missing)?
            }
            _ => return Err(format!("{owner} is a single value; set it whole")),
        };
    }
    *place = text.parse().unwrap_or_else(|_| Value::String(text.into()));
    Ok(key)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_toml_or_else_text() {
        let mut table: Table = "[[mesh]]\nsource = 'a'".parse().unwrap();
        for assignment in
            ["mesh.0.batching=static", "terrain.spacing = [30, 30]", "terrain.spacing.1=9.5", "a.b=x\"=\ny = 1"]
        {
            apply(&mut table, assignment).unwrap();
        }
        let expected =
            "mesh = [{ source = 'a', batching = 'static' }]\nterrain.spacing = [30, 9.5]\na.b = \"x\\\"=\\ny = 1\"";
        assert_eq!(table, expected.parse().unwrap());
        for (assignment, cause) in
            [("terrain", "KEY=VALUE"), ("a..b=1", "dots"), ("mesh.1.x=1", "1 elements"), ("a.b.c=1", "single")]
        {
            assert!(apply(&mut table, assignment).unwrap_err().contains(cause), "{assignment}");
        }
    }
}
