//! Runs a kernel with the widest vector instructions that the processor has.
//!
//! A kernel is ordinary code over short arrays. It is inlined into one function for each instruction set, and
//! the compiler vectorises each copy.

#![allow(unsafe_code)]

/// Instructions that this processor is known to have.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet(Extension);

#[derive(Clone, Copy, Debug)]
enum Extension {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl InstructionSet {
    /// Narrowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            (Extension::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Extension::Avx2, is_x86_feature_detected!("avx2")),
            #[cfg(target_arch = "x86_64")]
            (Extension::Avx512, is_x86_feature_detected!("avx512bw") && is_x86_feature_detected!("avx512vl")),
        ]
        .into_iter()
        .filter_map(|(extension, present)| present.then_some(Self(extension)))
    }

    pub fn widest() -> Self {
        Self::available().last().unwrap_or(Self(Extension::Portable))
    }

    /// `kernel` and all that it calls must be `#[inline(always)]` to gain anything.
    pub fn run(self, kernel: impl FnOnce()) {
        match self.0 {
            Extension::Portable => kernel(),
            // SAFETY: only `available` makes this value, after it has detected AVX2.
            #[cfg(target_arch = "x86_64")]
            Extension::Avx2 => unsafe { with_avx2(kernel) },
            // SAFETY: only `available` makes this value, after it has detected both AVX-512 features.
            #[cfg(target_arch = "x86_64")]
            Extension::Avx512 => unsafe { with_avx512(kernel) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn with_avx2(kernel: impl FnOnce()) {
    kernel();
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512bw,avx512vl")]
fn with_avx512(kernel: impl FnOnce()) {
    kernel();
}
