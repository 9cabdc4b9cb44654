//! The few vector operations that the evaluator needs. Left to find them in plain loops, the
//! compiler emits up to three times the instructions, and the search is about 6% slower.
#![allow(unsafe_code)]

use std::array::from_fn;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(32))]
pub struct Words(pub [i16; Words::LEN]);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(32))]
pub struct Ints(pub [i32; Ints::LEN]);

impl Words {
    pub const LEN: usize = 16;
}

impl Ints {
    pub const LEN: usize = 8;
}

/// An instruction set. The provided methods define the operations, which all wrap.
pub trait Simd: Copy {
    #[inline(always)]
    fn add_words(self, a: Words, b: Words) -> Words {
        Words(from_fn(|lane| a.0[lane].wrapping_add(b.0[lane])))
    }

    #[inline(always)]
    fn subtract_words(self, a: Words, b: Words) -> Words {
        Words(from_fn(|lane| a.0[lane].wrapping_sub(b.0[lane])))
    }

    #[inline(always)]
    fn add_ints(self, a: Ints, b: Ints) -> Ints {
        Ints(from_fn(|lane| a.0[lane].wrapping_add(b.0[lane])))
    }

    #[inline(always)]
    fn subtract_ints(self, a: Ints, b: Ints) -> Ints {
        Ints(from_fn(|lane| a.0[lane].wrapping_sub(b.0[lane])))
    }

    #[inline(always)]
    fn multiply_ints(self, a: Ints, b: Ints) -> Ints {
        Ints(from_fn(|lane| a.0[lane].wrapping_mul(b.0[lane])))
    }

    /// The high half of each lane's square, after clamping it to 0 to `most` and multiplying it by 16.
    #[inline(always)]
    fn clipped_squares(self, words: Words, most: i16) -> Words {
        Words(words.0.map(|word| (i32::from(word.clamp(0, most) << 4).pow(2) >> 16) as i16))
    }

    /// The products of the lanes, added in neighbouring twos.
    #[inline(always)]
    fn multiply_add(self, a: Words, b: Words) -> Ints {
        let product = |lane: usize| i32::from(a.0[lane]) * i32::from(b.0[lane]);
        Ints(from_fn(|lane| product(2 * lane).wrapping_add(product(2 * lane + 1))))
    }

    /// Each int as two words, its low half first.
    #[inline(always)]
    fn halves(self, ints: Ints) -> Words {
        Words(from_fn(|lane| (ints.0[lane / 2] >> (lane % 2 * 16)) as i16))
    }

    #[inline(always)]
    fn bytes_as_words(self, bytes: [i8; Words::LEN], factor: i16) -> Words {
        Words(bytes.map(|byte| i16::from(byte).wrapping_mul(factor)))
    }

    #[inline(always)]
    fn bytes_as_ints(self, bytes: [i8; Words::LEN]) -> [Ints; 2] {
        from_fn(|half| Ints(from_fn(|lane| bytes[half * Ints::LEN + lane].into())))
    }

    /// The sum of each vector's lanes.
    #[inline(always)]
    fn sums(self, vectors: [Ints; 4]) -> [i32; 4] {
        vectors.map(|Ints(lanes)| lanes.into_iter().fold(0, i32::wrapping_add))
    }
}

#[derive(Clone, Copy)]
pub struct Portable;

impl Simd for Portable {}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Ints, Simd, Words};
    use crate::system::cpu::Avx2;

    macro_rules! operations {
        ($(fn $name:ident($($argument:ident: $type:ty $(as $register:ty)?),*) -> $result:ty $body:block)*) => {$(
            #[inline(always)]
            fn $name(self, $($argument: $type),*) -> $result {
                // SAFETY: `self` proves that the processor has AVX2. Registers and arrays of one
                // size are plain numbers, for which all bits are valid.
                unsafe {
                    $($(let $argument = transmute::<$type, $register>($argument);)?)*
                    transmute::<_, $result>($body)
                }
            }
        )*};
    }

    impl Simd for Avx2 {
        operations! {
            fn add_words(a: Words as __m256i, b: Words as __m256i) -> Words { _mm256_add_epi16(a, b) }
            fn subtract_words(a: Words as __m256i, b: Words as __m256i) -> Words { _mm256_sub_epi16(a, b) }
            fn add_ints(a: Ints as __m256i, b: Ints as __m256i) -> Ints { _mm256_add_epi32(a, b) }
            fn subtract_ints(a: Ints as __m256i, b: Ints as __m256i) -> Ints { _mm256_sub_epi32(a, b) }
            fn multiply_ints(a: Ints as __m256i, b: Ints as __m256i) -> Ints { _mm256_mullo_epi32(a, b) }
            fn multiply_add(a: Words as __m256i, b: Words as __m256i) -> Ints { _mm256_madd_epi16(a, b) }
            fn halves(ints: Ints as __m256i) -> Words { ints }
            fn clipped_squares(words: Words as __m256i, most: i16) -> Words {
                let positive = _mm256_max_epi16(words, _mm256_setzero_si256());
                let clipped = _mm256_slli_epi16::<4>(_mm256_min_epi16(positive, _mm256_set1_epi16(most)));
                _mm256_mulhi_epi16(clipped, clipped)
            }
            fn bytes_as_words(bytes: [i8; 16] as __m128i, factor: i16) -> Words {
                _mm256_mullo_epi16(_mm256_cvtepi8_epi16(bytes), _mm256_set1_epi16(factor))
            }
            fn bytes_as_ints(bytes: [i8; 16] as __m128i) -> [Ints; 2] {
                [_mm256_cvtepi8_epi32(bytes), _mm256_cvtepi8_epi32(_mm_srli_si128::<8>(bytes))]
            }
            fn sums(vectors: [Ints; 4] as [__m256i; 4]) -> [i32; 4] {
                let [a, b, c, d] = vectors;
                let halves = _mm256_hadd_epi32(_mm256_hadd_epi32(a, b), _mm256_hadd_epi32(c, d));
                _mm_add_epi32(_mm256_castsi256_si128(halves), _mm256_extracti128_si256::<1>(halves))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::shogi::testing::rng;
    use crate::system::cpu::vectorised;

    fn every_operation(simd: impl Simd, seed: u64) -> ([Words; 5], [Ints; 4], [Ints; 2], [i32; 4]) {
        let mut rng = rng(seed);
        let ([a, b], bytes) = ([(); 2].map(|()| Words(rng.random())), rng.random());
        let ints @ [c, d, ..] = [(); 4].map(|()| Ints(rng.random()));
        (
            [
                simd.add_words(a, b),
                simd.subtract_words(a, b),
                simd.clipped_squares(Words(a.0.map(|word| word / 16)), 1024),
                simd.halves(c),
                simd.bytes_as_words(bytes, 64),
            ],
            [
                simd.add_ints(c, d),
                simd.subtract_ints(c, d),
                simd.multiply_ints(c, d),
                simd.multiply_add(a, b),
            ],
            simd.bytes_as_ints(bytes),
            simd.sums(ints),
        )
    }

    #[test]
    fn this_processor_computes_what_portable_code_does() {
        for seed in 0..200 {
            assert_eq!(vectorised!(|simd| every_operation(simd, seed)), every_operation(Portable, seed));
        }
    }
}
