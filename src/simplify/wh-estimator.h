/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A first estimate of a step's weight: its error at the corners of the model before it. */
#pragma once

#include "simplify/wh-step.h"
#include "verify/wh-error-measure.h"

typedef struct
{
  const WhErrorMeasure *measure;
  int n;
  GArray *checks;         /* WhCheck, from wh_error_measure_list_samples() */
  WhSample *samples;      /* the same, for a model */
  double complex *errors; /* of the model before the step, once its responses are set */
  double complex *scales; /* the weight of a neper in re, and of a radian in im */
} WhEstimator;

/* Takes over @checks. */
WhEstimator *wh_estimator_new (const WhErrorMeasure *measure, GArray *checks);
void wh_estimator_free (WhEstimator *self);
void wh_estimator_set_responses (WhEstimator *self, const double complex *responses);

/* The weight of @errors + @changes, either of which may be NULL; rough once it is over 2. */
double wh_estimator_weigh (const WhEstimator *self, const double complex *errors,
                           const double complex *changes);
