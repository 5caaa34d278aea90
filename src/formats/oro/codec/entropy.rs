//! Whole numbers to bits, with a table of token frequencies for each context of each tile.
//!
//! The coder is the tabled form of Jarek Duda's asymmetric numeral systems. Two states take turns, so that the
//! processor can look up one symbol while it finishes the last.

use super::CONTEXTS;
use super::bits::{BitReader, BitWriter};
use super::cpu::accelerated;
use super::histogram::{Histogram, STATE_BITS, STATES, TOKENS, join, plain_bits, small_log2, split, spread};

/// The most numbers that are read at once.
pub(super) const BATCH: usize = 136;

/// Collects a tile's numbers, since the tables depend on all of them and they are coded last to first.
#[derive(Default)]
pub(super) struct SymbolWriter {
    /// The context times `TOKEN_SLOTS`, plus the token.
    symbols: Vec<u16>,
    /// The plain bits of each symbol.
    plains: Vec<u32>,
    tables: Option<Box<EncodingTables>>,
    stream: Vec<u8>,
}

const TOKEN_SLOTS: usize = TOKENS.next_power_of_two();
const SYMBOLS: usize = CONTEXTS * TOKEN_SLOTS;

#[derive(Clone, Copy, Default)]
struct Rule {
    /// Added to a state, leaves in bits 16 and up how many bits to shed.
    shed_bias: u32,
    /// Added to the state that remains, gives the place in `successors`.
    successor_bias: u16,
    plain_bits: u16,
}

struct EncodingTables {
    rules: [Rule; SYMBOLS],
    /// For each context its states, counted from `STATES` and grouped by token.
    successors: [u16; CONTEXTS * STATES],
}

impl EncodingTables {
    fn new() -> Box<Self> {
        Box::new(Self { rules: [Rule::default(); SYMBOLS], successors: [0; CONTEXTS * STATES] })
    }

    /// Moves `state` back over a symbol, and returns the bits that the decoder will read for it, and their count.
    #[inline(always)]
    fn code(&self, state: &mut u32, symbol: u16, plain: u32) -> (u64, u32) {
        let rule = self.rules[usize::from(symbol) % SYMBOLS];
        let shed = state.wrapping_add(rule.shed_bias) >> 16;
        let code = u64::from(plain) << shed | u64::from(*state) & ((1 << shed) - 1);
        let place = ((*state >> shed) as u16).wrapping_add(rule.successor_bias);
        *state = self.successors[usize::from(place) % self.successors.len()].into();
        (code, shed + u32::from(rule.plain_bits))
    }

    fn fill(&mut self, context: usize, frequencies: &[u16; TOKENS]) {
        let mut next = [0; TOKEN_SLOTS];
        let mut start = (context * STATES) as u16;
        for (token, &frequency) in frequencies.iter().enumerate().filter(|(_, frequency)| **frequency > 0) {
            let most = STATE_BITS - frequency.ilog2();
            self.rules[context * TOKEN_SLOTS + token] = Rule {
                shed_bias: (most << 16).wrapping_sub(u32::from(frequency) << most),
                successor_bias: start.wrapping_sub(frequency),
                plain_bits: plain_bits(token as u32) as u16,
            };
            next[token] = start;
            start = start.wrapping_add(frequency);
        }
        for (&token, state) in spread(frequencies).iter().zip(STATES as u16..) {
            let next = &mut next[usize::from(token) % TOKEN_SLOTS];
            self.successors[usize::from(*next)] = state;
            *next = next.wrapping_add(1);
        }
    }
}

impl SymbolWriter {
    pub fn push(&mut self, context: u8, value: i32) {
        let (token, plain) = split(value);
        self.symbols.push(u16::from(context) * TOKEN_SLOTS as u16 + token as u16);
        self.plains.push(plain);
    }

    /// Takes the first `count` of a batch.
    #[inline(always)]
    pub fn push_batch(&mut self, contexts: &[u8; BATCH], values: &[i32; BATCH], count: usize) {
        let (mut symbols, mut plains) = ([0; BATCH], [0; BATCH]);
        for i in 0..BATCH {
            let (token, plain) = split(values[i]);
            (symbols[i], plains[i]) = (u16::from(contexts[i]) * TOKEN_SLOTS as u16 + token as u16, plain);
        }
        self.symbols.extend_from_slice(&symbols[..count]);
        self.plains.extend_from_slice(&plains[..count]);
    }

    /// Returns `head`, the tables and the numbers, and is then empty again.
    pub fn finish(&mut self, mut head: BitWriter) -> Vec<u8> {
        let tables = self.tables.get_or_insert_with(EncodingTables::new);
        write_tables(&self.symbols, tables, &mut head);
        // A symbol takes at most 40 bits; the rest is for the states and for writing whole words.
        let room = self.symbols.len() * 5 + 16;
        self.stream.resize(self.stream.len().max(room), 0);
        let start = accelerated(
            #[inline(always)]
            || code_backwards(&self.symbols, &self.plains, tables, &mut self.stream[..room]),
        );
        self.symbols.clear();
        self.plains.clear();
        [&head.into_bytes(), &self.stream[start..room]].concat()
    }
}

fn write_tables(symbols: &[u16], tables: &mut EncodingTables, head: &mut BitWriter) {
    // Two tallies, so that a run of one symbol does not wait on one counter. No context has 2^16 symbols.
    let mut tallies = [[0u16; SYMBOLS]; 2];
    let (pairs, last) = symbols.as_chunks();
    for &[first, second] in pairs {
        tallies[0][usize::from(first) % SYMBOLS] += 1;
        tallies[1][usize::from(second) % SYMBOLS] += 1;
    }
    last.iter().for_each(|&symbol| tallies[0][usize::from(symbol)] += 1);
    let [counts, others] = &mut tallies;
    counts.iter_mut().zip(others).for_each(|(count, other)| *count += *other);
    let mut next_context = 0;
    for (context, counts) in counts.chunks(TOKEN_SLOTS).enumerate() {
        let Some(histogram) = Histogram::from_counts(counts) else { continue };
        head.write_number((context - next_context) as u32);
        histogram.write(head);
        tables.fill(context, &histogram.frequencies());
        next_context = context + 1;
    }
    head.write_number((CONTEXTS - next_context) as u32);
}

/// Fills `stream` from its end, and returns where the code starts.
#[inline(always)]
fn code_backwards(symbols: &[u16], plains: &[u32], tables: &EncodingTables, stream: &mut [u8]) -> usize {
    let mut out = BackwardWriter { end: stream.len(), bytes: stream, pending: 0, count: 0 };
    let mut states = [STATES as u32; 2];
    let ((first_symbol, symbols), (first_plain, plains)) = (symbols.as_rchunks::<2>(), plains.as_rchunks::<2>());
    for (symbols, plains) in symbols.iter().zip(plains).rev() {
        let (later, later_bits) = tables.code(&mut states[1], symbols[1], plains[1]);
        let (earlier, earlier_bits) = tables.code(&mut states[0], symbols[0], plains[0]);
        if later_bits + earlier_bits <= BackwardWriter::MOST_BITS {
            out.prepend(later << earlier_bits | earlier, later_bits + earlier_bits);
        } else {
            std::hint::cold_path();
            out.prepend(later, later_bits);
            out.prepend(earlier, earlier_bits);
        }
    }
    if let (&[symbol], &[plain]) = (first_symbol, first_plain) {
        let (code, bits) = tables.code(&mut states[1], symbol, plain);
        out.prepend(code, bits);
        states.reverse();
    }
    for state in states.into_iter().rev() {
        out.prepend(u64::from(state) - STATES as u64, STATE_BITS);
    }
    // Marks where the padding ends.
    out.prepend(1, 1);
    out.end - usize::from(out.count > 0)
}

struct BackwardWriter<'a> {
    bytes: &'a mut [u8],
    /// The bytes from here on are final.
    end: usize,
    pending: u64,
    count: u32,
}

impl BackwardWriter<'_> {
    /// With up to seven that are pending, this many fit in a word.
    const MOST_BITS: u32 = 56;

    #[inline(always)]
    fn prepend(&mut self, value: u64, count: u32) {
        self.pending = self.pending << count | value;
        self.count += count;
        let word = self.pending.wrapping_shl(self.count.wrapping_neg());
        self.bytes[self.end - 8..self.end].copy_from_slice(&word.to_le_bytes());
        self.end -= self.count as usize / 8;
        self.count %= 8;
    }
}

/// What a state decodes to, packed so that one load fetches it. From the low end: how many bits go to the next state
/// (8), how many the symbol takes in all (7), its token (7), and the base of the next state.
#[derive(Clone, Copy)]
struct Transition(u32);

impl Transition {
    #[inline(always)]
    fn new(token: u32, state_bits: u32, base: u32) -> Self {
        Self(state_bits | (state_bits + plain_bits(token)) << 8 | token << 15 | base << 22)
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        self.0 >> 8 & 63
    }

    #[inline(always)]
    fn token(self) -> u32 {
        self.0 >> 15 & 127
    }

    /// The next state, and the bits that follow those it took from `word`.
    #[inline(always)]
    fn follow(self, word: u64) -> (u32, i32) {
        let state_bits = self.0 % 64;
        ((self.0 >> 22) + (word & ((1 << state_bits) - 1)) as u32, (word >> state_bits) as i32)
    }
}

type DecodingTable = [Transition; STATES];

/// Serves every context that has no table, which only a damaged tile asks for.
static ALL_ZEROS: DecodingTable = [Transition(0); STATES];

/// The tables of one tile.
pub(super) struct DecodingTables {
    contexts: Vec<usize>,
    tables: Vec<DecodingTable>,
}

impl DecodingTables {
    pub fn read(bits: &mut BitReader) -> Option<Self> {
        let (mut contexts, mut histograms) = (Vec::new(), Vec::new());
        let mut context = bits.read_number()? as usize;
        while context < CONTEXTS {
            contexts.push(context);
            histograms.push(Histogram::read(bits)?);
            context = context.checked_add(bits.read_number()? as usize + 1)?;
        }
        let mut tables = vec![ALL_ZEROS; contexts.len()];
        for (table, histogram) in tables.iter_mut().zip(histograms) {
            accelerated(
                #[inline(always)]
                || fill_decoding_table(table, &histogram.frequencies()),
            );
        }
        (context == CONTEXTS).then_some(Self { contexts, tables })
    }
}

#[inline(always)]
fn fill_decoding_table(table: &mut DecodingTable, frequencies: &[u16; TOKENS]) {
    let mut next = [0; TOKEN_SLOTS];
    next[..TOKENS].copy_from_slice(frequencies);
    let tokens = spread(frequencies);
    let mut kept = [0; STATES];
    for (kept, &token) in kept.iter_mut().zip(&tokens) {
        let next = &mut next[usize::from(token) % TOKEN_SLOTS];
        *kept = *next;
        *next += 1;
    }
    for ((transition, &kept), &token) in table.iter_mut().zip(&kept).zip(&tokens) {
        let (kept, token) = (u32::from(kept), u32::from(token));
        let state_bits = STATE_BITS - small_log2(kept);
        let base = (kept << state_bits) - STATES as u32;
        *transition = Transition::new(token, state_bits, base);
    }
}

/// Gives back the numbers of a [`SymbolWriter`], when asked with the same contexts.
pub(super) struct SymbolReader<'a> {
    /// It has room for any byte, so that look-ups need no check.
    tables: [&'a DecodingTable; 256],
    transitions: [Transition; BATCH],
    bits: BitReader<'a>,
    states: [u32; 2],
}

impl<'a> SymbolReader<'a> {
    pub fn new(read: &'a DecodingTables, mut bits: BitReader<'a>) -> Option<Self> {
        let mut tables = [&ALL_ZEROS; 256];
        read.contexts.iter().zip(&read.tables).for_each(|(&context, table)| tables[context] = table);
        bits.skip_through_one()?;
        let states = [bits.read(STATE_BITS), bits.read(STATE_BITS)];
        Some(Self { tables, transitions: [Transition(0); BATCH], bits, states })
    }

    /// Reads one number for each context, at most `BATCH` of them, and sets the other values to zero.
    #[inline(never)]
    pub fn read_batch(&mut self, contexts: &[u8], values: &mut [i32; BATCH]) {
        accelerated(
            #[inline(always)]
            || {
                // Only the walk through the states is serial, so the numbers are put together after it, in vectors.
                self.walk(contexts, values);
                for (i, (value, transition)) in (0..).zip(values.iter_mut().zip(&self.transitions)) {
                    *value = if i < contexts.len() as i32 { join(transition.token(), *value as u32) } else { 0 };
                }
            },
        );
    }

    /// Notes each symbol's transition, and the bits that start with its plain ones.
    #[inline(always)]
    fn walk(&mut self, contexts: &[u8], plains: &mut [i32; BATCH]) {
        let (mut bits, mut states) = (self.bits, self.states);
        let look_up = |context: u8, state: u32| self.tables[usize::from(context)][state as usize % STATES];
        let (pairs, last) = contexts.as_chunks::<2>();
        let outputs = self.transitions.as_chunks_mut().0.iter_mut().zip(plains.as_chunks_mut::<2>().0);
        for (contexts, (transitions, plains)) in pairs.iter().zip(outputs) {
            let (first, second) = (look_up(contexts[0], states[0]), look_up(contexts[1], states[1]));
            *transitions = [first, second];
            let mut word = bits.peek();
            (states[0], plains[0]) = first.follow(word);
            word >>= first.bits();
            if first.bits() + second.bits() > BitReader::PEEKED {
                std::hint::cold_path();
                word = bits.after(first.bits()).peek();
            }
            (states[1], plains[1]) = second.follow(word);
            bits.skip(first.bits() + second.bits());
        }
        if let &[context] = last {
            let (place, transition) = (contexts.len() - 1, look_up(context, states[0]));
            self.transitions[place] = transition;
            (states[0], plains[place]) = transition.follow(bits.peek());
            bits.skip(transition.bits());
            states.reverse();
        }
        (self.bits, self.states) = (bits, states);
    }

    pub fn read(&mut self, context: u8) -> i32 {
        let mut plains = [0; BATCH];
        self.walk(&[context], &mut plains);
        join(self.transitions[0].token(), plains[0] as u32)
    }

    /// Whether the stream ended just as its writer began it.
    pub fn ended_cleanly(&self) -> bool {
        self.bits.is_at_end() && self.states == [0, 0]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn round_trip(symbols: &[(u8, i32)]) -> usize {
        let mut writer = SymbolWriter::default();
        symbols.iter().for_each(|&(context, value)| writer.push(context, value));
        let bytes = writer.finish(BitWriter::default());
        let mut bits = BitReader::new(&bytes);
        let tables = DecodingTables::read(&mut bits).unwrap();
        let mut reader = SymbolReader::new(&tables, bits).unwrap();
        for &(context, value) in symbols {
            assert_eq!(reader.read(context), value);
        }
        assert!(reader.ended_cleanly());
        bytes.len()
    }

    #[test]
    fn the_edges_of_every_token_survive() {
        let magnitudes = (0..31).flat_map(|shift| (4..8).map(move |top| ((top as i64) << shift >> 2) as i32));
        let values = magnitudes.flat_map(|magnitude| [magnitude, magnitude - 1, -magnitude, 1 - magnitude]);
        let values: Vec<_> = values.chain([i32::MIN, i32::MAX]).collect();
        round_trip(&values.iter().map(|&value| (63, value)).collect::<Vec<_>>());
        round_trip(&values.iter().map(|&value| (value as u8 % 64, value)).collect::<Vec<_>>());
        round_trip(&[]);
    }

    #[test]
    fn the_size_is_near_the_entropy() {
        // Half zeros and a quarter each of 1 and -1 carry 1.5 bits a symbol; a constant carries none.
        let mixed: Vec<_> = (0..40_000).map(|index| (5, [0, 1, 0, -1][index % 4])).collect();
        assert!((7_450..7_600).contains(&round_trip(&mixed)));
        assert!(round_trip(&[(0, 0); 40_000]) < 8);
    }
}
