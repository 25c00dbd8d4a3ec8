//! The page's headings, and the links to them.

use maud::{Markup, html};

/// The headings that the recommendation links to.
pub(super) const CHECK: &str = "How the figures were checked";
pub(super) const RATES: &str = "If the rates are different";

/// The headings that have been written so far, in order.
#[derive(Default)]
pub(super) struct Contents(Vec<String>);

impl Contents {
    /// Starts a section, and lists it.
    pub(super) fn heading(&mut self, heading: &str) -> Markup {
        self.0.push(heading.to_owned());
        html! { h2 id=(anchor(heading)) { (heading) } }
    }

    /// The table of contents.
    pub(super) fn table(&self) -> Markup {
        html! {
            nav aria-labelledby="contents" {
                h2 #contents { "Contents" }
                ul { @for heading in &self.0 { li { (link(heading)) } } }
            }
        }
    }
}

/// A link to the section that has this `heading`.
pub(super) fn link(heading: &str) -> Markup {
    html! { a href={ "#" (anchor(heading)) } { (heading) } }
}

/// The heading's words, so that a link still works when a new page has other sections before it.
fn anchor(heading: &str) -> String {
    let words = heading.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    Vec::from_iter(words).join("-").to_ascii_lowercase()
}
