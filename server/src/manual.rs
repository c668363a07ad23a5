//! The manual as web pages, made from the Markdown in `docs/`.

use std::borrow::Cow;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd, html};

/// Where the pages are served, relative to the explorer.
pub const FOLDER: &str = "manual/";

const STYLE: &str = include_str!("../../assets/manual.css");
/// The table of contents. It has this name so that hosts such as GitHub show it first.
const CONTENTS: &str = "README.md";
const INDEX: &str = "index.html";

/// The sources and their pictures. A debug build reads them from their folder instead.
#[derive(rust_embed::Embed)]
#[folder = "../docs"]
struct Sources;

/// The name of every file of the manual.
pub fn names() -> impl Iterator<Item = String> {
    Sources::iter().map(|source| served_name(&source))
}

/// The media type and the bytes of a file of the manual. An empty name gives the table of contents.
pub fn file(name: &str) -> Option<(String, Cow<'static, [u8]>)> {
    let name = if name.is_empty() { INDEX } else { name };
    let source_name = Sources::iter().find(|source| served_name(source) == name)?;
    let source = Sources::get(&source_name)?;
    Some(match source_name.ends_with(".md") {
        true => (
            "text/html; charset=utf-8".into(),
            page(&String::from_utf8_lossy(&source.data)).into_bytes().into(),
        ),
        false => (source.metadata.mimetype().into(), source.data),
    })
}

/// A file's name or a link to it, as it is served.
fn served_name(link: &str) -> String {
    if link.contains("://") { link.into() } else { link.replace(CONTENTS, INDEX).replace(".md", ".html") }
}

fn page(markdown: &str) -> String {
    let mut events: Vec<Event> = Parser::new_ext(markdown, Options::ENABLE_TABLES).collect();
    let mut title = None;
    for index in 0..events.len() {
        let heading = matches!(events[index], Event::Start(Tag::Heading { .. }))
            .then(|| heading_text(&events[index..]));
        match (&mut events[index], heading) {
            (Event::Start(Tag::Link { dest_url, .. }), _) => *dest_url = served_name(dest_url).into(),
            (Event::Start(Tag::Heading { id, .. }), Some(text)) => {
                *id = Some(anchor(&text).into());
                title.get_or_insert(text);
            }
            _ => {}
        }
    }
    let (mut head, mut body) = (String::new(), String::new());
    html::push_html(&mut head, title.map(|title| Event::Text(title.into())).into_iter());
    html::push_html(&mut body, events.into_iter());
    format!(
        "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><link rel=\"icon\" href=\"data:,\">\
         <title>{head} · FEC Explorer</title><style>{STYLE}</style></head><body>\
         <nav><a href=\"../\">FEC Explorer</a> <a href=\"{INDEX}\">Manual</a></nav><main>{body}</main></body></html>\n"
    )
}

/// The text of the heading that these events begin with.
fn heading_text(events: &[Event]) -> String {
    let inside = events.iter().take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
    inside
        .filter_map(
            |event| if let Event::Text(text) | Event::Code(text) = event { Some(&**text) } else { None },
        )
        .collect()
}

/// A heading's anchor as GitHub makes it, so that the same links work there.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|c| c.is_alphanumeric() || " -_".contains(*c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_link_and_picture_of_the_manual_leads_somewhere() {
        let text = |name: &str| file(name).map(|(_, bytes)| String::from_utf8_lossy(&bytes).into_owned());
        let mut checked = 0;
        for name in names().filter(|name| name.ends_with(".html")) {
            let page = text(&name).unwrap();
            let body = page.split_once("<main>").unwrap().1;
            let links = ["href=\"", "src=\""].into_iter().flat_map(|start| body.split(start).skip(1));
            for link in links.filter_map(|rest| rest.split('"').next()).filter(|link| !link.contains("://")) {
                let (target, anchor) = link.split_once('#').unwrap_or((link, ""));
                let found = text(if target.is_empty() { &name } else { target });
                assert!(found.is_some_and(|found| anchor.is_empty() || found.contains(&format!("id=\"{anchor}\""))), "{name}: {link}");
                checked += 1;
            }
        }
        assert!(checked > 100, "{checked}");
    }
}
