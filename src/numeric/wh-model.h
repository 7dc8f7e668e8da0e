/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Anything that has a response, a network or a formula, prepared for many evaluations.
 * Samples are solved several at a time, so pass them in bulk. One thread at a time. */
#pragma once

#include "circuit/wh-circuit.h"

typedef struct _WhModel WhModel;

typedef struct
{
  double frequency;     /* Hz */
  const double *values; /* by symbol */
} WhSample;

/* Neither keeps a pointer to what it is given. Every symbol in it is below @n_symbols, which is
 * also the length of each set of values. A network's infinite stamps have been contracted. */
WhModel *wh_model_new_for_network (const WhNetwork *network, int n_symbols);
WhModel *wh_model_new_for_formula (const WhExpr *formula, int n_symbols);
/* For a new model of a network that is much like @other's: tries the pivots that suited that one
 * first, which saves picking them. The answers are the same either way, but for rounding. */
void wh_model_inherit_pivots (WhModel *self, const WhModel *other);
void wh_model_free (WhModel *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (WhModel, wh_model_free)

/* A response is NAN where the equations are singular. */
void wh_model_evaluate (WhModel *self, const WhSample *samples, int n, double complex *responses);
void wh_model_sweep (WhModel *self, const double *values, const double *frequencies, int n,
                     double complex *responses);

/* Also d ln F / d ln p, as gradients[sample * n_symbols + symbol].
 * @determinant_gradients, which may be NULL, takes d ln det H / d ln p: zero for a formula. */
void wh_model_differentiate (WhModel *self, const WhSample *samples, int n,
                             double complex *responses, double complex *gradients,
                             double complex *determinant_gradients);

/* F and ln det H (0 for a formula; phase modulo 2 pi) anywhere in the s-plane, in rad/s. */
void wh_model_evaluate_at (WhModel *self, const double *values, const double complex *s, int n,
                           double complex *responses, double complex *log_determinants);
/* d ln det H / d ln p there, as gradients[place * n_symbols + symbol]. */
void wh_model_differentiate_determinant (WhModel *self, const double *values,
                                         const double complex *s, int n, double complex *gradients);

/* Solves H^T z = c, as adjoints[sample * (size + 1) + row], with 0 for ground: z[plus] - z[minus]
 * is what a unit source in those rows gives at the output. @responses may be NULL. Networks only.
 */
void wh_model_solve_adjoint (WhModel *self, const WhSample *samples, int n,
                             double complex *responses, double complex *adjoints);

/* A rank-one change to a network: the part of a stamp in @rows and @columns (its own pairs, or
 * those with an end set to 0) goes to zero, or the stamp to infinity. */
typedef struct
{
  int stamp;
  WhPair rows, columns;
  WhDirection direction;
} WhProbe;

/* What each probe would add to ln F, as changes[probe * n + sample], from one factorisation for
 * each sample. Close for small changes, and large or NAN for large ones. Networks only. */
void wh_model_price (WhModel *self, const WhSample *samples, int n, const WhProbe *probes,
                     int n_probes, double complex *responses, double complex *changes);

typedef enum
{
  WH_INSTRUCTIONS_BEST,
  WH_INSTRUCTIONS_PORTABLE,
  WH_INSTRUCTIONS_AVX2,
  WH_INSTRUCTIONS_AVX512,
} WhInstructionSet;

/* A model starts with the best. FALSE where the processor lacks @set. */
gboolean wh_model_use_instructions (WhModel *self, WhInstructionSet set);
