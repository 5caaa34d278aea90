//! Camera paths as CSV: a row of `ex,ey,ez,tx,ty,tz` for each frame.

use std::path::Path;

use glam::DVec3;

use super::FormatError;
use super::text::read_text;

/// Hours of frames at 60 a second.
const MAX_BYTES: u64 = 256 << 20;
const COLUMNS: [&str; 6] = ["ex", "ey", "ez", "tx", "ty", "tz"];

/// Reads the eye and the target of each frame.
///
/// Fields are separated by commas, semicolons, tabs or spaces. A header is optional; one that has the six names may
/// put them in any order, among others, under a title. Blank lines and lines that start with `#` are skipped.
pub fn read_camera_path(path: impl AsRef<Path>) -> Result<Vec<[DVec3; 2]>, FormatError> {
    let path = path.as_ref();
    parse(&read_text(path, MAX_BYTES)?).map_err(|cause| FormatError::invalid(path, cause))
}

fn parse(text: &str) -> Result<Vec<[DVec3; 2]>, String> {
    let rows = || {
        (1..)
            .zip(text.lines())
            .filter(|(_, line)| !is_comment(line.trim_start()) && line.contains(char::is_alphanumeric))
    };
    let sample = rows().last().map_or("", |(_, line)| line);
    let separator = [b';', b'\t', b'|', b','].into_iter().find(|byte| sample.matches(char::from(*byte)).count() >= 5);
    let separator = separator.unwrap_or(if sample.contains(',') { b',' } else { b' ' });
    // Where semicolons separate, a spreadsheet writes decimal commas, and a point could only group thousands.
    let decimal_comma =
        separator == b';' && rows().any(|(_, line)| split(line, separator).iter().any(|field| is_decimal_comma(field)));
    let number = |field: &str| match decimal_comma {
        true => field.replace(',', ".").parse::<f64>().ok().filter(|_| !field.contains('.')),
        false => field.parse().ok(),
    };

    let header = rows().take(16).find_map(|(line, text)| Some((line, named_columns(&split(text, separator))?)));
    let mut frames = Vec::new();
    for (index, (line, text)) in
        rows().enumerate().skip_while(|(_, (line, _))| header.is_some_and(|(at, _)| *line <= at))
    {
        let fields = split(text, separator);
        if index == 0 && fields.iter().all(|field| number(field).is_none()) {
            continue;
        }
        let (columns, width) = header.map_or(([0, 1, 2, 3, 4, 5], 6..=6), |(_, columns)| (columns, 6..=usize::MAX));
        if !width.contains(&fields.len()) {
            return Err(format!("line {line} has {} fields; give six, as ex,ey,ez,tx,ty,tz", fields.len()));
        }
        let mut values = [0.0; 6];
        for ((value, column), name) in values.iter_mut().zip(columns).zip(COLUMNS) {
            let field = fields.get(column).map_or("", String::as_str);
            let parsed = number(field).filter(|metres| metres.abs() <= 1e12);
            *value = parsed
                .ok_or_else(|| format!("line {line} has {field:.40?} for {name}; write metres as a plain number"))?;
        }
        let (eye, target) = (DVec3::from_slice(&values[..3]), DVec3::from_slice(&values[3..]));
        if eye == target {
            return Err(format!("line {line} has the eye on its target; move one of them"));
        }
        frames.push([eye, target]);
    }
    if frames.is_empty() {
        Err("it has no frames; give a row of ex,ey,ez,tx,ty,tz for each".into())
    } else {
        Ok(frames)
    }
}

/// A spreadsheet's error in the first column starts with `#` too, and skipping it would silently drop a frame.
fn is_comment(line: &str) -> bool {
    const ERRORS: [&str; 7] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];
    line.starts_with('#') && !ERRORS.iter().any(|error| line.starts_with(error))
}

/// The fields of a line, without the empty ones that spreadsheets leave at its end.
fn split(line: &str, separator: u8) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(separator)
        .buffer_capacity(256)
        .from_reader(line.as_bytes());
    let record = reader.records().next().and_then(Result::ok).unwrap_or_default();
    let fields = record.iter().map(|field| field.trim().trim_matches('"').replace('\u{2212}', "-"));
    let mut fields: Vec<_> = fields.filter(|field| separator != b' ' || !field.is_empty()).collect();
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields
}

fn is_decimal_comma(field: &str) -> bool {
    field.contains(',') && field.replace('.', "").replace(',', ".").parse::<f64>().is_ok()
}

fn named_columns(fields: &[String]) -> Option<[usize; 6]> {
    let columns = COLUMNS.map(|name| fields.iter().position(|field| field.eq_ignore_ascii_case(name)));
    columns.iter().all(Option::is_some).then(|| columns.map(Option::unwrap_or_default))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_as_people_save_them_read_alike() {
        for text in [
            "1.5,2,-3,4,5,6",
            "# a flight\n\n 1.5, 2, -3, 4, 5, 6e0 ,,\n,,,,,\n",
            "eye x,eye y,eye z,x,y,z\n\"1.5\",\"2\",\"-3\",\"4\",\"5\",\"6\"\n",
            "sep=;\nMy flight\nEX;EY;EZ;TX;TY;TZ\n1,5;2;\u{2212}3;4;5;6\n",
            "frame\ttx\tty\ttz\tex\tey\tez\n0\t4\t5\t6\t1.5\t2\t-3\n",
            "1.5   2 -3 4 5 +6\n",
        ] {
            assert_eq!(parse(text), Ok(vec![[DVec3::new(1.5, 2.0, -3.0), DVec3::new(4.0, 5.0, 6.0)]]), "{text}");
        }
    }

    #[test]
    fn faults_name_their_line() {
        for (text, expected) in [
            ("1,2,3,4,5,6\n\n1,2,3,4,5\n", "line 3 has 5 fields"),
            ("1,2,3,4,5,6,7\n", "line 1 has 7 fields"),
            ("1,2,x,4,5,6\n1,2,3,4,5,6\n", "line 1 has \"x\" for ez"),
            ("1,2,3,4,nan,6\n", "line 1 has \"nan\" for ty"),
            ("1.234;2,5;3;4;5;6\n", "line 1 has \"1.234\" for ex"),
            ("1,2,3,4,5,6\n#N/A,2,3,4,5,6\n", "line 2 has \"#N/A\" for ex"),
            ("1,2,3,1,2,3\n", "line 1 has the eye on its target"),
            ("ex,ey,ez,tx,ty,tz\n", "no frames"),
        ] {
            assert!(parse(text).unwrap_err().contains(expected), "{text}: {:?}", parse(text));
        }
    }
}
