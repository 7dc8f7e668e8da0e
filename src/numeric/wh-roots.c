/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "numeric/wh-roots.h"

#include <flint/flint.h>
#include <glib/gi18n-lib.h>
#include <math.h>

#include "numeric/wh-diagnose.h"
#include "numeric/wh-pencil.h"

/* A pole and a zero cancel where that changes the response by less than this. The copies of a
 * multiple root lie further apart. */
#define COINCIDENT 1e-9
#define COINCIDENT_COPIES 1e-6
/* For each cubed root count, in the unit of wh_determinant_get_cost(). */
#define QZ_COST 50

/* How far the roots of one determinant are refined: see WhSpectrum. */
typedef struct
{
  double goal, effort;
} Refinement;

/* A network's roots repay the work. Those of a long formula's multiplied-out sum drown in the
 * rounding of its coefficients, and where a little does not settle them, nothing does. */
static const Refinement for_network = { .goal = 1e-12, .effort = 3e9 };
static const Refinement for_formula = { .goal = 1e-12, .effort = 1e7 };
/* The mismatch is taken beside each root, so this tells its side of the axis to eight digits. */
static const Refinement for_modes = { .goal = 1e-8, .effort = 3e9 };

static WhRoots *
roots_new (void)
{
  WhRoots *self = g_new0 (WhRoots, 1);

  self->reach = INFINITY;
  self->poles = g_array_new (FALSE, FALSE, sizeof (double complex));
  self->zeros = g_array_new (FALSE, FALSE, sizeof (double complex));
  return self;
}

void
wh_roots_free (WhRoots *self)
{
  if (self == NULL)
    return;
  g_array_unref (self->poles);
  g_array_unref (self->zeros);
  g_free (self);
}

static void
set_zero_error (GError **error)
{
  wh_set_error (error, WH_ERROR_SINGULAR, NULL,
                _ ("There are no poles and zeros: the response is zero at every frequency"));
}

/* Multiplies the response by the determinant of @pencil to the power @exponent. */
static gboolean
include_pencil (WhRoots *self, WhPencil *pencil, int exponent, int largest, Refinement refinement,
                GCancellable *cancellable, GError **error)
{
  g_autoptr (GArray) roots = g_array_new (FALSE, FALSE, sizeof (double complex));
  WhSpectrum spectrum = {
    .roots = roots, .reach = self->reach, .goal = refinement.goal, .effort = refinement.effort
  };
  WhPencilStatus status = wh_pencil_solve (pencil, largest, &spectrum, cancellable);

  flint_cleanup (); /* its caches are the thread's, and would be lost with it */
  if (g_cancellable_set_error_if_cancelled (cancellable, error))
    return FALSE;
  if (status == WH_PENCIL_TOO_LARGE)
    wh_set_error (error, WH_ERROR_TOO_LARGE, NULL,
                  _ ("Poles and zeros are found for up to %d coupled unknowns, and this circuit "
                     "has more among its %d"),
                  largest, pencil->size);
  else if (status == WH_PENCIL_SINGULAR && exponent > 0)
    set_zero_error (error);
  else if (status == WH_PENCIL_SINGULAR)
    wh_set_error (
        error, WH_ERROR_SINGULAR, NULL,
        _ ("There are no poles and zeros: the equations are singular at every frequency"));
  for (int i = 0; i < ABS (exponent); i++)
    g_array_append_vals (exponent > 0 ? self->zeros : self->poles, roots->data, roots->len);
  self->log_gain += exponent * spectrum.log_lead;
  self->mismatch += ABS (exponent) * spectrum.mismatch;
  self->reach = spectrum.reach;
  self->cost += refinement.effort - spectrum.effort + QZ_COST * pow (roots->len, 3);
  return status == WH_PENCIL_SOLVED;
}

static int
compare_roots (gconstpointer first, gconstpointer second)
{
  double complex a = *(const double complex *) first, b = *(const double complex *) second;

  if (cabs (a) != cabs (b))
    return cabs (a) < cabs (b) ? -1 : 1;
  return (creal (a) > creal (b)) - (creal (a) < creal (b));
}

static void
sort_roots (GArray *roots)
{
  g_autoptr (GArray) sorted = g_array_copy (roots);

  g_array_sort (sorted, compare_roots);
  g_array_set_size (roots, 0);
  for (guint i = 0; i < sorted->len; i++)
    {
      double complex pair[] = { wh_root_at (sorted, i), conj (wh_root_at (sorted, i)) };

      if (cimag (pair[0]) >= 0)
        g_array_append_vals (roots, pair, cimag (pair[0]) > 0 ? 2 : 1);
    }
}

/* Takes @roots over. */
static WhRoots *
confirm (WhRoots *roots, GError **error)
{
  g_autoptr (WhRoots) self = roots;

  if (!(self->mismatch <= WH_LARGEST_MISMATCH) || !isfinite (cabs (self->log_gain)))
    {
      wh_set_error (error, WH_ERROR_SINGULAR, NULL,
                    _ ("The poles and zeros cannot be found accurately: the values span too many "
                       "orders of magnitude"));
      return NULL;
    }
  sort_roots (self->poles);
  sort_roots (self->zeros);
  self->log_gain = creal (self->log_gain) + (cos (cimag (self->log_gain)) < 0 ? G_PI * I : 0);
  return g_steal_pointer (&self);
}

static WhPencil *
make_pencil (const WhNetwork *network, const double *values, GError **error)
{
  g_autoptr (WhFactorer) factorer = wh_factorer_new (values, WH_MAX_ROOTS_SIZE);
  g_autoptr (WhPencil) pencil = wh_pencil_new (network->size);

  for (guint k = 0; k < network->stamps->len; k++)
    {
      const WhStamp *stamp = wh_network_stamp (network, k);
      const WhFactored *value = wh_factorer_convert (factorer, stamp->value, error);

      if (value == NULL)
        return NULL;
      wh_pencil_add_ratio (pencil, stamp->rows, stamp->columns,
                           wh_factorer_expand (factorer, value, 1),
                           wh_factorer_expand (factorer, value, -1));
    }
  return g_steal_pointer (&pencil);
}

WhRoots *
wh_roots_new_for_modes (const WhNetwork *network, const double *values, int largest,
                        GCancellable *cancellable, GError **error)
{
  g_autoptr (WhPencil) pencil = make_pencil (network, values, error);
  g_autoptr (WhRoots) self = roots_new ();

  if (pencil == NULL || !include_pencil (self, pencil, -1, largest, for_modes, cancellable, error))
    return NULL;
  return confirm (g_steal_pointer (&self), error);
}

static WhRoots *
solve_network (const WhNetwork *network, const double *values, gboolean wants_zeros,
               GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail (network != NULL && values != NULL, NULL);

  g_autoptr (WhPencil) pencil = make_pencil (network, values, error);
  g_autoptr (WhRoots) self = roots_new ();

  if (pencil == NULL
      || !include_pencil (self, pencil, -1, WH_MAX_ROOTS_SIZE, for_network, cancellable, error))
    return NULL;

  if (!wants_zeros)
    return confirm (g_steal_pointer (&self), error);

  /* det [H b; -c^T 0] = F * det H */
  WhPair border = { ++pencil->size, 0 };
  wh_pencil_add (pencil, network->input, border, 1, 0);
  wh_pencil_add (pencil, border, network->output, -1, 0);
  if (!include_pencil (self, pencil, 1, WH_MAX_ROOTS_SIZE, for_network, cancellable, error))
    return NULL;
  return confirm (g_steal_pointer (&self), error);
}

WhRoots *
wh_roots_new_for_network (const WhNetwork *network, const double *values, GCancellable *cancellable,
                          GError **error)
{
  return solve_network (network, values, TRUE, cancellable, error);
}

WhRoots *
wh_roots_new_for_formula (const WhExpr *formula, const double *values, GCancellable *cancellable,
                          GError **error)
{
  g_return_val_if_fail (formula != NULL, NULL);

  g_autoptr (WhFactorer) factorer = wh_factorer_new (values, WH_MAX_ROOTS_SIZE);
  const WhFactored *factored = wh_factorer_convert (factorer, formula, error);
  const WhSeries *one = wh_factorer_expand (factorer, &(WhFactored){ .scale = 1 }, 1);
  g_autoptr (WhRoots) self = roots_new ();

  if (factored == NULL)
    return NULL;
  if (factored->scale == 0)
    {
      set_zero_error (error);
      return NULL;
    }
  self->log_gain = (double) logl (fabsl (factored->scale)) + (factored->scale < 0 ? G_PI * I : 0);
  for (int i = 0; i < factored->n && self->mismatch <= WH_LARGEST_MISMATCH; i++)
    {
      g_autoptr (WhPencil) companion = wh_pencil_new (0);

      wh_pencil_add_ratio (companion, (WhPair){ 0 }, (WhPair){ 0 }, one,
                           factored->powers[i].series);
      if (!include_pencil (self, companion, factored->powers[i].exponent, WH_MAX_ROOTS_SIZE,
                           for_formula, cancellable, error))
        return NULL;
    }
  return confirm (g_steal_pointer (&self), error);
}

WhRoots *
wh_roots_new_for_circuit (const WhCircuit *circuit, GCancellable *cancellable, GError **error)
{
  g_autofree double *values = wh_circuit_dup_values (circuit, error);
  g_autoptr (GError) cause = NULL;

  if (values == NULL || !wh_diagnose_structure (circuit, cancellable, error))
    return NULL;

  g_autoptr (WhNetwork) trimmed = wh_network_copy (circuit->network, circuit->network->pool);
  gboolean has_ports = circuit->function_name != NULL;
  WhRoots *self =
      solve_network (has_ports && wh_network_trim (trimmed) ? trimmed : circuit->network, values,
                     has_ports, cancellable, &cause);

  g_assert (self != NULL || cause != NULL);
  if (self != NULL)
    wh_roots_cancel (self);
  else if (cause->domain == WH_ERROR)
    wh_set_error (error, cause->code, &circuit->location, "%s", cause->message);
  else
    g_propagate_error (error, g_steal_pointer (&cause));
  return self;
}

/* Well within the reach, s - root is as good as -root. */
static void
absorb_far_roots (WhRoots *self, GArray *roots, int exponent)
{
  while (roots->len > 0 && cabs (wh_root_at (roots, roots->len - 1)) > self->reach)
    {
      double complex root = wh_root_at (roots, roots->len - 1);

      self->log_gain += exponent * log (cabs (root));
      if (cimag (root) == 0 && creal (root) > 0)
        self->log_gain += (G_PI - 2 * cimag (self->log_gain)) * I;
      g_array_set_size (roots, roots->len - 1);
    }
}

static gboolean
is_multiple (const GArray *roots, double complex root)
{
  int copies = 0;

  for (guint i = 0; i < roots->len; i++)
    copies += cabs (wh_root_at (roots, i) - root) <= COINCIDENT_COPIES * cabs (root);
  return copies > 1;
}

void
wh_roots_cancel (WhRoots *self)
{
  g_autoptr (GArray) all_poles = g_array_copy (self->poles);

  absorb_far_roots (self, self->poles, -1);
  absorb_far_roots (self, self->zeros, 1);
  for (guint i = self->poles->len; i-- > 0;)
    for (guint j = self->zeros->len; j-- > 0;)
      {
        double complex pole = wh_root_at (self->poles, i), zero = wh_root_at (self->zeros, j);
        double width = fmax (fabs (creal (pole)), 1e-4 * cabs (pole));

        if (cabs (pole - zero) <= COINCIDENT_COPIES * width
            && (cabs (pole - zero) <= COINCIDENT * width || is_multiple (all_poles, pole))
            && (cimag (pole) == 0) == (cimag (zero) == 0))
          {
            g_array_remove_index (self->poles, i);
            g_array_remove_index (self->zeros, j);
            break;
          }
      }
}

double complex
wh_roots_evaluate (const WhRoots *self, double complex s)
{
  long double complex value =
      expl (creal (self->log_gain)) * (cimag (self->log_gain) != 0 ? -1 : 1);

  for (guint i = 0; i < MAX (self->poles->len, self->zeros->len); i++)
    {
      value *= i < self->zeros->len ? s - wh_root_at (self->zeros, i) : 1;
      value /= i < self->poles->len ? s - wh_root_at (self->poles, i) : 1;
    }
  return (double complex) value;
}

/* prod (s - root), in real factors of first and second order. */
static long double *
multiply_out (const GArray *roots)
{
  long double *coefficients = g_new0 (long double, roots->len + 1);

  coefficients[0] = 1;
  for (guint i = 0; i < roots->len; i++)
    {
      long double re = creal (wh_root_at (roots, i)), im = cimag (wh_root_at (roots, i));
      long double factor[] = { im == 0 ? -re : re * re + im * im, im == 0 ? 1 : -2 * re, im != 0 };

      for (int k = roots->len; k >= 0 && im >= 0; k--)
        coefficients[k] = factor[0] * coefficients[k]
                          + (k > 0 ? factor[1] * coefficients[k - 1] : 0)
                          + (k > 1 ? factor[2] * coefficients[k - 2] : 0);
    }
  return coefficients;
}

static GArray *
to_doubles (const long double *coefficients, int degree, long double scale)
{
  g_autoptr (GArray) doubles = g_array_new (FALSE, FALSE, sizeof (double));

  for (int k = 0; k <= degree; k++)
    {
      double value = coefficients[k] == 0 ? 0 : (double) (coefficients[k] * scale);

      if (coefficients[k] != 0 && !isnormal (value))
        return NULL;
      g_array_append_val (doubles, value);
    }
  return g_steal_pointer (&doubles);
}

gboolean
wh_roots_expand (const WhRoots *self, GArray **numerator, GArray **denominator)
{
  g_autofree long double *top = multiply_out (self->zeros), *bottom = multiply_out (self->poles);
  long double gain = expl (creal (self->log_gain)) * (cimag (self->log_gain) != 0 ? -1 : 1);
  guint lowest = 0;

  while (lowest < self->poles->len && bottom[lowest] == 0)
    lowest++;

  /* The highest coefficient is 1 before scaling. Where it would leave the range, meet halfway. */
  long double scale = 1 / bottom[lowest], decades = log10l (fabsl (scale));
  if (fabsl (decades) > 250)
    scale *= powl (10, -roundl (decades / 2));
  *numerator = to_doubles (top, self->zeros->len, gain * scale);
  *denominator = to_doubles (bottom, self->poles->len, scale);
  if (*numerator != NULL && *denominator != NULL)
    return TRUE;
  g_clear_pointer (numerator, g_array_unref);
  g_clear_pointer (denominator, g_array_unref);
  return FALSE;
}
