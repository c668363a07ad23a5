//! Logs, on standard error. `RUST_LOG` sets their level.

use std::fmt;

use tracing::{Event, Level, Subscriber};
use tracing_subscriber::{
    filter::Targets,
    fmt::{FmtContext, FormatEvent, FormatFields, format::Writer},
    prelude::*,
    registry::LookupSpan,
};

/// Starts logging: with times for a server, and as plain notes and warnings for other commands.
pub fn start(with_times: bool) {
    let chosen = std::env::var("RUST_LOG").ok().filter(|text| !text.is_empty());
    let filter = chosen.and_then(|text| text.parse().ok());
    let filter = filter.unwrap_or_else(|| Targets::new().with_default(Level::INFO));
    let layer = tracing_subscriber::fmt::layer().with_writer(std::io::stderr).log_internal_errors(false);
    let layer = if with_times { layer.with_target(false).boxed() } else { layer.event_format(Plain).boxed() };
    tracing_subscriber::registry().with(layer).with(filter).init();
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
