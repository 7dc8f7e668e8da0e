/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "verify/wh-worst-case.h"

#include <math.h>
#include <string.h>

#define SEED 20200526
/* More climbers find more of the separate peaks, and each costs a gradient at every move. */
#define N_CLIMBERS 16
/* Of the climbers, these start at the corners that the slopes point to: both signs of magnitude, of
 * phase, and of the two together. The rest start at the worst random trials. */
#define N_DIRECTIONS 8
/* Moves of one climber. Fewer leave it short of a peak that lies along a ridge. */
#define MOST_CLIMBS 60
/* A faster growth crosses a long slope sooner, and overshoots its peak by more. */
#define STRIDE_GROWTH 1.2
/* A longer first stride may step over the nearest peak, and a shorter one takes more moves. */
#define CAUTIOUS_STRIDE 0.25
/* Rounds of fresh climbers in a row that may find nothing higher. More find rarer peaks, and are
 * spent in full on every formula that holds; so a circuit of many symbols gets one. */
#define PATIENCE 4
#define MANY_SYMBOLS 500
/* A climber stops when all that its strides could still gain is this small a weight. A smaller one
 * buys digits far inside WH_SEARCH_MARGIN. */
#define FLAT 1e-5
/* A response with a sensitivity over this has lost all but five digits. A lower value would pass
 * over true errors beside a null that the formula nearly shares. */
#define LOST_SLOPE 1e11
/* Each new worst trial over this weight is checked for that, at the cost of a gradient. */
#define NOTABLE_WEIGHT 0.9
/* For the slope by ln f: narrower than a crystal's resonance, and wider than rounding. */
#define NUDGE 1e-7

void
wh_worst_case_init (WhWorstCase *self, WhErrorMeasure *measure, WhModel *model, int limit,
                    GCancellable *cancellable)
{
  g_return_if_fail (limit >= 0 && limit < (int) measure->circuit->limits->len);

  *self = (WhWorstCase){
    .measure = measure,
    .model = model,
    .cancellable = cancellable,
    .random = g_rand_new_with_seed (SEED + limit),
    .worst = { .limit = limit, .values = g_new0 (double, measure->n_symbols + 1), .weight = -1 },
  };
}

void
wh_worst_case_clear (WhWorstCase *self)
{
  g_clear_pointer (&self->random, g_rand_free);
  g_clear_pointer (&self->worst.values, g_free);
}

WhTrial *
wh_trials_new (const WhWorstCase *search, int n, double frequency)
{
  gsize stride = search->measure->n_symbols + 1;
  WhTrial *trials = g_malloc0 (n * (sizeof (WhTrial) + 2 * stride * sizeof (double)));
  double *storage = (double *) (trials + n);

  for (int i = 0; i < n; i++)
    trials[i] = (WhTrial){ .frequency = frequency,
                           .deviations = storage + 2 * stride * i,
                           .values = storage + 2 * stride * i + stride,
                           .weight = -1 };
  return trials;
}

void
wh_trial_copy (const WhWorstCase *search, const WhTrial *from, WhTrial *to)
{
  memcpy (to->deviations, from->deviations, search->measure->n_symbols * sizeof (double));
  memcpy (to->values, from->values, search->measure->n_symbols * sizeof (double));
  to->frequency = from->frequency;
  to->error = from->error;
  to->weight = from->weight;
}

void
wh_trial_move_to (const WhWorstCase *search, const WhSuspect *suspect, WhTrial *trial)
{
  memcpy (trial->deviations, suspect->deviations, search->measure->n_symbols * sizeof (double));
  trial->frequency = suspect->frequency;
}

void
wh_trial_scatter (WhWorstCase *search, WhTrial *trial, gboolean to_corner)
{
  guint32 bits = 0;

  for (int k = 0; k < search->measure->n_symbols; k++)
    {
      if (!to_corner || k % 32 == 0)
        bits = g_rand_int (search->random);
      trial->deviations[k] = to_corner ? (bits >> k % 32 & 1) * 2.0 - 1 : bits / 0x1p31 - 1;
    }
}

/* Whether the response of @model is 0 or infinite at @sample, to within rounding. */
static gboolean
is_lost_in_rounding (WhModel *model, int n_symbols, const WhSample *sample)
{
  g_autofree double complex *gradient = g_new (double complex, n_symbols + 1);
  double complex response;
  gboolean lost = FALSE;

  wh_model_differentiate (model, sample, 1, &response, gradient, NULL);
  for (int k = 0; k < n_symbols; k++)
    lost |= cabs (gradient[k]) > LOST_SLOPE;
  return lost || !isfinite (log (cabs (response)));
}

void
wh_worst_case_evaluate (WhWorstCase *self, WhTrial *trials, int n, double complex *slopes)
{
  WhErrorMeasure *measure = self->measure;
  gsize stride = measure->n_symbols;
  g_autofree WhSample *samples = g_new (WhSample, n);
  g_autofree double complex *responses = g_new (double complex, 2 * n);
  g_autofree double complex *gradients =
      slopes != NULL ? g_new (double complex, 2 * stride * n + 1) : NULL;

  for (int i = 0; i < n; i++)
    {
      wh_error_measure_deviate (measure, self->worst.limit, trials[i].deviations, trials[i].values);
      samples[i] = (WhSample){ .frequency = trials[i].frequency, .values = trials[i].values };
    }
  wh_model_differentiate (self->model, samples, n, responses, gradients, NULL);
  wh_model_differentiate (measure->exact, samples, n, responses + n,
                          gradients != NULL ? gradients + n * stride : NULL, NULL);
  for (int i = 0; i < n; i++)
    {
      WhTrial *trial = &trials[i];

      /* Where both are exactly zero, as at a bridge's balance, they agree. */
      trial->error =
          responses[i] == responses[n + i] ? 0 : wh_log_ratio (responses[i], responses[n + i]);
      trial->weight = wh_error_measure_weigh_error (measure, self->worst.limit, trial->error);

      /* Where both are that but for rounding, their ratio is noise, and refutes nothing. */
      if (trial->weight > fmax (self->worst.weight, NOTABLE_WEIGHT)
          && is_lost_in_rounding (measure->exact, stride, &samples[i])
          && is_lost_in_rounding (self->model, stride, &samples[i]))
        {
          trial->error = 0;
          trial->weight = 0;
        }
      if (slopes != NULL)
        wh_error_measure_find_slopes (measure, self->worst.limit, trial->values,
                                      &gradients[i * stride], &gradients[(n + i) * stride],
                                      &slopes[i * stride]);
      if (trial->weight > self->worst.weight)
        {
          memcpy (self->worst.values, trial->values, stride * sizeof (double));
          self->worst.frequency = trial->frequency;
          self->worst.db = WH_DB_PER_NEPER * creal (trial->error);
          self->worst.deg = WH_DEG_PER_RAD * cimag (trial->error);
          self->worst.weight = trial->weight;
        }
    }
  self->n_samples += n;
}

double complex
wh_worst_case_find_uphill (const WhWorstCase *self, double complex error)
{
  double magnitude =
      copysign (wh_error_measure_weigh_error (self->measure, self->worst.limit, 1), creal (error));
  double phase =
      copysign (wh_error_measure_weigh_error (self->measure, self->worst.limit, I), cimag (error));

  if (self->measure->circuit->rule == WH_RULE_SUM)
    return magnitude + I * phase;
  return magnitude * creal (error) >= phase * cimag (error) ? magnitude : I * phase;
}

/* A stride grows while its direction holds, up to @longest, and halves when it turns. So a
 * monotonic symbol reaches its end at once, and one with a peak inside closes in on it. */
static double
adapt_stride (double stride, double slope, double longest)
{
  static const double factors[] = { 0.5, STRIDE_GROWTH };
  double length = factors[(slope > 0) == (stride > 0)] * fabs (stride);

  return copysign (MIN (length, longest), slope);
}

/* Each deviation moves by a stride of its own in the direction of its slope. Returns what the move
 * might gain. */
static double
stride_uphill (const WhWorstCase *self, WhTrial *trial, const double complex *slopes,
               double *strides)
{
  double complex uphill = wh_worst_case_find_uphill (self, trial->error);
  double gain = 0;

  for (int k = 0; k < self->measure->n_symbols; k++)
    {
      double slope = creal (slopes[k]) * creal (uphill) + cimag (slopes[k]) * cimag (uphill);
      double before = trial->deviations[k];

      if (slope == 0 || isnan (slope))
        continue;
      strides[k] = adapt_stride (strides[k], slope, 2);
      trial->deviations[k] = CLAMP (before + strides[k], -1, 1);
      gain += slope * (trial->deviations[k] - before);
    }
  return gain;
}

/* The same in ln f, given the weight a nudge higher. */
static double
stride_in_frequency (const WhWorstCase *self, WhTrial *trial, double nudged, double *stride)
{
  const WhLimit *limit = wh_circuit_limit (self->measure->circuit, self->worst.limit);
  double slope = (nudged - trial->weight) / NUDGE, before = trial->frequency;

  if (slope == 0 || !isfinite (slope))
    return 0;
  *stride = adapt_stride (*stride, slope, 1);
  trial->frequency = CLAMP (before * exp (*stride), limit->f_low, limit->f_high);
  return slope * log (trial->frequency / before);
}

/* The weights of @trials at a slightly higher frequency, which may be outside the band. */
static void
weigh_nudged (WhWorstCase *self, const WhTrial *trials, int n, double *weights)
{
  g_autofree WhSample *samples = g_new (WhSample, n);
  g_autofree double complex *responses = g_new (double complex, 2 * n);

  for (int i = 0; i < n; i++)
    samples[i] =
        (WhSample){ .frequency = trials[i].frequency * (1 + NUDGE), .values = trials[i].values };
  wh_model_evaluate (self->model, samples, n, responses);
  wh_model_evaluate (self->measure->exact, samples, n, responses + n);
  for (int i = 0; i < n; i++)
    weights[i] = wh_error_measure_weigh_error (self->measure, self->worst.limit,
                                               wh_log_ratio (responses[i], responses[n + i]));
}

void
wh_worst_case_climb (WhWorstCase *self, WhTrial *climbers, int n, double frequency_stride,
                     WhTrial *top)
{
  gsize n_symbols = self->measure->n_symbols, n_strides = n_symbols + 1;
  g_autofree double complex *slopes = g_new (double complex, n_symbols *n + 1);
  g_autofree double *strides = g_new0 (double, n_strides *n);
  g_autofree double *nudged = g_new0 (double, n);

  /* Half are bold, and half feel their way up the nearest slope. */
  for (gsize i = 0; i < n * n_strides; i++)
    strides[i] = i % n_strides == n_symbols ? frequency_stride
                 : i / n_strides % 2 == 0   ? 2
                                            : CAUTIOUS_STRIDE;
  for (int round = 0;
       round < MOST_CLIMBS && n > 0 && !g_cancellable_is_cancelled (self->cancellable); round++)
    {
      wh_worst_case_evaluate (self, climbers, n, slopes);
      if (frequency_stride > 0)
        weigh_nudged (self, climbers, n, nudged);
      for (int i = n - 1; i >= 0; i--)
        {
          double *own = &strides[i * n_strides];

          if (climbers[i].weight > top->weight)
            wh_trial_copy (self, &climbers[i], top);

          double gain = stride_uphill (self, &climbers[i], &slopes[i * n_symbols], own);
          if (frequency_stride > 0)
            gain += stride_in_frequency (self, &climbers[i], nudged[i], &own[n_symbols]);
          if (gain < FLAT && i < --n)
            {
              wh_trial_copy (self, &climbers[n], &climbers[i]);
              memcpy (own, &strides[n * n_strides], n_strides * sizeof (double));
            }
        }
    }
}

/* The worst @n_kept of @n_random random trials, half of them corners. */
static void
sample (WhWorstCase *self, double f_low, double f_high, int n_random, WhTrial *kept, int n_kept)
{
  enum
  {
    N_AT_ONCE = 8
  };
  g_autofree WhTrial *trials = wh_trials_new (self, N_AT_ONCE, f_low);

  for (int done = 0; done < n_random && !g_cancellable_is_cancelled (self->cancellable);
       done += N_AT_ONCE)
    {
      for (int i = 0; i < N_AT_ONCE; i++)
        {
          wh_trial_scatter (self, &trials[i], i % 2 == 0);
          if (f_high > f_low)
            trials[i].frequency = f_low * pow (f_high / f_low, (done + i + 0.5) / n_random);
        }
      wh_worst_case_evaluate (self, trials, N_AT_ONCE, NULL);
      for (int i = 0; i < N_AT_ONCE; i++)
        {
          WhTrial *lightest = kept;

          for (int j = 1; j < n_kept; j++)
            if (kept[j].weight < lightest->weight)
              lightest = &kept[j];
          if (trials[i].weight > lightest->weight)
            wh_trial_copy (self, &trials[i], lightest);
        }
    }
}

static void
start_at_corners (WhWorstCase *self, WhTrial *climbers, WhTrial *top)
{
  g_autofree double complex *slopes = g_new (double complex, self->measure->n_symbols + 1);
  double magnitude = wh_error_measure_weigh_error (self->measure, self->worst.limit, 1),
         phase = wh_error_measure_weigh_error (self->measure, self->worst.limit, I);

  wh_worst_case_evaluate (self, climbers, 1, slopes);
  wh_trial_copy (self, climbers, top);
  for (int i = 0; i < N_DIRECTIONS; i++)
    {
      double angle = 2 * G_PI * i / N_DIRECTIONS;

      wh_error_measure_pick_corner (
          self->measure, slopes, round (cos (angle)) * magnitude + I * round (sin (angle)) * phase,
          i, climbers[i].deviations);
    }
}

void
wh_worst_case_search_briefly (WhWorstCase *self, double frequency, WhTrial *top)
{
  g_autofree WhTrial *climbers = wh_trials_new (self, N_DIRECTIONS, frequency);

  start_at_corners (self, climbers, top);
  wh_worst_case_climb (self, climbers, N_DIRECTIONS, 0, top);
}

void
wh_worst_case_search (WhWorstCase *self, double frequency, double f_low, double f_high,
                      int n_random, WhTrial *top)
{
  g_autofree WhTrial *climbers = wh_trials_new (self, N_CLIMBERS, frequency);

  start_at_corners (self, climbers, top);
  sample (self, f_low, f_high, n_random, climbers + N_DIRECTIONS, N_CLIMBERS - N_DIRECTIONS);
  wh_worst_case_climb (self, climbers, N_CLIMBERS, 0, top);

  /* A higher corner may lie beyond a valley: flip some symbols of the top, and climb again. */
  for (int idle = 0; idle < (self->measure->n_symbols < MANY_SYMBOLS ? PATIENCE : 1)
                     && wh_worst_case_goes_on (self);
       idle++)
    {
      double before = top->weight;

      for (int i = 0; i < N_CLIMBERS; i++)
        {
          wh_trial_copy (self, top, &climbers[i]);
          for (int k = 0; k < self->measure->n_symbols; k++)
            if (g_rand_double (self->random) < 0.5 * (i + 1) / N_CLIMBERS)
              climbers[i].deviations[k] = -copysign (1, top->deviations[k]);
        }
      wh_worst_case_climb (self, climbers, N_CLIMBERS, 0, top);
      if (top->weight > WH_NOTABLE_GAIN * before)
        idle = -1;
    }
}
