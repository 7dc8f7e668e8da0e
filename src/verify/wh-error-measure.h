/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The one error measure, e = ln(F_approx / F_exact) at the same parameter values, and the checks
 * that every step must pass. One thread at a time: others take a copy. */
#pragma once

#include "verify/wh-approximation.h"
#include "verify/wh-verdict.h"

/* A frequency and values at which a limit is checked. */
typedef struct
{
  int limit;
  double frequency;
  double *values; /* owned; NULL at a control frequency, which has the nominal values and their
                     corners */
  double complex exact;
  double complex *exact_gradient; /* controls: d ln F / d ln p */
} WhCheck;

typedef struct
{
  const WhCircuit *circuit; /* borrowed */
  WhNetwork *network;       /* the untouched circuit's */
  WhModel *exact;
  int n_symbols;
  double *nominal; /* by symbol, in case 0; then come the other cases' */
  WhRange *ranges; /* likewise */
  int *leaders;    /* by symbol */
  gboolean has_tolerances;
  gboolean *kept; /* by symbol: asked to be kept, and of effect on F */
  gboolean has_kept;
  GArray *controls;        /* WhCheck */
  GArray *counterexamples; /* WhCheck: the counterexamples so far */
  struct
  {
    int n;
    double *values;
    double complex *exact;
  } last_corners;
} WhErrorMeasure;

/* The control frequencies that it starts with. */
int wh_limit_count_controls (const WhLimit *limit);

/* Fails where the exact response is zero or undefined at a control frequency. */
WhErrorMeasure *wh_error_measure_new (const WhCircuit *circuit, const WhNetwork *network,
                                      GError **error);
/* Drops the controls of crowded points, and returns whether there were any. A point without a
 * control is weighed as -1. */
gboolean wh_error_measure_thin (WhErrorMeasure *self);
void wh_error_measure_add_control (WhErrorMeasure *self, int limit, double frequency);
WhErrorMeasure *wh_error_measure_copy (const WhErrorMeasure *self);
void wh_error_measure_free (WhErrorMeasure *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (WhErrorMeasure, wh_error_measure_free)

static inline const WhCheck *
wh_check_at (const GArray *checks, guint index)
{
  return &g_array_index (checks, WhCheck, index);
}

static inline int
wh_error_measure_get_case (const WhErrorMeasure *self, int limit)
{
  return wh_circuit_limit (self->circuit, limit)->case_index;
}

/* The nominal values in the case of that limit. */
static inline double *
wh_error_measure_get_nominal (const WhErrorMeasure *self, int limit)
{
  return self->nominal + (gsize) wh_error_measure_get_case (self, limit) * self->n_symbols;
}

/* wh_circuit_deviate() in the case of that limit, from the tables. */
void wh_error_measure_deviate (const WhErrorMeasure *self, int limit, const double *deviations,
                               double *values);

gboolean wh_error_measure_misses_kept (const WhErrorMeasure *self, WhModel *model);

/* Makes @finding a check. In a band, its frequency also becomes a control frequency. */
void wh_error_measure_add_counterexample (WhErrorMeasure *self, const WhFinding *finding);

/* Equation (6) of Kolka et al. with the corners (12) to (15), and the counterexamples. @points, one
 * for each limit, is whole only where the weight is at most @cutoff. INFINITY where @model has no
 * response. */
double wh_error_measure_weigh (WhErrorMeasure *self, WhModel *model, double cutoff,
                               WhPointError *points);
/* Where the weight is at most @cutoff, also sets @samples as wh_error_measure_list_samples() would,
 * for no further solving. */
double wh_error_measure_weigh_and_list (WhErrorMeasure *self, WhModel *model, double cutoff,
                                        WhPointError *points, GArray **samples);

/* The weight of one error @e under the limit of that index. */
double wh_error_measure_weigh_error (const WhErrorMeasure *self, int limit, double complex e);
/* ln(approximate / exact); not finite where either is 0 or undefined. */
double complex wh_log_ratio (double complex approximate, double complex exact);

/* de/dx by leader, where x is the deviation in [-1, 1], from the two d ln F / d ln p at @values. */
void wh_error_measure_find_slopes (const WhErrorMeasure *self, int limit, const double *values,
                                   const double complex *approximate, const double complex *exact,
                                   double complex *slopes);
/* The deviations that push e furthest along @direction, to first order. A symbol with no slope
 * points nowhere, and gets an end picked by @seed. */
void wh_error_measure_pick_corner (const WhErrorMeasure *self, const double complex *slopes,
                                   double complex direction, guint seed, double *deviations);

/* Samples at which a first estimate of a step's weight is worth taking: each control frequency at
 * @model's corners (at nominal values where there are no tolerances), then the counterexamples. The
 * array owns its WhChecks. */
GArray *wh_error_measure_list_samples (WhErrorMeasure *self, WhModel *model);
