/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "verify/wh-verify.h"

#include <math.h>
#include <string.h>

#include "base/wh-parallel.h"
#include "verify/wh-band.h"
#include "verify/wh-crowding.h"
#include "verify/wh-resonance.h"

/* Random trials before the climbers start, at a control frequency, and at each peak of a band. More
 * find narrower peaks, at a solution of the circuit each. */
#define N_RANDOM 512
#define N_RANDOM_AT_PEAK 64
/* Worst corners of a band at which the error is bounded over all frequencies, at most. Each needs
 * all the poles and zeros of both responses. */
#define MOST_CORNER_SCANS 8
/* A peak is followed to another corner while that raises it by this factor. One nearer to 1 spends
 * the scans on a peak that the climbers will finish anyway. */
#define PEAK_GAIN 1.02
/* Turns between the worst values and the worst frequency. More creep along a ridge. */
#define MOST_TURNS 3
/* Random trials in a band from DC start this far under its top. A wider span thins them out. */
#define LOWEST_SHARE 1e-9
/* Climbers spread over a band that the proof has left open. Fewer miss a peak that only some values
 * raise above its neighbours; each costs some twenty gradients. */
#define N_SPREAD_CLIMBERS 128
/* Each job builds both models anew. More share the work more evenly among threads. */
#define MOST_JOBS 24

typedef struct
{
  WhWorstCase *search;
  const WhApproximation *approximation;
  WhVerdict *verdict;
  gboolean all_bounded;
  int n_scans;
  double effort;
} BandSearch;

static double
get_lowest_frequency (const WhLimit *band)
{
  return band->f_low > 0 ? band->f_low : band->f_high * LOWEST_SHARE;
}

static WhBandScan
scan_at (BandSearch *band, WhTrial *trial)
{
  WhWorstCase *search = band->search;

  wh_error_measure_deviate (search->measure, search->worst.limit, trial->deviations, trial->values);

  WhBandScan scan =
      wh_band_scan (search->measure, band->approximation, search->model, search->worst.limit,
                    trial->values, &band->effort, search->cancellable);
  search->n_samples += scan.n_samples;
  band->n_scans++;
  band->all_bounded &= scan.bounded;
  if (band->all_bounded)
    {
      band->verdict->n_bounded++;
      band->verdict->bound = fmax (band->verdict->bound, scan.bound);
    }
  if (scan.n_peaks > 0)
    trial->frequency = scan.peaks[0].frequency;
  wh_worst_case_evaluate (search, trial, 1, NULL);
  return scan;
}

/* From a peak over frequency, to the corner that its slopes point to, to the peak there: a
 * resonance moves with the values, so no search at a fixed frequency can follow it. */
static void
follow_peak (BandSearch *band, WhTrial *trial)
{
  WhWorstCase *search = band->search;
  gsize n = search->measure->n_symbols;
  g_autofree double complex *slopes = g_new (double complex, n);
  double before;

  do
    {
      wh_worst_case_evaluate (search, trial, 1, slopes);
      before = trial->weight;
      wh_error_measure_pick_corner (search->measure, slopes,
                                    wh_worst_case_find_uphill (search, trial->error), 0,
                                    trial->deviations);
      scan_at (band, trial);
    }
  while (trial->weight > PEAK_GAIN * before && band->n_scans < MOST_CORNER_SCANS
         && wh_worst_case_goes_on (search));
}

/* The highest trial of a fixed-frequency search, and then the peak near it, in turn. */
static void
climb_band (BandSearch *band, WhTrial *top)
{
  WhWorstCase *search = band->search;

  for (int round = 0; round < MOST_TURNS && wh_worst_case_goes_on (search); round++)
    {
      double before = top->weight;

      scan_at (band, top);
      if (top->weight <= WH_NOTABLE_GAIN * before)
        break;
      wh_worst_case_search (search, top->frequency, top->frequency, top->frequency,
                            N_RANDOM_AT_PEAK, top);
    }
}

static void
verify_band (WhWorstCase *search, const WhApproximation *approximation, WhVerdict *verdict)
{
  const WhLimit *limit = wh_circuit_limit (search->measure->circuit, search->worst.limit);
  BandSearch band = { .search = search,
                      .approximation = approximation,
                      .verdict = verdict,
                      .all_bounded = TRUE,
                      .effort = WH_BAND_EFFORT };
  g_autofree WhTrial *trials = wh_trials_new (search, 2, limit->f_high);
  WhTrial *trial = &trials[0], *top = &trials[1];
  WhBandScan nominal = scan_at (&band, trial);

  verdict->evidence = band.all_bounded && !search->measure->has_tolerances ? WH_EVIDENCE_PROVED
                                                                           : WH_EVIDENCE_SEARCHED;
  if (!search->measure->has_tolerances || !wh_worst_case_goes_on (search))
    return;

  wh_worst_case_search (search, trial->frequency, get_lowest_frequency (limit), limit->f_high,
                        2 * N_RANDOM, top);
  for (int i = -2; i < nominal.n_peaks && wh_worst_case_goes_on (search); i++)
    {
      double frequency = i == -2   ? limit->f_low
                         : i == -1 ? limit->f_high
                                   : nominal.peaks[i].frequency;

      if (i >= 0 && (frequency == limit->f_low || frequency == limit->f_high))
        continue;
      wh_worst_case_search (search, frequency, frequency, frequency, N_RANDOM_AT_PEAK, trial);
      if (trial->weight > top->weight)
        wh_trial_copy (search, trial, top);
      wh_worst_case_search_resonances (search, frequency, limit->f_low, limit->f_high);
      if (i >= 0 && band.n_scans < MOST_CORNER_SCANS && wh_worst_case_goes_on (search))
        {
          memset (trial->deviations, 0, search->measure->n_symbols * sizeof (double));
          follow_peak (&band, trial);
        }
    }
  climb_band (&band, top);
}

static void
verify_point (WhWorstCase *search, gboolean briefly, WhVerdict *verdict)
{
  double frequency = wh_circuit_limit (search->measure->circuit, search->worst.limit)->f_low;
  g_autofree WhTrial *trial = wh_trials_new (search, 1, frequency);

  verdict->evidence = search->measure->has_tolerances ? WH_EVIDENCE_SEARCHED : WH_EVIDENCE_PROVED;
  if (!search->measure->has_tolerances)
    wh_worst_case_evaluate (search, trial, 1, NULL);
  else if (briefly)
    {
      briefly = !wh_worst_case_nears_root (search, trial);
      wh_worst_case_search_briefly (search, frequency, trial);
    }
  if (search->measure->has_tolerances && !briefly)
    {
      wh_worst_case_search (search, frequency, frequency, frequency, N_RANDOM, trial);
      wh_worst_case_search_resonances (search, frequency, frequency, frequency);
    }
}

typedef struct
{
  const WhErrorMeasure *measure;
  const WhApproximation *approximation;
  WhVerdict *verdicts;
  gboolean *briefly; /* by limit */
  GArray *limits;    /* int: those to search */
  int n_jobs;
  GCancellable *cancellable;
} Jobs;

static void
verify_limit (const Jobs *jobs, WhErrorMeasure *measure, WhModel *model, int index)
{
  const WhLimit *limit = wh_circuit_limit (measure->circuit, index);
  g_auto (WhWorstCase) search = { 0 };
  WhVerdict *verdict = &jobs->verdicts[index];

  g_free (verdict->worst.values);
  *verdict = (WhVerdict){ 0 };
  wh_worst_case_init (&search, measure, model, index, jobs->cancellable);
  if (jobs->approximation->is_exact)
    {
      memcpy (search.worst.values, wh_error_measure_get_nominal (measure, index),
              measure->n_symbols * sizeof (double));
      search.worst.frequency = limit->f_low;
      search.worst.weight = 0;
      verdict->evidence = WH_EVIDENCE_PROVED;
    }
  else if (limit->f_high > limit->f_low)
    verify_band (&search, jobs->approximation, verdict);
  else
    verify_point (&search, jobs->briefly[index], verdict);
  verdict->worst = search.worst;
  verdict->n_samples = search.n_samples;
  verdict->resonant = search.resonant;
  search.worst.values = NULL;
}

static void
verify_share (int job, gpointer data)
{
  const Jobs *jobs = data;
  g_autoptr (WhErrorMeasure) measure = wh_error_measure_copy (jobs->measure);
  g_autoptr (WhModel) model = wh_approximation_build_model (jobs->approximation, measure->circuit);
  int n = (int) jobs->limits->len;

  for (int i = job * n / jobs->n_jobs; i < (job + 1) * n / jobs->n_jobs; i++)
    verify_limit (jobs, measure, model, g_array_index (jobs->limits, int, i));
}

static void
verify_listed (Jobs *jobs, int n_threads)
{
  jobs->n_jobs = MIN ((int) jobs->limits->len, MOST_JOBS);
  if (jobs->n_jobs > 0)
    wh_run_jobs (jobs->n_jobs, n_threads, verify_share, jobs);
  g_array_set_size (jobs->limits, 0);
}

double
wh_verify (const WhErrorMeasure *measure, const WhApproximation *approximation, int n_threads,
           WhVerdict *verdicts, GCancellable *cancellable)
{
  g_return_val_if_fail (approximation->formula != NULL || approximation->network != NULL, INFINITY);

  int n_limits = (int) measure->circuit->limits->len;
  g_autofree gboolean *briefly = wh_find_crowded_points (measure->circuit);
  g_autoptr (GArray) limits = g_array_new (FALSE, FALSE, sizeof (int));
  Jobs jobs = { .measure = measure,
                .approximation = approximation,
                .verdicts = verdicts,
                .briefly = briefly,
                .limits = limits,
                .cancellable = cancellable };
  double weight = 0;

  for (int i = 0; i < n_limits; i++)
    g_array_append_val (limits, i);
  verify_listed (&jobs, n_threads);

  /* As in a band, each peak over frequency gets the full search. */
  for (int i = 0; i < n_limits; i++)
    if (briefly[i] && wh_verdict_is_peak (measure->circuit, verdicts, i))
      {
        briefly[i] = FALSE;
        g_array_append_val (limits, i);
      }
  verify_listed (&jobs, n_threads);
  for (guint i = 0; i < measure->circuit->limits->len; i++)
    weight = fmax (weight, verdicts[i].worst.weight);
  return weight;
}

void
wh_verify_again (WhErrorMeasure *measure, const WhApproximation *approximation,
                 const GArray *suspects, gboolean everywhere, WhVerdict *verdict,
                 GCancellable *cancellable)
{
  g_return_if_fail (verdict->evidence == WH_EVIDENCE_SEARCHED);

  const WhLimit *limit = wh_circuit_limit (measure->circuit, verdict->worst.limit);
  g_autoptr (WhModel) model = wh_approximation_build_model (approximation, measure->circuit);
  g_auto (WhWorstCase) search = { 0 };
  int n_spread = everywhere && limit->f_high > limit->f_low ? N_SPREAD_CLIMBERS : 0;
  int n = suspects->len + n_spread;
  double width =
      limit->f_high > limit->f_low ? log (limit->f_high / get_lowest_frequency (limit)) : 0;

  wh_worst_case_init (&search, measure, model, verdict->worst.limit, cancellable);

  g_autofree WhTrial *climbers = wh_trials_new (&search, n + 1, limit->f_high);
  for (int i = 0; i < n_spread; i++)
    {
      climbers[i].frequency *= exp (-width * (i + 0.5) / n_spread);
      wh_trial_scatter (&search, &climbers[i], i % 4 < 2);
    }
  for (int i = n_spread; i < n; i++)
    wh_trial_move_to (&search, &g_array_index (suspects, WhSuspect, i - n_spread), &climbers[i]);
  wh_worst_case_climb (&search, climbers, n, width / N_SPREAD_CLIMBERS, &climbers[n]);
  verdict->n_samples += search.n_samples;
  if (search.worst.weight > verdict->worst.weight)
    {
      WhFinding replaced = verdict->worst;

      verdict->worst = search.worst;
      search.worst = replaced;
    }
}

void
wh_verify_corners (WhErrorMeasure *measure, const WhApproximation *approximation,
                   WhVerdict *verdicts)
{
  g_autoptr (WhModel) model = wh_approximation_build_model (approximation, measure->circuit);
  g_autoptr (GArray) samples = wh_error_measure_list_samples (measure, model);

  for (guint i = 0; i < samples->len; i++)
    {
      const WhCheck *sample = wh_check_at (samples, i);
      WhVerdict *verdict = &verdicts[sample->limit];
      double complex response;

      wh_model_evaluate (model,
                         &(WhSample){ .frequency = sample->frequency, .values = sample->values }, 1,
                         &response);

      double complex e = wh_log_ratio (response, sample->exact);
      double weight = wh_error_measure_weigh_error (measure, sample->limit, e);
      if (verdict->n_samples++ == 0 || weight > verdict->worst.weight)
        {
          g_free (verdict->worst.values);
          verdict->worst =
              (WhFinding){ .limit = sample->limit,
                           .frequency = sample->frequency,
                           .values = g_memdup2 (sample->values,
                                                (measure->n_symbols + 1) * sizeof (double)),
                           .db = WH_DB_PER_NEPER * creal (e),
                           .deg = WH_DEG_PER_RAD * cimag (e),
                           .weight = weight };
        }
    }
}
