//! Vectors of one cache line, for the networks and their trainer. AVX-512 has each in a register and AVX2 in two.
//! Every operation gives the same result on every processor, but for the last bit of [`Wide::mul_add`].
#![allow(unsafe_code)]

use std::array::from_fn;

use bytemuck::{Pod, Zeroable};

use super::simd::Portable;

macro_rules! vectors {
    ($($name:ident([$lane:ty; $len:literal]), align $align:literal;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
        #[repr(C, align($align))]
        pub struct $name(pub [$lane; $len]);

        impl $name {
            pub const LEN: usize = $len;
            pub const ZERO: $name = $name([0 as $lane; $len]);
        }

        impl Default for $name {
            fn default() -> $name {
                $name::ZERO
            }
        }
    )*};
}

vectors! {
    I8x32([i8; 32]), align 32;
    I8x64([i8; 64]), align 64;
    U8x64([u8; 64]), align 64;
    I16x32([i16; 32]), align 64;
    I32x16([i32; 16]), align 64;
    F32x16([f32; 16]), align 64;
}

/// An instruction set. The provided methods define the operations; those on integers wrap.
pub trait Wide: Copy {
    /// Whether eight vectors fit the registers with room to spare.
    const HAS_MANY_REGISTERS: bool = false;

    #[inline(always)]
    fn add_i16(self, a: I16x32, b: I16x32) -> I16x32 {
        I16x32(from_fn(|lane| a.0[lane].wrapping_add(b.0[lane])))
    }

    #[inline(always)]
    fn sub_i16(self, a: I16x32, b: I16x32) -> I16x32 {
        I16x32(from_fn(|lane| a.0[lane].wrapping_sub(b.0[lane])))
    }

    #[inline(always)]
    fn min_i16(self, a: I16x32, b: I16x32) -> I16x32 {
        I16x32(from_fn(|lane| a.0[lane].min(b.0[lane])))
    }

    #[inline(always)]
    fn max_i16(self, a: I16x32, b: I16x32) -> I16x32 {
        I16x32(from_fn(|lane| a.0[lane].max(b.0[lane])))
    }

    #[inline(always)]
    fn mul_i16(self, a: I16x32, b: I16x32) -> I16x32 {
        I16x32(from_fn(|lane| a.0[lane].wrapping_mul(b.0[lane])))
    }

    /// The product over 2¹⁵, rounded.
    #[inline(always)]
    fn mul_high_i16(self, a: I16x32, b: I16x32) -> I16x32 {
        I16x32(from_fn(|lane| ((i32::from(a.0[lane]) * i32::from(b.0[lane]) + (1 << 14)) >> 15) as i16))
    }

    #[inline(always)]
    fn widen(self, bytes: I8x32) -> I16x32 {
        I16x32(bytes.0.map(i16::from))
    }

    /// Each lane clamped to a byte.
    #[inline(always)]
    fn narrow(self, low: I16x32, high: I16x32) -> U8x64 {
        U8x64(from_fn(|lane| [&low, &high][lane / I16x32::LEN].0[lane % I16x32::LEN].clamp(0, 255) as u8))
    }

    /// A bit for each four bytes that are not all zero. No byte may be above 127.
    #[inline(always)]
    fn non_zero_quads(self, bytes: U8x64) -> u16 {
        (0..)
            .zip(bytes.0.as_chunks::<4>().0)
            .fold(0, |bits, (at, &quad)| bits | u16::from(quad != [0; 4]) << at)
    }

    /// Adds to each lane its four `weights` times the bytes of `quad`, none of which may be above 127.
    #[inline(always)]
    fn dot(self, sums: I32x16, quad: u32, weights: I8x64) -> I32x16 {
        let quad = quad.to_ne_bytes();
        let product = |lane: usize, at: usize| i32::from(quad[at]) * i32::from(weights.0[4 * lane + at]);
        I32x16(from_fn(|lane| (0..4).fold(sums.0[lane], |sum, at| sum.wrapping_add(product(lane, at)))))
    }

    #[inline(always)]
    fn add_i32(self, a: I32x16, b: I32x16) -> I32x16 {
        I32x16(from_fn(|lane| a.0[lane].wrapping_add(b.0[lane])))
    }

    #[inline(always)]
    fn add(self, a: F32x16, b: F32x16) -> F32x16 {
        F32x16(from_fn(|lane| a.0[lane] + b.0[lane]))
    }

    #[inline(always)]
    fn sub(self, a: F32x16, b: F32x16) -> F32x16 {
        F32x16(from_fn(|lane| a.0[lane] - b.0[lane]))
    }

    #[inline(always)]
    fn mul(self, a: F32x16, b: F32x16) -> F32x16 {
        F32x16(from_fn(|lane| a.0[lane] * b.0[lane]))
    }

    /// `a × b + c`, fused where the processor can.
    #[inline(always)]
    fn mul_add(self, a: F32x16, b: F32x16, c: F32x16) -> F32x16 {
        self.add(self.mul(a, b), c)
    }
}

impl Wide for Portable {}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::*;
    use crate::system::cpu::{Avx2, Avx512};

    macro_rules! operations {
        ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
            #[inline(always)]
            fn $name(self, $($argument: $type),*) -> $result {
                // SAFETY: `self` proves that the processor has these instructions, and none touches memory.
                unsafe { $body }
            }
        )*};
    }

    /// The operations that treat every lane alike, each with its instruction for either width.
    macro_rules! both {
        (
            $(fn $name:ident($($argument:ident),*): $type:ty as $half:ty = $narrow:ident, $wide:ident;)*
            Avx2 { $($avx2:tt)* }
            Avx512 { $($avx512:tt)* }
        ) => {
            impl Wide for Avx2 {
                operations! {
                    $(fn $name($($argument: $type),*) -> $type {
                        $(let $argument: [$half; 2] = cast($argument);)*
                        cast([$narrow($($argument[0]),*), $narrow($($argument[1]),*)])
                    })*
                    $($avx2)*
                }
            }

            impl Wide for Avx512 {
                const HAS_MANY_REGISTERS: bool = true;

                operations! {
                    $(fn $name($($argument: $type),*) -> $type { cast($wide($(cast($argument)),*)) })*
                    $($avx512)*
                }
            }
        };
    }

    both! {
        fn add_i16(a, b): I16x32 as __m256i = _mm256_add_epi16, _mm512_add_epi16;
        fn sub_i16(a, b): I16x32 as __m256i = _mm256_sub_epi16, _mm512_sub_epi16;
        fn min_i16(a, b): I16x32 as __m256i = _mm256_min_epi16, _mm512_min_epi16;
        fn max_i16(a, b): I16x32 as __m256i = _mm256_max_epi16, _mm512_max_epi16;
        fn mul_i16(a, b): I16x32 as __m256i = _mm256_mullo_epi16, _mm512_mullo_epi16;
        fn mul_high_i16(a, b): I16x32 as __m256i = _mm256_mulhrs_epi16, _mm512_mulhrs_epi16;
        fn add_i32(a, b): I32x16 as __m256i = _mm256_add_epi32, _mm512_add_epi32;
        fn add(a, b): F32x16 as __m256 = _mm256_add_ps, _mm512_add_ps;
        fn sub(a, b): F32x16 as __m256 = _mm256_sub_ps, _mm512_sub_ps;
        fn mul(a, b): F32x16 as __m256 = _mm256_mul_ps, _mm512_mul_ps;
        fn mul_add(a, b, c): F32x16 as __m256 = _mm256_fmadd_ps, _mm512_fmadd_ps;

        Avx2 {
            fn widen(bytes: I8x32) -> I16x32 {
                let [low, high]: [__m128i; 2] = cast(bytes);
                cast([_mm256_cvtepi8_epi16(low), _mm256_cvtepi8_epi16(high)])
            }
            fn narrow(low: I16x32, high: I16x32) -> U8x64 {
                let [a, b, c, d]: [__m256i; 4] = cast([low, high]);
                let (low, high) = (_mm256_packus_epi16(a, b), _mm256_packus_epi16(c, d));
                cast([_mm256_permute4x64_epi64::<0b11_01_10_00>(low), _mm256_permute4x64_epi64::<0b11_01_10_00>(high)])
            }
            fn non_zero_quads(bytes: U8x64) -> u16 {
                let ([low, high], zero): ([__m256i; 2], _) = (cast(bytes), _mm256_setzero_si256());
                let low = _mm256_movemask_ps(cast(_mm256_cmpgt_epi32(low, zero)));
                (low | _mm256_movemask_ps(cast(_mm256_cmpgt_epi32(high, zero))) << 8) as u16
            }
            fn dot(sums: I32x16, quad: u32, weights: I8x64) -> I32x16 {
                let (quad, ones) = (_mm256_set1_epi32(quad as i32), _mm256_set1_epi16(1));
                let [low, high]: [__m256i; 2] = cast(weights);
                let (low, high) = (_mm256_maddubs_epi16(quad, low), _mm256_maddubs_epi16(quad, high));
                let products = [_mm256_madd_epi16(low, ones), _mm256_madd_epi16(high, ones)];
                let sums: [__m256i; 2] = cast(sums);
                cast([_mm256_add_epi32(sums[0], products[0]), _mm256_add_epi32(sums[1], products[1])])
            }
        }

        Avx512 {
            fn widen(bytes: I8x32) -> I16x32 { cast(_mm512_cvtepi8_epi16(cast(bytes))) }
            fn narrow(low: I16x32, high: I16x32) -> U8x64 {
                let order = _mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7);
                cast(_mm512_permutexvar_epi64(order, _mm512_packus_epi16(cast(low), cast(high))))
            }
            fn non_zero_quads(bytes: U8x64) -> u16 { _mm512_test_epi32_mask(cast(bytes), cast(bytes)) }
            fn dot(sums: I32x16, quad: u32, weights: I8x64) -> I32x16 {
                cast(_mm512_dpbusd_epi32(cast(sums), _mm512_set1_epi32(quad as i32), cast(weights)))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::shogi::testing::rng;

    fn every_operation(simd: impl Wide, seed: u64) -> impl PartialEq + std::fmt::Debug {
        let mut rng = rng(seed);
        let [a, b] = [(); 2].map(|()| I16x32(from_fn(|_| rng.random::<i16>() >> rng.random_range(0..12))));
        let [c, d] = [(); 2].map(|()| I32x16(rng.random()));
        // Their products and sums are exact, fused or not.
        let [x, y, z] = [(); 3].map(|()| F32x16(from_fn(|_| rng.random::<i8>().into())));
        let sparse = U8x64(from_fn(|_| if rng.random_ratio(1, 5) { rng.random_range(0..128) } else { 0 }));
        let words =
            [Wide::add_i16, Wide::sub_i16, Wide::min_i16, Wide::max_i16, Wide::mul_i16, Wide::mul_high_i16];
        (
            words.map(|operation: fn(_, _, _) -> _| operation(simd, a, b)),
            (simd.widen(I8x32(rng.random())), simd.narrow(a, b), simd.non_zero_quads(sparse)),
            [simd.add_i32(c, d), simd.dot(c, rng.random::<u32>() & 0x7f7f_7f7f, I8x64(rng.random()))],
            [simd.add(x, y), simd.sub(x, y), simd.mul(x, y), simd.mul_add(x, y, z)],
        )
    }

    #[test]
    fn every_instruction_set_here_computes_what_portable_code_does() {
        for seed in 0..200 {
            let expected = format!("{:?}", every_operation(Portable, seed));
            assert_eq!(
                crate::system::cpu::widest!(|simd| format!("{:?}", every_operation(simd, seed))),
                expected
            );
            assert_eq!(
                crate::system::cpu::vectorised!(|simd| format!("{:?}", every_operation(simd, seed))),
                expected
            );
        }
    }
}
