//! Keeps a panic from costing more than the work in hand.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `task`, giving the message of its panic as an error.
pub(crate) fn catch<T>(task: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(task)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no details").to_owned()
    })
}

/// Runs `task`, giving its error or its panic as a cause to show the operator.
pub fn contained<T, E: Display>(task: impl FnOnce() -> Result<T, E>) -> Result<T, String> {
    match catch(task) {
        Ok(result) => result.map_err(|error| error.to_string()),
        Err(what) => Err(format!(
            "pipeline itself failed ({what}). Please report that, with these messages and any \
             file that they name."
        )),
    }
}
