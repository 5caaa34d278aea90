//! The pages of the manual, parsed.

use std::fs;
use std::path::{Path, PathBuf};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Every file under `folder` that has `extension`.
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let found = entries.flat_map(|path| if path.is_dir() { files(&path, extension) } else { vec![path] });
    found.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

pub struct CodeBlock {
    /// What follows the opening fence, such as `rust,no_run`.
    pub info: String,
    pub text: String,
}

pub struct TableRow {
    /// The last heading above it.
    pub heading: String,
    /// Inline code keeps its backticks.
    pub cells: Vec<String>,
}

#[derive(Default)]
pub struct Page {
    /// From the repository's root.
    pub path: PathBuf,
    pub headings: Vec<String>,
    /// Of links and of images.
    pub destinations: Vec<String>,
    pub inline_code: Vec<String>,
    pub code_blocks: Vec<CodeBlock>,
    /// Without the tables' heads.
    pub rows: Vec<TableRow>,
}

impl Page {
    pub fn all() -> Vec<Self> {
        let docs = files(&root().join("docs"), "md");
        let docs = docs.iter().map(|path| path.strip_prefix(root()).unwrap());
        docs.chain(["README.md", "vendor-notes.md"].map(Path::new)).map(Self::read).collect()
    }

    pub fn read(path: impl AsRef<Path>) -> Self {
        Self::parse(path.as_ref(), &fs::read_to_string(root().join(&path)).unwrap())
    }

    pub fn parse(path: &Path, markdown: &str) -> Self {
        let mut page = Self { path: path.into(), ..Self::default() };
        let (mut text, mut info, mut cells) = (String::new(), String::new(), Vec::new());
        for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
            match event {
                Event::Text(words) => text += &words,
                Event::Code(code) => {
                    text += &format!("`{code}`");
                    page.inline_code.push(code.into_string());
                }
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.destinations.push(dest_url.into_string());
                }
                Event::Start(Tag::Heading { .. } | Tag::TableCell) => text.clear(),
                Event::Start(Tag::TableRow) => cells.clear(),
                Event::Start(Tag::CodeBlock(kind)) => {
                    text.clear();
                    info = if let CodeBlockKind::Fenced(info) = kind { info.into_string() } else { String::new() };
                }
                Event::End(TagEnd::Heading(_)) => page.headings.push(text.clone()),
                Event::End(TagEnd::TableCell) => cells.push(text.clone()),
                Event::End(TagEnd::TableRow) => {
                    let heading = page.headings.last().cloned().unwrap_or_default();
                    page.rows.push(TableRow { heading, cells: cells.clone() });
                }
                Event::End(TagEnd::CodeBlock) => {
                    page.code_blocks.push(CodeBlock { info: info.clone(), text: text.clone() });
                }
                _ => {}
            }
        }
        page
    }

    /// The blocks that rustdoc takes for Rust, which include those that name no language.
    pub fn rust(&self) -> impl Iterator<Item = &CodeBlock> {
        self.code_blocks.iter().filter(|block| block.info.is_empty() || block.info.starts_with("rust"))
    }
}
