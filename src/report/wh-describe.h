/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Results in words, the same in the window and on the command line. All are translated, plain
 * text, and the caller's to free. */
#pragma once

#include "simplify/wh-result.h"

/* "20 kHz", "DC", "1 Hz to 10 MHz". */
char *wh_describe_frequencies (const WhLimit *limit);
/* "1 dB, 10°". */
char *wh_describe_allowance (const WhLimit *limit);
/* "+0.0194 dB, +1.36°". */
char *wh_describe_error (double db, double deg);

/* The values that differ from the nominal ones, as "R1 +5%, C2 −3.1%". After @max_symbols, those
 * still in the formula first, the rest are only counted. NULL where all are nominal. */
char *wh_describe_deviations (const WhResult *result, const WhFinding *finding, int max_symbols);
/* "+0.034 dB, +2.57° at 20 kHz (weight 0.29)". */
char *wh_describe_finding (const WhFinding *finding);
/* Sentences on whether the verdict is proved or searched, and with how many samples. */
char *wh_describe_evidence (const WhResult *result, int limit);
/* Up to three lines: the worst error, the values there, and the evidence. */
char *wh_describe_verdict (const WhResult *result, int limit);
/* One sentence for the whole result: verified or not, under tolerances or at nominal values. */
char *wh_describe_guarantee (const WhResult *result);
char *wh_describe_counterexample (const WhCounterexample *counterexample);

/* "26 nodes and 157 symbols → 12 nodes and 19 symbols". */
char *wh_describe_census (const WhResult *result);
/* "8 over 132", "about 3.1e+18 over 2e+21"; NULL where either is NAN. */
char *wh_describe_terms (const double terms[2], gboolean estimated);

/* "27.3 mS to 40.06 mS". */
char *wh_describe_range (WhRange range, const char *unit);
/* "4.7 kΩ", "−0.99". @unit may be empty. */
char *wh_describe_value (double value, const char *unit);
/* The same, but an angular frequency is given in hertz too: "6.283 krad/s (1 kHz)". */
char *wh_describe_quantity (double value, const char *unit);
/* "R1 = 16 kΩ ± 1%". */
char *wh_describe_symbol (const WhSymbol *symbol);
/* By symbol: whether @formula or one of its definitions has it. */
gboolean *wh_find_used_symbols (const WhExpr *formula, const WhCircuit *circuit);
/* Each of @definitions, NAMED nodes that use only earlier ones, at nominal values; NAN where it
 * depends on s, or on a symbol without a value. */
double *wh_nominal_values (const GPtrArray *definitions, const WhCircuit *circuit);
/* The wh_expr_symbol_bit() of each symbol that should have a unit and has none, as in
 * {Ra + s*La}. */
guint64 wh_mark_unitless_symbols (const WhCircuit *circuit);
/* The unit that the letter of a generated name stands for, as Ω for R_a; else "". */
const char *wh_definition_get_unit (const WhExpr *definition, guint64 unitless);
/* "−1.2e+04 ± 3.1e+04j rad/s (5.3 kHz, Q 1.4)", with ± only for a @pair. */
char *wh_describe_root (double complex root, gboolean pair);
