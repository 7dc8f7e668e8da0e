/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "verify/wh-quadratic.h"

/* Sweeps in search of the highest corner. Any corner gives a bound; more sweeps seldom lower it. */
#define CORNER_SWEEPS 3
/* Each coordinate pinned makes the others' slopes surer. More rounds seldom pin another. */
#define PINNING_ROUNDS 3
/* A side is cut only where this share of it at most is left. A smaller cut gains little, and
 * raises the proved weight to the level. */
#define LARGEST_REST 0.8

void
wh_quadratic_init (WhQuadratic *self, int most)
{
  *self = (WhQuadratic){ .gradient = g_new (double, most + 1),
                         .hessian = g_new (double, (gsize) most *most + 1),
                         .corner = g_new (double, most + 1),
                         .low = g_new (double, most + 1),
                         .high = g_new (double, most + 1) };
}

void
wh_quadratic_clear (WhQuadratic *self)
{
  g_free (self->gradient);
  g_free (self->hessian);
  g_free (self->corner);
  g_free (self->low);
  g_free (self->high);
}

static inline const double *
get_row (const WhQuadratic *self, int i)
{
  return &self->hessian[(gsize) i * self->n];
}

static inline gboolean
is_free (const WhQuadratic *self, int i)
{
  return self->low[i] < self->high[i];
}

static inline double
project (double complex direction, double complex z)
{
  return creal (direction) * creal (z) - cimag (direction) * cimag (z);
}

static double
find_slope_at_corner (const WhQuadratic *self, int i)
{
  const double *row = get_row (self, i);
  double slope = self->gradient[i];

  for (int j = 0; j < self->n; j++)
    slope += row[j] * self->corner[j];
  return slope;
}

static void
find_corner (WhQuadratic *self)
{
  gboolean moved = TRUE;

  for (int i = 0; i < self->n; i++)
    self->corner[i] = copysign (1, self->gradient[i]);
  for (int sweep = 0; sweep < CORNER_SWEEPS && moved; sweep++)
    {
      moved = FALSE;
      for (int i = 0; i < self->n; i++)
        if (find_slope_at_corner (self, i) * self->corner[i] < get_row (self, i)[i])
          {
            self->corner[i] = -self->corner[i];
            moved = TRUE;
          }
    }
}

/* Each coordinate moves inward from the corner by y in [0, 2]. With y_i y_j <= (y_i^2 + y_j^2) / 2
 * the gain is a sum of parabolas, one in each. */
static double
bound_about_corner (WhQuadratic *self)
{
  double gain = 0;

  self->height = self->value;
  for (int i = 0; i < self->n; i++)
    {
      const double *row = get_row (self, i);
      double slope = self->gradient[i], curvature = MIN (row[i], 0);

      /* max (x, 0) is (|x| + x) / 2, exactly, and with no branch. */
      for (int j = 0; j < self->n; j++)
        {
          double term = row[j] * self->corner[j];

          slope += term;
          curvature += (fabs (term) + term * self->corner[i]) / 2;
        }
      self->height += self->corner[i] * (self->gradient[i] + slope) / 2;

      double inward = -self->corner[i] * slope;
      double y = curvature < 0 ? CLAMP (-inward / curvature, 0, 2) : 2;
      gain += MAX (y * (inward + curvature * y / 2), 0);
    }
  return self->height + gain + self->remainder;
}

/* Each term at its largest, over the coordinates that are not pinned. */
static double
bound_about_centre (const WhQuadratic *self)
{
  double bound = self->value + self->remainder;

  for (int i = 0; i < self->n; i++)
    if (is_free (self, i))
      {
        const double *row = get_row (self, i);
        double bend = MIN (row[i], 0);

        for (int j = 0; j < self->n; j++)
          bend += is_free (self, j) ? fabs (row[j]) : 0;
        bound += fabs (self->gradient[i]) + bend / 2;
      }
  return bound;
}

double
wh_quadratic_bound (WhQuadratic *self, const WhTaylor *taylor, double complex direction)
{
  self->taylor = taylor;
  self->n = taylor->n;
  self->steepness = wh_modulus (direction);
  self->value = creal (direction) * log (wh_modulus (taylor->ratio))
                - cimag (direction) * carg (taylor->ratio);
  self->remainder =
      self->steepness * (wh_sum_of (taylor->third_for_value, self->n) / 6 + taylor->rounding);
  for (int i = 0; i < self->n; i++)
    {
      self->gradient[i] = project (direction, taylor->gradient[i]);
      self->low[i] = -1;
      self->high[i] = 1;
    }
  for (gsize i = 0; i < (gsize) self->n * self->n; i++)
    self->hessian[i] = project (direction, taylor->hessian[i]);
  find_corner (self);
  return fmin (bound_about_corner (self), bound_about_centre (self));
}

/* By how much the slope in coordinate @i may point the other way. Crossing the box against such a
 * slope loses twice that. */
static double
find_cost_of_pinning (const WhQuadratic *self, int i)
{
  const double *row = get_row (self, i);
  double doubt = self->steepness * self->taylor->third_for_slopes[i] / 2;

  for (int j = 0; j < self->n; j++)
    doubt += is_free (self, j) ? fabs (row[j]) : 0;
  return 2 * MAX (doubt - fabs (self->gradient[i]), 0);
}

static void
pin (WhQuadratic *self, int i)
{
  const double *row = get_row (self, i);
  double end = copysign (1, self->gradient[i]);

  self->low[i] = self->high[i] = end;
  self->value += self->gradient[i] * end + row[i] / 2;
  for (int j = 0; j < self->n; j++)
    self->gradient[j] += row[j] * end;
}

typedef struct
{
  double cost;
  int place;
} Candidate;

static int
by_cost (const void *a, const void *b)
{
  const Candidate *first = a, *second = b;

  return first->cost != second->cost ? (first->cost > second->cost) - (first->cost < second->cost)
                                     : first->place - second->place;
}

double
wh_quadratic_pin (WhQuadratic *self, double allowance)
{
  g_autofree Candidate *candidates = g_new (Candidate, self->n + 1);
  int n_candidates = 0;
  gboolean pinned = TRUE;
  double charged = 0;

  for (int round = 0; round < PINNING_ROUNDS && pinned; round++)
    {
      pinned = FALSE;
      n_candidates = 0;
      for (int i = 0; i < self->n; i++)
        {
          double cost = is_free (self, i) ? find_cost_of_pinning (self, i) : INFINITY;

          if (cost == 0)
            {
              pin (self, i);
              pinned = TRUE;
            }
          else if (cost <= allowance)
            candidates[n_candidates++] = (Candidate){ .cost = cost, .place = i };
        }
    }
  qsort (candidates, n_candidates, sizeof (Candidate), by_cost);
  for (int k = 0; k < n_candidates; k++)
    {
      double cost = find_cost_of_pinning (self, candidates[k].place);

      if (charged + cost <= allowance)
        {
          pin (self, candidates[k].place);
          charged += cost;
        }
    }
  return charged;
}

/* At d from a coordinate's higher end, the bound about the centre falls by |g| d. */
gboolean
wh_quadratic_trim (WhQuadratic *self, double level)
{
  double excess = fmax (bound_about_centre (self) - level, 0);
  gboolean trimmed = FALSE;

  for (int i = 0; i < self->n; i++)
    if (is_free (self, i) && excess < 2 * LARGEST_REST * fabs (self->gradient[i]))
      {
        if (self->gradient[i] > 0)
          self->low[i] = 1 - excess / self->gradient[i];
        else
          self->high[i] = -1 - excess / self->gradient[i];
        trimmed = TRUE;
      }
  return trimmed;
}

double
wh_quadratic_measure_bend (const WhQuadratic *self, int i)
{
  double bend = self->steepness * self->taylor->third_for_slopes[i] / 2;

  for (int j = 0; j < self->n; j++)
    bend += fabs (get_row (self, i)[j]);
  return bend;
}

double
wh_quadratic_measure_bend_left (const WhQuadratic *self, int i)
{
  const double *third = self->taylor->third_for_slopes;
  double bend = 0, third_left = 0, third_in_all = DBL_MIN;

  if (!is_free (self, i))
    return 0;
  for (int j = 0; j < self->n; j++)
    {
      double radius = (self->high[j] - self->low[j]) / 2;

      bend += fabs (get_row (self, i)[j]) * radius;
      third_left += third[j] * radius;
      third_in_all += third[j];
    }
  bend += self->steepness * third[i] / 2 * (third_left / third_in_all);
  return bend * (self->high[i] - self->low[i]) / 2;
}

double
wh_quadratic_bound_bulge (const WhQuadratic *self, int i)
{
  double radius = (self->high[i] - self->low[i]) / 2;

  return fmax (self->steepness * self->taylor->third[i] - get_row (self, i)[i], 0) * radius * radius
         / 2;
}
