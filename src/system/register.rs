//! 128 bits in a vector register, where a logical operation is one instruction rather than two.
//! As bitboards, they make the search about 2% quicker.

#[cfg(not(target_arch = "x86_64"))]
pub use plain::Register;
#[cfg(target_arch = "x86_64")]
pub use sse2::Register;

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod sse2 {
    use std::arch::x86_64::{__m128i, _mm_and_si128, _mm_andnot_si128, _mm_or_si128, _mm_xor_si128};
    use std::mem::transmute;

    #[derive(Clone, Copy)]
    pub struct Register(__m128i);

    macro_rules! operations {
        ($($name:ident($a:ident, $b:ident) = $body:expr;)*) => {$(
            #[inline(always)]
            pub fn $name(self, other: Register) -> Register {
                let ($a, $b) = (self.0, other.0);
                // SAFETY: every x86-64 processor has SSE2.
                Register(unsafe { $body })
            }
        )*};
    }

    impl Register {
        #[inline(always)]
        pub const fn new(bits: u128) -> Register {
            // SAFETY: both types are 128 plain bits.
            Register(unsafe { transmute::<u128, __m128i>(bits) })
        }

        #[inline(always)]
        pub const fn bits(self) -> u128 {
            // SAFETY: as in `new`.
            unsafe { transmute::<__m128i, u128>(self.0) }
        }

        operations! {
            and(a, b) = _mm_and_si128(a, b);
            or(a, b) = _mm_or_si128(a, b);
            xor(a, b) = _mm_xor_si128(a, b);
            without(a, b) = _mm_andnot_si128(b, a);
        }
    }
}

#[cfg(not(target_arch = "x86_64"))]
mod plain {
    #[derive(Clone, Copy)]
    pub struct Register(u128);

    impl Register {
        pub const fn new(bits: u128) -> Register {
            Register(bits)
        }

        pub const fn bits(self) -> u128 {
            self.0
        }

        pub fn and(self, other: Register) -> Register {
            Register(self.0 & other.0)
        }

        pub fn or(self, other: Register) -> Register {
            Register(self.0 | other.0)
        }

        pub fn xor(self, other: Register) -> Register {
            Register(self.0 ^ other.0)
        }

        pub fn without(self, other: Register) -> Register {
            Register(self.0 & !other.0)
        }
    }
}

impl Default for Register {
    fn default() -> Register {
        Register::new(0)
    }
}

impl PartialEq for Register {
    #[inline(always)]
    fn eq(&self, other: &Register) -> bool {
        self.xor(*other).bits() == 0
    }
}

impl Eq for Register {}
