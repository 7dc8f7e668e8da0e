/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Many points with one limit stand for a band, and are treated as one: a few of them steer the
 * steps and get a full search. Each of the others is still searched, and may refute a formula. */
#pragma once

#include "circuit/wh-circuit.h"
#include "verify/wh-verdict.h"

/* By limit: whether it is a point that lies close between two others of the same case and limits,
 * which are not crowded themselves. */
gboolean *wh_find_crowded_points (const WhCircuit *circuit);

/* The indices, as ints, of the points of the same case and limits within a factor @ratio of
 * point @limit, itself too. None for a band, or where the circuit has few limits. */
GArray *wh_list_neighbours (const WhCircuit *circuit, int limit, double ratio);

/* Whether no point like it and close by has a heavier verdict. TRUE for a band. */
gboolean wh_verdict_is_peak (const WhCircuit *circuit, const WhVerdict *verdicts, int limit);
