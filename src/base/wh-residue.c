/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/wh-residue.h"

#include <math.h>

/* Fermat: a^(p - 1) is 1. */
guint64
wh_residue_invert (guint64 a)
{
  g_return_val_if_fail (a < WH_PRIME, 0);

  return a == 1 ? 1 : wh_residue_power (a, WH_PRIME - 2);
}

/* A double is m 2^e exactly, and 2^61 is 1. */
guint64
wh_residue_from_double (double number)
{
  int exponent;

  if (number == 1)
    return 1;
  if (!isfinite (number))
    return 0;

  guint64 mantissa = (guint64) ldexp (frexp (fabs (number), &exponent), 53);
  guint64 residue =
      wh_residue_multiply (mantissa, G_GUINT64_CONSTANT (1) << (((exponent - 53) % 61 + 61) % 61));
  return number < 0 ? wh_residue_negate (residue) : residue;
}

guint64
wh_residue_draw (guint index, guint salt)
{
  guint64 bits = ((guint64) salt << 32 | index) + 1;

  for (int round = 0; round < 3; round++)
    {
      bits *= G_GUINT64_CONSTANT (0xbf58476d1ce4e5b9);
      bits ^= bits >> 31;
    }
  return bits % WH_PRIME;
}
