//! Ctrl-C: the first ends the trace early, and a second ends the program.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use signal_hook::consts::SIGINT;
use signal_hook::flag;

use crate::trace::Stop;

static PRESSED: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// Starts to catch Ctrl-C.
pub fn stop_on_ctrl_c() -> Stop {
    let pressed = PRESSED.get_or_init(|| {
        let pressed = Arc::default();
        // If the handlers cannot be set, Ctrl-C keeps its usual effect.
        let _ = flag::register_conditional_default(SIGINT, Arc::clone(&pressed))
            .and_then(|_| flag::register(SIGINT, Arc::clone(&pressed)));
        pressed
    });
    Stop(Some(Arc::clone(pressed)))
}

/// Whether Ctrl-C has been pressed since a trace was first opened.
pub fn interrupted() -> bool {
    PRESSED.get().is_some_and(|pressed| pressed.load(Ordering::Relaxed))
}
