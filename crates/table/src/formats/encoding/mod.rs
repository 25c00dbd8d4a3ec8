//! Which encoding a table's text is in: the one that the file states, that the user gives, or that
//! the text suggests.

mod guess;
mod western;

use std::borrow::Cow;
use std::panic::UnwindSafe;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

pub(super) use self::guess::Evidence;
use self::guess::{Guess, before_cut};

/// The encoding that goes by a name, such as `windows-1251`, `cp874`, `latin-1` or `936`.
pub(crate) fn named(name: &str) -> Option<&'static Encoding> {
    let name = name.trim().to_ascii_lowercase();
    let bare = name.trim_end_matches("-sig").replace(['-', '_', ' '], "");
    let page = ["cp", "windows", "win", "ms", "ibm", ""]
        .iter()
        .find_map(|prefix| bare.strip_prefix(prefix)?.parse().ok());
    let labelled = |label: &String| Encoding::for_label_no_replacement(label.as_bytes());
    [name.replace('_', "-"), name, bare].iter().find_map(labelled).or_else(|| of_code_page(page?))
}

pub(super) fn of_code_page(page: u16) -> Option<&'static Encoding> {
    /// IBM's number for the Thai page, which SPSS writes.
    const THAI: u16 = 9066;
    codepage::to_encoding_no_replacement(if page == THAI { 874 } else { page })
}

/// Turns the bytes of one table's cells into text.
#[derive(Debug)]
pub(crate) struct Decoder {
    /// The encoding of all cells, even those that would pass for UTF-8.
    throughout: Option<&'static Encoding>,
    pub(crate) given: Option<&'static Encoding>,
    /// Made when a cell first proves not to be UTF-8, so that other files pay nothing for it.
    guess: LazyLock<Guess, Box<dyn FnOnce() -> Guess + Send + UnwindSafe>>,
    met_malformed: AtomicBool,
}

impl Decoder {
    pub(super) fn new(
        throughout: Option<&'static Encoding>,
        given: Option<&'static Encoding>,
        guess: impl FnOnce() -> Guess + Send + UnwindSafe + 'static,
    ) -> Self {
        let throughout = throughout.filter(|&encoding| encoding != UTF_8);
        Self {
            throughout,
            given,
            guess: LazyLock::new(Box::new(guess)),
            met_malformed: false.into(),
        }
    }

    #[inline]
    pub(crate) fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        match str::from_utf8(bytes) {
            Ok(text) if self.throughout.is_none() => text.into(),
            _ => self.convert(bytes),
        }
    }

    fn convert<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        let encoding = self.throughout.or(self.given).unwrap_or_else(|| self.guess.encoding);
        // Windows-1252 also serves the odd cell of a file that is otherwise UTF-8.
        let may_be_utf8 =
            |start: &&str| encoding == UTF_8 || (encoding == WINDOWS_1252 && !start.is_ascii());
        if let Some(start) = before_cut(bytes).filter(may_be_utf8) {
            return start.into();
        }
        let (text, is_malformed) = encoding.decode_without_bom_handling(bytes);
        if !is_malformed {
            return text;
        }
        // A field's width cuts the characters of East Asian pages too.
        let whole = text.strip_suffix('\u{fffd}').filter(|_| !encoding.is_single_byte());
        let whole = whole.unwrap_or(&text);
        self.met_malformed.fetch_or(whole.contains('\u{fffd}'), Ordering::Relaxed);
        whole.to_owned().into()
    }

    /// The encoding that was guessed, if some cell so far has needed a guess.
    pub(crate) fn guessed(&self) -> Option<&'static Encoding> {
        LazyLock::get(&self.guess).map(|guess| guess.encoding).filter(|&encoding| encoding != UTF_8)
    }

    /// What a user should know of the cells so far, and the advice that follows it.
    pub(crate) fn doubt(&self) -> Option<(String, &'static str)> {
        if let Some(Guess { encoding, doubtful: Some(example) }) = LazyLock::get(&self.guess) {
            let name = encoding.name();
            let fact = format!("guessed that the text's encoding is {name}, as in {example:?}");
            return Some((fact, "; confirm it, or name another, with {encoding}"));
        }
        let encoding = self.throughout.or(self.given).or(self.guessed()).unwrap_or(UTF_8).name();
        self.met_malformed.load(Ordering::Relaxed).then(|| {
            let fact = format!("put \u{fffd} for text that is not in the encoding {encoding}");
            (fact, "; if the file does not state its encoding, name it with {encoding}")
        })
    }
}
