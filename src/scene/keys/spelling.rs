//! Finds unknown keys, and what was probably meant.

use serde::de::value::Error;
use serde::de::{self, DeserializeOwned, Deserializer, Visitor};
use toml::Table;

/// The first key of `table` that is not in `known`, with its tables before it.
pub(in crate::scene) fn unknown_key(table: &Table, prefix: &str, known: &[String]) -> Option<String> {
    table.iter().find_map(|(name, value)| {
        let key = format!("{prefix}{name}");
        // A quoted key with a dot in it only looks like a known one.
        if name.contains('.') || !known.contains(&key) {
            // An unknown table's first key helps to tell what was meant.
            let inner = value.as_table().and_then(|inner| inner.keys().next());
            return Some(inner.map_or_else(|| key.clone(), |inner| format!("{key}.{inner}")));
        }
        // The scene's own lists are checked apart, so that their tables can be named by number.
        let listed = value.as_array().filter(|_| !prefix.is_empty()).into_iter().flatten();
        listed.chain([value]).find_map(|value| unknown_key(value.as_table()?, &format!("{key}."), known))
    })
}

/// The one of `known` that is nearest to `word`. The right name in the wrong table is nearer than any misspelling.
pub(in crate::scene) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> &'a str {
    let word: String = word.to_lowercase().chars().take(100).collect();
    let last = |key: &str| key.rsplit('.').next().unwrap_or_default().to_owned();
    let distance = |key: &&str| {
        let of_name = strsim::normalized_damerau_levenshtein(&last(&word), &last(key));
        let likeness = of_name + 0.5 * strsim::normalized_damerau_levenshtein(&word, key);
        (-1000.0 * likeness) as i32
    };
    known.into_iter().min_by_key(distance).unwrap_or_default()
}

/// The field names of a struct, as its derived `Deserialize` announces them, so that they are written only once.
pub(in crate::scene) fn field_names<T: DeserializeOwned>() -> &'static [&'static str] {
    let mut names: &[&str] = &[];
    let _ = T::deserialize(FieldNameRecorder(&mut names));
    names
}

/// A deserializer that notes the field names that it is asked for, and then fails.
struct FieldNameRecorder<'a>(&'a mut &'static [&'static str]);

impl<'de> Deserializer<'de> for FieldNameRecorder<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        Err(de::Error::custom("only field names are wanted"))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        *self.0 = fields;
        self.deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}
