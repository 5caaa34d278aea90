//! Splits a text file of any size into words, holding one buffer of it at a time.

use std::io::{BufRead, BufReader};

use super::input::Input;
use crate::formats::FormatError;
use crate::formats::text::detect_encoding;

/// The largest `f64`, printed in full with `%f`, is under a third of this.
const MAX_WORD_BYTES: usize = 1024;

pub(super) struct Words {
    reader: BufReader<Input>,
    decoder: encoding_rs::Decoder,
    /// UTF-8, from the start of the latest word or before.
    text: Vec<u8>,
    word_start: usize,
    position: usize,
    /// Lines that ended in text already dropped.
    lines_before: u64,
}

/// Control characters count, for the padding and the end-of-file mark that DOS tools leave.
fn is_space(byte: u8) -> bool {
    byte <= b' '
}

impl Words {
    pub(super) fn new(input: &Input) -> Result<Self, FormatError> {
        let decoder = detect_encoding(&input.start(4)?).new_decoder_with_bom_removal();
        Ok(Self { reader: input.buffered(), decoder, text: Vec::new(), word_start: 0, position: 0, lines_before: 0 })
    }

    /// The next word, in UTF-8, or `None` at the end of the file.
    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<&[u8]>, FormatError> {
        self.skip_while(is_space)?;
        loop {
            self.advance_while(|byte| !is_space(byte));
            if self.position - self.word_start > MAX_WORD_BYTES {
                let cause = format!("line {} runs for over {MAX_WORD_BYTES} bytes without a space", self.line());
                return Err(self
                    .reader
                    .get_ref()
                    .invalid(format!("{cause}; heights are plain numbers with spaces between them")));
            }
            if self.position < self.text.len() || !self.refill()? {
                return Ok(Some(&self.text[self.word_start..self.position]).filter(|word| !word.is_empty()));
            }
        }
    }

    /// Makes the latest word the next one again.
    pub(super) fn put_back(&mut self) {
        self.position = self.word_start;
    }

    pub(super) fn skip_line(&mut self) -> Result<(), FormatError> {
        self.skip_while(|byte| byte != b'\n' && byte != b'\r')
    }

    /// The line of the latest word, from 1.
    pub(super) fn line(&self) -> u64 {
        1 + self.lines_before + self.text[..self.word_start].iter().filter(|&&byte| byte == b'\n').count() as u64
    }

    #[inline]
    fn advance_while(&mut self, keep_going: impl Fn(u8) -> bool) {
        let rest = &self.text[self.position..];
        self.position += rest.iter().position(|&byte| !keep_going(byte)).unwrap_or(rest.len());
    }

    #[inline]
    fn skip_while(&mut self, skip: impl Fn(u8) -> bool) -> Result<(), FormatError> {
        loop {
            self.advance_while(&skip);
            self.word_start = self.position;
            if self.position < self.text.len() || !self.refill()? {
                return Ok(());
            }
        }
    }

    /// Drops the text before the current word and decodes more. Returns whether there was more.
    fn refill(&mut self) -> Result<bool, FormatError> {
        self.lines_before = self.line() - 1;
        self.text.drain(..self.word_start);
        self.position -= std::mem::take(&mut self.word_start);
        let bytes = match self.reader.fill_buf() {
            Ok(bytes) => bytes,
            Err(error) => return Err(self.reader.get_ref().io(error)),
        };
        let kept = self.text.len();
        // No byte becomes more than three, and a character split between buffers adds one more.
        self.text.resize(kept + 3 * bytes.len() + 4, 0);
        let (_, read, written, _) = self.decoder.decode_to_utf8(bytes, &mut self.text[kept..], false);
        self.text.truncate(kept + written);
        self.reader.consume(read);
        Ok(read > 0)
    }
}
