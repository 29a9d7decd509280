//! The sentences that the text report and the page share.

use crate::explore::{
    Answer, ExploreResult, FASTEST_CLOCK_MHZ, OperatingPoint, SAVING_PER_DOUBLING, Variant,
};
use crate::report::cost;
use crate::report::units::{self, count, counted, megahertz, percent};
use crate::sim::Cause;

pub fn traces(result: &ExploreResult) -> String {
    let references = counted(result.traces.iter().map(|trace| trace.references()).sum(), "reference");
    match &result.traces[..] {
        [trace] => units::trace(trace),
        traces => format!("{} traces with {references}", traces.len()),
    }
}

pub fn processor(result: &ExploreResult) -> String {
    let pace = if result.live {
        "waits for the misses of the live cache"
    } else if result.traces.iter().all(|trace| trace.timed) {
        "keeps the timing of the trace"
    } else {
        "never waits for a miss, which is the worst case (see --live)"
    };
    format!("It runs at {} and {pace}.", megahertz(result.processor_mhz))
}

/// `the processor's own clock (500 MHz), with a tap 2 deep`
fn operating_point(point: &OperatingPoint) -> String {
    let clock = match point.clock_ratio {
        1 => "the processor's own clock".into(),
        ratio => format!("{ratio} times the processor's clock"),
    };
    format!("{clock} ({}), with a tap {} deep", megahertz(point.clock_mhz), count(point.tap_depth.into()))
}

fn subject(answer: &Answer) -> String {
    if answer.design.pairs().next().is_some() {
        answer.design.to_string()
    } else {
        "The tuner as given".into()
    }
}

pub fn size(answer: &Answer) -> String {
    let share =
        answer.area_share.map_or(String::new(), |share| format!(" ({})", cost::share_of_caches(share)));
    format!("It takes {}{share}.", cost::summary(&answer.point.size.cost))
}

/// The flags that give `run` this tuner, quoted where a shell would not leave them alone.
pub fn flags(answer: &Answer) -> String {
    let quoted = |word: &String| {
        let plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "-_=./:".contains(c));
        if plain { word.clone() } else { format!("'{}'", word.replace('\'', r"'\''")) }
    };
    answer.arguments.iter().map(quoted).collect::<Vec<_>>().join(" ")
}

pub fn lossless(answer: &Answer) -> String {
    format!("{} loses nothing at {}.", subject(answer), operating_point(&answer.point))
}

pub fn faster(answer: &Answer, slowest: &Answer) -> String {
    let saving = 100.0 * answer.saving(slowest);
    format!(
        "{} saves {saving:.0}% of the area, but needs {}.",
        subject(answer),
        operating_point(&answer.point)
    )
}

pub fn estimates(answer: &Answer) -> String {
    format!(
        "{} keeps up at {}, but its counts are estimates.",
        subject(answer),
        operating_point(&answer.point)
    )
}

/// The same with the measured error.
pub fn estimating(result: &ExploreResult, answer: &Answer) -> String {
    [estimates(answer)].into_iter().chain(error(result, answer)).collect::<Vec<_>>().join(" ")
}

/// What the estimates of this answer's design cost, as measured on a variant of it that kept up.
pub fn error(result: &ExploreResult, answer: &Answer) -> Option<String> {
    let variant =
        result.variants.iter().find(|one| one.keeps_up() && one.varied.design() == answer.design)?;
    let choice = variant.worst_choice_excess.map(|excess| match excess {
        0.0 => ", and its choice is the best".into(),
        _ => format!(", and its choice is up to {} above the best", percent(excess)),
    });
    Some(format!(
        "Its misses are {} off on average{}.",
        percent(variant.miss_error),
        choice.unwrap_or_default()
    ))
}

fn estimates_by_design(variant: &Variant) -> bool {
    variant.inexact.iter().any(|&cause| !variant.has_fault(cause))
}

/// Why no tuner loses nothing, and what to do.
pub fn why_none(result: &ExploreResult) -> &'static str {
    match &result.search {
        _ if !result.options.space.is_counted_exactly() => {
            "No tuner counts these caches exactly. `cachetuner run` says why, and what that costs."
        }
        _ if result.variants.iter().all(estimates_by_design) => {
            "Every variant is built to estimate. For an exact tuner, start from --hw fast."
        }
        _ if result.estimating.is_some() => "No exact tuner that was tried keeps up.",
        None => {
            "Every variant stalls, drops references or is inexact, and there was no search for a faster clock."
        }
        Some(search) if search.designs.iter().all(|design| design.inexact.is_some()) => {
            "Every design is inexact at any clock and tap depth. `cachetuner run` names the cures."
        }
        Some(_) => {
            "No design keeps up within the search's bounds. Raise --max-clock-ratio or --max-tap-depth."
        }
    }
}

/// What the reader should know before acting on the answers.
pub fn notes(result: &ExploreResult) -> Vec<String> {
    let shown = || [&result.slowest_clock, &result.faster_clock, &result.estimating].into_iter().flatten();
    let mut notes = Vec::new();
    if shown().any(|answer| answer.point.clock_ratio > 1) {
        notes.push(
            "The RTL has one clock. A clock ratio above 1 assumes that the chip gives the tuner an exact multiple of \
             the processor's clock, in phase with it, and shows it each reference for one of those cycles only."
                .into(),
        );
    }
    if shown().any(|answer| answer.point.clock_ratio > 1 && answer.point.clock_mhz > FASTEST_CLOCK_MHZ) {
        let wait =
            if result.live { "" } else { " A processor that waits for its misses (--live) may need less." };
        notes.push(format!(
            "A clock above {} is unlikely to meet timing at 45 nm.{wait}",
            megahertz(FASTEST_CLOCK_MHZ)
        ));
    }
    let is_for_measuring = |answer: &Answer| {
        answer.hardware.name != "tiny" && answer.area_share.is_some_and(|share| share > 0.5)
    };
    if shown().next().is_some() && shown().all(is_for_measuring) {
        notes.push(
            "At this size a tuner is for measuring, as on an FPGA or a test chip. To save energy in a product, try \
             `cachetuner tune --hw tiny`."
                .into(),
        );
    }
    notes.extend(no_faster_clock(result));
    notes.extend(address_width(result));
    notes
}

fn no_faster_clock(result: &ExploreResult) -> Option<String> {
    let slowest = result.slowest_clock.as_ref()?;
    let cheapest = result.cheapest.as_ref()?;
    (result.faster_clock.is_none() && cheapest.saving(slowest) >= SAVING_PER_DOUBLING).then(|| {
        format!(
            "No faster clock is worth its saving: the smallest lossless tuner has {:.0}% less area, but needs {}.",
            100.0 * cheapest.saving(slowest),
            megahertz(cheapest.point.clock_mhz)
        )
    })
}

/// Points out an address width that is too narrow in every variant, or needlessly wide.
fn address_width(result: &ExploreResult) -> Option<String> {
    const USUAL_BITS: u32 = 32;
    let used = result.address_bits_needed?;
    let mut widths = result.variants.iter().map(|variant| variant.hardware.address_bits());
    if widths.clone().all(|bits| bits < used) {
        return Some(format!("These addresses need --set address_bits={used}, or --fold-addresses."));
    }
    let enough = used.max(USUAL_BITS);
    widths
        .all(|bits| bits > enough)
        .then(|| format!("--set address_bits={enough} would hold these addresses in less area."))
}

pub fn causes(variant: &Variant) -> String {
    variant.inexact.iter().map(|cause| cause.name()).collect::<Vec<_>>().join(" ")
}

/// A few words for a table.
pub fn verdict(variant: &Variant) -> String {
    let stalls = variant.stall_causes.first().map(|main| {
        format!("{}: {}", if variant.dropped > 0 { "drops" } else { "stalls" }, main.cause.name())
    });
    let faults = variant.inexact.iter().filter(|&&cause| cause != Cause::Dropped && variant.has_fault(cause));
    let faults = faults.map(|cause| cause.name()).collect::<Vec<_>>().join(" ");
    let inexact = (!faults.is_empty()).then(|| format!("inexact: {faults}"));
    let estimates = estimates_by_design(variant).then(|| "estimates".into());
    let parts: Vec<String> = [stalls, inexact.or(estimates)].into_iter().flatten().collect();
    if parts.is_empty() { "lossless".into() } else { parts.join("; ") }
}
