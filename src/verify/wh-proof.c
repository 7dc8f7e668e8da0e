/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "verify/wh-proof.h"

#include "numeric/wh-generic.h"
#include "verify/wh-branch.h"
#include "verify/wh-idle-symbols.h"
#include "verify/wh-quotient.h"

/* The proof's own form of the responses must give the solver's error to within this, in nepers. A
 * smaller gap would turn away equations that are merely badly conditioned. */
#define LARGEST_DISAGREEMENT 1e-6
/* A band from DC has a first piece that is linear in w. It ends where the logarithms of the
 * responses and determinants have moved this far: a longer piece needs narrower boxes, and a
 * shorter one leaves more of the others. */
#define FLAT_NEAR_DC 0.01
#define MOST_DECADES_TO_DC 30
/* Of the budget, for the likelier of two ways to a bound. The other gets what that leaves. */
#define FIRST_SHARE 0.75

struct _WhProver
{
  WhErrorMeasure *measure;
  const WhApproximation *approximation;
  WhModel *model;
  gboolean *idle;   /* by symbol; NULL where the circuit is too large */
  WhExprPool *pool; /* NULL until the quotient has been looked for */
  WhQuotient quotient;
};

static void
suspect_clear (gpointer data)
{
  g_free (((WhSuspect *) data)->deviations);
}

void
wh_proof_clear (WhProof *self)
{
  g_clear_pointer (&self->suspects, g_array_unref);
}

WhProver *
wh_prover_new (WhErrorMeasure *measure, const WhApproximation *approximation)
{
  WhProver *self = g_new0 (WhProver, 1);

  self->measure = measure;
  self->approximation = approximation;
  self->model = wh_approximation_build_model (approximation, measure->circuit);
  if (measure->network->size <= WH_LARGEST_PROVED_NETWORK)
    self->idle = wh_find_idle_symbols (measure, approximation, self->model);
  return self;
}

void
wh_prover_free (WhProver *self)
{
  wh_model_free (self->model);
  g_free (self->idle);
  g_clear_pointer (&self->pool, wh_expr_pool_unref);
  g_free (self);
}

static gboolean
has_idle_symbols (const WhProver *self)
{
  g_autofree gboolean *present = g_new0 (gboolean, self->measure->n_symbols + 1);

  wh_network_mark_symbols (self->measure->network, present);
  for (int k = 0; self->idle != NULL && k < self->measure->n_symbols; k++)
    if (self->idle[k] && present[k])
      return TRUE;
  return FALSE;
}

/* The proof rewrites both responses, so it is held against the solver, at a place in no way
 * special. */
static gboolean
agrees_with_solver (WhProver *self, WhErrorTaylor *error, int case_index, double frequency)
{
  int n = self->measure->n_symbols;
  g_autofree double *deviations = g_new (double, n + 1);
  g_autofree double *values = g_new (double, n + 1);
  g_autofree double *x = g_new (double, error->coordinates->n + 1);
  const WhSample sample = { .frequency = frequency, .values = values };
  double complex approximate, exact;

  for (int k = 0; k < n; k++)
    deviations[k] = 2 * wh_unrelated_value (k) - 3;
  wh_circuit_deviate (self->measure->circuit, case_index, deviations, values);
  wh_coordinates_locate (error->coordinates, frequency, deviations, x);
  wh_model_evaluate (self->model, &sample, 1, &approximate);
  wh_model_evaluate (self->measure->exact, &sample, 1, &exact);
  return wh_error_taylor_expand (error, x, x)
         && cabs (wh_log_ratio (error->taylor.ratio, approximate / exact)) < LARGEST_DISAGREEMENT;
}

static void
add_suspect (const WhProver *self, WhProof *proof, const WhLimit *limit,
             const WhCoordinates *coordinates, const double *x)
{
  WhSuspect suspect = { .deviations = g_new0 (double, self->measure->n_symbols + 1) };
  double frequency = wh_coordinates_read (coordinates, x, suspect.deviations);

  suspect.frequency = CLAMP (frequency, limit->f_low, limit->f_high);
  g_array_append_val (proof->suspects, suspect);
}

static void
prove_over (WhProver *self, const WhExpr *quotient, WhBranchGoal goal,
            const WhCoordinates *coordinates, double f_high, WhProof *proof)
{
  int case_index = goal.limit->case_index;
  g_autoptr (WhErrorTaylor) error =
      quotient != NULL ? wh_error_taylor_new_for_quotient (quotient, coordinates)
                       : wh_error_taylor_new (self->measure, self->approximation, coordinates);

  goal.budget -= proof->work;
  if (error == NULL || wh_error_taylor_estimate_work (error) > goal.budget
      || !agrees_with_solver (self, error, case_index, f_high))
    {
      proof->bound = INFINITY;
      proof->is_near_miss = FALSE;
      return;
    }

  WhBranchOutcome outcome = wh_branch_and_bound (error, &goal);
  if (outcome.bound > proof->bound)
    {
      proof->bound = outcome.bound;
      proof->is_near_miss = outcome.is_near_miss;
    }
  proof->work += error->taylor.work;
  for (guint i = 0; i < outcome.suspects->len; i++)
    add_suspect (self, proof, goal.limit, coordinates, outcome.suspects->pdata[i]);
  g_ptr_array_unref (outcome.suspects);
}

static gboolean
is_flat_up_to (WhModel *model, const double *values, double frequency)
{
  double complex s[2] = { 0, 2 * G_PI * I * frequency }, responses[2], logs[2];

  wh_model_evaluate_at (model, values, s, 2, responses, logs);
  return cabs (responses[1] / responses[0] - 1) + cabs (cexp (logs[1] - logs[0]) - 1)
         < FLAT_NEAR_DC;
}

/* Any frequency would be right. */
static double
find_end_of_dc (WhProver *self, int limit)
{
  const double *values = wh_error_measure_get_nominal (self->measure, limit);
  double frequency = wh_circuit_limit (self->measure->circuit, limit)->f_high / 10;

  for (int decade = 1; decade < MOST_DECADES_TO_DC; decade++)
    {
      if (is_flat_up_to (self->measure->exact, values, frequency)
          && is_flat_up_to (self->model, values, frequency))
        break;
      frequency /= 10;
    }
  return frequency;
}

static void
prove_between (WhProver *self, const WhExpr *quotient, const WhBranchGoal *goal, double f_low,
               double f_high, WhProof *proof)
{
  g_autoptr (WhCoordinates) coordinates = wh_coordinates_new (
      self->measure->circuit, goal->limit->case_index, self->idle, f_low, f_high);

  if (isfinite (proof->bound))
    prove_over (self, quotient, *goal, coordinates, f_high, proof);
}

/* The inside of a band, with the frequency following a resonance, and then its two ends. FALSE,
 * with nothing done, where there is no resonance to follow. */
static gboolean
prove_along_resonance (WhProver *self, int limit, const WhBranchGoal *goal, double f_low,
                       WhProof *proof)
{
  const WhExpr *quotient = self->quotient.formula;
  double f_high = goal->limit->f_high;
  g_autofree double *exponents =
      wh_quotient_follow_resonance (&self->quotient, self->measure, limit, goal->cancellable);
  g_autoptr (WhCoordinates) coordinates = wh_coordinates_new (
      self->measure->circuit, goal->limit->case_index, self->idle, f_low, f_high);
  double uncovered = exponents != NULL ? wh_coordinates_shear (coordinates, exponents) : INFINITY;

  if (isinf (uncovered))
    return FALSE;
  prove_over (self, quotient, *goal, coordinates, f_high, proof);
  prove_between (self, quotient, goal, f_low, f_low * uncovered, proof);
  prove_between (self, quotient, goal, f_high / uncovered, f_high, proof);
  return TRUE;
}

/* With the @quotient, or where that is NULL, with the two responses. Keeps the lower of its bound
 * and the proof's, and returns whether that meets the target. */
static gboolean
prove_limit (WhProver *self, const WhExpr *quotient, int limit, const WhBranchGoal *goal,
             WhProof *proof)
{
  double f_low = goal->limit->f_low, f_high = goal->limit->f_high;
  WhProof earlier = *proof;

  proof->bound = 0;
  proof->is_near_miss = FALSE;
  if (f_low == 0 && f_high > 0)
    {
      f_low = find_end_of_dc (self, limit);
      prove_between (self, quotient, goal, 0, f_low, proof);
    }
  if (quotient == NULL || f_low == f_high || isinf (proof->bound)
      || !prove_along_resonance (self, limit, goal, f_low, proof))
    prove_between (self, quotient, goal, f_low, f_high, proof);
  if (earlier.bound < proof->bound)
    {
      proof->bound = earlier.bound;
      proof->is_near_miss = earlier.is_near_miss;
    }
  return proof->bound <= goal->target;
}

static WhQuotient
get_quotient (WhProver *self, GCancellable *cancellable)
{
  if (self->pool == NULL)
    {
      self->pool = wh_expr_pool_new ();
      self->quotient =
          wh_find_quotient (self->pool, self->measure, self->approximation, cancellable);
    }
  return self->quotient;
}

WhProof
wh_prover_prove (WhProver *self, int limit, const WhProofGoal *goal, GCancellable *cancellable)
{
  const WhCircuit *circuit = self->measure->circuit;
  WhProof proof = { .bound = INFINITY, .suspects = g_array_new (FALSE, FALSE, sizeof (WhSuspect)) };
  WhLimit span = *wh_circuit_limit (circuit, limit);
  WhBranchGoal own = { .limit = &span,
                       .rule = circuit->rule,
                       .target = goal->target,
                       .found = goal->found,
                       .budget = goal->budget,
                       .patient = goal->patient,
                       .cancellable = cancellable };

  span.f_low = goal->f_low;
  span.f_high = goal->f_high;
  g_array_set_clear_func (proof.suspects, suspect_clear);
  if (self->idle == NULL)
    return proof;

  /* Around a null or a pole, the two responses have no bounds of their own. */
  gboolean apart = !goal->singular || has_idle_symbols (self);
  WhQuotient quotient =
      goal->resonant || goal->singular ? get_quotient (self, cancellable) : (WhQuotient){ 0 };
  const WhExpr *ways[2];
  int n_ways = 0;

  /* The quotient takes ten times fewer boxes where a pair of roots cancels out of it, and often
   * several times more where none does. */
  if (apart && quotient.n_cancelled < 2)
    ways[n_ways++] = NULL;
  if (quotient.formula != NULL)
    ways[n_ways++] = quotient.formula;
  if (apart && quotient.n_cancelled >= 2)
    ways[n_ways++] = NULL;
  for (int i = 0; i < n_ways; i++)
    {
      own.budget = goal->budget * (i + 1 < n_ways ? FIRST_SHARE : 1);
      if (prove_limit (self, ways[i], limit, &own, &proof))
        break;
    }
  return proof;
}
