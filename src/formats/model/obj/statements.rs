//! The lines, words and numbers that OBJ and MTL share.

use std::borrow::Cow;

/// Each statement that is not blank or a comment, with the line that it starts on. A final `\` joins the next line.
pub(super) fn statements(text: &str) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
    // Joining files leaves byte-order marks within, and DOS ended them with a Ctrl-Z.
    let lines = text.lines().map(|line| line.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\x1a\0".contains(c)));
    let mut lines = (1..).zip(lines).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    std::iter::from_fn(move || {
        let (number, first) = lines.next()?;
        let mut statement = Cow::Borrowed(first);
        while statement.ends_with('\\') && !statement.contains('#') {
            let joined = statement.to_mut();
            joined.pop();
            joined.extend([" ", lines.next().map_or("", |(_, line)| line)]);
        }
        Some((number, statement))
    })
}

/// The first word, and the rest.
pub(super) fn split_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim())
}

pub(super) fn without_comment(text: &str) -> &str {
    text.split('#').next().unwrap_or_default().trim_end()
}

/// A finite number. Spaces separate numbers, so a comma can only be a decimal one, or left over from a list.
pub(super) fn number(word: &str) -> Option<f64> {
    let localised = || word.trim_end_matches(',').replace(',', ".").replace('\u{2212}', "-").parse().ok();
    word.parse().ok().or_else(localised).filter(|number: &f64| (*number as f32).is_finite())
}
