# Written by tools/write_single.py.


cdef inline Pair ADD(Pair a, Pair b) noexcept nogil:
    return step(Code.ADD, a, b, a, a, 0)


cdef inline Pair SUBTRACT(Pair a, Pair b) noexcept nogil:
    return step(Code.SUBTRACT, a, b, a, a, 0)


cdef inline Pair MULTIPLY(Pair a, Pair b) noexcept nogil:
    return step(Code.MULTIPLY, a, b, a, a, 0)


cdef inline Pair DIVIDE(Pair a, Pair b) noexcept nogil:
    return step(Code.DIVIDE, a, b, a, a, 0)


cdef inline Pair SQRT(Pair a) noexcept nogil:
    return step(Code.SQRT, a, a, a, a, 0)


cdef inline Pair EXP(Pair a, Pair b, double k) noexcept nogil:
    return step(Code.EXP, a, b, a, a, k)


cdef inline Pair EXPM1(Pair a, Pair b, double k) noexcept nogil:
    return step(Code.EXPM1, a, b, a, a, k)


cdef inline Pair LOG(Pair a) noexcept nogil:
    return step(Code.LOG, a, a, a, a, 0)


cdef inline Pair LOG1P(Pair a) noexcept nogil:
    return step(Code.LOG1P, a, a, a, a, 0)


cdef inline Pair SIN(Pair a) noexcept nogil:
    return step(Code.SIN, a, a, a, a, 0)


cdef inline Pair SIZES(Pair a, Pair b) noexcept nogil:
    return step(Code.SIZES, a, b, a, a, 0)


cdef inline Pair GUARD(Pair a, Pair b, Pair c, double k) noexcept nogil:
    return step(Code.GUARD, a, b, c, a, k)


cdef inline Pair BLEND(Pair a, Pair b, Pair c) noexcept nogil:
    return step(Code.BLEND, a, b, c, a, 0)


cdef inline Pair AFFINE_SIZE(Pair a, Pair b, Pair c) noexcept nogil:
    return step(Code.AFFINE_SIZE, a, b, c, a, 0)


cdef inline Pair MARGIN(Pair a, Pair b, double k) noexcept nogil:
    return step(Code.MARGIN, a, b, a, a, k)


cdef inline Pair PARAMETER(Pair a, double k) noexcept nogil:
    return step(Code.PARAMETER, a, a, a, a, k)


cdef inline Pair FLOOR(Pair a, Pair b, double k) noexcept nogil:
    return step(Code.FLOOR, a, b, a, a, k)


cdef inline Pair ADD_PAIRS(Pair a, Pair b) noexcept nogil:
    return step(Code.ADD_PAIRS, a, b, a, a, 0)


cdef inline Pair SUBTRACT_PAIRS(Pair a, Pair b) noexcept nogil:
    return step(Code.SUBTRACT_PAIRS, a, b, a, a, 0)


cdef inline Pair MULTIPLY_PAIRS(Pair a, Pair b) noexcept nogil:
    return step(Code.MULTIPLY_PAIRS, a, b, a, a, 0)


cdef inline Pair DIVIDE_PAIRS(Pair a, Pair b) noexcept nogil:
    return step(Code.DIVIDE_PAIRS, a, b, a, a, 0)


cdef inline Pair SQRT_PAIR(Pair a) noexcept nogil:
    return step(Code.SQRT_PAIR, a, a, a, a, 0)


cdef inline Pair NORMALISE(Pair a) noexcept nogil:
    return step(Code.NORMALISE, a, a, a, a, 0)


cdef inline Pair AFFINE(Pair a, Pair b, Pair c) noexcept nogil:
    return step(Code.AFFINE, a, b, c, a, 0)


cdef inline Pair ABSOLUTE_PAIR(Pair a, Pair b, double k) noexcept nogil:
    return step(Code.ABSOLUTE_PAIR, a, b, a, a, k)


cdef inline Pair CUBE(Pair a, Pair b, double k) noexcept nogil:
    return step(Code.CUBE, a, b, a, a, k)


cdef inline Pair LESS_TURNS(Pair a, Pair b) noexcept nogil:
    return step(Code.LESS_TURNS, a, b, a, a, 0)


cdef inline Pair EXPM1_NEAR(Pair a, Pair b, Pair c, double k) noexcept nogil:
    return step(Code.EXPM1_NEAR, a, b, c, a, k)


cdef inline Pair SIZE_NEAR(Pair a, Pair b, Pair c, double k) noexcept nogil:
    return step(Code.SIZE_NEAR, a, b, c, a, k)


cdef inline Pair NEAREST(Pair a, Pair b, Pair c, Pair d, double k) noexcept nogil:
    return step(Code.NEAREST, a, b, c, d, k)


cdef inline Pair WHOLE(Pair a, Pair b, Pair c, Pair d, double k) noexcept nogil:
    return step(Code.WHOLE, a, b, c, d, k)


cdef inline Pair PRODUCT_NEAREST(Pair a, Pair b, Pair c, Pair d, double k) noexcept nogil:
    return step(Code.PRODUCT_NEAREST, a, b, c, d, k)


cdef inline Pair AFFINE_NEAREST(Pair a, Pair b, Pair c, Pair d, double k) noexcept nogil:
    return step(Code.AFFINE_NEAREST, a, b, c, d, k)


cdef inline Pair AFFINE_DOWN(Pair a, Pair b, Pair c, Pair d, double k) noexcept nogil:
    return step(Code.AFFINE_DOWN, a, b, c, d, k)


cdef inline double beta_3(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1, x2, x3
    v0 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), Pair(a, -0.0))
    v1 = DIVIDE_PAIRS(v0, Pair(9.0, 0.0))
    v2 = SQRT_PAIR(v0)
    v3 = DIVIDE_PAIRS(Pair(1.0, 0.0), v2)
    v4 = AFFINE_SIZE(plain(1.0), v3, plain(32.0))
    v5 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), Pair(b, -0.0))
    v6 = DIVIDE_PAIRS(v5, Pair(9.0, 0.0))
    v7 = SQRT_PAIR(v5)
    v8 = DIVIDE_PAIRS(Pair(1.0, 0.0), v7)
    v9 = AFFINE_SIZE(plain(1.0), v8, plain(32.0))
    v10 = DIVIDE_PAIRS(Pair(1.0, 0.0), Pair(b, -0.0))
    v11 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v10)
    v12 = DIVIDE_PAIRS(Pair(1.0, 0.0), Pair(a, -0.0))
    v13 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v12)
    v14 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v13)
    if not draw_gamma(source, c_of_line(9.0, a, 6.0), &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    if not draw_gamma(source, c_of_line(9.0, b, 6.0), &x2):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x3):
        return NAN
    v15 = AFFINE(Pair(1.0, 0.0), v3, x0)
    v16 = CUBE(v15, v4, 4096.0)
    v17 = MULTIPLY_PAIRS(v1, v16)
    v18 = AFFINE(Pair(1.0, 0.0), v8, x2)
    v19 = CUBE(v18, v9, 4096.0)
    v20 = MULTIPLY_PAIRS(v6, v19)
    v21 = MULTIPLY_PAIRS(v11, x3)
    v22 = AFFINE(v21, v14, x1)
    v23 = AFFINE_SIZE(v21, v14, x1)
    v24 = EXP_PAIR(v22, v23, 300.0)
    v25 = AFFINE(v17, v20, v24)
    v26 = DIVIDE_PAIRS(v16, v25)
    v27 = NORMALISE(v26)
    v28 = PRODUCT_NEAREST(v1, v27, v1, v1, 1.697373583380887e-21)
    return v28.high


cdef inline double beta_2(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1, x2
    v0 = PARAMETER(plain(a), 1.6069380442589903e+60)
    v1 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), v0)
    v2 = DIVIDE_PAIRS(v1, Pair(9.0, 0.0))
    v3 = SQRT_PAIR(v1)
    v4 = DIVIDE_PAIRS(Pair(1.0, 0.0), v3)
    v5 = AFFINE_SIZE(plain(1.0), v4, plain(32.0))
    v6 = PARAMETER(plain(b), 1.6069380442589903e+60)
    v7 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), v6)
    v8 = AFFINE_SIZE(plain(-3.0), plain(9.0), v6)
    v9 = ABSOLUTE_PAIR(v7, v8, 16.0)
    v10 = DIVIDE_PAIRS(v9, Pair(9.0, 0.0))
    v11 = SQRT_PAIR(v9)
    v12 = DIVIDE_PAIRS(Pair(1.0, 0.0), v11)
    v13 = AFFINE_SIZE(plain(1.0), v12, plain(32.0))
    v14 = DIVIDE_PAIRS(Pair(1.0, 0.0), v0)
    v15 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v14)
    if not draw_gamma(source, c_of_line(9.0, a, 6.0), &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    if not draw_gamma(source, c_of_line(9.0, b, -3.0), &x2):
        return NAN
    v16 = AFFINE(Pair(1.0, 0.0), v4, x0)
    v17 = CUBE(v16, v5, 4096.0)
    v18 = MULTIPLY_PAIRS(v2, v17)
    v19 = AFFINE(Pair(1.0, 0.0), v12, x2)
    v20 = CUBE(v19, v13, 4096.0)
    v21 = MULTIPLY_PAIRS(v10, v20)
    v22 = MULTIPLY_PAIRS(v15, x1)
    v23 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v22)
    v24 = EXP_PAIR(v23, v23, 300.0)
    v25 = AFFINE(v18, v21, v24)
    v26 = DIVIDE_PAIRS(v17, v25)
    v27 = NORMALISE(v26)
    v28 = PRODUCT_NEAREST(v2, v27, v2, v2, 1.7020206919541143e-21)
    return v28.high


cdef inline double beta_1(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1, x2
    v0 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), Pair(a, -0.0))
    v1 = AFFINE_SIZE(plain(-3.0), plain(9.0), plain(a))
    v2 = ABSOLUTE_PAIR(v0, v1, 16.0)
    v3 = DIVIDE_PAIRS(v2, Pair(9.0, 0.0))
    v4 = SQRT_PAIR(v2)
    v5 = DIVIDE_PAIRS(Pair(1.0, 0.0), v4)
    v6 = AFFINE_SIZE(plain(1.0), v5, plain(32.0))
    v7 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), Pair(b, -0.0))
    v8 = DIVIDE_PAIRS(v7, Pair(9.0, 0.0))
    v9 = SQRT_PAIR(v7)
    v10 = DIVIDE_PAIRS(Pair(1.0, 0.0), v9)
    v11 = AFFINE_SIZE(plain(1.0), v10, plain(32.0))
    v12 = DIVIDE_PAIRS(Pair(1.0, 0.0), Pair(b, -0.0))
    v13 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v12)
    if not draw_gamma(source, c_of_line(9.0, a, -3.0), &x0):
        return NAN
    if not draw_gamma(source, c_of_line(9.0, b, 6.0), &x1):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x2):
        return NAN
    v14 = AFFINE(Pair(1.0, 0.0), v5, x0)
    v15 = CUBE(v14, v6, 4096.0)
    v16 = MULTIPLY_PAIRS(v3, v15)
    v17 = AFFINE(Pair(1.0, 0.0), v10, x1)
    v18 = CUBE(v17, v11, 4096.0)
    v19 = MULTIPLY_PAIRS(v8, v18)
    v20 = MULTIPLY_PAIRS(v13, x2)
    v21 = EXP_PAIR(v20, v20, 300.0)
    v22 = AFFINE(v16, v19, v21)
    v23 = DIVIDE_PAIRS(v16, v22)
    v24 = NEAREST(v23, v23, v23, v23, 1.701968633003521e-21)
    return v24.high


cdef inline double beta_0(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1
    v0 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), Pair(a, -0.0))
    v1 = AFFINE_SIZE(plain(-3.0), plain(9.0), plain(a))
    v2 = ABSOLUTE_PAIR(v0, v1, 16.0)
    v3 = DIVIDE_PAIRS(v2, Pair(9.0, 0.0))
    v4 = SQRT_PAIR(v2)
    v5 = DIVIDE_PAIRS(Pair(1.0, 0.0), v4)
    v6 = AFFINE_SIZE(plain(1.0), v5, plain(32.0))
    v7 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), Pair(b, -0.0))
    v8 = AFFINE_SIZE(plain(-3.0), plain(9.0), plain(b))
    v9 = ABSOLUTE_PAIR(v7, v8, 16.0)
    v10 = DIVIDE_PAIRS(v9, Pair(9.0, 0.0))
    v11 = SQRT_PAIR(v9)
    v12 = DIVIDE_PAIRS(Pair(1.0, 0.0), v11)
    v13 = AFFINE_SIZE(plain(1.0), v12, plain(32.0))
    if not draw_gamma(source, c_of_line(9.0, a, -3.0), &x0):
        return NAN
    if not draw_gamma(source, c_of_line(9.0, b, -3.0), &x1):
        return NAN
    v14 = AFFINE(Pair(1.0, 0.0), v5, x0)
    v15 = CUBE(v14, v6, 4096.0)
    v16 = MULTIPLY_PAIRS(v3, v15)
    v17 = AFFINE(Pair(1.0, 0.0), v12, x1)
    v18 = CUBE(v17, v13, 4096.0)
    v19 = AFFINE(v16, v10, v18)
    v20 = DIVIDE_PAIRS(v16, v19)
    v21 = NEAREST(v20, v20, v20, v20, 1.2412745724738672e-23)
    return v21.high


cdef inline double any_beta(Source source, double a, double b) noexcept nogil:
    if not (is_size(a) and a > 0 and is_size(b) and b > 0):
        return NAN
    if a > 1.0:
        if 1.0 > a:
            if 1.0 > b:
                return beta_3(source, a, b) if IS_USUAL(mode_is_default()) else NAN
            return beta_2(source, a, b) if IS_USUAL(mode_is_default()) else NAN
        if 1.0 > b:
            return beta_1(source, a, b) if IS_USUAL(mode_is_default()) else NAN
        return beta_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN
    if b > 1.0:
        if 1.0 > a:
            if 1.0 > b:
                return beta_3(source, a, b) if IS_USUAL(mode_is_default()) else NAN
            return beta_2(source, a, b) if IS_USUAL(mode_is_default()) else NAN
        if 1.0 > b:
            return beta_1(source, a, b) if IS_USUAL(mode_is_default()) else NAN
        return beta_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN
    return beta_3(source, a, b) if IS_USUAL(mode_is_default()) else NAN


cdef double one_beta(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_beta(source, a, b) if cannot_fail(next) else NAN


cdef inline double any_binomial(Source source, double a, double b) noexcept nogil:
    if not (is_count(a) and is_size(b) and b <= 1.0):
        return NAN
    return binomial(source, a, b) if IS_USUAL(mode_is_default()) else NAN


cdef double one_binomial(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_binomial(source, a, b) if cannot_fail(next) else NAN


cdef inline double chisquare_1(Source source, double a) noexcept nogil:
    cdef Pair x0, x1
    v0 = MULTIPLY_PAIRS(Pair(0.5, 0.0), Pair(a, -0.0))
    v1 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), v0)
    v2 = DIVIDE_PAIRS(v1, Pair(9.0, 0.0))
    v3 = MULTIPLY_PAIRS(Pair(2.0, 0.0), v2)
    v4 = SQRT_PAIR(v1)
    v5 = DIVIDE_PAIRS(Pair(1.0, 0.0), v4)
    v6 = AFFINE_SIZE(plain(1.0), v5, plain(32.0))
    v7 = DIVIDE_PAIRS(Pair(1.0, 0.0), v0)
    v8 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v7)
    if not draw_gamma(source, c_of_line(4.5, a, 6.0), &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    v9 = AFFINE(Pair(1.0, 0.0), v5, x0)
    v10 = CUBE(v9, v6, 4096.0)
    v11 = MULTIPLY_PAIRS(v3, v10)
    v12 = MULTIPLY_PAIRS(v8, x1)
    v13 = EXP_NEAREST(v12, v12, v11, v11, 1.7486640500946317e-21)
    return v13.high


cdef inline double chisquare_0(Source source, double a) noexcept nogil:
    cdef Pair x0
    v0 = MULTIPLY_PAIRS(Pair(0.5, 0.0), Pair(a, -0.0))
    v1 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), v0)
    v2 = AFFINE_SIZE(plain(-3.0), plain(9.0), v0)
    v3 = ABSOLUTE_PAIR(v1, v2, 16.0)
    v4 = DIVIDE_PAIRS(v3, Pair(9.0, 0.0))
    v5 = MULTIPLY_PAIRS(Pair(2.0, 0.0), v4)
    v6 = SQRT_PAIR(v3)
    v7 = DIVIDE_PAIRS(Pair(1.0, 0.0), v6)
    v8 = AFFINE_SIZE(plain(1.0), v7, plain(32.0))
    if not draw_gamma(source, c_of_line(4.5, a, -3.0), &x0):
        return NAN
    v9 = AFFINE(Pair(1.0, 0.0), v7, x0)
    v10 = CUBE(v9, v8, 4096.0)
    v11 = PRODUCT_NEAREST(v5, v10, v5, v5, 6.206243448035123e-24)
    return v11.high


cdef inline double any_chisquare(Source source, double a) noexcept nogil:
    if not (is_size(a) and a > 0):
        return NAN
    if 2.0 > a:
        return chisquare_1(source, a) if IS_USUAL(mode_is_default()) else NAN
    return chisquare_0(source, a) if IS_USUAL(mode_is_default()) else NAN


cdef double one_chisquare(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_chisquare(source, a) if cannot_fail(next) else NAN


cdef inline double exponential_0(Source source, double a) noexcept nogil:
    cdef Pair x0
    if not draw_cell(source, EXPONENTIAL, False, True, &x0):
        return NAN
    v0 = PRODUCT_NEAREST(Pair(a, -0.0), x0, Pair(a, -0.0), plain(a), 5.053755880920942e-29)
    return v0.high


cdef inline double any_exponential(Source source, double a) noexcept nogil:
    if not (is_size(a)):
        return NAN
    return exponential_0(source, a) if IS_USUAL(rounds_to_nearest()) else NAN


cdef double careful_exponential(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_exponential(source, a) if cannot_fail(next) else NAN


cdef Single apart_exponential = careful_exponential


cdef double one_exponential(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    cdef HeldPcg copy
    if is_native_pcg(next):
        source = guess_from(state, &copy)
        value = any_exponential(source, a)
        if keep_guess(source, value):
            return value
    return apart_exponential(state, next, tape, a, b, c)


cdef inline double f_3(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1, x2, x3
    v0 = PARAMETER(plain(a), 1.6069380442589903e+60)
    v1 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v0)
    v2 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), v1)
    v3 = DIVIDE_PAIRS(v2, Pair(9.0, 0.0))
    v4 = PARAMETER(plain(b), 1.6069380442589903e+60)
    v5 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v4)
    v6 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), v5)
    v7 = DIVIDE_PAIRS(v6, Pair(9.0, 0.0))
    v8 = DIVIDE_PAIRS(v3, v7)
    v9 = DIVIDE_PAIRS(v4, v0)
    v10 = MULTIPLY_PAIRS(v8, v9)
    v11 = SQRT_PAIR(v2)
    v12 = DIVIDE_PAIRS(Pair(1.0, 0.0), v11)
    v13 = AFFINE_SIZE(plain(1.0), v12, plain(32.0))
    v14 = SQRT_PAIR(v6)
    v15 = DIVIDE_PAIRS(Pair(1.0, 0.0), v14)
    v16 = AFFINE_SIZE(plain(1.0), v15, plain(32.0))
    v17 = NORMALISE(v10)
    v18 = DIVIDE_PAIRS(Pair(1.0, 0.0), v1)
    v19 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v18)
    v20 = DIVIDE_PAIRS(Pair(1.0, 0.0), v5)
    v21 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v20)
    v22 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v21)
    if not draw_gamma(source, c_of_line(4.5, a, 6.0), &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    if not draw_gamma(source, c_of_line(4.5, b, 6.0), &x2):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x3):
        return NAN
    v23 = AFFINE(Pair(1.0, 0.0), v12, x0)
    v24 = CUBE(v23, v13, 4096.0)
    v25 = AFFINE(Pair(1.0, 0.0), v15, x2)
    v26 = CUBE(v25, v16, 4096.0)
    v27 = DIVIDE_PAIRS(v24, v26)
    v28 = MULTIPLY_PAIRS(v17, v27)
    v29 = MULTIPLY_PAIRS(v19, x1)
    v30 = AFFINE(v29, v22, x3)
    v31 = AFFINE_SIZE(v29, v22, x3)
    v32 = NORMALISE(v28)
    v33 = EXP_NEAREST(v30, v31, v32, v32, 1.7766882882436885e-21)
    return v33.high


cdef inline double f_2(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1, x2
    v0 = PARAMETER(plain(a), 1.6069380442589903e+60)
    v1 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v0)
    v2 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), v1)
    v3 = DIVIDE_PAIRS(v2, Pair(9.0, 0.0))
    v4 = PARAMETER(plain(b), 1.6069380442589903e+60)
    v5 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v4)
    v6 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), v5)
    v7 = AFFINE_SIZE(plain(-3.0), plain(9.0), v5)
    v8 = ABSOLUTE_PAIR(v6, v7, 16.0)
    v9 = DIVIDE_PAIRS(v8, Pair(9.0, 0.0))
    v10 = DIVIDE_PAIRS(v3, v9)
    v11 = DIVIDE_PAIRS(v4, v0)
    v12 = MULTIPLY_PAIRS(v10, v11)
    v13 = SQRT_PAIR(v2)
    v14 = DIVIDE_PAIRS(Pair(1.0, 0.0), v13)
    v15 = AFFINE_SIZE(plain(1.0), v14, plain(32.0))
    v16 = SQRT_PAIR(v8)
    v17 = DIVIDE_PAIRS(Pair(1.0, 0.0), v16)
    v18 = AFFINE_SIZE(plain(1.0), v17, plain(32.0))
    v19 = DIVIDE_PAIRS(Pair(1.0, 0.0), v1)
    v20 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v19)
    if not draw_gamma(source, c_of_line(4.5, a, 6.0), &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    if not draw_gamma(source, c_of_line(4.5, b, -3.0), &x2):
        return NAN
    v21 = AFFINE(Pair(1.0, 0.0), v14, x0)
    v22 = CUBE(v21, v15, 4096.0)
    v23 = AFFINE(Pair(1.0, 0.0), v17, x2)
    v24 = CUBE(v23, v18, 4096.0)
    v25 = DIVIDE_PAIRS(v22, v24)
    v26 = MULTIPLY_PAIRS(v12, v25)
    v27 = MULTIPLY_PAIRS(v20, x1)
    v28 = NORMALISE(v26)
    v29 = EXP_NEAREST(v27, v27, v28, v28, 1.7548706250073082e-21)
    return v29.high


cdef inline double f_1(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1, x2
    v0 = PARAMETER(plain(a), 1.6069380442589903e+60)
    v1 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v0)
    v2 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), v1)
    v3 = AFFINE_SIZE(plain(-3.0), plain(9.0), v1)
    v4 = ABSOLUTE_PAIR(v2, v3, 16.0)
    v5 = DIVIDE_PAIRS(v4, Pair(9.0, 0.0))
    v6 = PARAMETER(plain(b), 1.6069380442589903e+60)
    v7 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v6)
    v8 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), v7)
    v9 = DIVIDE_PAIRS(v8, Pair(9.0, 0.0))
    v10 = DIVIDE_PAIRS(v5, v9)
    v11 = DIVIDE_PAIRS(v6, v0)
    v12 = MULTIPLY_PAIRS(v10, v11)
    v13 = SQRT_PAIR(v4)
    v14 = DIVIDE_PAIRS(Pair(1.0, 0.0), v13)
    v15 = AFFINE_SIZE(plain(1.0), v14, plain(32.0))
    v16 = SQRT_PAIR(v8)
    v17 = DIVIDE_PAIRS(Pair(1.0, 0.0), v16)
    v18 = AFFINE_SIZE(plain(1.0), v17, plain(32.0))
    v19 = DIVIDE_PAIRS(Pair(1.0, 0.0), v7)
    v20 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v19)
    if not draw_gamma(source, c_of_line(4.5, a, -3.0), &x0):
        return NAN
    if not draw_gamma(source, c_of_line(4.5, b, 6.0), &x1):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x2):
        return NAN
    v21 = AFFINE(Pair(1.0, 0.0), v14, x0)
    v22 = CUBE(v21, v15, 4096.0)
    v23 = AFFINE(Pair(1.0, 0.0), v17, x1)
    v24 = CUBE(v23, v18, 4096.0)
    v25 = DIVIDE_PAIRS(v22, v24)
    v26 = MULTIPLY_PAIRS(v12, v25)
    v27 = MULTIPLY_PAIRS(v20, x2)
    v28 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v27)
    v29 = NORMALISE(v26)
    v30 = EXP_NEAREST(v28, v28, v29, v29, 1.754871433639077e-21)
    return v30.high


cdef inline double f_0(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1
    v0 = PARAMETER(plain(a), 1.6069380442589903e+60)
    v1 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v0)
    v2 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), v1)
    v3 = AFFINE_SIZE(plain(-3.0), plain(9.0), v1)
    v4 = ABSOLUTE_PAIR(v2, v3, 16.0)
    v5 = DIVIDE_PAIRS(v4, Pair(9.0, 0.0))
    v6 = PARAMETER(plain(b), 1.6069380442589903e+60)
    v7 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v6)
    v8 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), v7)
    v9 = AFFINE_SIZE(plain(-3.0), plain(9.0), v7)
    v10 = ABSOLUTE_PAIR(v8, v9, 16.0)
    v11 = DIVIDE_PAIRS(v10, Pair(9.0, 0.0))
    v12 = DIVIDE_PAIRS(v5, v11)
    v13 = DIVIDE_PAIRS(v6, v0)
    v14 = MULTIPLY_PAIRS(v12, v13)
    v15 = SQRT_PAIR(v4)
    v16 = DIVIDE_PAIRS(Pair(1.0, 0.0), v15)
    v17 = AFFINE_SIZE(plain(1.0), v16, plain(32.0))
    v18 = SQRT_PAIR(v10)
    v19 = DIVIDE_PAIRS(Pair(1.0, 0.0), v18)
    v20 = AFFINE_SIZE(plain(1.0), v19, plain(32.0))
    if not draw_gamma(source, c_of_line(4.5, a, -3.0), &x0):
        return NAN
    if not draw_gamma(source, c_of_line(4.5, b, -3.0), &x1):
        return NAN
    v21 = AFFINE(Pair(1.0, 0.0), v16, x0)
    v22 = CUBE(v21, v17, 4096.0)
    v23 = AFFINE(Pair(1.0, 0.0), v19, x1)
    v24 = CUBE(v23, v20, 4096.0)
    v25 = DIVIDE_PAIRS(v22, v24)
    v26 = PRODUCT_NEAREST(v14, v25, v14, v14, 1.2412676295204342e-23)
    return v26.high


cdef inline double any_f(Source source, double a, double b) noexcept nogil:
    if not (is_size(a) and a > 0 and is_size(b) and b > 0):
        return NAN
    if 2.0 > a:
        if 2.0 > b:
            return f_3(source, a, b) if IS_USUAL(mode_is_default()) else NAN
        return f_2(source, a, b) if IS_USUAL(mode_is_default()) else NAN
    if 2.0 > b:
        return f_1(source, a, b) if IS_USUAL(mode_is_default()) else NAN
    return f_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN


cdef double one_f(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_f(source, a, b) if cannot_fail(next) else NAN


cdef inline double gamma_4(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1
    v0 = DIVIDE(plain(1.0), plain(a))
    v1 = SUBTRACT(plain(1.0), plain(a))
    for _ in range(PATIENCE):
        source.tape.count = 0
        if not draw_cell(source, EXPONENTIAL, False, True, &x0):
            return NAN
        if not draw_uniform(source, False, &x1):
            return NAN
        v2 = LOG(x0)
        v3 = SIZES(plain(1.0), v2)
        v4 = MULTIPLY(v0, v2)
        v5 = MULTIPLY(v0, v3)
        v6 = EXP(v4, v5, 200.0)
        v7 = SUBTRACT(x0, v6)
        v8 = SIZES(x0, v6)
        v9 = SUBTRACT(v7, v1)
        v10 = SIZES(v8, v1)
        v11 = GUARD(x1, plain(1.0), x1, 65536.0)
        v12 = LOG(v11)
        v13 = SIZES(plain(1.0), v12)
        v14 = SUBTRACT(v9, v12)
        v15 = SIZES(v10, v13)
        v16 = GUARD(v14, v15, v14, 1120334548308.6548)
        v17 = BLEND(v16, plain(1.0), plain(0.0))
        v18 = WHOLE(v17, v17, v17, v17, 0.0)
        if v18.high == 0:
            continue
        v19 = DIVIDE_PAIRS(Pair(1.0, 0.0), Pair(a, -0.0))
        v20 = LOG_PAIR(x0)
        v21 = SIZES(plain(1.0), v20)
        v22 = MULTIPLY_PAIRS(v19, v20)
        v23 = MULTIPLY(v19, v21)
        v24 = AFFINE_SIZE(plain(b), plain(b), v23)
        v25 = EXP_NEAREST(v22, v23, Pair(b, -0.0), v24, 1.694117644179569e-21)
        return v25.high if v18.high == 1 else NAN
    return NAN


cdef inline double gamma_3(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1
    v0 = ADD(plain(a), plain(-1.0))
    for _ in range(PATIENCE):
        source.tape.count = 0
        if not draw_cell(source, EXPONENTIAL, False, True, &x0):
            return NAN
        if not draw_uniform(source, False, &x1):
            return NAN
        v1 = LOG(x0)
        v2 = SIZES(plain(1.0), v1)
        v3 = ADD(v1, plain(1.0))
        v4 = SIZES(v2, plain(1.0))
        v5 = SUBTRACT(v3, x0)
        v6 = SIZES(v4, x0)
        v7 = MULTIPLY(v0, v5)
        v8 = MULTIPLY(v0, v6)
        v9 = GUARD(x1, plain(1.0), x1, 65536.0)
        v10 = LOG(v9)
        v11 = SIZES(plain(1.0), v10)
        v12 = SUBTRACT(v7, v10)
        v13 = SIZES(v8, v11)
        v14 = GUARD(v12, v13, v12, 89175771600914.94)
        v15 = BLEND(v14, plain(1.0), plain(0.0))
        v16 = WHOLE(v15, v15, v15, v15, 0.0)
        if v16.high == 0:
            continue
        v17 = MULTIPLY_PAIRS(Pair(b, -0.0), Pair(a, -0.0))
        v18 = PRODUCT_NEAREST(v17, x0, v17, v17, 7.578226335188094e-29)
        return v18.high if v16.high == 1 else NAN
    return NAN


cdef inline double gamma_2(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1
    if not draw_cell(source, EXPONENTIAL, False, True, &x0):
        return NAN
    if not draw_uniform(source, False, &x1):
        return NAN
    v0 = PRODUCT_NEAREST(Pair(b, -0.0), x0, Pair(b, -0.0), plain(b), 5.053755880920942e-29)
    return v0.high


cdef inline double gamma_1(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1
    v0 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), Pair(a, -0.0))
    v1 = DIVIDE_PAIRS(v0, Pair(9.0, 0.0))
    v2 = MULTIPLY_PAIRS(Pair(b, -0.0), v1)
    v3 = SQRT_PAIR(v0)
    v4 = DIVIDE_PAIRS(Pair(1.0, 0.0), v3)
    v5 = AFFINE_SIZE(plain(1.0), v4, plain(32.0))
    v6 = DIVIDE_PAIRS(Pair(1.0, 0.0), Pair(a, -0.0))
    v7 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v6)
    if not draw_gamma(source, c_of_line(9.0, a, 6.0), &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    v8 = AFFINE(Pair(1.0, 0.0), v4, x0)
    v9 = CUBE(v8, v5, 4096.0)
    v10 = MULTIPLY_PAIRS(v2, v9)
    v11 = MULTIPLY_PAIRS(v7, x1)
    v12 = EXP_NEAREST(v11, v11, v10, v10, 1.7486640500946317e-21)
    return v12.high


cdef inline double gamma_0(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1
    v0 = MULTIPLY_PAIRS(Pair(b, -0.0), Pair(a, -0.0))
    if not draw_gamma(source, c_of_line(9.0, a, 6.0), &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    v1 = NEAREST(v0, v0, v0, v0, 5.048825349798886e-29)
    return v1.high


cdef inline double gamma_5(Source source, double a, double b) noexcept nogil:
    cdef Pair x0
    v0 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), Pair(a, -0.0))
    v1 = AFFINE_SIZE(plain(-3.0), plain(9.0), plain(a))
    v2 = ABSOLUTE_PAIR(v0, v1, 16.0)
    v3 = DIVIDE_PAIRS(v2, Pair(9.0, 0.0))
    v4 = MULTIPLY_PAIRS(Pair(b, -0.0), v3)
    v5 = SQRT_PAIR(v2)
    v6 = DIVIDE_PAIRS(Pair(1.0, 0.0), v5)
    v7 = AFFINE_SIZE(plain(1.0), v6, plain(32.0))
    if not draw_gamma(source, c_of_line(9.0, a, -3.0), &x0):
        return NAN
    v8 = AFFINE(Pair(1.0, 0.0), v6, x0)
    v9 = CUBE(v8, v7, 4096.0)
    v10 = PRODUCT_NEAREST(v4, v9, v4, v4, 6.206243448035123e-24)
    return v10.high


cdef inline double any_gamma(Source source, double a, double b) noexcept nogil:
    if not (is_size(a) and is_size(b)):
        return NAN
    if 1.000731 > a:
        if a > 0.999269:
            if 1.0 > a:
                return gamma_4(source, a, b) if IS_USUAL(mode_is_default()) else NAN
            if a > 1.0:
                return gamma_3(source, a, b) if IS_USUAL(mode_is_default()) else NAN
            return gamma_2(source, a, b) if IS_USUAL(rounds_to_nearest()) else NAN
        if a > 0.0:
            return gamma_1(source, a, b) if IS_USUAL(mode_is_default()) else NAN
        return gamma_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN
    return gamma_5(source, a, b) if IS_USUAL(mode_is_default()) else NAN


cdef double one_gamma(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_gamma(source, a, b) if cannot_fail(next) else NAN


cdef inline double geometric_1(Source source, double a) noexcept nogil:
    cdef Pair x0
    v0 = MULTIPLY(plain(-1.0), plain(a))
    v1 = LOG1P(v0)
    v2 = MULTIPLY(plain(-1.0), v1)
    v3 = DIVIDE(plain(1.0), v2)
    if not draw_cell(source, EXPONENTIAL, False, True, &x0):
        return NAN
    v4 = MULTIPLY(v3, x0)
    v5 = FLOOR(v4, v4, 2.2206002136411747e-15)
    v6 = ADD(plain(1.0), v5)
    v7 = WHOLE(v6, v6, v6, v6, 3.330736836769744e-16)
    return v7.high


cdef inline double geometric_0(Source source, double a) noexcept nogil:
    cdef Pair x0
    if not draw_cell(source, EXPONENTIAL, False, True, &x0):
        return NAN
    v0 = WHOLE(plain(1.0), plain(1.0), plain(1.0), plain(1.0), 2.2204799305682033e-16)
    return v0.high


cdef inline double any_geometric(Source source, double a) noexcept nogil:
    if not (is_size(a) and a > 0 and a <= 1.0):
        return NAN
    if 1.0 > a:
        return geometric_1(source, a) if IS_USUAL(mode_is_default()) else NAN
    return geometric_0(source, a) if IS_USUAL(mode_is_default()) else NAN


cdef double one_geometric(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_geometric(source, a) if cannot_fail(next) else NAN


cdef inline double gumbel_0(Source source, double a, double b) noexcept nogil:
    cdef Pair x0
    v0 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), Pair(b, -0.0))
    if not draw_cell(source, EXPONENTIAL, False, True, &x0):
        return NAN
    v1 = LOG_PAIR(x0)
    v2 = SIZES(plain(1.0), v1)
    v3 = AFFINE_SIZE(plain(a), v0, v2)
    v4 = AFFINE_NEAREST(Pair(a, -0.0), v0, v1, v3, 8.470847230081531e-22)
    return v4.high


cdef inline double any_gumbel(Source source, double a, double b) noexcept nogil:
    if not (is_real(a) and is_size(b)):
        return NAN
    return gumbel_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN


cdef double one_gumbel(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_gumbel(source, a, b) if cannot_fail(next) else NAN


cdef inline double laplace_0(Source source, double a, double b) noexcept nogil:
    cdef Pair x0
    v0 = AFFINE_SIZE(plain(a), plain(b), plain(32.0))
    if not draw_cell(source, EXPONENTIAL, True, True, &x0):
        return NAN
    v1 = AFFINE_NEAREST(Pair(a, -0.0), Pair(b, -0.0), x0, v0, 7.578226410422028e-29)
    return v1.high


cdef inline double any_laplace(Source source, double a, double b) noexcept nogil:
    if not (is_real(a) and is_size(b)):
        return NAN
    return laplace_0(source, a, b) if IS_USUAL(rounds_to_nearest()) else NAN


cdef double one_laplace(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_laplace(source, a, b) if cannot_fail(next) else NAN


cdef inline double logistic_0(Source source, double a, double b) noexcept nogil:
    cdef Pair x0
    if not draw_uniform(source, True, &x0):
        return NAN
    v0 = GUARD(x0, plain(1.0), x0, 16777216.0)
    v1 = SUBTRACT_PAIRS(Pair(1.0, 0.0), Pair(v0.high, x0.low))
    v2 = SIZES(plain(1.0), v0)
    v3 = NORMALISE(v1)
    v4 = GUARD(v3, v2, v3, 4096.0)
    v5 = DIVIDE_PAIRS(Pair(v0.high, x0.low), Pair(v4.high, v3.low))
    v6 = LOG_PAIR(v5)
    v7 = SIZES(plain(1.0), v6)
    v8 = AFFINE_SIZE(plain(a), plain(b), v7)
    v9 = AFFINE_NEAREST(Pair(a, -0.0), Pair(b, -0.0), v6, v8, 4.236612521261194e-21)
    return v9.high


cdef inline double any_logistic(Source source, double a, double b) noexcept nogil:
    if not (is_real(a) and is_size(b)):
        return NAN
    return logistic_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN


cdef double one_logistic(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_logistic(source, a, b) if cannot_fail(next) else NAN


cdef inline double lognormal_0(Source source, double a, double b) noexcept nogil:
    cdef Pair x0
    v0 = AFFINE_SIZE(plain(a), plain(b), plain(32.0))
    if not draw_cell(source, NORMAL, True, True, &x0):
        return NAN
    v1 = AFFINE(Pair(a, -0.0), Pair(b, -0.0), x0)
    v2 = EXP_NEAREST(v1, v0, Pair(1.0, 0.0), plain(1.0), 1.747111732659715e-21)
    return v2.high


cdef inline double any_lognormal(Source source, double a, double b) noexcept nogil:
    if not (is_real(a) and is_size(b)):
        return NAN
    return lognormal_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN


cdef double one_lognormal(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_lognormal(source, a, b) if cannot_fail(next) else NAN


cdef inline double logseries_3(Source source, double a) noexcept nogil:
    cdef Pair x0, x1
    v0 = MULTIPLY(plain(-1.0), plain(a))
    v1 = LOG1P(v0)
    if not draw_uniform(source, True, &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    v2 = MULTIPLY(plain(-1.0), x1)
    v3 = GUARD(x0, plain(1.0), x0, 16777216.0)
    v4 = MULTIPLY(v1, v3)
    v5 = EXP(v4, v4, 200.0)
    v6 = MULTIPLY(plain(-1.0), v5)
    v7 = LOG1P(v6)
    v8 = ADD(plain(1.0), v6)
    v9 = GUARD(v6, v6, v8, 4096.0)
    v10 = DIVIDE(v9, v8)
    v11 = SIZES(v7, v10)
    v12 = GUARD(v7, v11, v7, 256.0)
    v13 = DIVIDE(v2, v12)
    v14 = FLOOR(v13, v13, 1.0324045509924293e-10)
    v15 = ADD(plain(1.0), v14)
    v16 = SUBTRACT(plain(69.0), x1)
    v17 = SIZES(plain(69.0), x1)
    v18 = GUARD(v16, v17, v16, 1286714702351482.2)
    v19 = BLEND(v18, plain(1.0), v15)
    v20 = WHOLE(v19, v19, v19, v19, 3.330736836769744e-16)
    return v20.high


cdef inline double logseries_0(Source source, double a) noexcept nogil:
    cdef Pair x0, x1
    if not draw_uniform(source, True, &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    v0 = WHOLE(plain(1.0), plain(1.0), plain(1.0), plain(1.0), 2.2204799305682033e-16)
    return v0.high


cdef inline double logseries_4(Source source, double a) noexcept nogil:
    cdef Pair x0, x1
    v0 = MULTIPLY(plain(-1.0), plain(a))
    v1 = LOG1P(v0)
    if not draw_uniform(source, True, &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    v2 = MULTIPLY(plain(-1.0), x1)
    v3 = GUARD(x0, plain(1.0), x0, 16777216.0)
    v4 = MULTIPLY(v1, v3)
    v5 = EXP(v4, v4, 200.0)
    v6 = MULTIPLY(plain(-1.0), v5)
    v7 = LOG1P(v6)
    v8 = ADD(plain(1.0), v6)
    v9 = GUARD(v6, v6, v8, 4096.0)
    v10 = DIVIDE(v9, v8)
    v11 = SIZES(v7, v10)
    v12 = GUARD(v7, v11, v7, 256.0)
    v13 = DIVIDE(v2, v12)
    v14 = FLOOR(v13, v13, 1.0324045509924293e-10)
    v15 = ADD(plain(1.0), v14)
    v16 = WHOLE(v15, v15, v15, v15, 3.330736836769744e-16)
    return v16.high


cdef inline double logseries_1(Source source, double a) noexcept nogil:
    cdef Pair x0, x1
    v0 = MULTIPLY(plain(-1.0), plain(a))
    v1 = LOG1P(v0)
    if not draw_uniform(source, True, &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    v2 = MULTIPLY(plain(-1.0), x1)
    v3 = GUARD(x0, plain(1.0), x0, 16777216.0)
    v4 = MULTIPLY(v1, v3)
    v5 = SUBTRACT(v4, plain(-80.0))
    v6 = BLEND(v5, v4, plain(-80.0))
    v7 = EXPM1(v6, v6, 80.00244142487648)
    v8 = MULTIPLY(plain(-1.0), v7)
    v9 = LOG(v8)
    v10 = SIZES(plain(1.0), v9)
    v11 = GUARD(v9, v10, v9, 256.0)
    v12 = DIVIDE(v2, v11)
    v13 = FLOOR(v12, v12, 1.4215577735981356e-12)
    v14 = ADD(plain(1.0), v13)
    v15 = SUBTRACT(plain(69.0), x1)
    v16 = SIZES(plain(69.0), x1)
    v17 = GUARD(v15, v16, v15, 1286714702351482.2)
    v18 = BLEND(v17, plain(1.0), v14)
    v19 = WHOLE(v18, v18, v18, v18, 3.330736836769744e-16)
    return v19.high


cdef inline double logseries_2(Source source, double a) noexcept nogil:
    cdef Pair x0, x1
    v0 = MULTIPLY(plain(-1.0), plain(a))
    v1 = LOG1P(v0)
    if not draw_uniform(source, True, &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    v2 = MULTIPLY(plain(-1.0), x1)
    v3 = GUARD(x0, plain(1.0), x0, 16777216.0)
    v4 = MULTIPLY(v1, v3)
    v5 = SUBTRACT(v4, plain(-80.0))
    v6 = BLEND(v5, v4, plain(-80.0))
    v7 = EXPM1(v6, v6, 80.00244142487648)
    v8 = MULTIPLY(plain(-1.0), v7)
    v9 = LOG(v8)
    v10 = SIZES(plain(1.0), v9)
    v11 = GUARD(v9, v10, v9, 256.0)
    v12 = DIVIDE(v2, v11)
    v13 = FLOOR(v12, v12, 1.4215577735981356e-12)
    v14 = ADD(plain(1.0), v13)
    v15 = WHOLE(v14, v14, v14, v14, 3.330736836769744e-16)
    return v15.high


cdef inline double any_logseries(Source source, double a) noexcept nogil:
    if not (is_size(a) and a <= 0.9999999999999999):
        return NAN
    if a > 0.999:
        if 7.888609052210118e-31 > a:
            if a > 0.0:
                return logseries_3(source, a) if IS_USUAL(mode_is_default()) else NAN
            return logseries_0(source, a) if IS_USUAL(mode_is_default()) else NAN
        return logseries_4(source, a) if IS_USUAL(mode_is_default()) else NAN
    if 7.888609052210118e-31 > a:
        if a > 0.0:
            return logseries_1(source, a) if IS_USUAL(mode_is_default()) else NAN
        return logseries_0(source, a) if IS_USUAL(mode_is_default()) else NAN
    return logseries_2(source, a) if IS_USUAL(mode_is_default()) else NAN


cdef double one_logseries(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_logseries(source, a) if cannot_fail(next) else NAN


cdef inline double any_negative_binomial(Source source, double a, double b) noexcept nogil:
    if not (is_size(a) and a > 0 and is_size(b) and b > 0 and b <= 1.0):
        return NAN
    if 1073741824.0 > a:
        if b > 9.313225746154785e-10:
            if 0.031793 > b:
                if 2.9371 > a:
                    return NAN
                return negative_binomial(source, a, b) if IS_USUAL(mode_is_default()) else NAN
            return negative_binomial(source, a, b) if IS_USUAL(mode_is_default()) else NAN
        return NAN
    return NAN


cdef double one_negative_binomial(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_negative_binomial(source, a, b) if cannot_fail(next) else NAN


cdef inline double noncentral_chisquare_1(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1, x2, x3, x4
    v0 = MULTIPLY_PAIRS(Pair(0.5, 0.0), Pair(a, -0.0))
    v1 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), v0)
    v2 = DIVIDE_PAIRS(v1, Pair(9.0, 0.0))
    v3 = MULTIPLY_PAIRS(Pair(2.0, 0.0), v2)
    v4 = SQRT_PAIR(v1)
    v5 = DIVIDE_PAIRS(Pair(1.0, 0.0), v4)
    v6 = AFFINE_SIZE(plain(1.0), v5, plain(32.0))
    v7 = DIVIDE_PAIRS(Pair(1.0, 0.0), v0)
    v8 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v7)
    v9 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), Pair(2.0, 0.0))
    v10 = AFFINE_SIZE(plain(b), v9, plain(32.0))
    if not draw_gamma(source, c_of_line(4.5, a, 6.0), &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x2):
        return NAN
    if not draw_cell(source, NORMAL, True, True, &x3):
        return NAN
    if not draw_cell(source, NORMAL, True, True, &x4):
        return NAN
    v11 = AFFINE(Pair(1.0, 0.0), v5, x0)
    v12 = CUBE(v11, v6, 4096.0)
    v13 = MULTIPLY_PAIRS(v3, v12)
    v14 = MULTIPLY_PAIRS(v8, x1)
    v15 = EXP_PAIR(v14, v14, 500.0)
    v16 = MULTIPLY_PAIRS(v13, v15)
    v17 = AFFINE(Pair(b, -0.0), v9, x2)
    v18 = NORMALISE(v17)
    v19 = GUARD(v18, v10, v18, 4096.0)
    v20 = SQRT_PAIR(Pair(v19.high, v18.low))
    v21 = ADD_PAIRS(x3, v20)
    v22 = SIZES(x3, v20)
    v23 = MULTIPLY_PAIRS(v21, v21)
    v24 = MULTIPLY(v22, v22)
    v25 = MULTIPLY_PAIRS(x4, x4)
    v26 = ADD_PAIRS(v23, v25)
    v27 = SIZES(v24, v25)
    v28 = ADD_PAIRS(v16, v26)
    v29 = SIZES(v16, v27)
    v30 = MULTIPLY(plain(2.0), x2)
    v31 = SUBTRACT(plain(b), v30)
    v32 = SIZES(plain(b), v30)
    v33 = GUARD(v31, v32, v31, 1000769375773372.0)
    v34 = BLEND(v33, v28, v16)
    v35 = BLEND(v33, plain(v28.low), plain(v16.low))
    v36 = BLEND(v33, v29, v16)
    v37 = NEAREST(
            Pair(v34.high, v35.high), Pair(v34.high, v35.high), Pair(v34.high, v35.high), v36, 1.6957465786814034e-21)
    return v37.high


cdef inline double noncentral_chisquare_0(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1, x2, x3, x4
    v0 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), Pair(2.0, 0.0))
    v1 = AFFINE_SIZE(plain(b), v0, plain(32.0))
    v2 = MULTIPLY_PAIRS(Pair(0.5, 0.0), Pair(a, -0.0))
    v3 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), v2)
    v4 = DIVIDE_PAIRS(v3, Pair(9.0, 0.0))
    v5 = MULTIPLY_PAIRS(Pair(2.0, 0.0), v4)
    v6 = SQRT_PAIR(v3)
    v7 = DIVIDE_PAIRS(Pair(1.0, 0.0), v6)
    v8 = AFFINE_SIZE(plain(1.0), v7, plain(32.0))
    v9 = DIVIDE_PAIRS(Pair(1.0, 0.0), v2)
    v10 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v9)
    if not draw_gamma(source, c_of_line(4.5, a, 6.0), &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x2):
        return NAN
    if not draw_cell(source, NORMAL, True, True, &x3):
        return NAN
    if not draw_cell(source, NORMAL, True, True, &x4):
        return NAN
    v11 = AFFINE(Pair(b, -0.0), v0, x2)
    v12 = NORMALISE(v11)
    v13 = GUARD(v12, v1, v12, 4096.0)
    v14 = SQRT_PAIR(Pair(v13.high, v12.low))
    v15 = ADD_PAIRS(x3, v14)
    v16 = SIZES(x3, v14)
    v17 = MULTIPLY_PAIRS(v15, v15)
    v18 = MULTIPLY(v16, v16)
    v19 = MULTIPLY_PAIRS(x4, x4)
    v20 = ADD_PAIRS(v17, v19)
    v21 = SIZES(v18, v19)
    v22 = MULTIPLY(plain(2.0), x2)
    v23 = SUBTRACT(plain(b), v22)
    v24 = SIZES(plain(b), v22)
    v25 = GUARD(v23, v24, v23, 1000769375773372.0)
    v26 = BLEND(v25, v20, plain(0.0))
    v27 = BLEND(v25, plain(v20.low), plain(0.0))
    v28 = BLEND(v25, v21, plain(0.0))
    v29 = AFFINE(Pair(1.0, 0.0), v7, x0)
    v30 = CUBE(v29, v8, 4096.0)
    v31 = MULTIPLY_PAIRS(v5, v30)
    v32 = MULTIPLY_PAIRS(v10, x1)
    v33 = EXP_PAIR(v32, v32, 500.0)
    v34 = AFFINE_SIZE(v28, v31, v33)
    v35 = AFFINE_NEAREST(Pair(v26.high, v27.high), v31, v33, v34, 1.6957465786814034e-21)
    return v35.high


cdef inline double noncentral_chisquare_3(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1, x2
    v0 = SQRT_PAIR(Pair(b, -0.0))
    v1 = ADD_PAIRS(Pair(a, -0.0), Pair(-1.0, 0.0))
    v2 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v1)
    v3 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), v2)
    v4 = AFFINE_SIZE(plain(6.0), plain(9.0), v2)
    v5 = ABSOLUTE_PAIR(v3, v4, 16.0)
    v6 = DIVIDE_PAIRS(v5, Pair(9.0, 0.0))
    v7 = MULTIPLY_PAIRS(Pair(2.0, 0.0), v6)
    v8 = SQRT_PAIR(v5)
    v9 = DIVIDE_PAIRS(Pair(1.0, 0.0), v8)
    v10 = AFFINE_SIZE(plain(1.0), v9, plain(32.0))
    v11 = ABSOLUTE_PAIR(v2, plain(0.0), 1.0)
    v12 = DIVIDE_PAIRS(Pair(1.0, 0.0), v11)
    v13 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v12)
    if not draw_gamma(source, c_of_line(4.5, a, 1.5), &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    if not draw_cell(source, NORMAL, True, True, &x2):
        return NAN
    v14 = ADD_PAIRS(x2, v0)
    v15 = SIZES(x2, v0)
    v16 = MULTIPLY_PAIRS(v14, v14)
    v17 = MULTIPLY(v15, v15)
    v18 = AFFINE(Pair(1.0, 0.0), v9, x0)
    v19 = CUBE(v18, v10, 4096.0)
    v20 = MULTIPLY_PAIRS(v7, v19)
    v21 = MULTIPLY_PAIRS(v13, x1)
    v22 = EXP_PAIR(v21, v21, 300.0)
    v23 = AFFINE_SIZE(v17, v20, v22)
    v24 = AFFINE_NEAREST(v16, v20, v22, v23, 1.7003909400974046e-21)
    return v24.high


cdef inline double noncentral_chisquare_2(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1
    v0 = SQRT_PAIR(Pair(b, -0.0))
    v1 = ADD_PAIRS(Pair(a, -0.0), Pair(-1.0, 0.0))
    v2 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v1)
    v3 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), v2)
    v4 = AFFINE_SIZE(plain(-3.0), plain(9.0), v2)
    v5 = ABSOLUTE_PAIR(v3, v4, 16.0)
    v6 = DIVIDE_PAIRS(v5, Pair(9.0, 0.0))
    v7 = MULTIPLY_PAIRS(Pair(2.0, 0.0), v6)
    v8 = SQRT_PAIR(v5)
    v9 = DIVIDE_PAIRS(Pair(1.0, 0.0), v8)
    v10 = AFFINE_SIZE(plain(1.0), v9, plain(32.0))
    if not draw_gamma(source, c_of_line(4.5, a, -7.5), &x0):
        return NAN
    if not draw_cell(source, NORMAL, True, True, &x1):
        return NAN
    v11 = ADD_PAIRS(x1, v0)
    v12 = SIZES(x1, v0)
    v13 = MULTIPLY_PAIRS(v11, v11)
    v14 = MULTIPLY(v12, v12)
    v15 = AFFINE(Pair(1.0, 0.0), v9, x0)
    v16 = CUBE(v15, v10, 4096.0)
    v17 = AFFINE_SIZE(v14, v7, v16)
    v18 = AFFINE_NEAREST(v13, v7, v16, v17, 6.20636339172892e-24)
    return v18.high


cdef inline double any_noncentral_chisquare(Source source, double a, double b) noexcept nogil:
    if not (is_size(a) and a > 0 and is_size(b)):
        return NAN
    if 1.0137 > a:
        if 0.0009765625 > a:
            return noncentral_chisquare_1(source, a, b) if IS_USUAL(mode_is_default()) else NAN
        return noncentral_chisquare_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN
    if 3.0137 > a:
        return noncentral_chisquare_3(source, a, b) if IS_USUAL(mode_is_default()) else NAN
    return noncentral_chisquare_2(source, a, b) if IS_USUAL(mode_is_default()) else NAN


cdef double one_noncentral_chisquare(
        void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_noncentral_chisquare(source, a, b) if cannot_fail(next) else NAN


cdef inline double noncentral_f_6(Source source, double a, double b, double c) noexcept nogil:
    cdef Pair x0, x1, x2, x3
    v0 = PARAMETER(plain(b), 1.6069380442589903e+60)
    v1 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v0)
    v2 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), v1)
    v3 = AFFINE_SIZE(plain(-3.0), plain(9.0), v1)
    v4 = ABSOLUTE_PAIR(v2, v3, 16.0)
    v5 = DIVIDE_PAIRS(v4, Pair(9.0, 0.0))
    v6 = PARAMETER(plain(a), 1.6069380442589903e+60)
    v7 = DIVIDE_PAIRS(v6, v1)
    v8 = MULTIPLY_PAIRS(v5, v7)
    v9 = DIVIDE_PAIRS(Pair(1.0, 0.0), v8)
    v10 = PARAMETER(plain(c), 1.6069380442589903e+60)
    v11 = SQRT_PAIR(v10)
    v12 = ADD_PAIRS(v6, Pair(-1.0, 0.0))
    v13 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v12)
    v14 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), v13)
    v15 = AFFINE_SIZE(plain(6.0), plain(9.0), v13)
    v16 = ABSOLUTE_PAIR(v14, v15, 16.0)
    v17 = DIVIDE_PAIRS(v16, Pair(9.0, 0.0))
    v18 = MULTIPLY_PAIRS(Pair(2.0, 0.0), v17)
    v19 = SQRT_PAIR(v16)
    v20 = DIVIDE_PAIRS(Pair(1.0, 0.0), v19)
    v21 = AFFINE_SIZE(plain(1.0), v20, plain(32.0))
    v22 = ABSOLUTE_PAIR(v13, plain(0.0), 1.0)
    v23 = DIVIDE_PAIRS(Pair(1.0, 0.0), v22)
    v24 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v23)
    v25 = SQRT_PAIR(v4)
    v26 = DIVIDE_PAIRS(Pair(1.0, 0.0), v25)
    v27 = AFFINE_SIZE(plain(1.0), v26, plain(32.0))
    if not draw_gamma(source, c_of_line(4.5, a, 1.5), &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    if not draw_cell(source, NORMAL, True, True, &x2):
        return NAN
    if not draw_gamma(source, c_of_line(4.5, b, -3.0), &x3):
        return NAN
    v28 = ADD_PAIRS(x2, v11)
    v29 = SIZES(x2, v11)
    v30 = MULTIPLY_PAIRS(v28, v28)
    v31 = MULTIPLY(v29, v29)
    v32 = AFFINE(Pair(1.0, 0.0), v20, x0)
    v33 = CUBE(v32, v21, 4096.0)
    v34 = MULTIPLY_PAIRS(v18, v33)
    v35 = MULTIPLY_PAIRS(v24, x1)
    v36 = EXP_PAIR(v35, v35, 300.0)
    v37 = AFFINE(v30, v34, v36)
    v38 = AFFINE_SIZE(v31, v34, v36)
    v39 = AFFINE(Pair(1.0, 0.0), v26, x3)
    v40 = CUBE(v39, v27, 4096.0)
    v41 = DIVIDE_PAIRS(v37, v40)
    v42 = DIVIDE(v38, v40)
    v43 = NORMALISE(v41)
    v44 = MULTIPLY_PAIRS(v9, v43)
    v45 = MULTIPLY(v9, v42)
    v46 = NEAREST(v44, v44, v44, v45, 1.706675262329696e-21)
    return v46.high


cdef inline double noncentral_f_5(Source source, double a, double b, double c) noexcept nogil:
    cdef Pair x0, x1, x2, x3
    v0 = PARAMETER(plain(b), 1.6069380442589903e+60)
    v1 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v0)
    v2 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), v1)
    v3 = DIVIDE_PAIRS(v2, Pair(9.0, 0.0))
    v4 = PARAMETER(plain(a), 1.6069380442589903e+60)
    v5 = DIVIDE_PAIRS(v4, v1)
    v6 = MULTIPLY_PAIRS(v3, v5)
    v7 = DIVIDE_PAIRS(Pair(1.0, 0.0), v6)
    v8 = PARAMETER(plain(c), 1.6069380442589903e+60)
    v9 = SQRT_PAIR(v8)
    v10 = ADD_PAIRS(v4, Pair(-1.0, 0.0))
    v11 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v10)
    v12 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), v11)
    v13 = AFFINE_SIZE(plain(-3.0), plain(9.0), v11)
    v14 = ABSOLUTE_PAIR(v12, v13, 16.0)
    v15 = DIVIDE_PAIRS(v14, Pair(9.0, 0.0))
    v16 = MULTIPLY_PAIRS(Pair(2.0, 0.0), v15)
    v17 = SQRT_PAIR(v14)
    v18 = DIVIDE_PAIRS(Pair(1.0, 0.0), v17)
    v19 = AFFINE_SIZE(plain(1.0), v18, plain(32.0))
    v20 = SQRT_PAIR(v2)
    v21 = DIVIDE_PAIRS(Pair(1.0, 0.0), v20)
    v22 = AFFINE_SIZE(plain(1.0), v21, plain(32.0))
    v23 = DIVIDE_PAIRS(Pair(1.0, 0.0), v1)
    v24 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v23)
    if not draw_gamma(source, c_of_line(4.5, a, -7.5), &x0):
        return NAN
    if not draw_cell(source, NORMAL, True, True, &x1):
        return NAN
    if not draw_gamma(source, c_of_line(4.5, b, 6.0), &x2):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x3):
        return NAN
    v25 = ADD_PAIRS(x1, v9)
    v26 = SIZES(x1, v9)
    v27 = MULTIPLY_PAIRS(v25, v25)
    v28 = MULTIPLY(v26, v26)
    v29 = AFFINE(Pair(1.0, 0.0), v18, x0)
    v30 = CUBE(v29, v19, 4096.0)
    v31 = AFFINE(v27, v16, v30)
    v32 = AFFINE_SIZE(v28, v16, v30)
    v33 = AFFINE(Pair(1.0, 0.0), v21, x2)
    v34 = CUBE(v33, v22, 4096.0)
    v35 = DIVIDE_PAIRS(v31, v34)
    v36 = DIVIDE(v32, v34)
    v37 = NORMALISE(v35)
    v38 = MULTIPLY_PAIRS(v7, v37)
    v39 = MULTIPLY(v7, v36)
    v40 = MULTIPLY_PAIRS(v24, x3)
    v41 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v40)
    v42 = EXP_NEAREST(v41, v41, v38, v39, 1.7548716987828253e-21)
    return v42.high


cdef inline double noncentral_f_4(Source source, double a, double b, double c) noexcept nogil:
    cdef Pair x0, x1, x2
    v0 = PARAMETER(plain(b), 1.6069380442589903e+60)
    v1 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v0)
    v2 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), v1)
    v3 = AFFINE_SIZE(plain(-3.0), plain(9.0), v1)
    v4 = ABSOLUTE_PAIR(v2, v3, 16.0)
    v5 = DIVIDE_PAIRS(v4, Pair(9.0, 0.0))
    v6 = PARAMETER(plain(a), 1.6069380442589903e+60)
    v7 = DIVIDE_PAIRS(v6, v1)
    v8 = MULTIPLY_PAIRS(v5, v7)
    v9 = DIVIDE_PAIRS(Pair(1.0, 0.0), v8)
    v10 = PARAMETER(plain(c), 1.6069380442589903e+60)
    v11 = SQRT_PAIR(v10)
    v12 = ADD_PAIRS(v6, Pair(-1.0, 0.0))
    v13 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v12)
    v14 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), v13)
    v15 = AFFINE_SIZE(plain(-3.0), plain(9.0), v13)
    v16 = ABSOLUTE_PAIR(v14, v15, 16.0)
    v17 = DIVIDE_PAIRS(v16, Pair(9.0, 0.0))
    v18 = MULTIPLY_PAIRS(Pair(2.0, 0.0), v17)
    v19 = SQRT_PAIR(v16)
    v20 = DIVIDE_PAIRS(Pair(1.0, 0.0), v19)
    v21 = AFFINE_SIZE(plain(1.0), v20, plain(32.0))
    v22 = SQRT_PAIR(v4)
    v23 = DIVIDE_PAIRS(Pair(1.0, 0.0), v22)
    v24 = AFFINE_SIZE(plain(1.0), v23, plain(32.0))
    if not draw_gamma(source, c_of_line(4.5, a, -7.5), &x0):
        return NAN
    if not draw_cell(source, NORMAL, True, True, &x1):
        return NAN
    if not draw_gamma(source, c_of_line(4.5, b, -3.0), &x2):
        return NAN
    v25 = ADD_PAIRS(x1, v11)
    v26 = SIZES(x1, v11)
    v27 = MULTIPLY_PAIRS(v25, v25)
    v28 = MULTIPLY(v26, v26)
    v29 = AFFINE(Pair(1.0, 0.0), v20, x0)
    v30 = CUBE(v29, v21, 4096.0)
    v31 = AFFINE(v27, v18, v30)
    v32 = AFFINE_SIZE(v28, v18, v30)
    v33 = AFFINE(Pair(1.0, 0.0), v23, x2)
    v34 = CUBE(v33, v24, 4096.0)
    v35 = DIVIDE_PAIRS(v31, v34)
    v36 = DIVIDE(v32, v34)
    v37 = NORMALISE(v35)
    v38 = MULTIPLY_PAIRS(v9, v37)
    v39 = MULTIPLY(v9, v36)
    v40 = NEAREST(v38, v38, v38, v39, 1.241313082537389e-23)
    return v40.high


cdef inline double any_noncentral_f(Source source, double a, double b, double c) noexcept nogil:
    if not (is_size(a) and a > 0 and is_size(b) and b > 0 and is_size(c)):
        return NAN
    if 1.0137 > a:
        return NAN
    if 3.0137 > a:
        if 2.0 > b:
            return NAN
        return noncentral_f_6(source, a, b, c) if IS_USUAL(mode_is_default()) else NAN
    if 2.0 > b:
        return noncentral_f_5(source, a, b, c) if IS_USUAL(mode_is_default()) else NAN
    return noncentral_f_4(source, a, b, c) if IS_USUAL(mode_is_default()) else NAN


cdef double one_noncentral_f(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_noncentral_f(source, a, b, c) if cannot_fail(next) else NAN


cdef inline double normal_0(Source source, double a, double b) noexcept nogil:
    cdef Pair x0
    v0 = AFFINE_SIZE(plain(a), plain(b), plain(32.0))
    if not draw_cell(source, NORMAL, True, True, &x0):
        return NAN
    v1 = AFFINE_NEAREST(Pair(a, -0.0), Pair(b, -0.0), x0, v0, 7.578226410422028e-29)
    return v1.high


cdef inline double any_normal(Source source, double a, double b) noexcept nogil:
    if not (is_real(a) and is_size(b)):
        return NAN
    return normal_0(source, a, b) if IS_USUAL(rounds_to_nearest()) else NAN


cdef double careful_normal(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_normal(source, a, b) if cannot_fail(next) else NAN


cdef Single apart_normal = careful_normal


cdef double one_normal(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    cdef HeldPcg copy
    if is_native_pcg(next):
        source = guess_from(state, &copy)
        value = any_normal(source, a, b)
        if keep_guess(source, value):
            return value
    return apart_normal(state, next, tape, a, b, c)


cdef inline double pareto_0(Source source, double a) noexcept nogil:
    cdef Pair x0
    v0 = DIVIDE_PAIRS(Pair(1.0, 0.0), Pair(a, -0.0))
    if not draw_cell(source, EXPONENTIAL, False, True, &x0):
        return NAN
    v1 = MULTIPLY_PAIRS(v0, x0)
    v2 = EXP_PAIR(v1, v1, 500.0)
    v3 = EXPM1_NEAR(v1, v1, v2, 0.0)
    v4 = SIZE_NEAR(v1, v1, v2, 1.0)
    v5 = NEAREST(v3, v3, v3, v4, 1.6941946152617627e-21)
    return v5.high


cdef inline double any_pareto(Source source, double a) noexcept nogil:
    if not (is_size(a) and a > 0):
        return NAN
    return pareto_0(source, a) if IS_USUAL(mode_is_default()) else NAN


cdef double one_pareto(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_pareto(source, a) if cannot_fail(next) else NAN


cdef inline double any_poisson(Source source, double a) noexcept nogil:
    if not (is_size(a) and a <= 9.223372006484771e+18):
        return NAN
    return poisson(source, a) if IS_USUAL(mode_is_default()) else NAN


cdef double one_poisson(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_poisson(source, a) if cannot_fail(next) else NAN


cdef inline double power_0(Source source, double a) noexcept nogil:
    cdef Pair x0
    v0 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), Pair(a, -0.0))
    v1 = DIVIDE_PAIRS(Pair(1.0, 0.0), v0)
    if not draw_cell(source, EXPONENTIAL, False, True, &x0):
        return NAN
    v2 = MULTIPLY_PAIRS(v1, x0)
    v3 = EXP_NEAREST(v2, v2, Pair(1.0, 0.0), plain(1.0), 1.747111731870818e-21)
    return v3.high


cdef inline double any_power(Source source, double a) noexcept nogil:
    if not (is_size(a) and a > 0):
        return NAN
    return power_0(source, a) if IS_USUAL(mode_is_default()) else NAN


cdef double one_power(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_power(source, a) if cannot_fail(next) else NAN


cdef inline double any_random(Source source) noexcept nogil:
    return uniform_sampler(source)


cdef double careful_random(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_random(source) if cannot_fail(next) else NAN


cdef Single apart_random = careful_random


cdef double one_random(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    cdef HeldPcg copy
    if is_native_pcg(next):
        source = guess_from(state, &copy)
        value = any_random(source)
        if keep_guess(source, value):
            return value
    return apart_random(state, next, tape, a, b, c)


cdef inline double rayleigh_0(Source source, double a) noexcept nogil:
    cdef Pair x0
    v0 = MULTIPLY_PAIRS(Pair(a, -0.0), Pair(1.4142135623730951, -9.667293313452913e-17))
    if not draw_cell(source, EXPONENTIAL, False, True, &x0):
        return NAN
    v1 = SQRT_PAIR(x0)
    v2 = PRODUCT_NEAREST(v0, v1, v0, v0, 1.0105162167867175e-28)
    return v2.high


cdef inline double any_rayleigh(Source source, double a) noexcept nogil:
    if not (is_size(a)):
        return NAN
    return rayleigh_0(source, a) if IS_USUAL(mode_is_default()) else NAN


cdef double one_rayleigh(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_rayleigh(source, a) if cannot_fail(next) else NAN


cdef inline double standard_cauchy_0(Source source) noexcept nogil:
    cdef Pair x0, x1
    if not draw_cell(source, NORMAL, True, True, &x0):
        return NAN
    if not draw_cell(source, NORMAL, True, True, &x1):
        return NAN
    v0 = DIVIDE_PAIRS(x0, x1)
    v1 = NEAREST(v0, v0, v0, v0, 5.058686412042998e-29)
    return v1.high


cdef inline double any_standard_cauchy(Source source) noexcept nogil:
    return standard_cauchy_0(source) if IS_USUAL(mode_is_default()) else NAN


cdef double one_standard_cauchy(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_standard_cauchy(source) if cannot_fail(next) else NAN


cdef inline double any_standard_exponential(Source source) noexcept nogil:
    return cell_sampler(source, EXPONENTIAL, False)


cdef double careful_standard_exponential(
        void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_standard_exponential(source) if cannot_fail(next) else NAN


cdef Single apart_standard_exponential = careful_standard_exponential


cdef double one_standard_exponential(
        void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    cdef HeldPcg copy
    if is_native_pcg(next):
        source = guess_from(state, &copy)
        value = any_standard_exponential(source)
        if keep_guess(source, value):
            return value
    return apart_standard_exponential(state, next, tape, a, b, c)


cdef inline double standard_gamma_4(Source source, double a) noexcept nogil:
    cdef Pair x0, x1
    v0 = DIVIDE(plain(1.0), plain(a))
    v1 = SUBTRACT(plain(1.0), plain(a))
    for _ in range(PATIENCE):
        source.tape.count = 0
        if not draw_cell(source, EXPONENTIAL, False, True, &x0):
            return NAN
        if not draw_uniform(source, False, &x1):
            return NAN
        v2 = LOG(x0)
        v3 = SIZES(plain(1.0), v2)
        v4 = MULTIPLY(v0, v2)
        v5 = MULTIPLY(v0, v3)
        v6 = EXP(v4, v5, 200.0)
        v7 = SUBTRACT(x0, v6)
        v8 = SIZES(x0, v6)
        v9 = SUBTRACT(v7, v1)
        v10 = SIZES(v8, v1)
        v11 = GUARD(x1, plain(1.0), x1, 65536.0)
        v12 = LOG(v11)
        v13 = SIZES(plain(1.0), v12)
        v14 = SUBTRACT(v9, v12)
        v15 = SIZES(v10, v13)
        v16 = GUARD(v14, v15, v14, 1120334548308.6548)
        v17 = BLEND(v16, plain(1.0), plain(0.0))
        v18 = WHOLE(v17, v17, v17, v17, 0.0)
        if v18.high == 0:
            continue
        v19 = DIVIDE_PAIRS(Pair(1.0, 0.0), Pair(a, -0.0))
        v20 = LOG_PAIR(x0)
        v21 = SIZES(plain(1.0), v20)
        v22 = MULTIPLY_PAIRS(v19, v20)
        v23 = MULTIPLY(v19, v21)
        v24 = AFFINE_SIZE(plain(1.0), plain(1.0), v23)
        v25 = EXP_NEAREST(v22, v23, Pair(1.0, 0.0), v24, 1.694117644179569e-21)
        return v25.high if v18.high == 1 else NAN
    return NAN


cdef inline double standard_gamma_3(Source source, double a) noexcept nogil:
    cdef Pair x0, x1
    v0 = ADD(plain(a), plain(-1.0))
    for _ in range(PATIENCE):
        source.tape.count = 0
        if not draw_cell(source, EXPONENTIAL, False, True, &x0):
            return NAN
        if not draw_uniform(source, False, &x1):
            return NAN
        v1 = LOG(x0)
        v2 = SIZES(plain(1.0), v1)
        v3 = ADD(v1, plain(1.0))
        v4 = SIZES(v2, plain(1.0))
        v5 = SUBTRACT(v3, x0)
        v6 = SIZES(v4, x0)
        v7 = MULTIPLY(v0, v5)
        v8 = MULTIPLY(v0, v6)
        v9 = GUARD(x1, plain(1.0), x1, 65536.0)
        v10 = LOG(v9)
        v11 = SIZES(plain(1.0), v10)
        v12 = SUBTRACT(v7, v10)
        v13 = SIZES(v8, v11)
        v14 = GUARD(v12, v13, v12, 89175771600914.94)
        v15 = BLEND(v14, plain(1.0), plain(0.0))
        v16 = WHOLE(v15, v15, v15, v15, 0.0)
        if v16.high == 0:
            continue
        v17 = PRODUCT_NEAREST(Pair(a, -0.0), x0, Pair(a, -0.0), plain(a), 5.053755880920942e-29)
        return v17.high if v16.high == 1 else NAN
    return NAN


cdef inline double standard_gamma_2(Source source, double a) noexcept nogil:
    cdef Pair x0, x1
    if not draw_cell(source, EXPONENTIAL, False, True, &x0):
        return NAN
    if not draw_uniform(source, False, &x1):
        return NAN
    v0 = NEAREST(x0, x0, x0, x0, 2.5293238711953953e-29)
    return v0.high


cdef inline double standard_gamma_1(Source source, double a) noexcept nogil:
    cdef Pair x0, x1
    v0 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), Pair(a, -0.0))
    v1 = DIVIDE_PAIRS(v0, Pair(9.0, 0.0))
    v2 = SQRT_PAIR(v0)
    v3 = DIVIDE_PAIRS(Pair(1.0, 0.0), v2)
    v4 = AFFINE_SIZE(plain(1.0), v3, plain(32.0))
    v5 = DIVIDE_PAIRS(Pair(1.0, 0.0), Pair(a, -0.0))
    v6 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v5)
    if not draw_gamma(source, c_of_line(9.0, a, 6.0), &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    v7 = AFFINE(Pair(1.0, 0.0), v3, x0)
    v8 = CUBE(v7, v4, 4096.0)
    v9 = MULTIPLY_PAIRS(v1, v8)
    v10 = MULTIPLY_PAIRS(v6, x1)
    v11 = EXP_NEAREST(v10, v10, v9, v9, 1.7486640248483864e-21)
    return v11.high


cdef inline double standard_gamma_0(Source source, double a) noexcept nogil:
    cdef Pair x0, x1
    if not draw_gamma(source, c_of_line(9.0, a, 6.0), &x0):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x1):
        return NAN
    v0 = NEAREST(Pair(a, -0.0), Pair(a, -0.0), Pair(a, -0.0), plain(a), 2.5243934153061255e-29)
    return v0.high


cdef inline double standard_gamma_5(Source source, double a) noexcept nogil:
    cdef Pair x0
    v0 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), Pair(a, -0.0))
    v1 = AFFINE_SIZE(plain(-3.0), plain(9.0), plain(a))
    v2 = ABSOLUTE_PAIR(v0, v1, 16.0)
    v3 = DIVIDE_PAIRS(v2, Pair(9.0, 0.0))
    v4 = SQRT_PAIR(v2)
    v5 = DIVIDE_PAIRS(Pair(1.0, 0.0), v4)
    v6 = AFFINE_SIZE(plain(1.0), v5, plain(32.0))
    if not draw_gamma(source, c_of_line(9.0, a, -3.0), &x0):
        return NAN
    v7 = AFFINE(Pair(1.0, 0.0), v5, x0)
    v8 = CUBE(v7, v6, 4096.0)
    v9 = PRODUCT_NEAREST(v3, v8, v3, v3, 6.2062181906183906e-24)
    return v9.high


cdef inline double any_standard_gamma(Source source, double a) noexcept nogil:
    if not (is_size(a)):
        return NAN
    if 1.000731 > a:
        if a > 0.999269:
            if 1.0 > a:
                return standard_gamma_4(source, a) if IS_USUAL(mode_is_default()) else NAN
            if a > 1.0:
                return standard_gamma_3(source, a) if IS_USUAL(mode_is_default()) else NAN
            return standard_gamma_2(source, a) if IS_USUAL(mode_is_default()) else NAN
        if a > 0.0:
            return standard_gamma_1(source, a) if IS_USUAL(mode_is_default()) else NAN
        return standard_gamma_0(source, a) if IS_USUAL(mode_is_default()) else NAN
    return standard_gamma_5(source, a) if IS_USUAL(mode_is_default()) else NAN


cdef double one_standard_gamma(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_standard_gamma(source, a) if cannot_fail(next) else NAN


cdef inline double any_standard_normal(Source source) noexcept nogil:
    return cell_sampler(source, NORMAL, True)


cdef double careful_standard_normal(
        void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_standard_normal(source) if cannot_fail(next) else NAN


cdef Single apart_standard_normal = careful_standard_normal


cdef double one_standard_normal(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    cdef HeldPcg copy
    if is_native_pcg(next):
        source = guess_from(state, &copy)
        value = any_standard_normal(source)
        if keep_guess(source, value):
            return value
    return apart_standard_normal(state, next, tape, a, b, c)


cdef inline double standard_t_1(Source source, double a) noexcept nogil:
    cdef Pair x0, x1, x2
    v0 = MULTIPLY_PAIRS(Pair(0.5, 0.0), Pair(a, -0.0))
    v1 = SQRT_PAIR(v0)
    v2 = AFFINE(Pair(6.0, 0.0), Pair(9.0, 0.0), v0)
    v3 = DIVIDE_PAIRS(v2, Pair(9.0, 0.0))
    v4 = SQRT_PAIR(v2)
    v5 = DIVIDE_PAIRS(Pair(1.0, 0.0), v4)
    v6 = AFFINE_SIZE(plain(1.0), v5, plain(32.0))
    v7 = DIVIDE_PAIRS(Pair(1.0, 0.0), v0)
    v8 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v7)
    v9 = MULTIPLY_PAIRS(Pair(0.5, 0.0), v8)
    if not draw_cell(source, NORMAL, True, True, &x0):
        return NAN
    if not draw_gamma(source, c_of_line(4.5, a, 6.0), &x1):
        return NAN
    if not draw_cell(source, EXPONENTIAL, False, True, &x2):
        return NAN
    v10 = AFFINE(Pair(1.0, 0.0), v5, x1)
    v11 = CUBE(v10, v6, 4096.0)
    v12 = MULTIPLY_PAIRS(v3, v11)
    v13 = SQRT_PAIR(v12)
    v14 = DIVIDE_PAIRS(x0, v13)
    v15 = MULTIPLY_PAIRS(v1, v14)
    v16 = MULTIPLY_PAIRS(v9, x2)
    v17 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v16)
    v18 = EXP_NEAREST(v17, v17, v15, v15, 1.774361228583226e-21)
    return v18.high


cdef inline double standard_t_0(Source source, double a) noexcept nogil:
    cdef Pair x0, x1
    v0 = MULTIPLY_PAIRS(Pair(0.5, 0.0), Pair(a, -0.0))
    v1 = SQRT_PAIR(v0)
    v2 = AFFINE(Pair(-3.0, 0.0), Pair(9.0, 0.0), v0)
    v3 = AFFINE_SIZE(plain(-3.0), plain(9.0), v0)
    v4 = ABSOLUTE_PAIR(v2, v3, 16.0)
    v5 = DIVIDE_PAIRS(v4, Pair(9.0, 0.0))
    v6 = SQRT_PAIR(v4)
    v7 = DIVIDE_PAIRS(Pair(1.0, 0.0), v6)
    v8 = AFFINE_SIZE(plain(1.0), v7, plain(32.0))
    if not draw_cell(source, NORMAL, True, True, &x0):
        return NAN
    if not draw_gamma(source, c_of_line(4.5, a, -3.0), &x1):
        return NAN
    v9 = AFFINE(Pair(1.0, 0.0), v7, x1)
    v10 = CUBE(v9, v8, 4096.0)
    v11 = MULTIPLY_PAIRS(v5, v10)
    v12 = SQRT_PAIR(v11)
    v13 = DIVIDE_PAIRS(x0, v12)
    v14 = PRODUCT_NEAREST(v1, v13, v1, v1, 3.1033647960515925e-24)
    return v14.high


cdef inline double any_standard_t(Source source, double a) noexcept nogil:
    if not (is_size(a) and a > 0):
        return NAN
    if 2.0 > a:
        return standard_t_1(source, a) if IS_USUAL(mode_is_default()) else NAN
    return standard_t_0(source, a) if IS_USUAL(mode_is_default()) else NAN


cdef double one_standard_t(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_standard_t(source, a) if cannot_fail(next) else NAN


cdef inline double triangular_0(Source source, double a, double b, double c) noexcept nogil:
    cdef Pair x0
    v0 = SUBTRACT(plain(b), plain(a))
    v1 = SUBTRACT(plain(c), plain(a))
    v2 = DIVIDE(v0, v1)
    v3 = SUBTRACT_PAIRS(Pair(c, -0.0), Pair(a, -0.0))
    v4 = SQRT_PAIR(v3)
    v5 = SUBTRACT_PAIRS(Pair(b, -0.0), Pair(a, -0.0))
    v6 = SQRT_PAIR(v5)
    v7 = MULTIPLY_PAIRS(v4, v6)
    v8 = MULTIPLY_PAIRS(Pair(-1.0, 0.0), v4)
    v9 = SUBTRACT_PAIRS(Pair(c, -0.0), Pair(b, -0.0))
    v10 = SQRT_PAIR(v9)
    v11 = MULTIPLY_PAIRS(v8, v10)
    if not draw_uniform(source, True, &x0):
        return NAN
    v12 = GUARD(x0, plain(1.0), x0, 16777216.0)
    v13 = SUBTRACT(v2, v12)
    v14 = SIZES(v2, v12)
    v15 = GUARD(v13, v14, v13, 1000769375773372.0)
    v16 = BLEND(v15, plain(a), plain(c))
    v17 = BLEND(v15, plain(-0.0), plain(-0.0))
    v18 = BLEND(v15, v7, v11)
    v19 = BLEND(v15, plain(v7.low), plain(v11.low))
    v20 = SUBTRACT_PAIRS(Pair(1.0, 0.0), Pair(v12.high, x0.low))
    v21 = SIZES(plain(1.0), v12)
    v22 = BLEND(v15, v12, v20)
    v23 = BLEND(v15, plain(x0.low), plain(v20.low))
    v24 = BLEND(v15, v12, v21)
    v25 = NORMALISE(Pair(v22.high, v23.high))
    v26 = GUARD(v25, v24, v25, 4096.0)
    v27 = SQRT_PAIR(Pair(v26.high, v25.low))
    v28 = AFFINE_SIZE(v16, v18, v27)
    v29 = AFFINE_NEAREST(Pair(v16.high, v17.high), Pair(v18.high, v19.high), v27, v28, 1.6943245817311647e-21)
    return v29.high


cdef inline double triangular_1(Source source, double a, double b, double c) noexcept nogil:
    v0 = NEAREST(Pair(a, -0.0), Pair(a, -0.0), Pair(a, -0.0), plain(a), 2.5243934153061255e-29)
    return v0.high


cdef inline double any_triangular(Source source, double a, double b, double c) noexcept nogil:
    if not (is_real(a) and is_real(b) and is_real(c)):
        return NAN
    if a > b:
        return NAN
    if b > c:
        return NAN
    if c > a:
        if a > -INFINITY:
            return triangular_0(source, a, b, c) if IS_USUAL(mode_is_default()) else NAN
        return triangular_1(source, a, b, c) if IS_USUAL(mode_is_default()) else NAN
    return NAN


cdef double one_triangular(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_triangular(source, a, b, c) if cannot_fail(next) else NAN


cdef inline double uniform_0(Source source, double a, double b) noexcept nogil:
    cdef Pair x0
    v0 = SUBTRACT_PAIRS(Pair(b, -0.0), Pair(a, -0.0))
    v1 = AFFINE_SIZE(plain(a), v0, plain(1.0))
    if not draw_uniform(source, True, &x0):
        return NAN
    v2 = AFFINE_DOWN(Pair(a, -0.0), v0, x0, v1, 7.578226410422028e-29)
    return v2.high


cdef inline double any_uniform(Source source, double a, double b) noexcept nogil:
    if not (is_real(a) and is_real(b)):
        return NAN
    if b > a:
        if -1e+100 > a:
            return uniform_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN
        if b > 1e+100:
            return uniform_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN
        if 1e-100 > b:
            if a > -1e-100:
                return uniform_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN
            return stretched_uniform(source, a, b) if IS_USUAL(rounds_to_nearest()) else NAN
        return stretched_uniform(source, a, b) if IS_USUAL(rounds_to_nearest()) else NAN
    if a > b:
        return NAN
    return uniform_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN


cdef double one_uniform(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_uniform(source, a, b) if cannot_fail(next) else NAN


cdef inline double vonmises_5(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1
    v0 = MULTIPLY(plain(2.0), plain(b))
    for _ in range(PATIENCE):
        source.tape.count = 0
        if not draw_uniform(source, True, &x0):
            return NAN
        if not draw_cell(source, EXPONENTIAL, False, False, &x1):
            return NAN
        v1 = GUARD(x0, plain(1.0), x0, 16777216.0)
        v2 = ADD(v1, plain(-0.5))
        v3 = SIZES(v1, plain(-0.5))
        v4 = MULTIPLY(plain(3.141592653589793), v2)
        v5 = MULTIPLY(plain(3.141592653589793), v3)
        v6 = SIN(v4)
        v7 = MULTIPLY(v6, v6)
        v8 = MULTIPLY(v5, v5)
        v9 = MULTIPLY(v0, v7)
        v10 = MULTIPLY(v0, v8)
        v11 = SUBTRACT(x1, v9)
        v12 = SIZES(x1, v10)
        v13 = GUARD(v11, v12, v11, 57367116322349.74)
        v14 = BLEND(v13, plain(1.0), plain(0.0))
        v15 = WHOLE(v14, v14, v14, v14, 0.0)
        if v15.high == 0:
            continue
        v16 = ADD_PAIRS(Pair(v1.high, x0.low), Pair(-0.5, 0.0))
        v17 = MULTIPLY_PAIRS(Pair(3.141592653589793, 1.2246467991473532e-16), v16)
        v18 = AFFINE(Pair(a, -0.0), Pair(2.0, 0.0), v17)
        v19 = AFFINE_SIZE(plain(a), plain(2.0), v5)
        v20 = AFFINE(Pair(0.5, 0.0), Pair(0.15915494309189535, -9.839338337591243e-18), v18)
        v21 = AFFINE_SIZE(plain(0.5), plain(0.15915494309189535), v19)
        v22 = FLOOR(v20, v21, 9.992312164088325e-16)
        v23 = AFFINE_SIZE(v19, plain(-6.283185307179586), v22)
        v24 = AFFINE_NEAREST(v18, Pair(-6.283185307179586, -2.4492935982947064e-16), v22, v23, 8.274204877094502e-25)
        return v24.high if v15.high == 1 else NAN
    return NAN


cdef inline double vonmises_4(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1
    v0 = MULTIPLY(plain(2.0), plain(b))
    for _ in range(PATIENCE):
        source.tape.count = 0
        if not draw_uniform(source, True, &x0):
            return NAN
        if not draw_cell(source, EXPONENTIAL, False, False, &x1):
            return NAN
        v1 = GUARD(x0, plain(1.0), x0, 16777216.0)
        v2 = ADD(v1, plain(-0.5))
        v3 = SIZES(v1, plain(-0.5))
        v4 = MULTIPLY(plain(3.141592653589793), v2)
        v5 = MULTIPLY(plain(3.141592653589793), v3)
        v6 = SIN(v4)
        v7 = MULTIPLY(v6, v6)
        v8 = MULTIPLY(v5, v5)
        v9 = MULTIPLY(v0, v7)
        v10 = MULTIPLY(v0, v8)
        v11 = SUBTRACT(x1, v9)
        v12 = SIZES(x1, v10)
        v13 = GUARD(v11, v12, v11, 57367116322349.74)
        v14 = BLEND(v13, plain(1.0), plain(0.0))
        v15 = WHOLE(v14, v14, v14, v14, 0.0)
        if v15.high == 0:
            continue
        v16 = DIVIDE(plain(a), plain(6.283185307179586))
        v17 = ADD(v16, plain(0.5))
        v18 = SIZES(v16, plain(0.5))
        v19 = FLOOR(v17, v18, 4.441078448333973e-16)
        v20 = LESS_TURNS(plain(a), v19)
        v21 = ADD_PAIRS(Pair(v1.high, x0.low), Pair(-0.5, 0.0))
        v22 = MULTIPLY_PAIRS(Pair(3.141592653589793, 1.2246467991473532e-16), v21)
        v23 = AFFINE(v20, Pair(2.0, 0.0), v22)
        v24 = AFFINE_SIZE(plain(8.0), plain(2.0), v5)
        v25 = AFFINE(Pair(0.5, 0.0), Pair(0.15915494309189535, -9.839338337591243e-18), v23)
        v26 = AFFINE_SIZE(plain(0.5), plain(0.15915494309189535), v24)
        v27 = FLOOR(v25, v26, 9.992312164088325e-16)
        v28 = AFFINE_SIZE(v24, plain(-6.283185307179586), v27)
        v29 = AFFINE_NEAREST(v23, Pair(-6.283185307179586, -2.4492935982947064e-16), v27, v28, 8.274204877094502e-25)
        return v29.high if v15.high == 1 else NAN
    return NAN


cdef inline double vonmises_3(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1
    v0 = MULTIPLY(plain(2.0), plain(b))
    for _ in range(PATIENCE):
        source.tape.count = 0
        if not draw_uniform(source, True, &x0):
            return NAN
        if not draw_cell(source, EXPONENTIAL, False, False, &x1):
            return NAN
        v1 = GUARD(x0, plain(1.0), x0, 16777216.0)
        v2 = ADD(v1, plain(-0.5))
        v3 = SIZES(v1, plain(-0.5))
        v4 = MULTIPLY(plain(3.141592653589793), v2)
        v5 = MULTIPLY(plain(3.141592653589793), v3)
        v6 = SIN(v4)
        v7 = MULTIPLY(v6, v6)
        v8 = MULTIPLY(v5, v5)
        v9 = MULTIPLY(v0, v7)
        v10 = MULTIPLY(v0, v8)
        v11 = SUBTRACT(x1, v9)
        v12 = SIZES(x1, v10)
        v13 = GUARD(v11, v12, v11, 57367116322349.74)
        v14 = BLEND(v13, plain(1.0), plain(0.0))
        v15 = WHOLE(v14, v14, v14, v14, 0.0)
        if v15.high == 0:
            continue
        v16 = DIVIDE(plain(a), plain(6.283185307179586))
        v17 = ADD(v16, plain(0.5))
        v18 = SIZES(v16, plain(0.5))
        v19 = FLOOR(v17, v18, 4.441078448333973e-16)
        v20 = LESS_TURNS(plain(a), v19)
        v21 = NEAREST(v20, v20, v20, plain(8.0), 5.048786830612251e-29)
        return v21.high if v15.high == 1 else NAN
    return NAN


cdef inline double vonmises_2(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1
    v0 = MULTIPLY(plain(2.0), plain(b))
    v1 = SQRT(plain(b))
    v2 = MULTIPLY(plain(4.0), v1)
    v3 = DIVIDE(plain(3.141592653589793), v2)
    v4 = MULTIPLY(plain(4.0), plain(b))
    for _ in range(PATIENCE):
        source.tape.count = 0
        if not draw_cell(source, NORMAL, True, True, &x0):
            return NAN
        if not draw_cell(source, EXPONENTIAL, False, False, &x1):
            return NAN
        v5 = MULTIPLY(v3, x0)
        v6 = SIN(v5)
        v7 = MULTIPLY(v6, v6)
        v8 = MULTIPLY(v5, v5)
        v9 = MULTIPLY(v0, v7)
        v10 = MULTIPLY(v0, v8)
        v11 = MULTIPLY(x0, x0)
        v12 = MULTIPLY(plain(0.5), v11)
        v13 = SUBTRACT(v9, v12)
        v14 = SIZES(v10, v12)
        v15 = SUBTRACT(x1, v13)
        v16 = SIZES(x1, v14)
        v17 = GUARD(v15, v16, v15, 52669449852648.78)
        v18 = BLEND(v17, plain(1.0), plain(0.0))
        v19 = SUBTRACT(v4, v11)
        v20 = SIZES(v4, v11)
        v21 = GUARD(v19, v20, v19, 692837084223010.0)
        v22 = BLEND(v21, v18, plain(0.0))
        v23 = WHOLE(v22, v22, v22, v22, 0.0)
        if v23.high == 0:
            continue
        v24 = SQRT_PAIR(Pair(b, -0.0))
        v25 = MULTIPLY_PAIRS(Pair(4.0, 0.0), v24)
        v26 = DIVIDE_PAIRS(Pair(3.141592653589793, 1.2246467991473532e-16), v25)
        v27 = MULTIPLY_PAIRS(v26, x0)
        v28 = AFFINE(Pair(a, -0.0), Pair(2.0, 0.0), v27)
        v29 = AFFINE_SIZE(plain(a), plain(2.0), v27)
        v30 = AFFINE(Pair(0.5, 0.0), Pair(0.15915494309189535, -9.839338337591243e-18), v28)
        v31 = AFFINE_SIZE(plain(0.5), plain(0.15915494309189535), v29)
        v32 = FLOOR(v30, v31, 1.6653853593025131e-15)
        v33 = AFFINE_SIZE(v29, plain(-6.283185307179586), v32)
        v34 = AFFINE_NEAREST(v28, Pair(-6.283185307179586, -2.4492935982947064e-16), v32, v33, 2.020608748148174e-28)
        return v34.high if v23.high == 1 else NAN
    return NAN


cdef inline double vonmises_1(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1
    v0 = MULTIPLY(plain(2.0), plain(b))
    v1 = SQRT(plain(b))
    v2 = MULTIPLY(plain(4.0), v1)
    v3 = DIVIDE(plain(3.141592653589793), v2)
    v4 = MULTIPLY(plain(4.0), plain(b))
    for _ in range(PATIENCE):
        source.tape.count = 0
        if not draw_cell(source, NORMAL, True, True, &x0):
            return NAN
        if not draw_cell(source, EXPONENTIAL, False, False, &x1):
            return NAN
        v5 = MULTIPLY(v3, x0)
        v6 = SIN(v5)
        v7 = MULTIPLY(v6, v6)
        v8 = MULTIPLY(v5, v5)
        v9 = MULTIPLY(v0, v7)
        v10 = MULTIPLY(v0, v8)
        v11 = MULTIPLY(x0, x0)
        v12 = MULTIPLY(plain(0.5), v11)
        v13 = SUBTRACT(v9, v12)
        v14 = SIZES(v10, v12)
        v15 = SUBTRACT(x1, v13)
        v16 = SIZES(x1, v14)
        v17 = GUARD(v15, v16, v15, 52669449852648.78)
        v18 = BLEND(v17, plain(1.0), plain(0.0))
        v19 = SUBTRACT(v4, v11)
        v20 = SIZES(v4, v11)
        v21 = GUARD(v19, v20, v19, 692837084223010.0)
        v22 = BLEND(v21, v18, plain(0.0))
        v23 = WHOLE(v22, v22, v22, v22, 0.0)
        if v23.high == 0:
            continue
        v24 = DIVIDE(plain(a), plain(6.283185307179586))
        v25 = ADD(v24, plain(0.5))
        v26 = SIZES(v24, plain(0.5))
        v27 = FLOOR(v25, v26, 4.441078448333973e-16)
        v28 = LESS_TURNS(plain(a), v27)
        v29 = SQRT_PAIR(Pair(b, -0.0))
        v30 = MULTIPLY_PAIRS(Pair(4.0, 0.0), v29)
        v31 = DIVIDE_PAIRS(Pair(3.141592653589793, 1.2246467991473532e-16), v30)
        v32 = MULTIPLY_PAIRS(v31, x0)
        v33 = AFFINE(v28, Pair(2.0, 0.0), v32)
        v34 = AFFINE_SIZE(plain(8.0), plain(2.0), v32)
        v35 = AFFINE(Pair(0.5, 0.0), Pair(0.15915494309189535, -9.839338337591243e-18), v33)
        v36 = AFFINE_SIZE(plain(0.5), plain(0.15915494309189535), v34)
        v37 = FLOOR(v35, v36, 1.6653853593025131e-15)
        v38 = AFFINE_SIZE(v34, plain(-6.283185307179586), v37)
        v39 = AFFINE_NEAREST(v33, Pair(-6.283185307179586, -2.4492935982947064e-16), v37, v38, 2.020608748148174e-28)
        return v39.high if v23.high == 1 else NAN
    return NAN


cdef inline double vonmises_0(Source source, double a, double b) noexcept nogil:
    v0 = DIVIDE(plain(a), plain(6.283185307179586))
    v1 = ADD(v0, plain(0.5))
    v2 = SIZES(v0, plain(0.5))
    v3 = FLOOR(v1, v2, 4.441078448333973e-16)
    v4 = LESS_TURNS(plain(a), v3)
    v5 = NEAREST(v4, v4, v4, plain(8.0), 5.048786830612251e-29)
    return v5.high


cdef inline double any_vonmises(Source source, double a, double b) noexcept nogil:
    if not (is_real(a) and is_size(b)):
        return NAN
    if 0.4137 > b:
        if INFINITY > b:
            if a > -64.0:
                if 64.0 > a:
                    return vonmises_5(source, a, b) if IS_USUAL(mode_is_default()) else NAN
                return vonmises_4(source, a, b) if IS_USUAL(mode_is_default()) else NAN
            return vonmises_4(source, a, b) if IS_USUAL(mode_is_default()) else NAN
        return vonmises_3(source, a, b) if IS_USUAL(mode_is_default()) else NAN
    if INFINITY > b:
        if a > -64.0:
            if 64.0 > a:
                return vonmises_2(source, a, b) if IS_USUAL(mode_is_default()) else NAN
            return vonmises_1(source, a, b) if IS_USUAL(mode_is_default()) else NAN
        return vonmises_1(source, a, b) if IS_USUAL(mode_is_default()) else NAN
    return vonmises_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN


cdef double one_vonmises(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_vonmises(source, a, b) if cannot_fail(next) else NAN


cdef inline double wald_0(Source source, double a, double b) noexcept nogil:
    cdef Pair x0, x1
    v0 = PARAMETER(plain(a), 1.6069380442589903e+60)
    v1 = PARAMETER(plain(b), 1.6069380442589903e+60)
    v2 = MULTIPLY_PAIRS(Pair(2.0, 0.0), v1)
    v3 = DIVIDE_PAIRS(v0, v2)
    if not draw_cell(source, NORMAL, True, True, &x0):
        return NAN
    if not draw_uniform(source, False, &x1):
        return NAN
    v4 = MULTIPLY_PAIRS(x0, x0)
    v5 = MULTIPLY_PAIRS(v3, v4)
    v6 = ADD_PAIRS(Pair(1.0, 0.0), v5)
    v7 = ADD_PAIRS(v5, Pair(2.0, 0.0))
    v8 = MULTIPLY_PAIRS(v5, v7)
    v9 = NORMALISE(v8)
    v10 = SQRT_PAIR(v9)
    v11 = ADD_PAIRS(v6, v10)
    v12 = DIVIDE_PAIRS(Pair(1.0, 0.0), v11)
    v13 = GUARD(x1, plain(1.0), x1, 65536.0)
    v14 = ADD(v11, plain(1.0))
    v15 = MULTIPLY(v13, v14)
    v16 = SUBTRACT(v11, v15)
    v17 = SIZES(v11, v15)
    v18 = GUARD(v16, v17, v16, 92852319812961.0)
    v19 = BLEND(v18, v12, v11)
    v20 = BLEND(v18, plain(v12.low), plain(v11.low))
    v21 = PRODUCT_NEAREST(v0, Pair(v19.high, v20.high), v0, v0, 2.525574165507628e-28)
    return v21.high


cdef inline double any_wald(Source source, double a, double b) noexcept nogil:
    if not (is_size(a) and a > 0 and is_size(b) and b > 0):
        return NAN
    return wald_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN


cdef double one_wald(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_wald(source, a, b) if cannot_fail(next) else NAN


cdef inline double weibull_1(Source source, double a) noexcept nogil:
    cdef Pair x0
    v0 = DIVIDE_PAIRS(Pair(1.0, 0.0), Pair(a, -0.0))
    if not draw_cell(source, EXPONENTIAL, False, True, &x0):
        return NAN
    v1 = LOG_PAIR(x0)
    v2 = SIZES(plain(1.0), v1)
    v3 = MULTIPLY_PAIRS(v0, v1)
    v4 = MULTIPLY(v0, v2)
    v5 = AFFINE_SIZE(plain(1.0), plain(1.0), v4)
    v6 = EXP_NEAREST(v3, v4, Pair(1.0, 0.0), v5, 1.694117644179569e-21)
    return v6.high


cdef inline double weibull_0(Source source, double a) noexcept nogil:
    cdef Pair x0
    if not draw_cell(source, EXPONENTIAL, False, True, &x0):
        return NAN
    v0 = NEAREST(plain(0.0), plain(0.0), plain(0.0), plain(0.0), 2.5243934153061255e-29)
    return v0.high


cdef inline double any_weibull(Source source, double a) noexcept nogil:
    if not (is_size(a)):
        return NAN
    if a > 0.0:
        return weibull_1(source, a) if IS_USUAL(mode_is_default()) else NAN
    return weibull_0(source, a) if IS_USUAL(mode_is_default()) else NAN


cdef double one_weibull(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_weibull(source, a) if cannot_fail(next) else NAN


cdef inline double zipf_0(Source source, double a) noexcept nogil:
    cdef Pair x0, x1
    v0 = SUBTRACT(plain(1.0), plain(a))
    v1 = DIVIDE(plain(1.0), v0)
    for _ in range(PATIENCE):
        source.tape.count = 0
        if not draw_uniform(source, True, &x0):
            return NAN
        if not draw_cell(source, EXPONENTIAL, False, False, &x1):
            return NAN
        v2 = GUARD(x0, plain(1.0), x0, 16777216.0)
        v3 = MULTIPLY(plain(a), v2)
        v4 = LOG(v3)
        v5 = SIZES(plain(1.0), v4)
        v6 = MULTIPLY(v1, v4)
        v7 = MULTIPLY(v1, v5)
        v8 = EXP(v6, v7, 200.0)
        v9 = FLOOR(v8, v8, 4.680995590282982e-13)
        v10 = SUBTRACT(v8, v9)
        v11 = SIZES(v8, v9)
        v12 = SUBTRACT(plain(1.0), v10)
        v13 = SIZES(plain(1.0), v11)
        v14 = MULTIPLY(plain(-1.0), v6)
        v15 = MULTIPLY(plain(-1.0), v7)
        v16 = EXP(v14, v15, 200.0)
        v17 = MULTIPLY(v12, v16)
        v18 = MULTIPLY(v13, v16)
        v19 = LOG1P(v17)
        v20 = ADD(plain(1.0), v17)
        v21 = GUARD(v18, v18, v20, 4096.0)
        v22 = DIVIDE(v21, v20)
        v23 = SIZES(v19, v22)
        v24 = MULTIPLY(plain(a), v19)
        v25 = MULTIPLY(plain(a), v23)
        v26 = SUBTRACT(plain(1.0), v3)
        v27 = SIZES(plain(1.0), v3)
        v28 = GUARD(v26, v27, v26, 1286709089956944.2)
        v29 = BLEND(v28, v24, plain(0.0))
        v30 = BLEND(v28, v25, plain(0.0))
        v31 = SUBTRACT(x1, v29)
        v32 = SIZES(x1, v30)
        v33 = GUARD(v31, v32, v31, 532679647223.6747)
        v34 = BLEND(v33, plain(1.0), plain(0.0))
        v35 = WHOLE(v34, v34, v34, v34, 0.0)
        if v35.high == 0:
            continue
        v36 = SUBTRACT(v14, plain(-45.0))
        v37 = SIZES(v15, plain(-45.0))
        v38 = BLEND(v36, v14, plain(-45.0))
        v39 = BLEND(v36, v15, plain(-45.0))
        v40 = MARGIN(v36, v37, 200148038483791.7)
        v41 = SIZES(v39, v40)
        v42 = MULTIPLY(plain(-1.0), v38)
        v43 = MULTIPLY(plain(-1.0), v41)
        v44 = EXP(v42, v43, 200.0)
        v45 = FLOOR(v44, v44, 4.903267217099109e-13)
        v46 = ADD(plain(1.0), v45)
        v47 = BLEND(v28, v46, plain(1.0))
        v48 = WHOLE(v47, v47, v47, v47, 3.330736836769744e-16)
        return v48.high if v35.high == 1 else NAN
    return NAN


cdef inline double any_zipf(Source source, double a) noexcept nogil:
    if not (is_size(a) and a >= 1.0000000000000002):
        return NAN
    return zipf_0(source, a) if IS_USUAL(mode_is_default()) else NAN


cdef double one_zipf(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_zipf(source, a) if cannot_fail(next) else NAN


cdef inline double bernoulli_0(Source source, double a) noexcept nogil:
    cdef Pair x0
    if not draw_uniform(source, False, &x0):
        return NAN
    v0 = GUARD(x0, plain(1.0), x0, 65536.0)
    v1 = SUBTRACT(plain(a), v0)
    v2 = SIZES(plain(a), v0)
    v3 = GUARD(v1, v2, v1, 130533404001054.81)
    v4 = BLEND(v3, plain(1.0), plain(0.0))
    v5 = WHOLE(v4, v4, v4, v4, 2.2204799305682033e-16)
    return v5.high


cdef inline double any_bernoulli(Source source, double a) noexcept nogil:
    if not (is_size(a) and a <= 1.0):
        return NAN
    return bernoulli_0(source, a) if IS_USUAL(mode_is_default()) else NAN


cdef double one_bernoulli(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_bernoulli(source, a) if cannot_fail(next) else NAN


cdef inline double any_uniform_legacy(Source source, double a, double b) noexcept nogil:
    if not (is_real(a) and is_real(b)):
        return NAN
    if -1e+100 > a:
        return uniform_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN
    if b > a:
        if b > 1e+100:
            return uniform_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN
        if 1e-100 > b:
            if a > -1e-100:
                return uniform_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN
            return stretched_uniform(source, a, b) if IS_USUAL(rounds_to_nearest()) else NAN
        return stretched_uniform(source, a, b) if IS_USUAL(rounds_to_nearest()) else NAN
    return uniform_0(source, a, b) if IS_USUAL(mode_is_default()) else NAN


cdef double one_uniform_legacy(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    source = source_of(state, next, tape)
    return any_uniform_legacy(source, a, b) if cannot_fail(next) else NAN


offer("beta", one_beta)
offer("binomial", one_binomial)
offer("chisquare", one_chisquare)
offer("exponential", one_exponential)
offer("f", one_f)
offer("gamma", one_gamma)
offer("geometric", one_geometric)
offer("gumbel", one_gumbel)
offer("laplace", one_laplace)
offer("logistic", one_logistic)
offer("lognormal", one_lognormal)
offer("logseries", one_logseries)
offer("negative_binomial", one_negative_binomial)
offer("noncentral_chisquare", one_noncentral_chisquare)
offer("noncentral_f", one_noncentral_f)
offer("normal", one_normal)
offer("pareto", one_pareto)
offer("poisson", one_poisson)
offer("power", one_power)
offer("random", one_random)
offer("rayleigh", one_rayleigh)
offer("standard_cauchy", one_standard_cauchy)
offer("standard_exponential", one_standard_exponential)
offer("standard_gamma", one_standard_gamma)
offer("standard_normal", one_standard_normal)
offer("standard_t", one_standard_t)
offer("triangular", one_triangular)
offer("uniform", one_uniform)
offer("vonmises", one_vonmises)
offer("wald", one_wald)
offer("weibull", one_weibull)
offer("zipf", one_zipf)
offer("bernoulli", one_bernoulli)
offer("uniform/legacy", one_uniform_legacy)
