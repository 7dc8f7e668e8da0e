/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "simplify/wh-estimator.h"

#include <math.h>

WhEstimator *
wh_estimator_new (const WhErrorMeasure *measure, GArray *checks)
{
  WhEstimator *self = g_new0 (WhEstimator, 1);

  self->measure = measure;
  self->checks = checks;
  self->n = self->checks->len;
  self->samples = g_new (WhSample, self->n);
  self->errors = g_new0 (double complex, 2 * self->n);
  self->scales = self->errors + self->n;
  for (int i = 0; i < self->n; i++)
    {
      const WhCheck *check = wh_check_at (self->checks, i);

      self->samples[i] = (WhSample){ check->frequency, check->values };
      self->scales[i] = wh_error_measure_weigh_error (measure, check->limit, 1)
                        + I * wh_error_measure_weigh_error (measure, check->limit, I);
    }
  return self;
}

void
wh_estimator_free (WhEstimator *self)
{
  g_array_unref (self->checks);
  g_free (self->samples);
  g_free (self->errors);
  g_free (self);
}

void
wh_estimator_set_responses (WhEstimator *self, const double complex *responses)
{
  for (int i = 0; i < self->n; i++)
    self->errors[i] = wh_log_ratio (responses[i], wh_check_at (self->checks, i)->exact);
}

/* Samples at one frequency follow each other, and span one box. */
double
wh_estimator_weigh (const WhEstimator *self, const double complex *errors,
                    const double complex *changes)
{
  gboolean sums = self->measure->circuit->rule == WH_RULE_SUM;
  double weight = 0, magnitude = 0, phase = 0;

  for (int i = 0; i < self->n && weight < 2; i++)
    {
      double complex e = (errors != NULL ? errors[i] : 0) + (changes != NULL ? changes[i] : 0);

      if (i > 0 && self->samples[i].frequency != self->samples[i - 1].frequency)
        magnitude = phase = 0;
      if (!isfinite (creal (e) + cimag (e)))
        return INFINITY;
      magnitude = MAX (magnitude, fabs (creal (e)) * creal (self->scales[i]));
      phase = MAX (phase, fabs (cimag (e)) * cimag (self->scales[i]));
      weight = MAX (weight, sums ? magnitude + phase : MAX (magnitude, phase));
    }
  return weight;
}
