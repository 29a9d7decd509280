//! Checks CIPARSim's intersection properties in every state that a pair of small caches can reach, by a trace
//! of any length over any number of lines.

use std::collections::HashSet;

/// One set of a small cache, and the sets of a large cache that its lines go to. Newest lines come first.
/// A line's set in the large cache is its number modulo the number of those sets.
#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// Each line with its flag, which promises that the large cache holds it.
    small: Vec<(usize, bool)>,
    large: Vec<Vec<usize>>,
}

#[derive(Clone, Copy)]
enum Rule {
    /// Property 1: flag a line that enters the small cache at least this far from the large one's next victim.
    Distance(usize),
    /// Property 2: flag the newest line.
    Newest,
    /// Property 3: flag both lines after a hit on the older one.
    TrackOlder,
    /// The paper's routine: flag both lines after any hit.
    TrackAnyHit,
}

impl State {
    fn access(mut self, line: usize, small_ways: usize, large_ways: usize, rule: Rule) -> Self {
        let set_count = self.large.len();
        let set = &mut self.large[line % set_count];
        if !set.contains(&line) {
            set.insert(0, line);
            set.truncate(large_ways);
        }
        let distance = large_ways - 1 - set.iter().position(|&held| held == line).unwrap();
        let hit = self.small.iter().position(|&(held, _)| held == line);
        if hit.is_none() {
            self.small.insert(0, (line, matches!(rule, Rule::Distance(least) if distance >= least)));
            self.small.truncate(small_ways);
        }
        for (age, (_, flag)) in self.small.iter_mut().enumerate() {
            *flag = match rule {
                Rule::Distance(_) => *flag,
                Rule::Newest => age == 0,
                Rule::TrackOlder => hit.is_some_and(|hit| *flag || hit == 1),
                Rule::TrackAnyHit => hit.is_some(),
            };
        }
        self.renumbered()
    }

    /// Numbers the lines in order of appearance, so that states that differ only in names are equal.
    fn renumbered(mut self) -> Self {
        let set_count = self.large.len();
        let mut seen = vec![Vec::new(); set_count];
        for line in self.large.iter_mut().flatten().chain(self.small.iter_mut().map(|(line, _)| line)) {
            let set = *line % set_count;
            if !seen[set].contains(line) {
                seen[set].push(*line);
            }
            *line = seen[set].iter().position(|old| old == line).unwrap() * set_count + set;
        }
        self
    }

    fn keeps_its_promises(&self) -> bool {
        self.small.iter().all(|(line, flag)| !flag || self.large[line % self.large.len()].contains(line))
    }
}

fn holds(rule: Rule, small_ways: usize, large_ways: usize, set_ratio: usize) -> bool {
    // Enough for every line that is held and a new one, in each set.
    let lines = (small_ways + large_ways + 1) * set_ratio;
    let mut unvisited = vec![State { small: Vec::new(), large: vec![Vec::new(); set_ratio] }];
    let mut reached = HashSet::new();
    while let Some(state) = unvisited.pop() {
        if !state.keeps_its_promises() {
            return false;
        }
        let next = (0..lines).map(|line| state.clone().access(line, small_ways, large_ways, rule));
        unvisited.extend(next.filter(|state| reached.insert(state.clone())));
    }
    true
}

/// Ways of the large cache, and its sets for each set of the two-way cache.
const LARGER: [(usize, usize); 10] =
    [(2, 1), (3, 1), (4, 1), (8, 1), (16, 1), (2, 2), (3, 2), (4, 2), (8, 2), (2, 4)];

const SMALL_AND_LARGE_WAYS: [(usize, usize); 5] = [(3, 5), (3, 6), (3, 8), (4, 7), (4, 8)];

#[test]
fn property_1_holds_one_place_further_than_printed() {
    for (small, large) in SMALL_AND_LARGE_WAYS {
        assert!(holds(Rule::Distance(2 * small - 2), small, large, 1), "{small} and {large} ways");
        assert!(!holds(Rule::Distance(2 * small - 3), small, large, 1), "{small} and {large} ways");
    }
}

#[test]
fn property_1_holds_as_printed_for_two_ways() {
    assert!((2..=16).all(|large| holds(Rule::Distance(1), 2, large, 1)));
}

#[test]
fn property_2_holds() {
    for (ways, ratio) in LARGER {
        assert!(holds(Rule::Newest, 2, ways, ratio), "{ways} ways, {ratio} times the sets");
    }
}

#[test]
fn property_2_needs_two_ways_in_the_small_cache_and_two_or_more_in_the_large() {
    assert!(!holds(Rule::Newest, 3, 4, 1));
    assert!(!holds(Rule::Newest, 2, 1, 2));
}

#[test]
fn property_3_holds() {
    for (ways, ratio) in LARGER {
        assert!(holds(Rule::TrackOlder, 2, ways, ratio), "{ways} ways, {ratio} times the sets");
    }
}

#[test]
fn the_printed_track_flag_is_wrong() {
    assert!(!holds(Rule::TrackAnyHit, 2, 4, 1));
}
