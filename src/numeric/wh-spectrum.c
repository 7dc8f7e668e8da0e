/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "numeric/wh-spectrum.h"

#include <flint/nmod_mat.h>
#include <flint/nmod_poly.h>
#include <flint/ulong_extras.h>
#include <gsl/gsl_eigen.h>
#include <gsl/gsl_errno.h>
#include <math.h>
#include <string.h>

#include "numeric/wh-balance.h"
#include "numeric/wh-determinant.h"

/* All relative. Where the first iteration leaves a mismatch this small, the second is not tried. */
#define GOOD_ENOUGH 1e-9
/* One this large is worth a slower determinant with more digits. */
#define NOISY 1e-8
/* The step of the difference quotient; the iteration ends on a correction below SETTLED. */
#define PROBE 1e-7
#define SETTLED 1e-9
/* Roots this close may be one multiple root, which QZ gets right as a group and the iteration,
 * taking them one by one, does not. */
#define CLUSTERED 2e-4
/* Parts of a root that are this much smaller than the root are rounding. */
#define NO_DAMPING 1e-14
#define NO_FREQUENCY 1e-7

enum
{
  SHIFT = 1234567891, /* any residue that is no root */
};

/* The degree of the determinant, and how often s divides it. With M = (G + a*C)^-1 * C, it is a
 * multiple of det(1 + (s - a)*M): an eigenvalue 0 of M is a root at infinity, and 1/a one at 0. */
static gboolean
count_roots (const WhPencil *block, int *degree, int *at_origin)
{
  int n = block->size;
  nmod_mat_t shifted, slope, quotient;
  nmod_poly_t characteristic;

  nmod_mat_init (shifted, n, n, WH_PENCIL_PRIME);
  nmod_mat_init (slope, n, n, WH_PENCIL_PRIME);
  nmod_mat_init (quotient, n, n, WH_PENCIL_PRIME);
  nmod_poly_init (characteristic, WH_PENCIL_PRIME);
  for (guint i = 0; i < block->entries->len; i++)
    {
      const WhPencilEntry *entry = wh_pencil_entry (block, i);

      nmod_mat_entry (shifted, entry->row, entry->column) =
          (entry->residues[0] + (guint64) SHIFT * entry->residues[1]) % WH_PENCIL_PRIME;
      nmod_mat_entry (slope, entry->row, entry->column) = entry->residues[1];
    }

  gboolean regular = nmod_mat_solve (quotient, shifted, slope);
  if (regular)
    {
      nmod_mat_charpoly (characteristic, quotient);
      for (*degree = n; nmod_poly_get_coeff_ui (characteristic, n - *degree) == 0;)
        --*degree;
      for (*at_origin = 0;
           nmod_poly_div_root (characteristic, characteristic, n_invmod (SHIFT, WH_PENCIL_PRIME))
           == 0;)
        ++*at_origin;
    }
  nmod_poly_clear (characteristic);
  nmod_mat_clear (quotient);
  nmod_mat_clear (slope);
  nmod_mat_clear (shifted);
  return regular;
}

static int
compare_magnitudes (const void *a, const void *b)
{
  double x = cabs (*(const double complex *) a), y = cabs (*(const double complex *) b);

  return (x > y) - (x < y);
}

/* All the block's eigenvalues by rising magnitude; those that QZ does not give are infinite. */
static double complex *
run_qz (const WhPencil *block)
{
  static gsize handler_is_off;
  int n = block->size;
  g_autofree double *g = g_new0 (double, 2 * n * n), *betas = g_new0 (double, n);
  double complex *values = g_new0 (double complex, n);
  gsl_matrix_view a = gsl_matrix_view_array (g, n, n), b = gsl_matrix_view_array (g + n * n, n, n);
  gsl_vector_complex_view alpha = gsl_vector_complex_view_array ((double *) values, n);
  gsl_vector_view beta = gsl_vector_view_array (betas, n);
  gsl_eigen_gen_workspace *workspace = gsl_eigen_gen_alloc (n);

  if (g_once_init_enter (&handler_is_off)) /* GSL would abort where QZ does not converge */
    {
      gsl_set_error_handler_off ();
      g_once_init_leave (&handler_is_off, TRUE);
    }
  for (guint i = 0; i < block->entries->len; i++)
    {
      const WhPencilEntry *entry = wh_pencil_entry (block, i);

      gsl_matrix_set (&a.matrix, entry->row, entry->column, (double) entry->parts[0]);
      gsl_matrix_set (&b.matrix, entry->row, entry->column, (double) -entry->parts[1]);
    }
  gsl_eigen_gen (&a.matrix, &b.matrix, &alpha.vector, &beta.vector, workspace);
  gsl_eigen_gen_free (workspace);
  for (int i = 0; i < n; i++)
    values[i] = isfinite (cabs (values[i]) / betas[i]) ? values[i] / betas[i] : INFINITY;
  qsort (values, n, sizeof *values, compare_magnitudes);
  return values;
}

/* The search for the @n roots that are neither zero nor infinite. */
typedef struct
{
  WhDeterminant *determinant;
  GCancellable *cancellable;
  int n, at_origin;
  double reach; /* the check ends at this frequency */
  double goal;
  double *effort; /* what is left of it */
} Search;

/* ln of the determinant over all its supposed factors, but for that of root @skipped. */
static double complex
log_deflated (Search *self, const double complex *roots, int skipped, double complex s)
{
  long double complex product = 1;

  for (int i = 0; i < self->n + self->at_origin; i++)
    if (i != skipped)
      product *= i < self->n ? s - roots[i] : s;
  return (double complex) clogl (wh_determinant_evaluate (self->determinant, s) / product);
}

/* With all the roots right the deflated determinant is a constant, @log_lead. Returns how far it
 * strays, on the frequency axis beside each root and beyond them all. */
static double
check (Search *self, const double complex *roots, double complex *log_lead)
{
  double worst = 0, lowest = INFINITY, highest = 0, last = 0;

  for (int i = 0; i < self->n; i++)
    {
      lowest = fmin (lowest, cabs (roots[i]));
      highest = fmax (highest, cabs (roots[i]));
    }
  highest = fmin (highest, self->reach);
  lowest = fmin (lowest, highest);
  *log_lead = log_deflated (
      self, roots, -1, self->n > 0 ? (0.31 + 0.83 * I) * sqrt (lowest * highest) : 0.31 + 0.83 * I);
  for (int i = 0; i < self->n + 2 && self->n > 0; i++)
    {
      double complex root = i < self->n ? roots[i] : i == self->n ? lowest / 3 : 3 * highest;
      double width = fmax (fabs (creal (root)), 1e-6 * cabs (root));
      double omega =
          fabs (cimag (root)) + 0.7391 * width; /* no round number, which another root may be */

      omega = fmin (omega, self->reach);
      if (fabs (omega - last) < fmin (width, omega) / 4
          || g_cancellable_is_cancelled (self->cancellable))
        continue;
      last = omega;

      double difference = cabs (cexp (log_deflated (self, roots, -1, omega * I) - *log_lead) - 1);
      worst = isfinite (difference) ? fmax (worst, difference) : INFINITY;
    }
  return isfinite (creal (*log_lead)) ? worst : INFINITY;
}

/* Newton's method on the deflated determinant, for each root in turn that is not @settled. */
static void
iterate (Search *self, double complex *roots, gboolean *settled, int n_sweeps)
{
  for (int sweep = 0; sweep < n_sweeps; sweep++)
    for (int i = 0; i < self->n; i++)
      {
        if (settled[i] || *self->effort <= 0 || g_cancellable_is_cancelled (self->cancellable))
          continue;
        *self->effort -= 2 * wh_determinant_get_cost (self->determinant);

        double probe = PROBE * cabs (roots[i]);
        double complex here = log_deflated (self, roots, i, roots[i]);
        double complex step =
            probe / (cexp (log_deflated (self, roots, i, roots[i] + probe) - here) - 1);

        if (creal (here) == -INFINITY)
          step = 0;
        else if (!isfinite (cabs (step)) || step == roots[i])
          step = (0.01 + 0.02 * I) * roots[i];
        settled[i] = cabs (step) <= SETTLED * cabs (roots[i]);
        roots[i] -= step;
      }
}

/* Pairs each root with the one nearest to its mirror image, which is itself if it is real. */
static void
make_symmetric (double complex *roots, int n)
{
  for (int i = 0; i < n; i++)
    {
      int partner = i;

      for (int j = i + 1; j < n; j++)
        if (cabs (conj (roots[i]) - roots[j]) < cabs (conj (roots[i]) - roots[partner]))
          partner = j;
      if (partner == i || fabs (cimag (roots[i])) <= NO_FREQUENCY * cabs (roots[i]))
        {
          roots[i] = creal (roots[i]);
          continue;
        }

      double complex mean = (roots[i] + conj (roots[partner])) / 2;
      if (fabs (creal (mean)) <= NO_DAMPING * cabs (mean))
        mean -= creal (mean);
      roots[partner] = roots[i + 1];
      roots[i] = mean;
      roots[++i] = conj (mean);
    }
}

static gboolean
is_clustered (const double complex *roots, int n, int index)
{
  for (int i = 0; i < n; i++)
    if (i != index && cabs (roots[i] - roots[index]) <= CLUSTERED * cabs (roots[index]))
      return TRUE;
  return FALSE;
}

/* Tries @roots as they are, then with the lone ones refined, then with all set moving from off
 * the real axis. Leaves the best, and returns its mismatch. */
static double
refine (Search *self, double complex *roots, double complex *log_lead)
{
  g_autofree double complex *trial = g_memdup2 (roots, self->n * sizeof *roots);
  g_autofree gboolean *settled = g_new0 (gboolean, self->n);
  double best = check (self, roots, log_lead);

  for (int stage = 0; stage < 2 && best > fmax (self->goal, stage * GOOD_ENOUGH); stage++)
    {
      double complex trial_lead;

      for (int i = 0; i < self->n; i++)
        {
          gboolean clustered = is_clustered (trial, self->n, i);

          settled[i] = stage == 0 ? clustered : settled[i] && !clustered;
        }
      for (int i = 0; i < self->n && stage == 1; i++)
        trial[i] *= settled[i] ? 1 : 1 + 1e-3 * cexp (I * (i + 0.5));
      iterate (self, trial, settled, stage == 0 ? 5 : 80);

      g_autofree double complex *symmetric = g_memdup2 (trial, self->n * sizeof *roots);
      make_symmetric (symmetric, self->n);

      double mismatch = check (self, symmetric, &trial_lead);
      if (mismatch < best && self->n > 0)
        {
          best = mismatch;
          *log_lead = trial_lead;
          memcpy (roots, symmetric, self->n * sizeof *roots);
        }
    }
  return best;
}

/* QZ's values, with a guess for each that it took for zero or infinity. */
static double complex *
find_starts (const Search *self, const WhPencil *block)
{
  double complex *roots = g_new0 (double complex, self->n + 1);

  if (self->n == 0)
    return roots;

  g_autofree double complex *values = run_qz (block);
  memcpy (roots, values + self->at_origin, self->n * sizeof *roots);
  for (int i = 0; i < self->n; i++)
    if (!isfinite (creal (roots[i])))
      roots[i] = -8 * (i > 0 ? fmax (cabs (roots[i - 1]), 1) : 1);
  for (int i = self->n - 1; i >= 0; i--)
    if (roots[i] == 0)
      roots[i] = -0.125 * (i + 1 < self->n ? fmin (cabs (roots[i + 1]), 1) : 1);
  make_symmetric (roots, self->n);
  return roots;
}

gboolean
wh_spectrum_include_block (WhSpectrum *spectrum, WhPencil *block, GCancellable *cancellable)
{
  Search search = { .reach = INFINITY,
                    .goal = spectrum->goal,
                    .cancellable = cancellable,
                    .effort = &spectrum->effort };
  double complex log_lead;
  double unit;
  int degree;

  if (block->size == 1)
    {
      const long double *parts = wh_pencil_entry (block, 0)->parts;

      if (parts[1] != 0)
        g_array_append_vals (spectrum->roots,
                             &(double complex){ 0 - (double) (parts[0] / parts[1]) }, 1);
      spectrum->log_lead += clog ((double) parts[parts[1] != 0]);
      return TRUE;
    }
  if (!count_roots (block, &degree, &search.at_origin))
    return FALSE;
  search.n = degree - search.at_origin;
  spectrum->log_lead -= wh_balance (block, &unit);

  g_autoptr (WhDeterminant) determinant = search.determinant = wh_determinant_new (block);
  g_autofree double complex *roots = find_starts (&search, block);
  double mismatch = refine (&search, roots, &log_lead);

  if (mismatch > NOISY && spectrum->effort > 0 && wh_determinant_raise_precision (determinant))
    mismatch = refine (&search, roots, &log_lead);
  if (mismatch > WH_LARGEST_MISMATCH)
    {
      /* Leading coefficients that cancel but for rounding leave roots that no precision settles. */
      spectrum->reach = WH_SHORT_REACH;
      search.reach = WH_SHORT_REACH / unit;
      g_free (roots);
      roots = find_starts (&search, block);
      mismatch = refine (&search, roots, &log_lead);
    }
  spectrum->mismatch += mismatch;
  spectrum->log_lead += log_lead - degree * log (unit);
  for (int i = 0; i < degree; i++)
    g_array_append_vals (spectrum->roots, &(double complex){ i < search.n ? roots[i] * unit : 0 },
                         1);
  return TRUE;
}
