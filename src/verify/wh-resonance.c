/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A determinant is linear in each symbol, so while its terms do not cancel, |d ln D / d ln p| is
 * at most 1. A larger one is the mark of a root nearby, however weakly that root shows in F.
 * Newton's method on D = 0, over the marked symbols, finds the root from far away. And along one
 * symbol, D (1 + slope * t) tells where the root is passed and how wide it is, so a few samples
 * search that whole line. Several resonances are tuned one symbol after another. */
#include "verify/wh-resonance.h"

#include <math.h>

/* Random starts for each determinant. More reach roots that only a far corner brings near. */
#define N_STARTS 8
/* In a band, they lie this far from the frequency in ln f. Wider ones find other roots instead. */
#define SPREAD 0.15
/* Newton's method doubles its digits at each step, once near; more steps only crawl from afar. */
#define MOST_NEWTON_STEPS 14
/* Steering stops where the way to the corner lowers |D| at a cosine under the first, or changes it
 * by a share under the second. Smaller values take steps that the line searches make anyway. */
#define LEAST_DESCENT 0.02
#define LEAST_CHANGE 1e-3
/* Where all the tolerances together move ln D by less than this, climbing needs no help. A lower
 * value calls gentle peaks resonant, and costs their formulas the wider margin. */
#define SHARP 1.5
/* A root that the tolerances can reach moves ln D by about 1 at first order. This is half of that,
 * for the curvature; a lower value gives more crowded points a full search. */
#define WITHIN_REACH 0.5
/* Symbols tuned in one sweep, and sweeps. Each costs some thirty samples, and a resonance has few
 * symbols of its own. */
#define MOST_TUNED 12
#define MOST_SWEEPS 4
/* Line searches along the frequency. Fewer stop short of a crystal's resonance. */
#define FREQUENCY_ROUNDS 3
/* Tries in a row, at shaking a crest's top loose and tuning it again, that may bring no gain of
 * this factor; and tries in all. More find higher places along a crest, and are most of the
 * search's cost on a resonant circuit. */
#define PATIENCE 24
#define SHAKE_GAIN 1.002
#define MOST_SHAKES 100
/* A shake moves a deviation by up to this. Over 2, it often lands on the far end, where most worst
 * cases lie; less explores the inside more. */
#define LONGEST_JUMP 3
/* Crests that are shaken, and the share of their height within which two are one. More crests, or a
 * smaller share, spend shakes on copies of the highest. */
#define N_CRESTS 3
#define SAME_CREST 0.01
/* A crest under the first share of the worst weight is not shaken, and a trial heading for under
 * the second share of its rival is not polished further. Lower shares follow more that seldom win.
 */
#define WORTH_SHAKING 0.5
#define WORTH_POLISHING 0.8

enum
{
  EXACT_POLES,
  EXACT_ZEROS,
  MODEL_POLES,
  MODEL_ZEROS,
  N_TARGETS
};
enum
{
  MOST_PROBES = 24
};

typedef struct
{
  WhWorstCase *search;
  int n;
  double f_low, f_high;
  double complex *slopes[N_TARGETS]; /* d ln D / dx by leader, of the marked symbols */
  double complex *work;              /* 3 n */
  WhTrial *probes;
} Tuner;

static double
size_of (double complex z)
{
  return fabs (creal (z)) + fabs (cimag (z));
}

/* For the poles and the zeros of one response. */
static void
find_slopes (Tuner *tuner, WhTrial *trial, int poles)
{
  WhErrorMeasure *measure = tuner->search->measure;
  double complex response, *of_zeros = tuner->work, *of_poles = of_zeros + tuner->n,
                           *none = of_poles + tuner->n;
  gboolean has_determinant = FALSE;

  wh_error_measure_deviate (measure, tuner->search->worst.limit, trial->deviations, trial->values);
  wh_model_differentiate (poles == EXACT_POLES ? measure->exact : tuner->search->model,
                          &(WhSample){ .frequency = trial->frequency, .values = trial->values }, 1,
                          &response, of_zeros, of_poles);
  for (int k = 0; k < tuner->n; k++)
    has_determinant |= of_poles[k] != 0;
  for (int k = 0; k < tuner->n; k++)
    {
      of_zeros[k] += of_poles[k];
      if (!has_determinant) /* a formula's poles are the zeros of 1/F */
        of_poles[k] = -of_zeros[k];
    }
  for (int k = 0; k < 2 * tuner->n; k++)
    if (!(creal (tuner->work[k] * conj (tuner->work[k])) > WH_ROOT_MARK * WH_ROOT_MARK))
      tuner->work[k] = 0;
  wh_error_measure_find_slopes (measure, tuner->search->worst.limit, trial->values, of_poles, none,
                                tuner->slopes[poles]);
  wh_error_measure_find_slopes (measure, tuner->search->worst.limit, trial->values, of_zeros, none,
                                tuner->slopes[poles + 1]);
}

/* Toward the corner that lowers |D|, as far as makes |1 + t * slope| least. FALSE where the
 * root stays out of reach. */
static gboolean
steer (Tuner *tuner, int target, WhTrial *trial)
{
  const double complex *slopes = tuner->slopes[target];
  double total = 0;

  for (int round = 0; round < MOST_NEWTON_STEPS; round++)
    {
      double complex along = 0;

      find_slopes (tuner, trial, target - target % 2);
      for (int k = 0; k < tuner->n; k++)
        along += slopes[k] * (-copysign (1, creal (slopes[k])) - trial->deviations[k]);
      if (!(-creal (along) > LEAST_DESCENT * cabs (along)) || cabs (along) < LEAST_CHANGE)
        break;

      double share = fmin (1, -creal (along) / creal (along * conj (along)));
      for (int k = 0; k < tuner->n; k++)
        if (slopes[k] != 0)
          trial->deviations[k] += share * (-copysign (1, creal (slopes[k])) - trial->deviations[k]);
    }
  for (int k = 0; k < tuner->n; k++)
    total += size_of (slopes[k]);
  return total > SHARP && isfinite (total);
}

/* Moves @trial by the best of the offsets, if any gains. They are in @symbol's deviation, or in ln
 * f where @symbol is -1. */
static void
try_offsets (Tuner *tuner, WhTrial *trial, int symbol, const double *offsets, int n)
{
  for (int i = 0; i < n; i++)
    {
      WhTrial *probe = &tuner->probes[i];

      wh_trial_copy (tuner->search, trial, probe);
      if (symbol >= 0)
        probe->deviations[symbol] = CLAMP (trial->deviations[symbol] + offsets[i], -1, 1);
      else
        probe->frequency = CLAMP (trial->frequency * exp (offsets[i]), tuner->f_low, tuner->f_high);
    }
  wh_worst_case_evaluate (tuner->search, tuner->probes, n, NULL);
  for (int i = 0; i < n; i++)
    if (tuner->probes[i].weight > trial->weight)
      wh_trial_copy (tuner->search, &tuner->probes[i], trial);
}

/* Both ways, by @largest and by three smaller steps. */
static void
try_nearby (Tuner *tuner, WhTrial *trial, int symbol, double largest)
{
  double offsets[8];

  for (int i = 0; i < 8; i++)
    offsets[i] = i < 2 ? (i == 0 ? largest : -largest) : offsets[i - 2] / 3;
  try_offsets (tuner, trial, symbol, offsets, 8);
}

/* Searches the line from @low to @high, as offsets, given each target's slope along it. */
static void
tune_line (Tuner *tuner, WhTrial *trial, int symbol, const double complex *slopes, double low,
           double high)
{
  static const double widths[] = { -1.5, -0.5, 0, 0.5, 1.5 };
  double offsets[MOST_PROBES] = { low, high }, narrowest = fmin (1, high - low);
  int n = 2;

  for (int target = 0; target < N_TARGETS; target++)
    {
      double complex root = slopes[target] != 0 ? -1 / slopes[target] : INFINITY;
      double width = fabs (cimag (root));

      if (!(creal (root) > low - 2 * width && creal (root) < high + 2 * width))
        continue;
      narrowest = fmin (narrowest, width);
      for (guint i = 0; i < G_N_ELEMENTS (widths); i++)
        offsets[n++] = creal (root) + widths[i] * width;
    }
  try_offsets (tuner, trial, symbol, offsets, n);
  try_nearby (tuner, trial, symbol, narrowest);
}

static void
tune_symbol (Tuner *tuner, WhTrial *trial, int symbol)
{
  double complex slopes[N_TARGETS];

  for (int target = 0; target < N_TARGETS; target++)
    slopes[target] = tuner->slopes[target][symbol];
  tune_line (tuner, trial, symbol, slopes, -1 - trial->deviations[symbol],
             1 - trial->deviations[symbol]);
}

/* D is not linear in ln f, so this closes in on the nearest root in several rounds. */
static void
tune_frequency (Tuner *tuner, WhTrial *trial)
{
  const double step = 1e-8;

  for (int round = 0;
       round < FREQUENCY_ROUNDS && tuner->f_high > tuner->f_low && trial->frequency > 0; round++)
    {
      double complex s[2] = { 2 * G_PI * I * trial->frequency,
                              2 * G_PI * I * trial->frequency * (1 + step) };
      double complex slopes[N_TARGETS], responses[2], logs[2];

      for (int poles = 0; poles < N_TARGETS; poles += 2)
        {
          wh_model_evaluate_at (poles == EXACT_POLES ? tuner->search->measure->exact
                                                     : tuner->search->model,
                                trial->values, s, 2, responses, logs);

          double complex of_response = (responses[1] / responses[0] - 1) / step;
          slopes[poles] = (cexp (logs[1] - logs[0]) - 1) / step;
          slopes[poles + 1] = slopes[poles] + of_response;
          if (logs[0] == 0)
            slopes[poles] = -of_response;
        }
      tune_line (tuner, trial, -1, slopes, fmax (-1, log (tuner->f_low / trial->frequency)),
                 fmin (1, log (tuner->f_high / trial->frequency)));
    }
}

static double
strength_of (const Tuner *tuner, int symbol)
{
  double strength = 0;

  for (int target = 0; target < N_TARGETS; target++)
    strength += size_of (tuner->slopes[target][symbol]);
  return strength;
}

/* Each marked symbol but @held, from a random one on. */
static void
tune_marked (Tuner *tuner, WhTrial *trial, int held)
{
  int first = g_rand_int_range (tuner->search->random, 0, tuner->n), n_tuned = 0;
  double known_at = -1;

  for (int i = 0; i < tuner->n && n_tuned < MOST_TUNED; i++)
    {
      int symbol = (first + i) % tuner->n;

      if (known_at != trial->weight)
        {
          find_slopes (tuner, trial, EXACT_POLES);
          find_slopes (tuner, trial, MODEL_POLES);
          known_at = trial->weight;
        }
      if (symbol != held && strength_of (tuner, symbol) > 0)
        {
          tune_symbol (tuner, trial, symbol);
          n_tuned++;
        }
    }
}

/* The unmarked symbols, together, toward the corner that their slopes point to. */
static void
push_unmarked (Tuner *tuner, WhTrial *trial)
{
  enum
  {
    N_SHARES = 4
  };
  WhWorstCase *search = tuner->search;
  double *corner = tuner->probes[N_SHARES].deviations;

  wh_worst_case_evaluate (search, trial, 1, tuner->work);
  wh_error_measure_pick_corner (search->measure, tuner->work,
                                wh_worst_case_find_uphill (search, trial->error), 0, corner);
  for (int i = 0; i < N_SHARES; i++)
    {
      wh_trial_copy (search, trial, &tuner->probes[i]);
      for (int k = 0; k < tuner->n; k++)
        if (strength_of (tuner, k) == 0)
          tuner->probes[i].deviations[k] += ldexp (corner[k] - trial->deviations[k], -i);
    }
  wh_worst_case_evaluate (search, tuner->probes, N_SHARES, NULL);
  for (int i = 0; i < N_SHARES; i++)
    if (tuner->probes[i].weight > trial->weight)
      wh_trial_copy (search, &tuner->probes[i], trial);
}

/* Gives up early on a trial that stays far below @rival. */
static void
polish (Tuner *tuner, WhTrial *trial, int held, double rival)
{
  wh_worst_case_evaluate (tuner->search, trial, 1, NULL);
  for (int sweep = 0; sweep < MOST_SWEEPS; sweep++)
    {
      double before = trial->weight;

      if (sweep == 0 && g_rand_boolean (tuner->search->random))
        tune_frequency (tuner, trial);
      tune_marked (tuner, trial, sweep == 0 ? held : -1);
      push_unmarked (tuner, trial);
      tune_frequency (tuner, trial);
      if (trial->weight < WH_NOTABLE_GAIN * before
          || trial->weight + 2 * (trial->weight - before) < WORTH_POLISHING * rival)
        break;
    }
}

/* A crest is too narrow to walk along, so one symbol or the frequency jumps off it, and the
 * other symbols are tuned to bring it back. */
static void
shake (Tuner *tuner, WhTrial *top, WhTrial *trial)
{
  WhWorstCase *search = tuner->search;

  for (int shakes = 0, idle = 0;
       shakes < MOST_SHAKES && idle < PATIENCE && wh_worst_case_goes_on (search); shakes++, idle++)
    {
      int held = g_rand_int_range (search->random, 0, tuner->n);

      wh_trial_copy (search, top, trial);
      for (int tries = 0;
           tries < tuner->n
           && (shakes % 2 == 0 ? strength_of (tuner, held)
                               : wh_circuit_get_range (search->measure->circuit,
                                                       wh_worst_case_get_case (search), held)
                                     .radius)
                  == 0;
           tries++)
        held = (held + 1) % tuner->n;

      double jump = g_rand_double_range (search->random, -LONGEST_JUMP, LONGEST_JUMP),
             before = top->deviations[held];
      trial->deviations[held] = fabs (before) == 1 ? CLAMP (before - before * fabs (jump), -1, 1)
                                                   : CLAMP (before + jump, -1, 1);
      if (shakes % 3 == 2)
        trial->frequency = CLAMP (top->frequency * exp (pow (jump / LONGEST_JUMP, 3) / 2),
                                  tuner->f_low, tuner->f_high);
      polish (tuner, trial, held, top->weight);
      if (trial->weight > SHAKE_GAIN * top->weight)
        idle = 0;
      if (trial->weight > top->weight)
        wh_trial_copy (search, trial, top);
    }
}

/* Keeps the highest crests; two of nearly one height count as one. */
static void
keep_crest (const WhWorstCase *search, const WhTrial *trial, WhTrial *crests)
{
  WhTrial *rival = crests;

  for (int i = 0; i < N_CRESTS; i++)
    {
      gboolean is_twin = fabs (crests[i].weight - trial->weight) < SAME_CREST * trial->weight;

      if (is_twin || crests[i].weight < rival->weight)
        rival = &crests[i];
      if (is_twin)
        break;
    }
  if (trial->weight > rival->weight)
    wh_trial_copy (search, trial, rival);
}

void
wh_worst_case_search_resonances (WhWorstCase *search, double frequency, double f_low, double f_high)
{
  g_return_if_fail (f_low <= f_high);

  gsize n = search->measure->n_symbols;
  g_autofree double complex *storage = g_new0 (double complex, (N_TARGETS + 3) * n + 1);
  g_autofree WhTrial *trials = wh_trials_new (search, 1 + N_CRESTS + MOST_PROBES, frequency);
  WhTrial *trial = trials, *crests = trials + 1;
  Tuner tuner = { .search = search,
                  .n = n,
                  .f_low = f_low,
                  .f_high = f_high,
                  .slopes = { storage, storage + n, storage + 2 * n, storage + 3 * n },
                  .work = storage + N_TARGETS * n,
                  .probes = crests + N_CRESTS };

  for (int attempt = 0; attempt < N_STARTS * N_TARGETS && wh_worst_case_goes_on (search); attempt++)
    {
      /* In a band, a root may stand out most where the tolerances have moved it furthest. */
      trial->frequency = fmax (
          f_low,
          fmin (f_high, frequency * exp (g_rand_double_range (search->random, -SPREAD, SPREAD))));
      wh_trial_scatter (search, trial, attempt / N_TARGETS % 2 == 1);
      if (!steer (&tuner, attempt % N_TARGETS, trial))
        continue;
      search->resonant = TRUE;
      polish (&tuner, trial, -1, WORTH_SHAKING * search->worst.weight);
      keep_crest (search, trial, crests);
    }
  for (int i = 0; i < N_CRESTS; i++)
    if (crests[i].weight > WORTH_SHAKING * search->worst.weight)
      shake (&tuner, &crests[i], trial);
}

gboolean
wh_worst_case_nears_root (WhWorstCase *search, const WhTrial *trial)
{
  gsize n = search->measure->n_symbols;
  g_autofree double complex *storage = g_new0 (double complex, (N_TARGETS + 3) * n + 1);
  g_autofree WhTrial *copy = wh_trials_new (search, 1, 0);
  Tuner tuner = { .search = search,
                  .n = n,
                  .slopes = { storage, storage + n, storage + 2 * n, storage + 3 * n },
                  .work = storage + N_TARGETS * n };
  double total = 0;

  wh_trial_copy (search, trial, copy);
  for (int poles = 0; poles < N_TARGETS; poles += 2)
    find_slopes (&tuner, copy, poles);
  for (gsize k = 0; k < N_TARGETS * n; k++)
    total += size_of (storage[k]);
  return !(total < WITHIN_REACH);
}
