//! What every trace must keep to, whatever its bytes.

use cachetuner::{Result, Trace};

/// A small archive can unpack to more than is worth reading.
const MOST_BATCHES: usize = 50;

/// Panics unless the trace ends in a printable error or gives only sound references.
pub fn check(opened: Result<Trace>) {
    if let Err(error) = opened.and_then(read) {
        assert!(!error.to_string().contains(char::is_control), "{error}");
    }
}

fn read(mut trace: Trace) -> Result<()> {
    let mut cycle = 0;
    for _ in 0..MOST_BATCHES {
        let Some(batch) = trace.next_batch()? else { break };
        assert!(!batch.references.is_empty());
        assert!(
            batch
                .references
                .iter()
                .all(|it| it.size > 0 && it.address.checked_add(u64::from(it.size) - 1).is_some())
        );
        assert!(batch.cycles.is_empty() || batch.cycles.len() == batch.references.len());
        for &next in &batch.cycles {
            assert!(next >= std::mem::replace(&mut cycle, next));
        }
    }
    assert!(!trace.warnings().concat().contains(char::is_control));
    Ok(())
}
