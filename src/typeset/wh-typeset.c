/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "typeset/wh-typeset.h"

#include "report/wh-describe.h"
#include "report/wh-notation.h"
#include "typeset/wh-math.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define DEFAULT_FONT_SIZE 20
#define MAX_FACTORS 2000
#define VALUE_DIGITS 4

/* In ems. */
#define MARGIN 0.6
#define NARROWEST 12
#define NOTE_SIZE 0.7
#define DEFINITION_SIZE 0.88
#define EQUATION_GAP 2.0

typedef struct
{
  int corner; /* -1 for a marked node */
  double x, y, width, height;
} Region;

struct _WhTypeset
{
  WhMath math;
  WhBox *box; /* with its origin at the top left corner */
  GArray *names, *regions;
  GStringChunk *strings;
};

/* "V(out)" has its brackets upright, and "Vin" is a name like any other. */
static WhBox *
set_quantity (WhMath *math, const char *text, double em)
{
  if (wh_notation_is_name (text))
    return wh_math_set_name (math, text, FALSE, em);

  const char *rest = g_utf8_next_char (text);
  g_autofree char *letter = g_strndup (text, rest - text);
  WhBox *box = wh_math_set_text (math, letter, em, *rest == '(');

  wh_box_place (box, wh_math_set_text (math, rest, em, FALSE),
                box->width + (*rest == '(' ? 0.1 * em : 0), 0);
  return box;
}

static WhBox *
set_label (WhMath *math, const char *label, double em)
{
  const char *slash = wh_notation_find_slash (label);

  if (slash == NULL)
    return set_quantity (math, label, em);

  g_autofree char *top = g_strndup (label, slash - label);
  return wh_math_set_fraction (set_quantity (math, top, em), set_quantity (math, slash + 1, em),
                               em);
}

/* "= 47 ms", or NULL where there is no value. */
static WhBox *
set_value (WhMath *math, double value, const char *unit, double em)
{
  if (!isfinite (value))
    return NULL;

  g_autofree char *quantity = wh_describe_quantity (value, unit);
  WhBox *box = wh_box_new (0.3 * em, 0, 0);
  wh_box_append (box, wh_math_set_sign (math, "=", em));
  wh_box_append (box, *unit != '\0' ? wh_math_set_text (math, quantity, em, FALSE)
                                    : wh_math_set_number (math, value, VALUE_DIGITS, em));
  wh_box_dim (box);
  box->penalty = 0;
  return box;
}

/* @value may be NULL. */
static WhBox *
set_equation (WhMath *math, WhBox *left, const char *sign, const WhExpr *right, WhBox *value,
              WhMathStyle style)
{
  GPtrArray *pieces = g_ptr_array_new ();
  double width = style.width;

  wh_box_append (left, wh_math_set_sign (math, sign, style.em));
  g_ptr_array_add (pieces, left);

  /* Where the label would leave too little room, a long formula starts below it. */
  gboolean beside = left->width < 0.3 * width;
  style.width -= beside ? left->width - 1.5 * style.em : style.em;
  wh_math_add (math, pieces, right, style);
  ((WhBox *) pieces->pdata[1])->penalty = beside ? WH_NO_BREAK : 0;
  if (value != NULL)
    g_ptr_array_add (pieces, value);
  return wh_box_wrap (pieces, width, style.em, 0.4 * style.em);
}

static void
add_note (WhTypeset *self, const char *text)
{
  WhBox *note = wh_math_set_text (&self->math, text, NOTE_SIZE * self->math.font_size, FALSE);

  wh_box_dim (note);
  wh_box_stack (self->box, note, MARGIN * self->math.font_size, 0.6 * self->math.font_size);
}

/* Short equations share a line. */
static void
add_equations (WhTypeset *self, const char *heading, GPtrArray *equations, double width)
{
  double em = self->math.font_size;
  WhBox *line = NULL;

  if (equations->len > 0 && heading != NULL)
    add_note (self, heading);
  for (guint k = 0; k <= equations->len; k++)
    {
      WhBox *next = k < equations->len ? equations->pdata[k] : NULL;

      if (line != NULL && (next == NULL || line->width + EQUATION_GAP * em + next->width > width))
        wh_box_stack (self->box, g_steal_pointer (&line), (MARGIN + 1) * em, 0.5 * em);
      if (line == NULL)
        line = next;
      else
        wh_box_place (line, next, line->width + EQUATION_GAP * em, 0);
    }
  g_ptr_array_unref (equations);
}

/* @node is a definition, or a part that the setting has named. */
static void
define (WhMath *math, GPtrArray *equations, const WhExpr *node, double value, const char *unit,
        WhMathStyle style)
{
  gboolean is_part = node->kind != WH_EXPR_NAMED;

  math->elided |= math->budget == 0;
  if (math->budget == 0)
    return;

  WhBox *name = wh_math_set_name (
      math, is_part ? g_hash_table_lookup (math->part_names, node) : node->name, TRUE, style.em);
  wh_box_tag (name, node);
  g_ptr_array_add (equations,
                   set_equation (math, name, "=", is_part ? node : node->operands[0].base,
                                 is_part ? NULL : set_value (math, value, unit, style.em), style));
  if (!is_part && g_hash_table_contains (math->watched, node))
    wh_box_tag_region (equations, equations->len - 1, node);
}

/* The first @n_own definitions are the formula's, and the others its gain and corners. */
static void
add_definitions (WhTypeset *self, const WhCornerForm *corners, const GPtrArray *definitions,
                 guint n_own, const double *values, double width)
{
  WhMath *math = &self->math;
  WhMathStyle style = { .em = DEFINITION_SIZE * math->font_size, .width = width - math->font_size };
  GPtrArray *equations = g_ptr_array_new ();
  guint64 unitless = wh_mark_unitless_symbols (math->circuit);

  for (guint k = 0; k < definitions->len; k++)
    {
      const WhExpr *node = definitions->pdata[k];
      gboolean is_gain = corners != NULL && node == corners->gain.named && corners->power_of_s == 0;

      define (math, equations, node, values[k],
              is_gain ? math->circuit->unit : wh_definition_get_unit (node, unitless), style);
    }
  for (guint k = 0; k < math->parts->len; k++)
    define (math, equations, math->parts->pdata[k], NAN, "", style);
  /* Translators: between a formula and the definitions of the names in it. */
  add_equations (self, n_own + math->parts->len > 0 ? _ ("where") : NULL, equations, style.width);
}

static gboolean
is_flat (const WhCornerForm *form)
{
  return form != NULL && form->gain.named != NULL && form->n_corners == 0 && form->power_of_s == 0;
}

static void
add_corner_definitions (GPtrArray *definitions, const WhCornerForm *form)
{
  /* A gain that is the whole formula, or a plain number, says nothing more. */
  gboolean with_gain = form->gain.named != NULL && !is_flat (form)
                       && form->gain.named->operands[0].base->kind != WH_EXPR_NUMBER;

  for (int k = with_gain ? -1 : 0; k < 2 * form->n_corners; k++)
    {
      const WhExpr *named = k < 0        ? form->gain.named
                            : k % 2 == 0 ? form->corners[k / 2].omega.named
                                         : form->corners[k / 2].q.named;
      g_autoptr (GPtrArray) needed = named != NULL ? wh_expr_list_definitions (named) : NULL;

      for (guint i = 0; needed != NULL && i < needed->len; i++)
        if (!g_ptr_array_find (definitions, needed->pdata[i], NULL))
          g_ptr_array_add (definitions, needed->pdata[i]);
    }
}

/* A node's value in the table of watched ones is its corner, counted from 1, or 0. */
static void
watch_corners (WhMath *math, const WhCornerForm *form)
{
  for (int k = 0; k < form->n_corners; k++)
    {
      const WhCorner *corner = &form->corners[k];
      const WhExpr *nodes[] = { corner->factor, corner->omega.named, corner->q.named };

      for (guint i = 0; i < G_N_ELEMENTS (nodes); i++)
        if (nodes[i] != NULL)
          g_hash_table_insert (math->watched, (gpointer) nodes[i], GINT_TO_POINTER (k + 1));
    }
}

static void
collect_regions (WhTypeset *self, const GPtrArray *marked)
{
  for (guint k = 0; k < self->box->inks->len; k++)
    {
      const WhInk *ink = &g_array_index (self->box->inks, WhInk, k);

      if (ink->kind != WH_INK_REGION)
        continue;

      Region region = {
        .corner = GPOINTER_TO_INT (g_hash_table_lookup (self->math.watched, ink->data)) - 1,
        .x = ink->x - 1,
        .y = ink->y - 2,
        .width = ink->width + 2,
        .height = ink->height + 4
      };
      g_array_append_val (self->regions, region);
      if (region.corner >= 0 && marked != NULL
          && g_ptr_array_find ((GPtrArray *) marked, ink->data, NULL))
        {
          region.corner = -1;
          g_array_append_val (self->regions, region);
        }
    }
}

static void
collect_names (WhTypeset *self, const WhCircuit *circuit, const GPtrArray *definitions,
               const double *values)
{
  g_autoptr (GHashTable) value_of = g_hash_table_new (NULL, NULL);

  for (guint k = 0; k < definitions->len; k++)
    g_hash_table_insert (value_of, definitions->pdata[k], (gpointer) &values[k]);
  for (guint k = 0; k < self->box->inks->len; k++)
    {
      const WhInk *ink = &g_array_index (self->box->inks, WhInk, k);

      if (ink->kind != WH_INK_NAME)
        continue;

      const WhExpr *node = ink->data;
      const double *defined = g_hash_table_lookup (value_of, node);
      gboolean is_symbol = node->kind == WH_EXPR_SYMBOL;
      const char *part = g_hash_table_lookup (self->math.part_names, node);
      WhTypesetName name = {
        .name = g_string_chunk_insert_const (self->strings, part != NULL ? part : node->name),
        .symbol = is_symbol ? node->symbol : -1,
        .value = is_symbol         ? wh_circuit_symbol (circuit, node->symbol)->value
                 : defined != NULL ? *defined
                                   : NAN,
        .x = ink->x - 1,
        .y = ink->y - 2,
        .width = ink->width + 2,
        .height = ink->height + 4,
      };
      g_array_append_val (self->names, name);
    }
}

GHashTable *
wh_typeset_words_new (void)
{
  return wh_math_words_new ();
}

WhTypeset *
wh_typeset_new (const WhExpr *formula, const WhCircuit *circuit, const WhTypesetOptions *options)
{
  WhTypesetOptions chosen = options != NULL ? *options : (WhTypesetOptions){ 0 };
  double em = chosen.font_size > 0 ? chosen.font_size : DEFAULT_FONT_SIZE;
  double width = chosen.max_width > 0
                     ? fmax (chosen.max_width - 2 * MARGIN * em - 1, NARROWEST * em)
                     : INFINITY;
  const char *label = chosen.label != NULL             ? chosen.label
                      : circuit->function_name != NULL ? circuit->function_name
                                                       : "F";
  g_autoptr (GPtrArray) definitions = wh_expr_list_definitions (formula);
  guint n_own = definitions->len;

  if (chosen.corners != NULL)
    add_corner_definitions (definitions, chosen.corners);

  g_autofree double *values = wh_nominal_values (definitions, circuit);
  WhTypeset *self = g_new (WhTypeset, 1);
  *self = (WhTypeset){ .box = wh_box_new (0, 0, 0),
                       .names = g_array_new (FALSE, FALSE, sizeof (WhTypesetName)),
                       .regions = g_array_new (FALSE, FALSE, sizeof (Region)),
                       .strings = g_string_chunk_new (256) };
  wh_math_init (&self->math, circuit, em, MAX_FACTORS);
  if (chosen.words != NULL)
    {
      g_hash_table_unref (self->math.words);
      self->math.words = g_hash_table_ref (chosen.words);
    }
  for (guint k = 0; chosen.marked != NULL && k < chosen.marked->len; k++)
    g_hash_table_insert (self->math.watched, chosen.marked->pdata[k], NULL);
  if (chosen.corners != NULL)
    watch_corners (&self->math, chosen.corners);

  WhBox *value = is_flat (chosen.corners) && formula->kind != WH_EXPR_NUMBER
                     ? set_value (&self->math, chosen.corners->gain.value, circuit->unit, em)
                     : NULL;
  wh_box_stack (self->box,
                set_equation (&self->math, set_label (&self->math, label, em),
                              chosen.exact ? "=" : "≈", formula, value,
                              (WhMathStyle){ .em = em, .width = width }),
                MARGIN * em, MARGIN * em);
  add_definitions (self, chosen.corners, definitions, n_own, values, width);
  if (self->math.elided)
    add_note (self, _ ("Too long to show in full. Copy or export it as text."));
  collect_names (self, circuit, definitions, values);
  collect_regions (self, chosen.marked);
  return self;
}

void
wh_typeset_free (WhTypeset *self)
{
  wh_box_free (self->box);
  wh_math_clear (&self->math);
  g_array_unref (self->names);
  g_array_unref (self->regions);
  g_string_chunk_free (self->strings);
  g_free (self);
}

void
wh_typeset_get_size (const WhTypeset *self, double *width, double *height)
{
  *width = ceil (self->box->width + MARGIN * self->math.font_size);
  *height = ceil (self->box->descent + MARGIN * self->math.font_size);
}

const WhTypesetName *
wh_typeset_find_name (const WhTypeset *self, double x, double y)
{
  for (guint k = 0; k < self->names->len; k++)
    {
      const WhTypesetName *name = &g_array_index (self->names, WhTypesetName, k);

      if (x >= name->x && x < name->x + name->width && y >= name->y && y < name->y + name->height)
        return name;
    }
  return NULL;
}

int
wh_typeset_find_corner (const WhTypeset *self, double x, double y)
{
  for (guint k = 0; k < self->regions->len; k++)
    {
      const Region *region = &g_array_index (self->regions, Region, k);

      if (region->corner >= 0 && x >= region->x && x < region->x + region->width && y >= region->y
          && y < region->y + region->height)
        return region->corner;
    }
  return -1;
}

double
wh_typeset_find_break (const WhTypeset *self, double limit)
{
  for (gboolean moved = TRUE; moved && limit > 0;)
    {
      moved = FALSE;
      for (guint k = 0; k < self->box->inks->len; k++)
        {
          const WhInk *ink = &g_array_index (self->box->inks, WhInk, k);

          if (ink->y < limit && ink->y + ink->height > limit)
            {
              limit = ink->y;
              moved = TRUE;
            }
        }
    }
  return fmax (limit, 0);
}

static void
trace_regions (const WhTypeset *self, cairo_t *cr, int corner)
{
  for (guint k = 0; k < self->regions->len; k++)
    {
      const Region *region = &g_array_index (self->regions, Region, k);

      if (region->corner == corner)
        cairo_rectangle (cr, region->x, region->y, region->width, region->height);
    }
}

void
wh_typeset_draw (const WhTypeset *self, cairo_t *cr, const WhTheme *theme, const char *highlight,
                 int corner)
{
  cairo_save (cr);
  trace_regions (self, cr, -1);
  wh_set_colour (cr, &theme->simplified, 0.22);
  cairo_fill (cr);
  if (corner >= 0)
    trace_regions (self, cr, corner);
  wh_set_colour (cr, &theme->corner, 0.16);
  cairo_fill (cr);
  for (guint k = 0; highlight != NULL && k < self->names->len; k++)
    {
      const WhTypesetName *name = &g_array_index (self->names, WhTypesetName, k);

      if (g_str_equal (name->name, highlight))
        cairo_rectangle (cr, round (name->x), round (name->y), ceil (name->width),
                         ceil (name->height));
    }
  wh_set_colour (cr, &theme->exact, 0.22);
  cairo_fill (cr);
  wh_box_draw (self->box, cr, theme);
  cairo_restore (cr);
}
