//! Fetches tables and fronts in their stored form.

use std::sync::Arc;

use fec_frontend::Job;
use fec_model::design::InnerCode;
use fec_model::search::{Front, Query};
use fec_model::weights::Table;

use super::api::{Api, RetryPolicy, unreadable};
use super::worker;
use crate::format;

/// A value with its stored form. The worker takes the stored form, so keeping it saves linking the encoder into the
/// page.
pub struct Stored<T> {
    pub value: Arc<T>,
    pub bytes: Vec<u8>,
}

/// The shipped front with this name.
pub async fn front(api: Api, name: String) -> Result<Front, String> {
    let path = format!("fronts/{name}.bin");
    let bytes = api.get(&path, RetryPolicy::STORED).await?;
    Ok(Front::from_bytes(&bytes).map_err(|error| unreadable(&path, &error))?)
}

/// The table with this key.
///
/// If a shipped table fails to load, it is not computed instead, as a new sample would change every figure.
pub async fn table(api: Api, key: String) -> Result<Stored<Table>, String> {
    let code: InnerCode = key.parse().map_err(format::explained)?;
    let (path, shipped) = (format!("tables/{key}.bin"), Query::whole_space().covers(code));
    let bytes = if shipped {
        api.get(&path, RetryPolicy::STORED).await?
    } else if api.about().await?.server {
        api.get(&path, RetryPolicy::COMPUTED).await?
    } else {
        worker::result(Job::Table(key), |_| ()).await?
    };
    match Table::from_bytes(&bytes).map_err(|error| unreadable(&path, &error))? {
        table if table.code() == code => Ok(Stored { value: Arc::new(table), bytes }),
        table => Err(unreadable(&path, &format!("it holds the table of {}", table.code())).into()),
    }
}
