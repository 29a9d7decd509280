//! The findings in words, for the text and the page alike.

use crate::report::cost;
use crate::report::units::{self, count, counted, energy, percent, real};
use crate::sim::Cause;
use crate::space::Configuration;
use crate::tune::{Balance, Exception, Shortfall, SideConfiguration, Strategy, TunePolicy, TuneResult};

pub fn traces(result: &TuneResult) -> String {
    match &result.traces[..] {
        [trace] => units::trace(trace),
        traces => {
            let partial = units::partial(result.partial);
            format!("{} traces in a row, {}{partial}", traces.len(), counted(result.references, "reference"))
        }
    }
}

pub fn hardware(result: &TuneResult) -> String {
    let processor = match result.hardware.waits_for_misses {
        true => "waits for its misses",
        false => "never waits (the worst case)",
    };
    format!("{}, {}; the processor {processor}", result.space, result.hardware.parameters.label())
}

pub fn policy(result: &TuneResult) -> String {
    let observed = fine_percent(result.duty_cycle);
    match result.policy {
        TunePolicy::Auto => format!(
            "auto: the tuner woke {} and observed {observed} of the references",
            counted(result.observations, "time")
        ),
        TunePolicy::Periodic => format!(
            "periodic: {} of {} references, one in every {}, which is a duty cycle of {observed}",
            counted(result.observations, "window"),
            count(result.window),
            count(result.interval),
        ),
    }
}

/// The fixed caches that the tuner is judged against.
pub fn baselines(result: &TuneResult) -> [(Strategy, &'static str, Balance); 3] {
    let against = result.against;
    [
        (Strategy::Home, "the home cache", against.home),
        (Strategy::BestFixed, "the best fixed cache", against.best_fixed),
        (Strategy::EqualArea, "the same area spent on cache", against.equal_area),
    ]
}

/// `12.00% less energy than the home cache`
fn compared(balance: Balance, baseline: &str) -> String {
    match balance.share {
        share if balance.pays => format!("{} less energy than {baseline}", percent(1.0 - share)),
        share if share >= 2.0 => format!("{} times the energy of {baseline}", real(share, 1)),
        share => format!("{} more energy than {baseline}", percent(share - 1.0)),
    }
}

pub fn headline(result: &TuneResult) -> String {
    let baselines = baselines(result);
    match baselines.iter().find(|(strategy, ..)| *strategy == result.verdict.better_buy) {
        Some(&(_, name, balance)) => {
            format!("A fixed cache is the better buy: the tuner takes {}", compared(balance, name))
        }
        None => {
            let (_, name, balance) = baselines[2];
            format!("The tuner is the better buy: it takes {}", compared(balance, name))
        }
    }
}

/// The tuner against each fixed cache.
pub fn comparisons(result: &TuneResult) -> [String; 3] {
    baselines(result).map(|(_, name, balance)| compared(balance, name))
}

pub fn balance(result: &TuneResult) -> String {
    let caches = match result.against.home.cache_saving_nj {
        saving if saving > 0.0 => format!("save {} after flushes and refills", energy(saving)),
        saving if saving < 0.0 => format!("lose {} after flushes and refills", energy(-saving)),
        _ => "save nothing".to_owned(),
    };
    format!("against home its choices {caches}, and it uses {} itself", energy(result.tuner_energy.total_nj))
}

/// Why a fixed cache is the better buy, and what would change that.
pub fn advice(result: &TuneResult) -> Vec<String> {
    let advice = |cause: &Shortfall| {
        match cause {
        Shortfall::LittleToGain => format!(
            "there is too little to gain here: the best fixed cache takes {} of the home cache's energy, and so saves \
             less than the tuner uses",
            percent(result.strategy(Strategy::BestFixed).share_of_home)
        ),
        Shortfall::OwnEnergy => "the tuner uses more than its choices save; try a smaller tuner, or a longer trace".into(),
        Shortfall::EveryChoiceApplied => {
            "the periodic policy applies every choice, whatever the change costs; try --policy auto, or a longer --window"
                .into()
        }
        Shortfall::NoChange => {
            "the run ended before the tuner had seen enough saving to pay for a change; try a longer trace".into()
        }
        Shortfall::RefillNotRepaid => {
            "the run ended, or the program changed, before a change had paid for its refill".into()
        }
        Shortfall::OneConfigurationSuits if result.traces.len() > 1 => {
            "one configuration suits all these programs well enough, so fix that one unless others are to come".into()
        }
        Shortfall::OneConfigurationSuits => {
            "one configuration suits this whole run, so fix that one; a tuner is for programs that differ or are not \
             known yet, which several traces in a row can show"
                .into()
        }
        Shortfall::AreaBuysMore => {
            "the tuner's area buys larger caches, which save more than it does; build those, or try a smaller tuner".into()
        }
    }
    };
    result.verdict.causes.iter().map(advice).collect()
}

/// The autonomous mode sets its own duty cycle, so only the periodic policy has these.
pub fn break_evens(result: &TuneResult) -> Vec<String> {
    let finding = |(_, against, balance): (Strategy, &str, Balance)| {
        let finding = match balance.break_even_duty_cycle {
            Some(1.0) => "it pays at any duty cycle, if the saving holds".to_owned(),
            Some(duty) => format!("a duty cycle of {}, if the saving holds", fine_percent(duty)),
            None if balance.cache_saving_nj > 0.0 => "none, standby leakage alone exceeds the saving".into(),
            None => "none, these choices save nothing".into(),
        };
        format!("against {against}: {finding}")
    };
    baselines(result).into_iter().filter(|_| result.policy == TunePolicy::Periodic).map(finding).collect()
}

/// What was promised and whether it was kept, and then why it was not guaranteed.
pub fn promise(result: &TuneResult) -> Vec<String> {
    let Some(promise) = &result.promise else { return Vec::new() };
    let bound = format!(
        "the home caches' energy plus {} of it and {}",
        percent(promise.slack),
        energy(promise.allowance_nj)
    );
    let (margin, position) =
        (energy(promise.least_margin_nj.abs()), counted(promise.least_margin_at, "reference"));
    let finding = match promise.kept {
        true => format!(
            "kept: the tuned caches stayed within {bound}; the least margin was {margin}, after {position}"
        ),
        false => {
            format!("BROKEN: the tuned caches went over {bound}, by as much as {margin} after {position}")
        }
    };
    let exception = |exception: &Exception| match exception {
        Exception::LedgerOff => {
            "the promise does not hold without the ledger, which --allowance 0 turns off".to_owned()
        }
        Exception::L2Port => {
            "the promise does not hold on the port of an L2, where the tuner cannot see what a change \
            costs the L1 caches"
                .to_owned()
        }
        Exception::NotLru => format!(
            "the promise does not hold for these caches, and is only measured: the tuner can overstate the home \
             cache's misses, since {}",
            result.options.space.unlike_lru().join(", and ")
        ),
    };
    [finding].into_iter().chain(promise.exceptions.iter().map(exception)).collect()
}

#[cfg(feature = "html")]
pub fn is_promise_in_doubt(result: &TuneResult) -> bool {
    result.promise.as_ref().is_some_and(|promise| !promise.kept || !promise.exceptions.is_empty())
}

/// The counters lost something that the design does not give up on purpose.
pub fn has_losses(result: &TuneResult) -> bool {
    result.inexact.iter().any(|inexact| !inexact.expected)
}

/// Whether the counts were exact, in a word and in a clause.
pub fn exactness(result: &TuneResult) -> (&'static str, String) {
    if result.exact && result.checked {
        ("yes", "every observation equals the software engine's".into())
    } else if result.exact {
        ("yes", "the tuner flagged no loss".into())
    } else if has_losses(result) {
        let (inexact, all) =
            (count(result.inexact_observations), counted(result.observations, "observation"));
        (
            "NO",
            format!("{inexact} of {all} had inexact counts; the energies are still those of the real caches"),
        )
    } else {
        (
            "no",
            "this tuner chooses from estimates by design; the energies are those of the real caches".into(),
        )
    }
}

/// What went wrong, with its cure. An estimate that was asked for is no alarm, and only the JSON lists it.
pub fn causes(result: &TuneResult) -> Vec<String> {
    let losses = result.inexact.iter().filter(|inexact| !inexact.expected);
    losses.map(|inexact| format!("in one observation, {}; cure: {}", inexact.message, inexact.cure)).collect()
}

pub fn cautions(result: &TuneResult) -> Vec<String> {
    let options = &result.options;
    let mut cautions = Vec::new();
    let asked_periodic = options.policy.is_some() || options.window.or(options.interval).is_some();
    if let Some((_, flag)) = options.needs_periodic().filter(|_| !asked_periodic) {
        cautions.push(format!("the policy is periodic, because the autonomous mode cannot work with {flag}"));
    }
    if result.policy == TunePolicy::Auto && result.promise.is_none() {
        cautions.push(
            "nothing bounds the caches' energy, since the promise is made only for --objective energy".into(),
        );
    }
    if result.policy == TunePolicy::Periodic {
        // Under the other policy, the promise says this.
        let unlike =
            result.inexact.iter().filter(|inexact| matches!(inexact.cause, Cause::Policy | Cause::L2Port));
        cautions.extend(unlike.map(|inexact| inexact.message.clone()));
    }
    if result.idle_cycles > 0 {
        let idle = counted(result.idle_cycles, "cycle");
        cautions.push(format!(
            "the trace's own timing has {idle} with no instruction, in which the caches and the tuner leak"
        ));
    }
    if let Some(autonomous) = result.autonomous.filter(|_| result.observations == 0) {
        cautions.push(format!(
            "the tuner never woke: each period awake costs it {}, and this run earned it too little credit; try a \
             longer trace, or a smaller tuner",
            energy(autonomous.allowance.period_cost_nj)
        ));
    }
    if result.policy == TunePolicy::Periodic && result.applied == 0 {
        cautions.push(
            "the trace ended before the tuner's first choice; it must outlast clearing, --window and selecting".into(),
        );
    }
    if result.hardware.stall_cycles > 0 {
        let held = counted(result.hardware.stall_cycles, "cycle");
        cautions.push(format!(
            "the tuner held the processor for {held}; `cachetuner run` names the cause and its cure"
        ));
    }
    if result.without_choice > 0 {
        let observations = counted(result.without_choice, "observation");
        cautions.push(format!("in {observations} nothing met --max-miss-rate, and a cache stayed as it was"));
    }
    if result.limits.max_miss_rate.is_some() {
        cautions.push(
            "where nothing meets --max-miss-rate, the other strategies take the lowest miss rate".into(),
        );
    }
    if result.extrapolated {
        cautions.push("some caches' energy is extrapolated from the table".into());
    }
    cautions
}

pub fn area(result: &TuneResult) -> String {
    let hardware = &result.hardware;
    let share = hardware.area_share.map(|share| format!(", which is {} of the caches' area", percent(share)));
    format!("the tuner takes about {}{}", cost::area(hardware.area_mm2), share.unwrap_or_default())
}

/// A remark if the table of decisions shows only this many of them, and there were more.
pub fn more_decisions(result: &TuneResult, shown: usize) -> Option<String> {
    let (all, noun) = match result.policy {
        TunePolicy::Auto => (result.strategy(Strategy::Tuner).reconfigurations, "changes"),
        TunePolicy::Periodic => (result.observations, "observations"),
    };
    ((shown as u64) < all)
        .then(|| format!("These are the first {} of {} {noun}", count(shown as u64), count(all)))
}

pub fn describe(sides: &[SideConfiguration]) -> String {
    let side = |one: &SideConfiguration| match one.configuration {
        Configuration::Cache(cache) => format!("{} {cache}", one.side),
        Configuration::Hierarchy(hierarchy) => hierarchy.to_string(),
    };
    sides.iter().map(side).collect::<Vec<_>>().join("; ")
}

/// Duty cycles can be far below a hundredth of a percent.
pub fn fine_percent(share: f64) -> String {
    if share > 0.0 && share < 0.001 {
        let decimals = 1 - (100.0 * share).log10().floor() as i32;
        format!("{:.*}%", decimals as usize, 100.0 * share)
    } else {
        percent(share)
    }
}
