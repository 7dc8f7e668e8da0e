/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "simplify/wh-rules.h"

#include "numeric/wh-roots.h"

/* A pole this near the axis, as a share of its magnitude, is undamped but for rounding. */
#define UNDAMPED 1e-10

static gboolean
are_damped (const GArray *poles)
{
  for (guint i = 0; i < poles->len; i++)
    if (creal (wh_root_at (poles, i)) > -UNDAMPED * cabs (wh_root_at (poles, i)))
      return FALSE;
  return TRUE;
}

WhDamping
wh_approximation_find_damping (const WhApproximation *approximation, const double *values,
                               GCancellable *cancellable)
{
  g_autoptr (WhRoots) roots = NULL;

  if (approximation->formula != NULL)
    roots = wh_roots_new_for_formula (approximation->formula, values, cancellable, NULL);
  else
    {
      g_autoptr (WhRoots) modes = wh_roots_new_for_modes (approximation->network, values,
                                                          WH_MAX_ROOTS_SIZE, cancellable, NULL);

      if (modes != NULL && are_damped (modes->poles))
        return WH_DAMPING_STABLE;
      /* A zero may yet cancel the pole. */
      if (modes != NULL)
        roots = wh_roots_new_for_network (approximation->network, values, cancellable, NULL);
    }
  if (roots == NULL)
    return WH_DAMPING_UNKNOWN;
  wh_roots_cancel (roots);
  return are_damped (roots->poles) ? WH_DAMPING_STABLE : WH_DAMPING_UNSTABLE;
}
