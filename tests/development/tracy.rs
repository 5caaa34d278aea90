//! Connects to the tool over loopback, as Tracy's viewer would, and reads what it sends.

use std::collections::HashSet;
use std::io::{Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::common::process::{Running, network_sockets, wait_for};

const PROTOCOL_VERSION: u32 = 83;
/// The welcome, and the message that follows it from a client that records on demand.
const GREETING_BYTES: usize = 1170 + 16;
const QUERY_STRING: u8 = 1;

// The numbers of the events in that version of the protocol.
const CPU_ZONE: u8 = 7;
const ALLOCATION: u8 = 36;
const GPU_ZONE: u8 = 52;
const PLOT: u8 = 57;
const GPU_TIME: u8 = 60;
const FRAME_MARK: u8 = 83;
const SHORT_TEXT: u8 = 114;
const POOL_NAME: u8 = 116;
const STRING: u8 = 119;
const SOURCE_LOCATION: u8 = 122;

/// The bytes of an event before any text, for each kind that this program sends.
fn event_size(kind: u8) -> usize {
    match kind {
        73 | 74 | SHORT_TEXT => 1,
        61 => 2,
        27 => 3,
        26 | 75 | 80 => 5,
        CPU_ZONE | 25 | POOL_NAME | 117 | STRING | SOURCE_LOCATION => 9,
        2 => 10,
        GPU_TIME => 12,
        97 => 13,
        GPU_ZONE | 54 => 16,
        FRAME_MARK | 111 => 17,
        38 => 21,
        PLOT | 98 => 25,
        ALLOCATION => 27,
        95 => 28,
        other => panic!("event {other} is not expected"),
    }
}

/// Decompresses and describes events until all of `wanted` have been seen.
fn listen(socket: &mut TcpStream, mut wanted: HashSet<&str>) {
    let (mut history, mut location, mut asked) = (Vec::new(), String::new(), HashSet::new());
    while !wanted.is_empty() {
        let mut length = [0; 4];
        socket.read_exact(&mut length).unwrap_or_else(|error| panic!("{error} before {wanted:?}"));
        let mut packed = vec![0; u32::from_le_bytes(length) as usize];
        socket.read_exact(&mut packed).unwrap();
        let dictionary = &history[history.len().saturating_sub(1 << 16)..];
        let block = lz4_flex::block::decompress_with_dict(&packed, 256 << 10, dictionary).unwrap();
        history.extend(&block);

        let mut rest = &block[..];
        while let Some(&kind) = rest.first() {
            let event = rest.split_off(..event_size(kind)).unwrap();
            let length =
                rest.split_off(..if kind == SHORT_TEXT { 1 } else { 2 * usize::from(kind >= STRING) }).unwrap();
            let text = rest.split_off(..length.iter().rfold(0, |sum, byte| sum << 8 | usize::from(*byte))).unwrap();
            let name = match kind {
                PLOT | POOL_NAME => Some(&event[1..9]),
                FRAME_MARK => Some(&event[9..17]).filter(|address| *address != [0; 8]),
                _ => None,
            };
            // Names travel as addresses, and the viewer asks for their text.
            if let Some(address) = name.filter(|address| asked.insert(address.to_vec())) {
                socket.write_all(&[&[QUERY_STRING], address, &[0; 4]].concat()).unwrap();
            }
            let seen = match kind {
                SOURCE_LOCATION => {
                    location = String::from_utf8_lossy(text.rsplit(|byte| *byte == 0).next().unwrap()).into_owned();
                    continue;
                }
                CPU_ZONE => format!("CPU zone {location}"),
                GPU_ZONE => format!("GPU zone {location}"),
                STRING | SHORT_TEXT => String::from_utf8_lossy(text).into_owned(),
                GPU_TIME if event[1..9] != [0; 8] => "GPU time".into(),
                ALLOCATION => "allocation".into(),
                FRAME_MARK if name.is_none() => "main frame mark".into(),
                _ => continue,
            };
            wanted.remove(seen.as_str());
        }
    }
}

#[test]
fn zones_frame_marks_plots_and_memory_arrive_over_loopback() {
    let port = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap().local_addr().unwrap().port();
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_orogen"));
    // It waits for its camera path, so the connection is made before the device is.
    command.args("render demo:mountains --validate --size 32x24 --set terrain.clipmap_size=15".split(' '));
    command.args(["--path", "/dev/stdin", "--frames", "1000000"]);
    let mut tool =
        Running::start(command.env("TRACY_PORT", port.to_string()).current_dir(&folder).stdin(Stdio::piped()));

    let mut socket = wait_for("Tracy to listen", || TcpStream::connect((Ipv4Addr::LOCALHOST, port)).ok());
    socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    socket.write_all(&[b"TracyPrf", &PROTOCOL_VERSION.to_le_bytes()[..]].concat()).unwrap();
    let mut greeting = [0; 1 + GREETING_BYTES];
    socket.read_exact(&mut greeting).unwrap();
    assert_eq!(greeting[0], 1, "the client did not accept this version of the protocol");
    let addresses = network_sockets(tool.id());
    let is_loopback = |address: &String| {
        address.starts_with("tcp 0100007F:") || address.starts_with("tcp6 00000000000000000000000001000000:")
    };
    assert!(!addresses.is_empty() && addresses.iter().all(is_loopback), "{addresses:?}");

    tool.0.stdin.take().unwrap().write_all(b"0,4000,0,900,3000,900\n").unwrap();
    let wanted = [
        "CPU zone clipmap prepare",
        "CPU zone clipmap heights",
        "CPU zone clipmap draw",
        "GPU zone clipmap draw",
        "GPU zone sky draw",
        "GPU time",
        "orogen GPU",
        "main frame mark",
        "orogen frame",
        "orogen triangles",
        "orogen GPU memory bytes",
        "allocation",
        "orogen GPU memory",
    ];
    listen(&mut socket, wanted.into());
}
