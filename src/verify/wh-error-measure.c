/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "verify/wh-error-measure.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

#include "base/wh-number.h"
#include "numeric/wh-generic.h"
#include "verify/wh-crowding.h"

/* A band starts with these; counterexamples add the ones that matter. */
#define CONTROLS_PER_DECADE 2
#define FEWEST_BAND_INTERVALS 3
/* A band from DC gets controls over this many decades below its top. */
#define DECADES_ABOVE_DC 6
/* A slope or sensitivity below this is rounding. */
#define NO_SLOPE 1e-13

enum
{
  N_CORNERS = 4
};

static void
check_clear (gpointer data)
{
  WhCheck *check = data;

  g_free (check->values);
  g_free (check->exact_gradient);
}

static GArray *
checks_new (void)
{
  GArray *checks = g_array_new (FALSE, FALSE, sizeof (WhCheck));

  g_array_set_clear_func (checks, check_clear);
  return checks;
}

static void
append_copy (const WhErrorMeasure *self, GArray *checks, const WhCheck *check)
{
  WhCheck copy = *check;

  copy.values = g_memdup2 (check->values, (self->n_symbols + 1) * sizeof (double));
  copy.exact_gradient =
      g_memdup2 (check->exact_gradient, (self->n_symbols + 1) * sizeof (double complex));
  g_array_append_val (checks, copy);
}

static gboolean
add_control (WhErrorMeasure *self, int limit, double frequency)
{
  WhCheck control = { .limit = limit,
                      .frequency = frequency,
                      .exact_gradient = g_new0 (double complex, self->n_symbols + 1) };

  wh_model_differentiate (self->exact,
                          &(WhSample){ frequency, wh_error_measure_get_nominal (self, limit) }, 1,
                          &control.exact, control.exact_gradient, NULL);
  if (!isfinite (log (cabs (control.exact))))
    {
      check_clear (&control);
      return FALSE;
    }
  g_array_append_val (self->controls, control);
  return TRUE;
}

static double
get_lowest_above_dc (const WhLimit *limit)
{
  return limit->f_low > 0 ? limit->f_low : limit->f_high / pow (10, DECADES_ABOVE_DC);
}

int
wh_limit_count_controls (const WhLimit *limit)
{
  if (limit->f_high <= limit->f_low)
    return 1;

  double decades = log10 (limit->f_high / get_lowest_above_dc (limit));
  return 1 + MAX (FEWEST_BAND_INTERVALS, (int) ceil (CONTROLS_PER_DECADE * decades));
}

static gboolean
add_controls (WhErrorMeasure *self, int index, GError **error)
{
  const WhLimit *limit = wh_circuit_limit (self->circuit, index);
  double low = get_lowest_above_dc (limit);
  int n = wh_limit_count_controls (limit) - 1;

  for (int i = 0; i <= n; i++)
    {
      double frequency = i == 0   ? limit->f_low
                         : i == n ? limit->f_high
                                  : low * pow (limit->f_high / low, (double) i / n);

      if (!add_control (self, index, frequency) && (i == 0 || i == n))
        {
          g_autofree char *text = wh_number_to_si (frequency, 6, "Hz");

          wh_set_error (error, WH_ERROR_SINGULAR, &limit->location,
                        _ ("the response is exactly zero at %s, so an error in dB has no meaning "
                           "there; choose another frequency"),
                        text);
          return FALSE;
        }
    }
  return TRUE;
}

/* A symbol may stand in the matrix and cancel out of F. At unrelated values near 1, a sensitivity
 * that is not zero is far above rounding. Returns whether any mark was cleared. */
static gboolean
unmark_cancelled (const WhErrorMeasure *self, WhModel *model, gboolean *marks)
{
  g_autofree double *values = g_new (double, self->n_symbols + 1);
  g_autofree double complex *gradient = g_new (double complex, self->n_symbols + 1);
  double complex response;
  gboolean found = FALSE;

  for (int k = 0; k < self->n_symbols; k++)
    values[k] = wh_unrelated_value (k);
  wh_model_differentiate (model, &(WhSample){ 0.1, values }, 1, &response, gradient, NULL);
  for (int k = 0; k < self->n_symbols; k++)
    if (marks[k] && cabs (gradient[k]) < NO_SLOPE)
      {
        marks[k] = FALSE;
        found = TRUE;
      }
  return found;
}

gboolean
wh_error_measure_misses_kept (const WhErrorMeasure *self, WhModel *model)
{
  g_autofree gboolean *marks =
      self->has_kept ? g_memdup2 (self->kept, self->n_symbols * sizeof (gboolean)) : NULL;

  return marks != NULL && unmark_cancelled (self, model, marks);
}

static WhErrorMeasure *
measure_new (const WhCircuit *circuit, const WhNetwork *network)
{
  WhErrorMeasure *self = g_new0 (WhErrorMeasure, 1);

  self->circuit = circuit;
  self->network = wh_network_ref (network);
  self->n_symbols = circuit->symbols->len;
  self->exact = wh_model_new_for_network (network, self->n_symbols);
  self->nominal = g_new0 (double, (gsize) circuit->cases->len * self->n_symbols + 1);
  self->ranges = g_new (WhRange, (gsize) circuit->cases->len * self->n_symbols + 1);
  self->leaders = g_new (int, self->n_symbols + 1);
  for (int k = 0; k < self->n_symbols; k++)
    {
      self->leaders[k] = wh_circuit_symbol (circuit, k)->leader;
      for (guint i = 0; i < circuit->cases->len; i++)
        {
          gsize place = (gsize) i * self->n_symbols + k;

          self->ranges[place] = wh_circuit_get_range (circuit, i, k);
          self->nominal[place] = self->ranges[place].nominal;
        }
    }
  self->has_tolerances = wh_circuit_has_tolerances (circuit);
  self->kept = g_new0 (gboolean, self->n_symbols + 1);
  self->controls = checks_new ();
  self->counterexamples = checks_new ();
  return self;
}

WhErrorMeasure *
wh_error_measure_new (const WhCircuit *circuit, const WhNetwork *network, GError **error)
{
  g_autoptr (WhErrorMeasure) self = measure_new (circuit, network);

  for (guint i = 0; i < circuit->limits->len; i++)
    if (!add_controls (self, i, error))
      return NULL;
  for (int k = 0; k < self->n_symbols; k++)
    self->has_kept |= self->kept[k] = wh_circuit_symbol (circuit, k)->keep;
  if (self->has_kept)
    unmark_cancelled (self, self->exact, self->kept);
  return g_steal_pointer (&self);
}

gboolean
wh_error_measure_thin (WhErrorMeasure *self)
{
  g_autofree gboolean *crowded = wh_find_crowded_points (self->circuit);
  guint before = self->controls->len;

  for (guint i = before; i-- > 0;)
    if (crowded[wh_check_at (self->controls, i)->limit])
      g_array_remove_index (self->controls, i);
  return self->controls->len < before;
}

WhErrorMeasure *
wh_error_measure_copy (const WhErrorMeasure *self)
{
  WhErrorMeasure *copy = measure_new (self->circuit, self->network);

  for (guint i = 0; i < self->controls->len; i++)
    append_copy (self, copy->controls, wh_check_at (self->controls, i));
  for (guint i = 0; i < self->counterexamples->len; i++)
    append_copy (self, copy->counterexamples, wh_check_at (self->counterexamples, i));
  for (int k = 0; k < self->n_symbols; k++)
    copy->kept[k] = self->kept[k];
  copy->has_kept = self->has_kept;
  return copy;
}

void
wh_error_measure_free (WhErrorMeasure *self)
{
  wh_network_free (self->network);
  wh_model_free (self->exact);
  g_free (self->nominal);
  g_free (self->ranges);
  g_free (self->leaders);
  g_free (self->kept);
  g_free (self->last_corners.values);
  g_free (self->last_corners.exact);
  g_array_unref (self->controls);
  g_array_unref (self->counterexamples);
  g_free (self);
}

void
wh_error_measure_add_control (WhErrorMeasure *self, int limit, double frequency)
{
  for (guint i = 0; i < self->controls->len; i++)
    if (wh_check_at (self->controls, i)->limit == limit
        && wh_check_at (self->controls, i)->frequency == frequency)
      return;
  add_control (self, limit, frequency);
}

void
wh_error_measure_add_counterexample (WhErrorMeasure *self, const WhFinding *finding)
{
  WhCheck counterexample = { .limit = finding->limit,
                             .frequency = finding->frequency,
                             .values = finding->values };

  wh_model_evaluate (self->exact, &(WhSample){ finding->frequency, finding->values }, 1,
                     &counterexample.exact);
  if (isfinite (log (cabs (counterexample.exact))))
    append_copy (self, self->counterexamples, &counterexample);
  if (self->has_tolerances)
    wh_error_measure_add_control (self, finding->limit, finding->frequency);
}

double complex
wh_log_ratio (double complex approximate, double complex exact)
{
  double complex ratio = approximate / exact;

  /* clog() takes pains near 1 that cost ten times as much, for digits no limit needs. */
  return __builtin_complex (
      0.5 * log (creal (ratio) * creal (ratio) + cimag (ratio) * cimag (ratio)), carg (ratio));
}

double
wh_error_measure_weigh_error (const WhErrorMeasure *self, int limit, double complex e)
{
  return wh_limit_weigh (wh_circuit_limit (self->circuit, limit), self->circuit->rule,
                         WH_DB_PER_NEPER * creal (e), WH_DEG_PER_RAD * cimag (e));
}

static const WhRange *
get_ranges (const WhErrorMeasure *self, int limit)
{
  return self->ranges + (gsize) wh_error_measure_get_case (self, limit) * self->n_symbols;
}

void
wh_error_measure_deviate (const WhErrorMeasure *self, int limit, const double *deviations,
                          double *values)
{
  const WhRange *ranges = get_ranges (self, limit);

  for (int k = 0; k < self->n_symbols; k++)
    values[k] = ranges[k].centre + ranges[k].radius * deviations[self->leaders[k]];
}

void
wh_error_measure_find_slopes (const WhErrorMeasure *self, int limit, const double *values,
                              const double complex *approximate, const double complex *exact,
                              double complex *slopes)
{
  const WhRange *ranges = get_ranges (self, limit);

  memset (slopes, 0, self->n_symbols * sizeof (double complex));
  for (int k = 0; k < self->n_symbols; k++)
    if (ranges[k].radius != 0 && values[k] != 0)
      slopes[self->leaders[k]] += (approximate[k] - exact[k]) * (ranges[k].radius / values[k]);
}

void
wh_error_measure_pick_corner (const WhErrorMeasure *self, const double complex *slopes,
                              double complex direction, guint seed, double *deviations)
{
  for (int k = 0; k < self->n_symbols; k++)
    {
      double slope = creal (slopes[k]) * creal (direction) + cimag (slopes[k]) * cimag (direction);
      guint hash = (k + 1) * 0x9e3779b1U + seed * 0x85ebca6bU;

      deviations[k] = copysign (
          1, fabs (slope) > NO_SLOPE ? slope : (gint32) ((hash ^ hash >> 15) * 0xc2b2ae35U));
    }
}

/* The controls' responses and gradients, then their corners. */
typedef struct
{
  int n;
  WhSample *samples; /* room for N_CORNERS * n */
  double complex *responses, *gradients;
  double *corner_values;
  double complex *corner_responses, *corner_exact;
} Survey;

static void
survey_clear (Survey *survey)
{
  g_free (survey->samples);
  g_free (survey->responses);
  g_free (survey->gradients);
  g_free (survey->corner_values);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Survey, survey_clear)

static void
survey_controls (Survey *survey, WhErrorMeasure *self, WhModel *model)
{
  int n = survey->n = self->controls->len;

  survey->samples = g_new (WhSample, N_CORNERS * n);
  survey->responses = g_new (double complex, (1 + 2 * N_CORNERS) * n);
  survey->corner_responses = survey->responses + n;
  survey->corner_exact = survey->corner_responses + N_CORNERS * n;
  if (self->has_tolerances)
    survey->gradients = g_new (double complex, (gsize) n * self->n_symbols);
  for (int i = 0; i < n; i++)
    survey->samples[i] =
        (WhSample){ wh_check_at (self->controls, i)->frequency,
                    wh_error_measure_get_nominal (self, wh_check_at (self->controls, i)->limit) };
  wh_model_differentiate (model, survey->samples, n, survey->responses, survey->gradients, NULL);
}

/* A step moves few of the corners, so the circuit is solved only at those that have moved. */
static void
solve_corners (Survey *survey, WhErrorMeasure *self)
{
  int n = N_CORNERS * survey->n, n_moved = 0;
  gsize stride = self->n_symbols + 1;
  g_autofree WhSample *samples = g_new (WhSample, n);
  g_autofree int *moved = g_new (int, n);
  gboolean is_new = self->last_corners.n != n;

  if (is_new)
    {
      self->last_corners.n = n;
      self->last_corners.values = g_renew (double, self->last_corners.values, stride *n);
      self->last_corners.exact = g_renew (double complex, self->last_corners.exact, n);
    }
  for (int i = 0; i < n; i++)
    {
      double *last = &self->last_corners.values[i * stride];
      gsize length = self->n_symbols * sizeof (double);

      if (!is_new && memcmp (last, survey->samples[i].values, length) == 0)
        continue;
      memcpy (last, survey->samples[i].values, length);
      samples[n_moved] = survey->samples[i];
      moved[n_moved++] = i;
    }
  wh_model_evaluate (self->exact, samples, n_moved, survey->corner_exact);
  for (int i = 0; i < n_moved; i++)
    self->last_corners.exact[moved[i]] = survey->corner_exact[i];
  memcpy (survey->corner_exact, self->last_corners.exact, n * sizeof (double complex));
}

static void
survey_corners (Survey *survey, WhErrorMeasure *self)
{
  static const double complex directions[N_CORNERS] = { 1, -1, I, -I };
  gsize stride = self->n_symbols + 1;
  g_autofree double complex *slopes = g_new (double complex, stride);
  g_autofree double *deviations = g_new (double, stride);

  survey->corner_values = g_new0 (double, N_CORNERS * survey->n * stride);
  for (int i = 0; i < survey->n; i++)
    {
      const WhCheck *control = wh_check_at (self->controls, i);

      wh_error_measure_find_slopes (
          self, control->limit, wh_error_measure_get_nominal (self, control->limit),
          &survey->gradients[(gsize) i * self->n_symbols], control->exact_gradient, slopes);
      for (int corner = N_CORNERS * i; corner < N_CORNERS * (i + 1); corner++)
        {
          wh_error_measure_pick_corner (self, slopes, directions[corner % N_CORNERS], corner,
                                        deviations);
          wh_error_measure_deviate (self, control->limit, deviations,
                                    &survey->corner_values[corner * stride]);
          survey->samples[corner] =
              (WhSample){ control->frequency, &survey->corner_values[corner * stride] };
        }
    }
  solve_corners (survey, self);
}

static WhPointError
point_new (double frequency, double complex e)
{
  double db = WH_DB_PER_NEPER * creal (e), deg = WH_DEG_PER_RAD * cimag (e);

  return (WhPointError){
    .frequency = frequency, .db = db, .deg = deg, .db_range = { db, db }, .deg_range = { deg, deg }
  };
}

/* Stretches the box to hold @e. Its weight takes the two worst errors together. */
static void
point_include (const WhErrorMeasure *self, int limit, WhPointError *point, double complex e)
{
  double db = WH_DB_PER_NEPER * creal (e), deg = WH_DEG_PER_RAD * cimag (e);

  point->db_range[0] = MIN (point->db_range[0], db);
  point->db_range[1] = MAX (point->db_range[1], db);
  point->deg_range[0] = MIN (point->deg_range[0], deg);
  point->deg_range[1] = MAX (point->deg_range[1], deg);
  if (!isfinite (db + deg))
    point->weight = INFINITY;
  else if (isfinite (point->weight))
    point->weight = wh_limit_weigh (wh_circuit_limit (self->circuit, limit), self->circuit->rule,
                                    MAX (-point->db_range[0], point->db_range[1]),
                                    MAX (-point->deg_range[0], point->deg_range[1]));
}

/* A counterexample at a control frequency's frequency stretches that control's box. */
static double
weigh_counterexamples (WhErrorMeasure *self, WhModel *model, WhPointError *boxes,
                       WhPointError *points)
{
  int n = self->counterexamples->len;
  g_autofree WhSample *samples = g_new (WhSample, n);
  g_autofree double complex *responses = g_new (double complex, n);
  double weight = 0;

  for (int i = 0; i < n; i++)
    samples[i] = (WhSample){ wh_check_at (self->counterexamples, i)->frequency,
                             wh_check_at (self->counterexamples, i)->values };
  wh_model_evaluate (model, samples, n, responses);
  for (int i = 0; i < n; i++)
    {
      const WhCheck *counterexample = wh_check_at (self->counterexamples, i);
      double complex e = wh_log_ratio (responses[i], counterexample->exact);
      WhPointError alone = point_new (counterexample->frequency, e), *box = &alone;

      for (guint j = 0; j < self->controls->len; j++)
        if (wh_check_at (self->controls, j)->limit == counterexample->limit
            && boxes[j].frequency == counterexample->frequency)
          box = &boxes[j];
      point_include (self, counterexample->limit, box, e);
      if (box->weight > points[counterexample->limit].weight)
        points[counterexample->limit] = *box;
      weight = MAX (weight, box->weight);
    }
  return weight;
}

static GArray *
list_surveyed (const WhErrorMeasure *self, const Survey *survey)
{
  GArray *samples = checks_new ();

  for (guint i = 0; i < self->controls->len; i++)
    {
      const WhCheck *control = wh_check_at (self->controls, i);

      /* The corners lie around the nominal point, so they alone tell the weight. */
      if (!self->has_tolerances)
        append_copy (self, samples,
                     &(WhCheck){ .limit = control->limit,
                                 .frequency = control->frequency,
                                 .values = wh_error_measure_get_nominal (self, control->limit),
                                 .exact = control->exact });
      for (guint corner = N_CORNERS * i; self->has_tolerances && corner < N_CORNERS * (i + 1);
           corner++)
        append_copy (self, samples,
                     &(WhCheck){ .limit = control->limit,
                                 .frequency = control->frequency,
                                 .values = (double *) survey->samples[corner].values,
                                 .exact = survey->corner_exact[corner] });
    }
  for (guint i = 0; i < self->counterexamples->len; i++)
    append_copy (self, samples, wh_check_at (self->counterexamples, i));
  return samples;
}

double
wh_error_measure_weigh_and_list (WhErrorMeasure *self, WhModel *model, double cutoff,
                                 WhPointError *points, GArray **samples)
{
  g_auto (Survey) survey = { 0 };
  g_autofree WhPointError *boxes = g_new0 (WhPointError, self->controls->len);
  double weight = 0;

  survey_controls (&survey, self, model);
  for (guint i = 0; i < self->circuit->limits->len; i++)
    points[i] = (WhPointError){ .weight = -1 };
  for (int i = 0; i < survey.n; i++)
    {
      const WhCheck *control = wh_check_at (self->controls, i);
      double complex e = wh_log_ratio (survey.responses[i], control->exact);

      boxes[i] = point_new (control->frequency, e);
      point_include (self, control->limit, &boxes[i], e);
      weight = MAX (weight, boxes[i].weight);
    }
  if (weight <= cutoff && self->counterexamples->len > 0)
    weight = fmax (weight, weigh_counterexamples (self, model, boxes, points));
  if (weight > cutoff)
    return weight;

  if (self->has_tolerances)
    {
      survey_corners (&survey, self);
      wh_model_evaluate (model, survey.samples, N_CORNERS * survey.n, survey.corner_responses);
    }
  for (int i = 0; i < survey.n; i++)
    {
      int limit = wh_check_at (self->controls, i)->limit;

      for (int corner = N_CORNERS * i; self->has_tolerances && corner < N_CORNERS * (i + 1);
           corner++)
        point_include (self, limit, &boxes[i],
                       wh_log_ratio (survey.corner_responses[corner], survey.corner_exact[corner]));
      if (boxes[i].weight >= points[limit].weight)
        points[limit] = boxes[i];
      weight = MAX (weight, boxes[i].weight);
    }
  if (samples != NULL && weight <= cutoff)
    *samples = list_surveyed (self, &survey);
  return weight;
}

double
wh_error_measure_weigh (WhErrorMeasure *self, WhModel *model, double cutoff, WhPointError *points)
{
  return wh_error_measure_weigh_and_list (self, model, cutoff, points, NULL);
}

GArray *
wh_error_measure_list_samples (WhErrorMeasure *self, WhModel *model)
{
  g_auto (Survey) survey = { 0 };

  if (self->has_tolerances)
    {
      survey_controls (&survey, self, model);
      survey_corners (&survey, self);
    }
  return list_surveyed (self, &survey);
}
