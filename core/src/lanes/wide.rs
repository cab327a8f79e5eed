//! Sixteen single-precision lanes, for AVX-512.

use std::arch::x86_64::{__m512, _mm512_shuffle_ps, _mm512_unpackhi_ps, _mm512_unpacklo_ps};

use fearless_simd::prelude::*;
use fearless_simd::{Avx512, f32x4, f32x8, f32x16};

use super::single::single_precision;
use super::{Lanes, RowIndices};

type Wide = f32x16<Avx512>;

fearless_simd::kernel!(
    #[inline(always)]
    fn transpose_registers(simd: Avx512, rows: [__m512; 4]) -> [__m512; 4] {
        let low_01 = _mm512_unpacklo_ps(rows[0], rows[1]);
        let high_01 = _mm512_unpackhi_ps(rows[0], rows[1]);
        let low_23 = _mm512_unpacklo_ps(rows[2], rows[3]);
        let high_23 = _mm512_unpackhi_ps(rows[2], rows[3]);
        [
            _mm512_shuffle_ps::<0x44>(low_01, low_23),
            _mm512_shuffle_ps::<0xEE>(low_01, low_23),
            _mm512_shuffle_ps::<0x44>(high_01, high_23),
            _mm512_shuffle_ps::<0xEE>(high_01, high_23),
        ]
    }
);

/// Transposes each group of four lanes of four vectors.
#[inline(always)]
fn transpose_quarters([a, b, c, d]: [Wide; 4]) -> [Wide; 4] {
    let simd = a.simd;
    let [a, b, c, d] = transpose_registers(simd, [a.into(), b.into(), c.into(), d.into()]);
    [
        Wide::simd_from(simd, a),
        Wide::simd_from(simd, b),
        Wide::simd_from(simd, c),
        Wide::simd_from(simd, d),
    ]
}

#[inline(always)]
fn quarters(vector: Wide) -> [f32x4<Avx512>; 4] {
    let (low, high) = vector.split();
    let (first, second) = low.split();
    let (third, fourth) = high.split();
    [first, second, third, fourth]
}

impl Lanes for Wide {
    const WIDTH: usize = 16;
    single_precision!(mul_add_f32x16, sqrt_f32x16, max_f32x16, min_f32x16);

    #[inline(always)]
    fn gather(self, rows: &[[f32; 4]], indices: &RowIndices, offset: usize) -> [Self; 4] {
        let rows = &rows[offset..];
        let mut fours = [self; 4];
        for (lane, four) in fours.iter_mut().enumerate() {
            let mut loaded = quarters(self);
            for (quarter, row) in loaded.iter_mut().enumerate() {
                *row =
                    f32x4::load_array_ref(self.simd, &rows[indices[lane + 4 * quarter] as usize]);
            }
            *four = loaded[0]
                .combine(loaded[1])
                .combine(loaded[2].combine(loaded[3]));
        }
        transpose_quarters(fours)
    }

    #[inline(always)]
    fn scatter(columns: [Self; 4], rows: &mut [[f32; 4]], indices: &RowIndices, offset: usize) {
        let rows = &mut rows[offset..];
        let fours = transpose_quarters(columns);
        for lane in 0..4 {
            for (quarter, values) in quarters(fours[lane]).iter().enumerate() {
                values.store_array(&mut rows[indices[lane + 4 * quarter] as usize]);
            }
        }
    }

    #[inline(always)]
    fn scatter_add(columns: [Self; 4], rows: &mut [[f32; 4]], indices: &RowIndices, offset: usize) {
        let rows = &mut rows[offset..];
        let fours = transpose_quarters(columns);
        for lane in 0..4 {
            for (quarter, &values) in quarters(fours[lane]).iter().enumerate() {
                let row = &mut rows[indices[lane + 4 * quarter] as usize];
                (f32x4::load_array_ref(values.simd, row) + values).store_array(row);
            }
        }
    }
}
