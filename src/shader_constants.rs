//! Constants that Rust and GLSL share. Each is written once, in a GLSL header, and read from there as Rust compiles.
//!
//! A name that the header lacks is a compile error, and a test ties the committed SPIR-V to the same text.

/// Declares Rust constants with the values that the header at this path under `glsl/` gives to the same names.
///
/// A value is made of numbers, the header's other constants, brackets, `+`, `-`, `*`, `/` and `<<`.
macro_rules! shader_constants {
    ($path:literal: $($(#[$attribute:meta])* $visibility:vis const $name:ident: $type:ty;)+) => {$(
        $(#[$attribute])*
        $visibility const $name: $type = {
            let value = $crate::shader_constants::shader_constant!($path, $name);
            let is_integer_type = 0.5 as $type == 0 as $type;
            assert!(!is_integer_type || value as $type as f64 == value, "the value does not fit its Rust type");
            value as $type
        };
    )+};
}
pub(crate) use shader_constants;

/// Declares bit flags for options that the header at this path declares as `const bool NAME = OPTION(bit);`.
macro_rules! shader_options {
    ($path:literal: $(#[$attribute:meta])* $visibility:vis struct $type:ident { $($name:ident),+ $(,)? }) => {
        bitflags::bitflags! {
            $(#[$attribute])*
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
            $visibility struct $type: u32 {
                $(const $name = $crate::shader_constants::shader_constant!($path, $name) as u32;)+
            }
        }
        const _: () = assert!(
            $type::all().bits().count_ones() as usize == [$(stringify!($name)),+].len(),
            "two options share a bit"
        );
    };
}
pub(crate) use shader_options;

/// The value of one constant, as an `f64`. It serves where an item cannot stand, as in an enum's discriminant.
macro_rules! shader_constant {
    ($path:literal, $name:ident) => {
        const {
            let header = include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/glsl/", $path));
            match $crate::shader_constants::glsl_constant(header, stringify!($name).as_bytes()) {
                Some(value) => value,
                None => panic!(concat!("glsl/", $path, " has no plain constant ", stringify!($name))),
            }
        }
    };
}
pub(crate) use shader_constant;

/// The value that `header` gives to `name`, or `None` if it gives none or uses more of GLSL than is read here.
pub(crate) const fn glsl_constant(header: &[u8], name: &[u8]) -> Option<f64> {
    let value = lookup(header, name).value;
    if value.is_finite() { Some(value) } else { None }
}

#[derive(Clone, Copy)]
struct Number {
    /// NaN stands for an error, since it passes through arithmetic and a `const fn` cannot use `?`.
    value: f64,
    is_integer: bool,
}

const UNREADABLE: Number = Number { value: f64::NAN, is_integer: false };

const fn lookup(header: &[u8], name: &[u8]) -> Number {
    let mut parser = Parser { header, rest: header };
    while parser.skip_blanks() {
        let word = parser.word();
        if word.is_empty() {
            parser.rest = parser.rest.split_at(1).1;
        } else if are_equal(word, name) && parser.take(b'=') && !parser.take(b'=') {
            let number = parser.shift();
            return if parser.take(b';') || parser.take(b',') { number } else { UNREADABLE };
        }
    }
    UNREADABLE
}

const fn are_equal(left: &[u8], right: &[u8]) -> bool {
    match (left, right) {
        ([first, left @ ..], [other, right @ ..]) => *first == *other && are_equal(left, right),
        _ => left.is_empty() && right.is_empty(),
    }
}

/// Recursive descent, with a function for each level of precedence.
struct Parser<'a> {
    header: &'a [u8],
    rest: &'a [u8],
}

impl<'a> Parser<'a> {
    /// Passes spaces and `//` comments, and returns whether anything is left.
    const fn skip_blanks(&mut self) -> bool {
        loop {
            match self.rest {
                [b' ' | b'\t' | b'\r' | b'\n', rest @ ..] => self.rest = rest,
                [b'/', b'/', ..] => {
                    while let [first, rest @ ..] = self.rest
                        && *first != b'\n'
                    {
                        self.rest = rest;
                    }
                }
                rest => return !rest.is_empty(),
            }
        }
    }

    const fn take(&mut self, symbol: u8) -> bool {
        let is_next = self.skip_blanks() && self.rest[0] == symbol;
        self.rest = self.rest.split_at(is_next as usize).1;
        is_next
    }

    const fn word(&mut self) -> &'a [u8] {
        let start = self.rest;
        while let [b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'_', rest @ ..] = self.rest {
            self.rest = rest;
        }
        start.split_at(start.len() - self.rest.len()).0
    }

    const fn shift(&mut self) -> Number {
        let mut left = self.sum();
        while self.take(b'<') {
            left.value *= if self.take(b'<') { power(2.0, self.sum().value) } else { f64::NAN };
        }
        left
    }

    const fn sum(&mut self) -> Number {
        let mut left = self.product();
        loop {
            let subtracts = self.take(b'-');
            if !subtracts && !self.take(b'+') {
                return left;
            }
            let right = self.product();
            left.value += if subtracts { -right.value } else { right.value };
            left.is_integer &= right.is_integer;
        }
    }

    const fn product(&mut self) -> Number {
        let mut left = self.operand();
        loop {
            let divides = self.take(b'/');
            if !divides && !self.take(b'*') {
                return left;
            }
            let right = self.operand();
            left.value = if divides { left.value / right.value } else { left.value * right.value };
            left.is_integer &= right.is_integer;
            if left.is_integer {
                left.value = left.value.trunc();
            }
        }
    }

    const fn operand(&mut self) -> Number {
        if self.take(b'-') {
            let number = self.operand();
            return Number { value: -number.value, ..number };
        }
        if self.take(b'(') {
            let number = self.shift();
            return if self.take(b')') { number } else { UNREADABLE };
        }
        if let [b'0'..=b'9', ..] = self.rest {
            return self.literal();
        }
        match self.word() {
            [] => UNREADABLE,
            b"OPTION" => Number { value: power(2.0, self.operand().value), is_integer: true },
            name => lookup(self.header, name),
        }
    }

    const fn literal(&mut self) -> Number {
        let (radix, digits) = match self.rest {
            [b'0', b'x', digits @ ..] => (16, digits),
            [b'0', b'0'..=b'9', ..] => (8, self.rest),
            digits => (10, digits),
        };
        self.rest = digits;
        let (mut value, mut exponent) = (self.digits(0.0, radix), 0.0);
        let has_point = self.take(b'.');
        if has_point {
            let before = self.rest.len();
            value = self.digits(value, 10);
            exponent -= (before - self.rest.len()) as f64;
        }
        let has_exponent = self.take(b'e');
        if has_exponent {
            exponent += if self.take(b'-') { -self.digits(0.0, 10) } else { self.digits(0.0, 10) };
        }
        self.take(b'u');
        // Dividing by an exact power of ten rounds once, as a compiler does.
        value = if exponent < 0.0 { value / power(10.0, -exponent) } else { value * power(10.0, exponent) };
        Number { value, is_integer: !has_point && !has_exponent }
    }

    /// `value` with the digits that come next written after it.
    const fn digits(&mut self, mut value: f64, radix: u32) -> f64 {
        while let [first, rest @ ..] = self.rest {
            let Some(digit) = (*first as char).to_digit(radix) else { break };
            (value, self.rest) = (value * radix as f64 + digit as f64, rest);
        }
        value
    }
}

const fn power(base: f64, exponent: f64) -> f64 {
    match exponent {
        0.0 => 1.0,
        1.0..64.0 => base * power(base, exponent - 1.0),
        _ => f64::NAN,
    }
}

#[cfg(test)]
mod tests {
    use super::glsl_constant;

    const HEADER: &[u8] = b"
        // SIDE = 1;\r
        const int OUTSIDE = 7, SIDE = 33, ROWS = SIDE * SIDE; // ROWS = 2;
        const int WORDS = ROWS / 32 * 2 + 2 * (SIDE - 1) - 4 - -1;
        const uint MASK = (1u << 4 + 24) - 1u, NONE = 0xfffffffeu, OCTAL = 017;
        const float SIXTH = 1.0 / 6, STEP = 0.62, SMALL = -2.2e-5, LARGE = 1e15;
        const bool SKINNED = OPTION(18), IS_WIDE = SIDE == 33;
        const float ROOT = sqrt(2.0), LATER = ROOT + 1.0, BROKEN = (1 + 2, ENDLESS = 1.0 / 0.0;
        const uint EITHER = 1u | 2u;
    ";

    #[test]
    fn values_are_those_that_glsl_gives() {
        let expected = [
            ("SIDE", 33.0),
            ("ROWS", 1089.0),
            ("WORDS", 129.0),
            ("MASK", 268_435_455.0),
            ("NONE", 4_294_967_294.0),
            ("OCTAL", 15.0),
            ("SIXTH", 1.0 / 6.0),
            ("STEP", 0.62),
            ("SMALL", -2.2e-5),
            ("LARGE", 1e15),
            ("SKINNED", 262_144.0),
        ];
        for (name, value) in expected {
            assert_eq!(glsl_constant(HEADER, name.as_bytes()), Some(value), "{name}");
        }
    }

    #[test]
    fn what_is_missing_or_not_understood_has_no_value() {
        for name in ["ABSENT", "IDE", "IS_WIDE", "ROOT", "LATER", "BROKEN", "ENDLESS", "EITHER"] {
            assert_eq!(glsl_constant(HEADER, name.as_bytes()), None, "{name}");
        }
    }
}
