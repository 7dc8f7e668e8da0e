/* SPDX-License-Identifier: GPL-3.0-or-later */
/* ln F is the difference of the logarithms of two determinants, and the derivatives of each, by the
 * logarithms y of the stamps, come from one matrix K:
 *     d_i = K_ii + 1/2,    d_ij = delta_ij / 4 - K_ij K_ji,
 *     d_ijk = K_ij K_jk K_ki + K_ik K_kj K_ji - delta_ijk K_ii / 2.
 * For the denominator K is D = transfers - I/2, and for the numerator N = D + drives effects^T.
 *
 * S = 2 K behaves as a scattering matrix. Where the stamps move by y, with Z = diag (tanh (y/2)),
 *     S(y) = Z + sqrt(I - Z^2) (I + S Z)^-1 S sqrt(I - Z^2).
 * So off its diagonal, |S(y)| <= (I - |S| z)^-1 |S| for all |Z| <= z. Where that series converges,
 * the determinant has no zero in the box. */
#include "verify/wh-network-taylor.h"

#include <string.h>

#include "verify/wh-nonnegative.h"
#include "verify/wh-transfers.h"

/* The refinement of F tells the size of the rounding error, not a bound on it: this many times that
 * is allowed for. More would cost proofs only on equations that are nearly singular. */
#define ROUNDING_MARGIN 100
/* More rounds would rank the stamps that spoil a bound more finely than halving a box needs. */
#define PERRON_ROUNDS 8
/* Past this size the matrices leave the processor's caches, and a product takes this much longer.
 */
#define LARGEST_CACHED 700
#define UNCACHED_COST 1.5

enum
{
  NUMERATOR,
  DENOMINATOR,
  N_SIDES
};

enum
{
  RADII,    /* of y */
  TANGENTS, /* z */
  THIRDS,   /* sum_jk |d_ijk ln F| r_j r_k, at most */
  DRIVES,   /* moduli, at the centre */
  EFFECTS,  /* the same */
  REACHED,  /* the drives' moduli at most, as each side carries them through the box */
  FELT = REACHED + N_SIDES, /* the same for the effects */
  SPARE = FELT + N_SIDES,
  N_VECTORS = SPARE + 4
};

/* d y / d x for a stamp and a free coordinate. */
typedef struct
{
  int place;
  double slope;
} Link;

struct _WhNetworkTaylor
{
  WhMonomialNetwork *network;
  WhTransfers *transfers;
  int n_varying;

  /* The stamps that move in the box at hand, and their links, from starts[i] to starts[i + 1]. */
  int n, padded;
  int *moving, *starts;
  Link *links;

  double *moduli[N_SIDES];   /* |S| */
  double *closures[N_SIDES]; /* |S(y)|, at most */
  double *square;
  double *vectors[N_VECTORS];
};

WhNetworkTaylor *
wh_network_taylor_new (const WhNetwork *network, const WhCircuit *circuit,
                       const WhCoordinates *coordinates)
{
  g_autoptr (WhMonomialNetwork) monomials = wh_monomial_network_new (network, circuit, coordinates);
  int n = 0, n_links = 0;

  for (guint k = 0; monomials != NULL && k < monomials->stamps->len; k++)
    {
      n += wh_monomial_network_stamp (monomials, k)->value.n_powers > 0;
      n_links += wh_monomial_network_stamp (monomials, k)->value.n_powers;
    }
  if (monomials == NULL || MAX (n, monomials->size) > WH_LARGEST_PROVED_NETWORK)
    return NULL;

  WhNetworkTaylor *self = g_new0 (WhNetworkTaylor, 1);
  self->network = g_steal_pointer (&monomials);
  self->n_varying = n;
  self->moving = g_new (int, n + 1);
  self->starts = g_new0 (int, n + 1);
  self->links = g_new (Link, n_links + 1);
  return self;
}

/* Not before the first box, since a proof may find that it cannot afford one. */
static void
allocate_matrices (WhNetworkTaylor *self)
{
  gsize padded = wh_padded (self->n_varying);

  self->transfers = wh_transfers_new (self->network, self->n_varying);
  for (int side = 0; side < N_SIDES; side++)
    {
      self->moduli[side] = wh_padded_new (padded * padded);
      self->closures[side] = wh_padded_new (padded * padded);
    }
  self->square = wh_padded_new (padded * padded);
  for (int i = 0; i < N_VECTORS; i++)
    self->vectors[i] = wh_padded_new (padded);
}

void
wh_network_taylor_free (WhNetworkTaylor *self)
{
  g_clear_pointer (&self->transfers, wh_transfers_free);
  wh_monomial_network_free (self->network);
  g_free (self->moving);
  g_free (self->starts);
  g_free (self->links);
  for (int side = 0; side < N_SIDES; side++)
    {
      g_aligned_free (self->moduli[side]);
      g_aligned_free (self->closures[side]);
    }
  g_aligned_free (self->square);
  for (int i = 0; i < N_VECTORS; i++)
    g_aligned_free (self->vectors[i]);
  g_free (self);
}

static double
count_bounding_work (double n)
{
  return n * (0.3 * n * n * (n > LARGEST_CACHED ? UNCACHED_COST : 1) + 16 * n + 200);
}

double
wh_network_taylor_estimate_work (const WhNetworkTaylor *self)
{
  return count_bounding_work (wh_padded (self->n_varying));
}

static void
choose_stamps (WhNetworkTaylor *self, const WhTaylor *taylor)
{
  int n_links = 0;

  self->n = 0;
  for (guint k = 0; k < self->network->stamps->len; k++)
    {
      const WhMonomial *value = &wh_monomial_network_stamp (self->network, k)->value;

      for (int i = 0; i < value->n_powers; i++)
        {
          WhPower power = wh_monomial_power (self->network->graph, value, i);

          if (taylor->places[power.coordinate] >= 0)
            self->links[n_links++] =
                (Link){ .place = taylor->places[power.coordinate],
                        .slope = power.exponent * taylor->radius[power.coordinate] };
        }
      if (n_links > self->starts[self->n])
        {
          self->moving[self->n++] = k;
          self->starts[self->n] = n_links;
        }
    }
  self->padded = wh_padded (self->n);
}

/* Without the checks for infinities that C's product makes. */
static inline double complex
times (double complex a, double complex b)
{
  return __builtin_complex (creal (a) * creal (b) - cimag (a) * cimag (b),
                            creal (a) * cimag (b) + cimag (a) * creal (b));
}

/* Row @i of the moduli and, in @row, of the Hessian by stamp and place. With W = N - D,
 * d_ij ln F = -(W_ij N_ji + D_ij W_ji), in which nothing large cancels. */
static void
expand_row (WhNetworkTaylor *self, int i, double complex *row)
{
  const WhTransfers *at = self->transfers;
  gsize n = self->n;

  for (gsize j = 0; j < n; j++)
    {
      double half = (gsize) i == j ? 0.5 : 0;
      double complex d_ij = at->transfers[i * n + j] - half, d_ji = at->transfers[j * n + i] - half;
      double complex w_ij = times (at->drives[i], at->effects[j]);
      double complex w_ji = times (at->drives[j], at->effects[i]);
      double complex second = times (w_ij, d_ji + w_ji) + times (d_ij, w_ji);

      self->moduli[DENOMINATOR][(gsize) i * self->padded + j] = 2 * wh_modulus (d_ij);
      self->moduli[NUMERATOR][(gsize) i * self->padded + j] = 2 * wh_modulus (d_ij + w_ij);
      for (int link = self->starts[j]; link < self->starts[j + 1]; link++)
        row[self->links[link].place] -= self->links[link].slope * second;
    }
}

gboolean
wh_network_taylor_expand (WhNetworkTaylor *self, int sign, WhTaylor *taylor)
{
  if (self->transfers == NULL)
    allocate_matrices (self);
  choose_stamps (self, taylor);

  const WhTransfers *at = self->transfers;
  gboolean solved = wh_transfers_solve (self->transfers, taylor->centre, self->moving, self->n);
  taylor->work += at->work + self->n * (12.0 * self->n + 2 * taylor->n);
  if (!solved)
    return FALSE;
  taylor->ratio = sign > 0 ? taylor->ratio * at->response : taylor->ratio / at->response;
  taylor->rounding += ROUNDING_MARGIN * at->rounding;

  g_autofree double complex *row = g_new (double complex, taylor->n + 1);
  for (int side = 0; side < N_SIDES; side++)
    memset (self->moduli[side], 0, (gsize) self->padded * self->padded * sizeof (double));
  for (int i = 0; i < N_VECTORS; i++)
    memset (self->vectors[i], 0, self->padded * sizeof (double));
  for (int i = 0; i < self->n; i++)
    {
      memset (row, 0, taylor->n * sizeof (double complex));
      expand_row (self, i, row);
      self->vectors[DRIVES][i] = cabs (at->drives[i]);
      self->vectors[EFFECTS][i] = cabs (at->effects[i]);
      for (int link = self->starts[i]; link < self->starts[i + 1]; link++)
        {
          int place = self->links[link].place;
          double slope = sign * self->links[link].slope;

          taylor->gradient[place] += slope * times (at->drives[i], at->effects[i]);
          for (int j = 0; j < taylor->n; j++)
            taylor->hessian[(gsize) place * taylor->n + j] += slope * row[j];
        }
    }
  return TRUE;
}

/* The spectral radius of |S| z is too large. Its logarithmic derivative by a stamp's z is the
 * product of that stamp's entries in the two Perron vectors. */
static void
blame (WhNetworkTaylor *self, int side, WhTaylor *taylor)
{
  double *const *spare = &self->vectors[SPARE], *z = self->vectors[TANGENTS];
  double *right = spare[0], *left = spare[1], *next = spare[2], total = 0;

  for (int transposed = 0; transposed < 2; transposed++)
    {
      double *vector = transposed ? left : right;

      for (int i = 0; i < self->n; i++)
        vector[i] = 1;
      for (int round = 0; round < PERRON_ROUNDS; round++)
        {
          wh_nonnegative_apply (self->moduli[side], transposed, z, vector, self->padded, next);
          for (int i = 0; i < self->n; i++)
            vector[i] = next[i] + (round > 0 ? vector[i] : 0);
        }
    }
  for (int i = 0; i < self->n; i++)
    total += left[i] * z[i] * right[i];
  for (int i = 0; i < self->n && total > 0 && isfinite (total); i++)
    for (int link = self->starts[i]; link < self->starts[i + 1]; link++)
      taylor->blame[self->links[link].place] += left[i] * z[i] * right[i] / total
                                                * fabs (self->links[link].slope)
                                                / self->vectors[RADII][i];
}

/* With its own stamp held, S_ii stays within a disc about its value @s at the centre, and within
 * the modulus sigma. Its own stamp then takes S to (S + z) / (1 + z S). Turns the series' @entry
 * into a bound on |S_ii|, and returns one on |d_iii| = |S_ii (1 - S_ii^2)| / 4. */
static double
bound_diagonal (double complex s, double z, double *entry)
{
  double at_centre = wh_modulus (s), sigma = fmax (*entry / (1 + z * *entry), at_centre);
  double disc = sigma - at_centre, least_divisor = 1 - z * (fabs (creal (s)) + disc);

  *entry = fmin (fmax ((sigma + z) / (1 + z * sigma), fabs (sigma - z) / (1 - z * sigma)),
                 (wh_modulus (s + copysign (z, creal (s))) + disc) / least_divisor);
  return *entry * (wh_modulus (1 - times (s, s)) + disc * (sigma + at_centre))
         / (4 * least_divisor * least_divisor);
}

/* Fills the side's closure, REACHED and FELT, and adds its determinant's third derivatives. */
static gboolean
bound_side (WhNetworkTaylor *self, int side)
{
  const WhTransfers *at = self->transfers;
  double *const *vectors = self->vectors, *p = self->closures[side];
  const double *r = vectors[RADII], *z = vectors[TANGENTS];
  gsize padded = self->padded;

  memcpy (p, self->moduli[side], padded * padded * sizeof (double));
  if (!wh_nonnegative_close (p, z, padded))
    return FALSE;
  wh_nonnegative_apply (p, FALSE, z, vectors[DRIVES], padded, vectors[REACHED + side]);
  wh_nonnegative_apply (p, TRUE, z, vectors[EFFECTS], padded, vectors[FELT + side]);
  for (gsize i = 0; i < (gsize) self->n; i++)
    {
      double complex k = at->transfers[i * self->n + i] - 0.5;

      if (side == NUMERATOR)
        k += times (at->drives[i], at->effects[i]);
      vectors[REACHED + side][i] += vectors[DRIVES][i];
      vectors[FELT + side][i] += vectors[EFFECTS][i];
      vectors[THIRDS][i] += bound_diagonal (2 * k, z[i], &p[i * padded + i]) * r[i] * r[i];
    }

  /* The cycles i, j, k of K = S/2, both ways round, but for i, i, i. */
  wh_nonnegative_square (p, r, padded, self->square);
  for (gsize i = 0; i < (gsize) self->n; i++)
    {
      double own = p[i * padded + i], cycles = 0;

      for (gsize k = 0; k < (gsize) self->n; k++)
        cycles += self->square[i * padded + k] * r[k] * p[k * padded + i];
      vectors[THIRDS][i] += fabs (cycles - own * own * own * r[i] * r[i]) / 4;
    }
  return TRUE;
}

/* A part of the circuit that the output hardly sees bends both determinants alike. So this bounds
 * their difference, N N N - D D D = W N N + D W N + D D W, given that |W| <= @drives @effects^T
 * throughout the box, and keeps the lower bound. */
static void
bound_difference (WhNetworkTaylor *self, const double *drives, const double *effects)
{
  double *const *spare = &self->vectors[SPARE], *thirds = self->vectors[THIRDS];
  double *wn = spare[0], *wnn = spare[1], *dw = spare[2], *ddw = spare[3];
  const double *r = self->vectors[RADII];

  wh_nonnegative_apply (self->closures[NUMERATOR], TRUE, r, effects, self->padded, wn);
  wh_nonnegative_apply (self->closures[NUMERATOR], TRUE, r, wn, self->padded, wnn);
  wh_nonnegative_apply (self->closures[DENOMINATOR], FALSE, r, drives, self->padded, dw);
  wh_nonnegative_apply (self->closures[DENOMINATOR], FALSE, r, dw, self->padded, ddw);
  for (int i = 0; i < self->n; i++)
    thirds[i] = fmin (thirds[i], (drives[i] * wnn[i] + dw[i] * wn[i] + ddw[i] * effects[i]
                                  + drives[i] * effects[i] * r[i] * r[i])
                                     / 2);
}

gboolean
wh_network_taylor_bound (WhNetworkTaylor *self, double share, WhTaylor *taylor, double *third)
{
  double *const *vectors = self->vectors;
  gboolean bounded = TRUE;

  for (int i = 0; i < self->n; i++)
    {
      vectors[RADII][i] = vectors[THIRDS][i] = 0;
      for (int link = self->starts[i]; link < self->starts[i + 1]; link++)
        vectors[RADII][i] += fabs (self->links[link].slope);
      vectors[TANGENTS][i] = tanh (share * vectors[RADII][i] / 2);
    }
  taylor->work += count_bounding_work (self->padded);
  for (int side = 0; side < N_SIDES && bounded; side++)
    if (!bound_side (self, side))
      {
        blame (self, side, taylor);
        bounded = FALSE;
      }
  if (!bounded)
    return FALSE;

  /* Dividing by F makes the numerator carry the drives, or else the effects. */
  bound_difference (self, vectors[REACHED + NUMERATOR], vectors[FELT + DENOMINATOR]);
  bound_difference (self, vectors[REACHED + DENOMINATOR], vectors[FELT + NUMERATOR]);
  for (int i = 0; i < self->n; i++)
    for (int link = self->starts[i]; link < self->starts[i + 1]; link++)
      third[self->links[link].place] += fabs (self->links[link].slope) * vectors[THIRDS][i];
  return TRUE;
}
