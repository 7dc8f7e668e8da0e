/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "report/wh-describe.h"

#include "base/wh-number.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define SHOWN_DEVIATIONS 6

/* With a true minus sign, and a plus sign if @always_signed. */
static char *
format_signed (double number, int digits, gboolean always_signed)
{
  g_autofree char *size = wh_number_round (fabs (number), digits);

  return g_strconcat (number < 0 ? "−" : number > 0 && always_signed ? "+" : "", size, NULL);
}

static char *
format_frequency (double frequency)
{
  return frequency == 0 ? g_strdup (_ ("DC")) : wh_number_to_si (frequency, 5, "Hz");
}

char *
wh_describe_frequencies (const WhLimit *limit)
{
  g_autofree char *low = format_frequency (limit->f_low);
  g_autofree char *high = format_frequency (limit->f_high);

  if (limit->f_low == limit->f_high)
    return g_steal_pointer (&low);
  /* Translators: a range of frequencies, or of a symbol's values. */
  return g_strdup_printf (_ ("%s to %s"), low, high);
}

char *
wh_describe_allowance (const WhLimit *limit)
{
  g_autofree char *db = wh_number_round (limit->db, 3);
  g_autofree char *deg = wh_number_round (limit->deg, 3);

  if (!isfinite (limit->deg))
    return g_strdup_printf ("%s dB", db);
  if (!isfinite (limit->db))
    return g_strdup_printf ("%s°", deg);
  return g_strdup_printf ("%s dB, %s°", db, deg);
}

char *
wh_describe_error (double db, double deg)
{
  /* Smaller errors are the solver's rounding. */
  g_autofree char *magnitude = format_signed (fabs (db) < 1e-11 ? 0 : db, 3, TRUE);
  g_autofree char *phase = format_signed (fabs (deg) < 1e-11 ? 0 : deg, 3, TRUE);

  if (!isfinite (db) || !isfinite (deg))
    return g_strdup (_ ("an unbounded error"));
  return g_strdup_printf ("%s dB, %s°", magnitude, phase);
}

gboolean *
wh_find_used_symbols (const WhExpr *formula, const WhCircuit *circuit)
{
  gboolean *used = g_new0 (gboolean, circuit->symbols->len + 1);

  wh_expr_mark_symbols (formula, used);
  return used;
}

char *
wh_describe_deviations (const WhResult *result, const WhFinding *finding, int max_symbols)
{
  const GArray *symbols = result->circuit->symbols;
  int case_index = wh_circuit_limit (result->circuit, finding->limit)->case_index;
  g_autofree gboolean *in_formula = wh_find_used_symbols (result->formula, result->circuit);
  g_autoptr (GString) text = g_string_new (NULL);
  int count = 0;

  for (guint k = 0; k < 2 * symbols->len && finding->values != NULL; k++)
    {
      guint index = k < symbols->len ? k : k - symbols->len;
      const WhSymbol *symbol = wh_circuit_symbol (result->circuit, index);
      double deviation =
          finding->values[index]
              / wh_circuit_get_range (result->circuit, case_index, (int) index).nominal
          - 1;

      if (in_formula[index] == (k < symbols->len) && fabs (deviation) > 1e-9 && isfinite (deviation)
          && count++ < max_symbols)
        {
          g_autofree char *percent = format_signed (100 * deviation, 3, TRUE);

          g_string_append_printf (text, "%s%s %s%%", text->len > 0 ? ", " : "", symbol->name,
                                  percent);
        }
    }
  if (count <= max_symbols)
    return count == 0 ? NULL : g_strdup (text->str);
  count -= max_symbols;
  /* Translators: %s is a list of symbols. */
  return g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "%s and %d more", "%s and %d more", count),
                          text->str, count);
}

char *
wh_describe_finding (const WhFinding *finding)
{
  g_autofree char *error = wh_describe_error (finding->db, finding->deg);
  g_autofree char *frequency = format_frequency (finding->frequency);
  g_autofree char *weight = wh_number_round (finding->weight < 1e-11 ? 0 : finding->weight, 3);

  /* Translators: an error, a frequency, and the share of the limit that the error uses. */
  return g_strdup_printf (_ ("%s at %s (weight %s)"), error, frequency, weight);
}

/* Rounded up, to stay a bound. */
static char *
format_bound (double bound)
{
  double unit = bound < 1 ? 1e-3 : pow (10, floor (log10 (bound)) - 2);

  return wh_number_round (ceil (bound / unit * (1 - DBL_EPSILON)) * unit, 4);
}

static char *
describe_band_bound (const WhVerdict *verdict)
{
  g_autofree char *bound = format_bound (verdict->bound);
  int corners = verdict->n_bounded - 1;

  if (corners < 0)
    return g_strdup (_ ("No bound over the whole band could be proved."));
  if (corners == 0)
    return g_strdup_printf (
        _ ("Proved at nominal values: the weight is at most %s over the whole band."), bound);
  return g_strdup_printf (g_dngettext (GETTEXT_PACKAGE,
                                       "Proved at nominal values and at %d worst corner: the "
                                       "weight is at most %s over the whole band.",
                                       "Proved at nominal values and at %d worst corners: the "
                                       "weight is at most %s over the whole band.",
                                       corners),
                          corners, bound);
}

static char *
describe_proof (const WhResult *result, const WhVerdict *verdict, gboolean is_band)
{
  g_autofree char *bound = format_bound (verdict->proved_weight);

  if (result->nominal_only && !is_band)
    return g_strdup (_ ("Proved: computed at this frequency, at nominal values."));
  return g_strdup_printf (
      result->nominal_only
          ? _ ("Proved at nominal values: the weight is at most %s over the whole band.")
      : is_band ? _ ("Proved: the weight is at most %s over the whole band, for all values within "
                     "the tolerances.")
                : _ ("Proved: the weight is at most %s for all values within the tolerances."),
      bound);
}

static char *
describe_singularity (const WhVerdict *verdict)
{
  g_autofree char *frequency = format_frequency (verdict->singular_frequency);

  return g_strdup_printf (verdict->singularity == WH_SINGULARITY_NULL
                              ? _ ("The limit may fail near a null at %s.")
                              : _ ("The limit may fail near an oscillation at %s."),
                          frequency);
}

char *
wh_describe_evidence (const WhResult *result, int limit)
{
  const WhVerdict *verdict = &result->verdicts[limit];
  const WhLimit *range = wh_circuit_limit (result->circuit, limit);
  gboolean is_band = range->f_high > range->f_low;

  if (verdict->evidence == WH_EVIDENCE_CORNERS)
    return g_strdup (_ ("Not verified: estimated from the corners alone."));
  if (verdict->evidence == WH_EVIDENCE_PROVED)
    return describe_proof (result, verdict, is_band);

  g_autofree char *searched = g_strdup_printf (
      g_dngettext (GETTEXT_PACKAGE, "Searched with %d sample, and nothing worse was found.",
                   "Searched with %d samples, and nothing worse was found.", verdict->n_samples),
      verdict->n_samples);
  g_autofree char *more = NULL;
  if (verdict->singularity != WH_SINGULARITY_NONE)
    more = describe_singularity (verdict);
  else if (isfinite (verdict->proved_weight))
    {
      g_autofree char *bound = format_bound (verdict->proved_weight);

      more = g_strdup_printf (_ ("The proof got no further than a weight of at most %s."), bound);
    }
  else if (is_band)
    more = describe_band_bound (verdict);
  return g_strjoin (" ", searched, more, NULL);
}

char *
wh_describe_verdict (const WhResult *result, int limit)
{
  if (result->steps->len == 0)
    return g_strdup (_ ("No step was taken, so the error is zero."));

  const WhFinding *worst = &result->verdicts[limit].worst;
  g_autofree char *finding = wh_describe_finding (worst);
  g_autofree char *deviations = wh_describe_deviations (result, worst, SHOWN_DEVIATIONS);
  g_autofree char *evidence = wh_describe_evidence (result, limit);
  GString *text = g_string_new (NULL);

  g_string_append_printf (text, _ ("Worst error: %s."), finding);
  if (deviations != NULL)
    g_string_append_printf (g_string_append_c (text, '\n'), _ ("Found with %s."), deviations);
  g_string_append_printf (text, "\n%s", evidence);
  return g_string_free (text, FALSE);
}

char *
wh_describe_guarantee (const WhResult *result)
{
  int n_limits = result->circuit->limits->len;
  int n_proved = n_limits - wh_result_count_unproved (result);
  const WhVerdict *singular = wh_result_find_singular (result);

  if (!result->verified)
    return g_strdup (_ ("This is a quick result, not yet verified."));
  if (result->analysed->is_pinned)
    return g_strdup (_ ("The limits are not proved over the tolerances: some were set aside, as a "
                        "warning says. Without those, "
                        "no error beyond the limits was found."));
  if (result->steps->len == 0)
    return g_strdup (_ ("The formula is exact: it holds at every frequency."));
  if (singular != NULL)
    {
      g_autofree char *warning = describe_singularity (singular);

      return g_strjoin (" ", warning, _ ("Elsewhere, a search found no error beyond the limits."),
                        NULL);
    }
  if (!result->nominal_only && n_proved == n_limits)
    return g_strdup (_ ("The limits are proved to hold for all values within the tolerances."));
  if (!result->nominal_only && n_proved > 0)
    return g_strdup_printf (
        _ ("Limits proved over the tolerances: %d of %d. For the rest, a search "
           "found no error beyond them."),
        n_proved, n_limits);
  if (!result->nominal_only)
    return g_strdup (
        _ ("A search over the tolerances found no error beyond the limits. That is no proof."));
  if (n_proved == n_limits)
    return g_strdup (
        _ ("The limits are proved to hold at nominal values only: no tolerances are given."));
  return g_strdup (_ ("A search found no error beyond the limits, at nominal values only: no "
                      "tolerances are given."));
}

char *
wh_describe_counterexample (const WhCounterexample *counterexample)
{
  g_autofree char *finding = wh_describe_finding (&counterexample->finding);

  /* Translators: a step, such as "R3 shorted", and an error. */
  return g_strdup_printf (_ ("“%s” was taken back: it gave %s."), counterexample->refuted, finding);
}

static char *
describe_count (const WhCensus *census)
{
  g_autofree char *nodes = g_strdup_printf (
      g_dngettext (GETTEXT_PACKAGE, "%d node", "%d nodes", census->nodes), census->nodes);
  g_autofree char *symbols = g_strdup_printf (
      g_dngettext (GETTEXT_PACKAGE, "%d symbol", "%d symbols", census->elements), census->elements);

  /* Translators: "3 nodes and 5 symbols". */
  return g_strdup_printf (_ ("%s and %s"), nodes, symbols);
}

char *
wh_describe_census (const WhResult *result)
{
  g_autofree char *before = describe_count (&result->before);
  g_autofree char *after = describe_count (&result->after);

  return g_strdup_printf ("%s → %s", before, after);
}

char *
wh_describe_terms (const double terms[2], gboolean estimated)
{
  if (!isfinite (terms[0]) || !isfinite (terms[1]))
    return NULL;

  g_autofree char *top = wh_number_round (terms[0], terms[0] < (estimated ? 1e6 : 1e15) ? 15 : 2);
  g_autofree char *bottom =
      wh_number_round (terms[1], terms[1] < (estimated ? 1e6 : 1e15) ? 15 : 2);
  /* Translators: the terms of a fraction's numerator and denominator. */
  return g_strdup_printf (estimated ? _ ("about %s over %s") : _ ("%s over %s"), top, bottom);
}

char *
wh_describe_range (WhRange range, const char *unit)
{
  g_autofree char *low = wh_describe_value (range.centre - fabs (range.radius), unit);
  g_autofree char *high = wh_describe_value (range.centre + fabs (range.radius), unit);

  return g_strdup_printf (_ ("%s to %s"), low, high);
}

char *
wh_describe_symbol (const WhSymbol *symbol)
{
  if (isnan (symbol->value))
    return g_strdup_printf (_ ("%s has no value"), symbol->name);

  g_autofree char *value = wh_describe_value (symbol->value, symbol->unit);
  g_autofree char *tolerance = wh_number_round (100 * symbol->tolerance, 3);
  if (symbol->drift[0] != symbol->drift[1])
    {
      g_autofree char *range = wh_describe_range (wh_symbol_get_range (symbol), symbol->unit);

      return g_strdup_printf ("%s = %s (%s)", symbol->name, value, range);
    }
  if (symbol->tolerance == 0)
    return g_strdup_printf ("%s = %s", symbol->name, value);
  return g_strdup_printf ("%s = %s ± %s%%", symbol->name, value, tolerance);
}

char *
wh_describe_value (double value, const char *unit)
{
  /* A gain of "990 m" reads badly. */
  if (*unit == '\0')
    return format_signed (value, fabs (value) >= 1e4 && fabs (value) < 1e6 ? 6 : 4, FALSE);

  g_autofree char *size = wh_number_to_si (fabs (value), 4, unit);
  return g_strconcat (value < 0 ? "−" : "", size, NULL);
}

char *
wh_describe_quantity (double value, const char *unit)
{
  g_autofree char *plain = wh_describe_value (value, unit);
  g_autofree char *hertz = wh_describe_value (fabs (value) / (2 * G_PI), "Hz");

  return g_str_equal (unit, "rad/s") && value != 0 ? g_strdup_printf ("%s (%s)", plain, hertz)
                                                   : g_steal_pointer (&plain);
}

typedef struct
{
  const WhCircuit *circuit;
  GHashTable *known; /* from a definition to its value */
} Nominal;

static double
evaluate_nominal (const Nominal *self, const WhExpr *expr)
{
  const double *known =
      expr->kind == WH_EXPR_NAMED ? g_hash_table_lookup (self->known, expr) : NULL;
  double value = expr->kind == WH_EXPR_PRODUCT || expr->kind == WH_EXPR_NUMBER ? expr->number : 0;

  if (known != NULL)
    return *known;
  if (expr->uses & WH_EXPR_USES_S)
    return NAN;
  if (expr->kind == WH_EXPR_PI)
    return G_PI;
  if (expr->kind == WH_EXPR_SYMBOL)
    return wh_circuit_symbol (self->circuit, expr->symbol)->value;
  for (int k = 0; k < expr->n_operands; k++)
    {
      double operand = evaluate_nominal (self, expr->operands[k].base);

      if (expr->kind == WH_EXPR_PRODUCT)
        value *= pow (operand, expr->operands[k].exponent);
      else
        value += expr->kind == WH_EXPR_PARALLEL ? 1 / operand : operand;
    }
  return expr->kind == WH_EXPR_PARALLEL ? 1 / value
         : expr->kind == WH_EXPR_SQRT   ? sqrt (value)
                                        : value;
}

double *
wh_nominal_values (const GPtrArray *definitions, const WhCircuit *circuit)
{
  g_autoptr (GHashTable) known = g_hash_table_new (NULL, NULL);
  double *values = g_new0 (double, definitions->len + 1);

  for (guint k = 0; k < definitions->len; k++)
    {
      values[k] = evaluate_nominal (&(Nominal){ circuit, known }, definitions->pdata[k]);
      g_hash_table_insert (known, definitions->pdata[k], &values[k]);
    }
  return values;
}

guint64
wh_mark_unitless_symbols (const WhCircuit *circuit)
{
  guint64 bits = 0;

  for (guint k = 0; k < circuit->symbols->len; k++)
    {
      const WhSymbol *symbol = wh_circuit_symbol (circuit, k);

      if (*symbol->unit == '\0'
          && (symbol->element < 0
              || strchr ("EFK", wh_circuit_element (circuit, symbol->element)->kind) == NULL))
        bits |= wh_expr_symbol_bit (k);
    }
  return bits;
}

const char *
wh_definition_get_unit (const WhExpr *definition, guint64 unitless)
{
  static const char letters[] = "RGCLTW";
  static const char *const units[] = { "Ω", "S", "F", "H", "s", "rad/s" };
  const char *letter = strchr (letters, definition->name[0]);

  /* The letter comes from the symbols' units, and is wrong where one of those is missing. */
  return letter == NULL || definition->name[1] != '_' || (definition->uses & unitless) != 0
             ? ""
             : units[letter - letters];
}

char *
wh_describe_root (double complex root, gboolean pair)
{
  g_autofree char *real = format_signed (creal (root), 5, FALSE);
  g_autofree char *imaginary = wh_number_round (fabs (cimag (root)), 5);
  g_autofree char *frequency = wh_number_to_si (cabs (root) / (2 * G_PI), 4, "Hz");
  g_autofree char *quality = creal (root) == 0
                                 ? g_strdup ("∞")
                                 : format_signed (cabs (root) / (-2 * creal (root)), 4, FALSE);

  if (root == 0)
    return g_strdup ("0 rad/s");
  if (cimag (root) == 0)
    return g_strdup_printf ("%s rad/s (%s)", real, frequency);
  return g_strdup_printf ("%s %s %sj rad/s (%s, Q %s)", real,
                          pair               ? "±"
                          : cimag (root) < 0 ? "−"
                                             : "+",
                          imaginary, frequency, quality);
}
