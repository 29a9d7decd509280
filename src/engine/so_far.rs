//! Results in the middle of a trace.

use super::direct::Direct;
use super::{Engine, Method};
use crate::space::Results;

impl Engine {
    /// What `finish` would give now. The caches keep their lines, and feeding can go on.
    pub fn results_so_far(&mut self) -> Results {
        match &mut self.0 {
            Method::OnePass(engine) => engine.results().0,
            Method::Direct(Direct::Caches(caches)) => Direct::Caches(caches.clone()).finish(),
            Method::Direct(Direct::Hierarchies(all)) => Direct::Hierarchies(all.clone()).finish(),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::engine::{Engine, EngineKind};
    use crate::space::Space;
    use crate::trace::{Kind, Reference};

    #[test]
    fn looking_gives_the_results_of_the_prefix_and_changes_nothing() {
        let reference = |n: u64| Reference {
            address: n * n % 50_021,
            size: 4,
            kind: [Kind::Fetch, Kind::Read, Kind::Write][n as usize % 3],
        };
        let trace: Vec<Reference> = (0..9000).map(reference).collect();
        for space in ["spce18", "uspacs27", "fifo300"].map(|name| Space::load(name).unwrap()) {
            for kind in [EngineKind::OnePass, EngineKind::Direct] {
                let mut running = Engine::new(&space, kind).unwrap();
                for end in [3000, 6000, 9000] {
                    running.feed(&trace[end - 3000..end]);
                    let mut fresh = Engine::fastest(&space);
                    fresh.feed(&trace[..end]);
                    assert_eq!(running.results_so_far(), fresh.finish(), "{} to {end}", space.name);
                }
            }
        }
    }
}
