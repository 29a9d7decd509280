//! Shows a stream of items, in order, to each of several independent parts, on a fixed number of threads.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

/// How many items the fastest part may run ahead of the slowest. It bounds the memory in use.
const WINDOW: usize = 12;

/// Calls `produce` with a function that publishes an item, and `work` for each part and each item.
/// The calling thread is one of the `threads`.
pub fn broadcast<Part: Send, Item: Send + Sync, Outcome>(
    parts: &mut [Part],
    threads: usize,
    work: impl Fn(&mut Part, &Item) + Sync,
    produce: impl FnOnce(&mut dyn FnMut(Arc<Item>)) -> Outcome,
) -> Outcome {
    let part_count = parts.len();
    let helpers = threads.saturating_sub(1).min(part_count);
    let idle = parts.iter_mut().enumerate().map(|(index, part)| ((0, index), part)).collect();
    let queue = Queue { items: VecDeque::new(), retired: 0, idle, closed: false };
    let pool = Pool { queue: Mutex::new(queue), changed: Condvar::new(), work };
    std::thread::scope(|scope| {
        let _close = CloseOnDrop(&pool);
        for _ in 0..helpers {
            let help = || {
                let _close = CloseOnDrop(&pool);
                pool.work_while(|_| true);
            };
            // If the system has no thread to give, the others do its share.
            let _ = std::thread::Builder::new().spawn_scoped(scope, help);
        }
        let window = if helpers == 0 { 0 } else { WINDOW };
        let outcome = produce(&mut |item| {
            pool.lock().items.push_back((item, part_count));
            pool.changed.notify_all();
            pool.work_while(|queue| queue.items.len() > window);
        });
        pool.work_while(|queue| !queue.items.is_empty());
        outcome
    })
}

struct Queue<'a, Part, Item> {
    /// Each item with the number of parts that have yet to finish it.
    items: VecDeque<(Arc<Item>, usize)>,
    /// How many items have left the front of `items`.
    retired: u64,
    /// Parts that no thread holds, by the number of the item they need next.
    idle: BTreeMap<(u64, usize), &'a mut Part>,
    closed: bool,
}

struct Pool<'a, Part, Item, Work> {
    queue: Mutex<Queue<'a, Part, Item>>,
    changed: Condvar,
    work: Work,
}

impl<'a, Part, Item, Work> Pool<'a, Part, Item, Work> {
    fn lock(&self) -> MutexGuard<'_, Queue<'a, Part, Item>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Advances whichever idle part is furthest behind, again and again.
    fn work_while(&self, wanted: impl Fn(&Queue<Part, Item>) -> bool)
    where
        Work: Fn(&mut Part, &Item),
    {
        let mut queue = self.lock();
        while !queue.closed && wanted(&queue) {
            let published = queue.retired + queue.items.len() as u64;
            let Some(entry) = queue.idle.first_entry().filter(|entry| entry.key().0 < published) else {
                queue = self.changed.wait(queue).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            let ((number, index), part) = entry.remove_entry();
            let item = Arc::clone(&queue.items[(number - queue.retired) as usize].0);
            drop(queue);
            (self.work)(part, &item);

            queue = self.lock();
            queue.idle.insert((number + 1, index), part);
            let place = (number - queue.retired) as usize;
            queue.items[place].1 -= 1;
            if queue.items[0].1 == 0 {
                queue.items.pop_front();
                queue.retired += 1;
            }
            self.changed.notify_all();
        }
    }
}

/// Releases the other threads when one ends, whether it is done or has panicked.
struct CloseOnDrop<'p, 'a, Part, Item, Work>(&'p Pool<'a, Part, Item, Work>);

impl<Part, Item, Work> Drop for CloseOnDrop<'_, '_, Part, Item, Work> {
    fn drop(&mut self) {
        self.0.lock().closed = true;
        self.0.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part_sees_every_item_in_order() {
        for threads in [1, 2, 9] {
            let mut parts = vec![Vec::new(); 5];
            let note = |seen: &mut Vec<u32>, item: &u32| seen.push(*item);
            broadcast(&mut parts, threads, note, |publish| (0..500).map(Arc::new).for_each(publish));
            assert_eq!(parts, vec![Vec::from_iter(0..500); 5]);
        }
    }

    #[test]
    #[should_panic]
    fn a_panic_in_one_part_does_not_hang_the_others() {
        let fail = |part: &mut u32, item: &u32| assert_ne!((*part, *item), (1, 20));
        broadcast(&mut [0, 1, 2], 3, fail, |publish| (0..500).map(Arc::new).for_each(publish));
    }
}
