//! Running hot code with the instructions of newer processors, in a binary that any can run.
//! It makes the search at least 4% quicker.
#![allow(unsafe_code)]

/// Calls `work` compiled for AVX2 and BMI2 where the processor has them. The result is the same
/// either way. Only what is inlined into `work` gains, so mark the closure `#[inline(always)]`.
#[inline(always)]
pub fn accelerated<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = Avx2::detect() {
        return avx2.run(work);
    }
    portable(work)
}

/// As [`accelerated`], for work that is given the best [`Simd`](super::simd::Simd) that the processor has.
macro_rules! vectorised {
    (|$simd:ident| $work:expr) => {
        'chosen: {
            #[cfg(target_arch = "x86_64")]
            if let Some($simd) = $crate::system::cpu::Avx2::detect() {
                break 'chosen $simd.run(
                    #[inline(always)]
                    || $work,
                );
            }
            let $simd = $crate::system::simd::Portable;
            break 'chosen $crate::system::cpu::portable(
                #[inline(always)]
                || $work,
            );
        }
    };
}

/// As [`vectorised`], for work that is given the best [`Wide`](super::wide::Wide).
macro_rules! widest {
    (|$simd:ident| $work:expr) => {
        'widest: {
            #[cfg(target_arch = "x86_64")]
            if let Some($simd) = $crate::system::cpu::Avx512::detect() {
                break 'widest $simd.run(
                    #[inline(always)]
                    || $work,
                );
            }
            break 'widest $crate::system::cpu::vectorised!(|$simd| $work);
        }
    };
}

pub(crate) use {vectorised, widest};

#[inline(never)]
pub fn portable<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[cfg(target_arch = "x86_64")]
pub use x86::{Avx2, Avx512};

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::sync::atomic::{AtomicU8, Ordering};

    const UNASKED: u8 = 0;
    const ABSENT: u8 = 1;
    const PRESENT: u8 = 2;

    macro_rules! instruction_set {
        ($(#[$doc:meta])* $name:ident: $($feature:tt),*) => {
            $(#[$doc])*
            #[derive(Clone, Copy)]
            pub struct $name(());

            impl $name {
                #[inline(always)]
                pub fn detect() -> Option<$name> {
                    static ANSWER: AtomicU8 = AtomicU8::new(UNASKED);

                    #[cold]
                    fn ask_processor() -> bool {
                        let is_present = $(is_x86_feature_detected!($feature))&&*;
                        ANSWER.store(if is_present { PRESENT } else { ABSENT }, Ordering::Relaxed);
                        is_present
                    }

                    let answer = ANSWER.load(Ordering::Relaxed);
                    (answer == PRESENT || (answer == UNASKED && ask_processor())).then_some($name(()))
                }

                #[inline(always)]
                pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
                    $(#[target_feature(enable = $feature)])*
                    fn modern<R>(work: impl FnOnce() -> R) -> R {
                        work()
                    }

                    // SAFETY: `self` exists only where the processor has every feature that `modern` enables.
                    unsafe { modern(work) }
                }
            }
        };
    }

    instruction_set! {
        /// Proof that the processor has AVX2, and the other instructions of its generation.
        Avx2: "avx2", "fma", "bmi1", "bmi2", "lzcnt", "popcnt"
    }

    instruction_set! {
        /// Proof that it has AVX-512 with dot products. VBMI2 leaves out the first such processors, which it slows down.
        Avx512: "avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512vnni", "avx512vbmi2", "bmi1", "bmi2", "lzcnt", "popcnt"
    }
}
