//! `cargo xtask book`: the pages of `docs` as a web site, with search and typeset formulas.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, anyhow, ensure};
use cashfloor_tests::in_workspace;
use clap::Args;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use pulldown_latex::config::DisplayMode;
use pulldown_latex::{RenderConfig, Storage, push_mathml};

use crate::chores::{copy, run};
use crate::say;

/// Check the manual's links, and build it with mdBook into target/book
#[derive(Debug, Args)]
pub(crate) struct Book;

impl Book {
    pub(crate) fn run(&self) -> Result<()> {
        let (stage, out) = (tempfile::tempdir()?, in_workspace("target/book"));
        let (docs, source) = (in_workspace("docs"), stage.path().join("src"));
        const SETTINGS: [&str; 2] = ["book.toml", "book.css"];
        copy(&docs, &source, &SETTINGS)?;
        for name in SETTINGS {
            fs::copy(docs.join(name), stage.path().join(name))?;
        }
        // The copy has nothing outside it, so a link that leaves the book is found broken.
        for page in pages(&source)? {
            check_links(&page)?;
            let typeset = typeset(&fs::read_to_string(&page)?);
            fs::write(&page, typeset.with_context(|| page.display().to_string())?)?;
        }
        let mut mdbook = Command::new(in_workspace("xtask/tool"));
        run(mdbook.args(["mdbook", "0.5.2", "build", "--dest-dir"]).arg(&out).arg(stage.path()))?;
        say(format_args!("Open {}", out.canonicalize()?.join("index.html").display()));
        Ok(())
    }
}

fn parse(page: &str) -> Parser<'_> {
    Parser::new_ext(page, Options::ENABLE_TABLES | Options::ENABLE_MATH)
}

/// The pages that the contents in `folder` list.
fn pages(folder: &Path) -> Result<Vec<PathBuf>> {
    let contents = fs::read_to_string(folder.join("SUMMARY.md"))?;
    Ok(links(&contents).map(|link| folder.join(link)).collect())
}

/// Where each link and picture points.
fn links(page: &str) -> impl Iterator<Item = String> {
    parse(page).filter_map(|event| match event {
        Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
            Some(dest_url.into_string())
        }
        _ => None,
    })
}

/// The names that mdBook and GitHub give to a page's headings.
fn anchors(page: &str) -> Vec<String> {
    let (mut anchors, mut heading) = (Vec::new(), String::new());
    for event in parse(page) {
        match event {
            Event::Start(Tag::Heading { .. }) => heading.clear(),
            Event::Text(text) | Event::Code(text) => heading += &text,
            Event::End(TagEnd::Heading(_)) => {
                heading.retain(|sign| sign.is_alphanumeric() || " -_".contains(sign));
                anchors.push(heading.to_lowercase().replace(' ', "-"));
            }
            _ => {}
        }
    }
    anchors
}

fn check_links(path: &Path) -> Result<()> {
    for link in links(&fs::read_to_string(path)?).filter(|link| !link.starts_with("https://")) {
        let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
        let target = if file.is_empty() { path.to_owned() } else { path.with_file_name(file) };
        let has_anchor = |page: String| anchors(&page).iter().any(|name| name == anchor);
        let is_whole =
            target.exists() && (anchor.is_empty() || has_anchor(fs::read_to_string(target)?));
        ensure!(is_whole, "{} has a broken link to {link}", path.display());
    }
    Ok(())
}

/// A page with MathML in place of its TeX, so that the book needs no script and no network for it.
fn typeset(page: &str) -> Result<String> {
    let (mut typeset, mut done) = (String::new(), 0);
    for (event, place) in parse(page).into_offset_iter() {
        let (tex, display_mode) = match event {
            Event::InlineMath(tex) => (tex, DisplayMode::Inline),
            Event::DisplayMath(tex) => (tex, DisplayMode::Block),
            _ => continue,
        };
        let (storage, mut mathml) = (Storage::new(), String::new());
        let parts: Result<Vec<_>, _> = pulldown_latex::Parser::new(&tex, &storage).collect();
        let parts = parts.map_err(|error| anyhow!("in the formula {tex}: {error}"))?;
        let config = RenderConfig { display_mode, ..RenderConfig::default() };
        push_mathml(&mut mathml, parts.into_iter().map(Ok::<_, std::fmt::Error>), config)?;
        // The page is still Markdown, in which these signs would mean something else.
        let mathml = mathml.replace('*', "&#42;").replace('|', "&#124;").replace('[', "&#91;");
        // The library writes the micro sign for mu, which browsers do not slant.
        let mathml = mathml.replace('\u{b5}', "μ");
        typeset += &page[done..place.start];
        typeset += &mathml.replace("><</", ">&lt;</").replace(">></", ">&gt;</");
        done = place.end;
    }
    Ok(typeset + &page[done..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_link_is_broken() {
        let outside = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "data/README.md"];
        let pages = pages(&in_workspace("docs")).unwrap();
        for page in pages.into_iter().chain(outside.map(in_workspace)) {
            check_links(&page).unwrap();
        }
    }

    #[test]
    fn a_missing_file_or_heading_is_a_broken_link() {
        let folder = tempfile::tempdir().unwrap();
        let page = folder.path().join("page.md");
        for (link, is_whole) in [("#does-it-fit", true), ("page.md#fit", false), ("no.md", false)] {
            fs::write(&page, format!("# Does it `fit`?\n\n[See]({link})")).unwrap();
            assert_eq!(check_links(&page).is_ok(), is_whole, "{link}");
        }
    }

    #[test]
    fn formulas_are_typeset_and_prices_are_not() {
        let page = typeset("`$5` and $x < y$.").unwrap();
        assert!(page.starts_with("`$5` and <math") && page.contains("&lt;"), "{page}");
        assert!(typeset(r"$\nonsense$").is_err());
    }
}
