/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What every formula of one search must keep to. Threads share it, and it borrows all. */
#pragma once

#include "verify/wh-fidelity.h"

typedef struct
{
  const WhErrorMeasure *measure;
  const WhFidelity *fidelity;
  double budget;           /* on the weight */
  gboolean must_be_stable; /* the circuit is */
  gboolean compact;        /* the fewest symbols, in any form */
  GCancellable *cancellable;
} WhRules;

typedef enum
{
  WH_DAMPING_STABLE, /* the response's poles lie left of the axis, or at the origin */
  WH_DAMPING_UNSTABLE,
  WH_DAMPING_UNKNOWN, /* the poles cannot be found */
} WhDamping;

WhDamping wh_approximation_find_damping (const WhApproximation *approximation, const double *values,
                                         GCancellable *cancellable);
