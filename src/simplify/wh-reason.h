/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Why a step was allowed, in one sentence with numbers. */
#pragma once

#include "simplify/wh-move.h"
#include "verify/wh-error-measure.h"

/* What a step does by itself at nominal values, at the control frequency where that weighs most. */
typedef struct
{
  const WhCheck *check;  /* the measure's */
  double complex change; /* of ln F */
  double share;          /* of the limit */
} WhEffect;

/* What @model gives at nominal values wherever an effect is looked for. The caller frees it. */
double complex *wh_list_nominal_responses (const WhErrorMeasure *measure, WhModel *model);
/* From two such lists. */
WhEffect wh_effect_find (const WhErrorMeasure *measure, const double complex *before,
                         const double complex *after);

/* Gives @step its share, and its reason: "At 10 kHz, @clause; the response moves by ...".
 * Takes @clause. */
void wh_step_set_reason (WhStep *step, const WhEffect *effect, char *clause);

/* The same for @n steps that were made together by @moves on the network @before, of which
 * @before_model is the model, to this @effect. */
void wh_moves_give_reasons (const WhMove *moves, WhStep *const *steps, int n,
                            const WhErrorMeasure *measure, const WhNetwork *before,
                            WhModel *before_model, WhEffect effect, GCancellable *cancellable);

/* A value of about three digits, with a prefix where it has a unit. */
char *wh_reason_quote_value (double value, const char *unit);
