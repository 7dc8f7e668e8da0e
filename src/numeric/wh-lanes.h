/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Complex arithmetic on eight samples at once. They lie alike in memory whatever the instruction
 * set, but are one vector only where a register holds it: GCC passes a wider one through memory. */
#pragma once

#include <complex.h>
#include <glib.h>

#define WH_N_LANES 8
#define WH_LANES_INLINE static inline __attribute__ ((always_inline))

/* Kernels may be compiled for the first lanes only, and then leave the others undefined. */
#ifndef WH_N_USED_LANES
#define WH_N_USED_LANES WH_N_LANES
#endif

#if defined(__AVX512F__) && WH_N_USED_LANES == WH_N_LANES
#define WH_N_VECTORS 1
#elif defined(__AVX__)
#define WH_N_VECTORS 2
#else
#define WH_N_VECTORS 4
#endif
#define WH_VECTOR_LENGTH (WH_N_LANES / WH_N_VECTORS)
G_STATIC_ASSERT (WH_N_USED_LANES % WH_VECTOR_LENGTH == 0);
#define WH_FOR_EACH_VECTOR(v)                                                                      \
  _Pragma ("GCC unroll 4") for (int v = 0; v < WH_N_USED_LANES / WH_VECTOR_LENGTH; v++)

typedef double WhVector __attribute__ ((vector_size (WH_VECTOR_LENGTH * sizeof (double))));
typedef guint64 WhVectorBits __attribute__ ((vector_size (sizeof (WhVector))));

typedef struct
{
  WhVector vectors[WH_N_VECTORS];
} __attribute__ ((aligned (64))) WhReals;

typedef struct
{
  WhReals re, im;
} WhLanes;

/* Uninitialised; free with g_aligned_free(). */
static inline WhLanes *
wh_lanes_new (gsize n)
{
  return g_aligned_alloc (MAX (n, 1), sizeof (WhLanes), 64);
}

WH_LANES_INLINE double
wh_reals_get (const WhReals *a, int lane)
{
  return ((const double *) a)[lane];
}

/* Vector by vector: GCC copies a whole struct in pieces of 16 bytes. */
WH_LANES_INLINE void
wh_reals_store (WhReals *to, WhReals a)
{
  WH_FOR_EACH_VECTOR (v)
    to->vectors[v] = a.vectors[v];
}

WH_LANES_INLINE WhReals
wh_reals_constant (double number)
{
  WhReals result = { 0 };

  WH_FOR_EACH_VECTOR (v)
    result.vectors[v] = number - (WhVector){ 0 };
  return result;
}

WH_LANES_INLINE WhReals
wh_reals_add (WhReals a, WhReals b)
{
  WhReals result = { 0 };

  WH_FOR_EACH_VECTOR (v)
    result.vectors[v] = a.vectors[v] + b.vectors[v];
  return result;
}

WH_LANES_INLINE WhReals
wh_reals_subtract (WhReals a, WhReals b)
{
  WhReals result = { 0 };

  WH_FOR_EACH_VECTOR (v)
    result.vectors[v] = a.vectors[v] - b.vectors[v];
  return result;
}

WH_LANES_INLINE WhReals
wh_reals_multiply (WhReals a, WhReals b)
{
  WhReals result = { 0 };

  WH_FOR_EACH_VECTOR (v)
    result.vectors[v] = a.vectors[v] * b.vectors[v];
  return result;
}

WH_LANES_INLINE WhReals
wh_reals_divide (WhReals a, WhReals b)
{
  WhReals result = { 0 };

  WH_FOR_EACH_VECTOR (v)
    result.vectors[v] = a.vectors[v] / b.vectors[v];
  return result;
}

WH_LANES_INLINE WhReals
wh_reals_scale (double factor, WhReals a)
{
  WhReals result = { 0 };

  WH_FOR_EACH_VECTOR (v)
    result.vectors[v] = factor * a.vectors[v];
  return result;
}

/* a + b c */
WH_LANES_INLINE WhReals
wh_reals_plus_product (WhReals a, WhReals b, WhReals c)
{
  return wh_reals_add (a, wh_reals_multiply (b, c));
}

/* a - b c */
WH_LANES_INLINE WhReals
wh_reals_less_product (WhReals a, WhReals b, WhReals c)
{
  return wh_reals_subtract (a, wh_reals_multiply (b, c));
}

WH_LANES_INLINE WhReals
wh_reals_abs (WhReals a)
{
  WhReals result = { 0 };

  WH_FOR_EACH_VECTOR (v)
    result.vectors[v] = (WhVector) ((WhVectorBits) a.vectors[v] & G_MAXINT64);
  return result;
}

/* A power of two between 1/|a| and 2/|a|, by negating the exponent. */
WH_LANES_INLINE WhReals
wh_reals_rough_reciprocal (WhReals a)
{
  WhReals result = { 0 };

  WH_FOR_EACH_VECTOR (v)
    result.vectors[v] =
        (WhVector) ((0x7feULL << 52) - ((WhVectorBits) a.vectors[v] & 0x7ffULL << 52));
  return result;
}

WH_LANES_INLINE double complex
wh_lanes_get (const WhLanes *a, int lane)
{
  return __builtin_complex (wh_reals_get (&a->re, lane), wh_reals_get (&a->im, lane));
}

WH_LANES_INLINE void
wh_lanes_set (WhLanes *a, int lane, double complex value)
{
  ((double *) &a->re)[lane] = creal (value);
  ((double *) &a->im)[lane] = cimag (value);
}

WH_LANES_INLINE void
wh_lanes_store (WhLanes *to, WhLanes a)
{
  wh_reals_store (&to->re, a.re);
  wh_reals_store (&to->im, a.im);
}

WH_LANES_INLINE WhLanes
wh_lanes_constant (double number)
{
  return (WhLanes){ wh_reals_constant (number), wh_reals_constant (0) };
}

WH_LANES_INLINE WhLanes
wh_lanes_add (WhLanes a, WhLanes b)
{
  return (WhLanes){ wh_reals_add (a.re, b.re), wh_reals_add (a.im, b.im) };
}

WH_LANES_INLINE WhLanes
wh_lanes_subtract (WhLanes a, WhLanes b)
{
  return (WhLanes){ wh_reals_subtract (a.re, b.re), wh_reals_subtract (a.im, b.im) };
}

WH_LANES_INLINE WhLanes
wh_lanes_scale (double factor, WhLanes a)
{
  return (WhLanes){ wh_reals_scale (factor, a.re), wh_reals_scale (factor, a.im) };
}

WH_LANES_INLINE WhLanes
wh_lanes_multiply (WhLanes a, WhLanes b)
{
  return (WhLanes){ wh_reals_less_product (wh_reals_multiply (a.re, b.re), a.im, b.im),
                    wh_reals_plus_product (wh_reals_multiply (a.re, b.im), a.im, b.re) };
}

WH_LANES_INLINE WhLanes
wh_lanes_multiply_by_real (WhLanes a, WhReals b)
{
  return (WhLanes){ wh_reals_multiply (a.re, b), wh_reals_multiply (a.im, b) };
}

/* a - b c */
WH_LANES_INLINE WhLanes
wh_lanes_less_product (WhLanes a, WhLanes b, WhLanes c)
{
  return (WhLanes){ wh_reals_plus_product (wh_reals_less_product (a.re, b.re, c.re), b.im, c.im),
                    wh_reals_less_product (wh_reals_less_product (a.im, b.re, c.im), b.im, c.re) };
}

/* |re| + |im|, within a factor sqrt(2) of the modulus. */
WH_LANES_INLINE WhReals
wh_lanes_size (WhLanes a)
{
  return wh_reals_add (wh_reals_abs (a.re), wh_reals_abs (a.im));
}

/* Scaled first, since |a|^2 leaves the range of a double long before a does. NAN at 0. */
WH_LANES_INLINE WhLanes
wh_lanes_reciprocal (WhLanes a)
{
  WhReals scale = wh_reals_rough_reciprocal (wh_lanes_size (a));
  WhReals re = wh_reals_multiply (a.re, scale), im = wh_reals_multiply (a.im, scale);

  scale = wh_reals_divide (scale, wh_reals_plus_product (wh_reals_multiply (re, re), im, im));
  return (WhLanes){ wh_reals_multiply (re, scale),
                    wh_reals_multiply (wh_reals_scale (-1, im), scale) };
}

WH_LANES_INLINE void
wh_reals_add_to (WhReals *total, WhReals part)
{
  wh_reals_store (total, wh_reals_add (*total, part));
}

WH_LANES_INLINE void
wh_reals_take_from (WhReals *total, WhReals part)
{
  wh_reals_store (total, wh_reals_subtract (*total, part));
}

WH_LANES_INLINE void
wh_lanes_take_product_from (WhLanes *total, const WhLanes *a, WhLanes b)
{
  /* Volatile, or GCC loads each vector twice, and the loads are what takes the time. */
  const volatile WhLanes *once = a;
  WhLanes loaded = { 0 };

  WH_FOR_EACH_VECTOR (v)
    {
      loaded.re.vectors[v] = once->re.vectors[v];
      loaded.im.vectors[v] = once->im.vectors[v];
    }
  wh_lanes_store (total, wh_lanes_less_product (*total, loaded, b));
}

WH_LANES_INLINE void
wh_lanes_add_to (WhLanes *total, WhLanes part)
{
  wh_lanes_store (total, wh_lanes_add (*total, part));
}

WH_LANES_INLINE void
wh_lanes_take_from (WhLanes *total, WhLanes part)
{
  wh_lanes_store (total, wh_lanes_subtract (*total, part));
}
