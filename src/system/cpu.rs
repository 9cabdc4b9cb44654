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

pub(crate) use vectorised;

#[inline(never)]
pub fn portable<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[cfg(target_arch = "x86_64")]
pub use x86::Avx2;

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::sync::atomic::{AtomicU8, Ordering};

    /// Proof that the processor has AVX2, and the other instructions of its generation.
    #[derive(Clone, Copy)]
    pub struct Avx2(());

    const UNASKED: u8 = 0;
    const ABSENT: u8 = 1;
    const PRESENT: u8 = 2;
    static ANSWER: AtomicU8 = AtomicU8::new(UNASKED);

    impl Avx2 {
        #[inline(always)]
        pub fn detect() -> Option<Avx2> {
            let answer = ANSWER.load(Ordering::Relaxed);
            (answer == PRESENT || (answer == UNASKED && ask_processor())).then_some(Avx2(()))
        }

        #[inline(always)]
        pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
            // SAFETY: `self` exists only where the processor has every feature that `modern` enables.
            unsafe { modern(work) }
        }
    }

    #[cold]
    fn ask_processor() -> bool {
        let is_present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        ANSWER.store(if is_present { PRESENT } else { ABSENT }, Ordering::Relaxed);
        is_present
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    fn modern<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
}
