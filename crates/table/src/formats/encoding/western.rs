//! Whether text that was read as Windows-1252 is spelt as a Western European language is.

/// The letters beyond ASCII of French, Spanish with Catalan, Portuguese, Italian, German, and the
/// Scandinavian languages with Finnish.
const ALPHABETS: [&str; 6] =
    ["àâæçéèêëîïôœùûüÿ", "áàçéèíïñóòúü", "áàâãçéêíóôõúü", "àéèíìóòúù", "äöüß", "åäæéöøšž"];
/// Marks that may stand between two letters.
const JOINERS: &str = "\u{a0}\u{ad}‘’´–—…·°×";
/// Signs that Unicode counts as letters.
const SIGNS: &str = "ªºµƒˆ";
/// More characters beyond ASCII in a row than this are a word of another script.
const RUN: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Look {
    Western,
    /// With letters that no one of those languages has together, as Icelandic or misread Czech.
    Unusual,
    /// As no language is written.
    Garbled,
}

impl Look {
    pub(super) fn of(text: &str) -> Self {
        let words = text.split(|c: char| (c.is_ascii() && !is_letter(c)) || JOINERS.contains(c));
        words.map(Self::of_word).max().unwrap_or(Self::Western)
    }

    fn of_word(word: &str) -> Self {
        let run = word.split(|c: char| c.is_ascii()).map(|run| run.chars().count()).max();
        let run = run.unwrap_or(0);
        let letters = word.trim_matches(|c| !is_letter(c)).to_lowercase();
        if run > RUN || word.contains(char::is_control) || !letters.chars().all(is_letter) {
            return Self::Garbled;
        }
        let spells =
            |alphabet: &&str| letters.chars().all(|c| c.is_ascii() || alphabet.contains(c));
        let has_no_plain_letter = run > 1 && !word.contains(|c: char| c.is_ascii());
        // Portuguese has õ only before e. Elsewhere it is more often Hungarian's ő.
        let has_stray_tilde = letters.replace("õe", "").contains('õ');
        if ALPHABETS.iter().any(spells) && !has_no_plain_letter && !has_stray_tilde {
            Self::Western
        } else {
            Self::Unusual
        }
    }
}

fn is_letter(c: char) -> bool {
    c.is_alphabetic() && !SIGNS.contains(c)
}
