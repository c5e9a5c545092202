//! `title.frequency`, in the words of MARC 310.

use crate::spelling::fold;

const COUNTS: [&str; 12] = [
    "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven",
    "twelve",
];

/// What follows a comma or a bracket is an exception, as in `Monthly (except July)`.
pub(super) fn is_monthly_or_rarer(frequency: &str) -> bool {
    let main = frequency.split([',', '(', ';']).next().unwrap_or_default();
    let whole = fold(main);
    if whole.ends_with("ayear") || whole.ends_with("peryear") {
        let first = fold(main.split(' ').next().unwrap_or_default());
        return matches!(&*first, "once" | "twice")
            || COUNTS.contains(&&*first)
            || first.parse::<u32>().is_ok_and(|issues| issues <= 12);
    }
    let openings = [
        "monthly",
        "bimonthly",
        "quarterly",
        "annual",
        "semiannual",
        "triannual",
        "biennial",
        "yearly",
        "halfyearly",
        "onceamonth",
    ];
    openings.iter().any(|it| whole.starts_with(it))
        || (whole.starts_with("every") && (whole.ends_with("month") || whole.ends_with("months")))
}
