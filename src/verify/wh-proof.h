/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The proof that a limit holds at every frequency of its band, throughout the tolerance box. */
#pragma once

#include "verify/wh-error-measure.h"
#include "verify/wh-taylor.h"

typedef struct _WhProver WhProver;

typedef struct
{
  double f_low, f_high; /* the limit's own, or any others at which to hold it */
  double target;        /* on the weight */
  double found;         /* the largest weight known, to guide the work */
  double budget;        /* on the work: see WH_WORK_PER_SECOND */
  gboolean patient;     /* spends it even where it looks too small */
  gboolean resonant;    /* the search has met a sharp pole or zero, */
  gboolean singular;    /* or one on the frequency axis */
} WhProofGoal;

typedef struct
{
  double
      bound; /* on the weight, whether or not it meets the target; INFINITY where there is none */
  double work;
  gboolean is_near_miss; /* it is open, and a somewhat smaller error would be likely to close it */
  GArray *suspects;      /* WhSuspect */
} WhProof;

void wh_proof_clear (WhProof *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (WhProof, wh_proof_clear)

/* Borrows both. One thread at a time. */
WhProver *wh_prover_new (WhErrorMeasure *measure, const WhApproximation *approximation);
void wh_prover_free (WhProver *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (WhProver, wh_prover_free)

/* For the limit of that index. Cancelling leaves a true bound, if a poor one. */
WhProof wh_prover_prove (WhProver *self, int limit, const WhProofGoal *goal,
                         GCancellable *cancellable);
