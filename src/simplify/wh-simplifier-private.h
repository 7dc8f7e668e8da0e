/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the stages of one simplification share. */
#pragma once

#include "simplify/wh-simplify.h"
#include "verify/wh-fidelity.h"

/* How often a stage starts again after what it found was refuted. Each costs as much as the first,
 * and few gain anything after the second. */
#define WH_MOST_SEARCHES 3

typedef struct
{
  const WhSimplifyOptions *options;
  GCancellable *cancellable;
  WhResult *result;
  WhErrorMeasure *measure;
  WhErrorMeasure *whole; /* with every point, where the other leaves crowded ones out; or NULL */
  WhFidelity *fidelity;  /* NULL where only elements are removed */
  gboolean *spared;      /* by symbol: no element step may take it */
  double score;          /* of the formula adopted; INFINITY until there is one */
  double limit;          /* on what verification finds */
  double budget;         /* on each step's weight */
  int n_refuted;
  WhStep *start, *last;
} WhSimplifier;

void wh_simplifier_report_progress (const WhSimplifier *run, WhPhase phase, double fraction);
void wh_simplifier_set_last (WhSimplifier *run, WhStep *step);
WhStep *wh_simplifier_step_before (const WhSimplifier *run, const WhStep *step);
/* Fills @verdicts. Returns NULL where @step holds, and else the step to go back to. */
WhStep *wh_simplifier_refute (WhSimplifier *run, WhStep *step, WhVerdict *verdicts);
/* The heaviest point of a failure steers the steps from then on. */
gboolean wh_simplifier_holds_at_crowded_points (WhSimplifier *run, WhModel *model);
/* No step has been shown yet, so each can still get its errors at the points that were left out. */
void wh_simplifier_weigh_at_every_point (WhSimplifier *run);

/* Goes on from the last step. */
void wh_simplifier_remove_elements (WhSimplifier *run, gboolean verifies);
/* A resonance's damping may matter to no limit, and no pruning brings it back. Takes back such
 * steps, and returns FALSE where the circuit itself is found unstable. The small network is the
 * quicker to ask. */
gboolean wh_simplifier_restore_stability (WhSimplifier *run);

gboolean wh_simplifier_find_exact_formula (WhSimplifier *run, GError **error);
/* Searches again, with the counterexamples as checks, while they cost too much. */
void wh_simplifier_search_formula (WhSimplifier *run);
