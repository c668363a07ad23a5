//! A server's log, and a command's notes and warnings, on standard error.
//!
//! `RUST_LOG` adds detail. It never silences a warning, nor what a command notes with `tracing::info!`.

use std::fmt;

use tracing::{Event, Level, Subscriber};
use tracing_subscriber::{
    filter::{LevelFilter, Targets},
    fmt::{FmtContext, FormatEvent, FormatFields, format::Writer},
    prelude::*,
    registry::LookupSpan,
};

/// Starts logging: with times for a server, and as plain notes and warnings for other commands.
pub fn start(with_times: bool) {
    let filter = filter(if with_times { LevelFilter::WARN } else { LevelFilter::INFO });
    let layer = tracing_subscriber::fmt::layer().with_writer(std::io::stderr).log_internal_errors(false);
    let layer = if with_times { layer.with_target(false).boxed() } else { layer.event_format(Plain).boxed() };
    tracing_subscriber::registry().with(layer).with(filter).init();
}

/// The levels that `RUST_LOG` names, each raised to `least`. What it does not name logs as usual.
fn filter(least: LevelFilter) -> Targets {
    let chosen = std::env::var("RUST_LOG").ok().filter(|text| !text.is_empty());
    let chosen: Targets = chosen.and_then(|text| text.parse().ok()).unwrap_or_default();
    let default = chosen.default_level().unwrap_or(LevelFilter::INFO);
    let named = chosen.into_iter().map(|(target, level)| (target, level.max(least)));
    Targets::from_iter(named).with_default(default.max(least))
}

/// `warning: text` or `note: text`.
struct Plain;

impl<S, F> FormatEvent<S, F> for Plain
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    F: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(&self, context: &FmtContext<S, F>, mut writer: Writer, event: &Event) -> fmt::Result {
        writer.write_str(if *event.metadata().level() <= Level::WARN { "warning: " } else { "note: " })?;
        context.format_fields(writer.by_ref(), event)?;
        writeln!(writer)
    }
}
