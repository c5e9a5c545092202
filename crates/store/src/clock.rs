//! The time that is stamped into files.

use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

/// Local time to the second, or `SOURCE_DATE_EPOCH` in UTC where that is set.
pub fn now() -> DateTime {
    let time =
        fixed().map_or_else(|| ZonedDateTime::now().datetime(), |at| TimeZone::UTC.to_datetime(at));
    time.date().at(time.hour(), time.minute(), time.second(), 0)
}

/// The present moment, or `SOURCE_DATE_EPOCH` where that is set.
pub fn timestamp() -> Timestamp {
    fixed().unwrap_or_else(Timestamp::now)
}

fn fixed() -> Option<Timestamp> {
    Timestamp::from_second(std::env::var("SOURCE_DATE_EPOCH").ok()?.trim().parse().ok()?).ok()
}
