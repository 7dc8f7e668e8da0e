/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "typeset/wh-box.h"

#include <math.h>

/* A line may end this early to break at a better place. */
#define SHORTEST_LINE_SHARE 0.45

WhBox *
wh_box_new (double width, double ascent, double descent)
{
  WhBox *self = g_new (WhBox, 1);

  *self = (WhBox){ .width = width,
                   .ascent = ascent,
                   .descent = descent,
                   .inks = g_array_new (FALSE, FALSE, sizeof (WhInk)),
                   .penalty = WH_NO_BREAK };
  return self;
}

void
wh_box_free (WhBox *self)
{
  g_array_unref (self->inks);
  g_free (self);
}

static void
fill (WhBox *self, WhInkKind kind, double weight, gconstpointer data)
{
  WhInk ink = { .kind = kind,
                .dim = FALSE,
                .x = 0,
                .y = -self->ascent,
                .width = self->width,
                .height = self->ascent + self->descent,
                .weight = weight,
                .data = data };

  g_array_append_val (self->inks, ink);
}

WhBox *
wh_box_new_filled (WhInkKind kind, double width, double ascent, double descent, double weight)
{
  WhBox *self = wh_box_new (width, ascent, descent);

  fill (self, kind, weight, NULL);
  return self;
}

WhWord *
wh_word_new (PangoLayout *layout)
{
  WhWord *self = g_new (WhWord, 1);
  int width, height, baseline = pango_layout_get_baseline (layout);

  pango_layout_get_size (layout, &width, &height);
  *self = (WhWord){ .layout = layout,
                    .width = (double) width / PANGO_SCALE,
                    .ascent = (double) baseline / PANGO_SCALE,
                    .descent = (double) (height - baseline) / PANGO_SCALE,
                    .has_lines = pango_layout_get_line_count (layout) > 1 };
  return self;
}

void
wh_word_free (WhWord *self)
{
  g_object_unref (self->layout);
  g_free (self);
}

WhBox *
wh_box_new_text (const WhWord *word, double ascent, double descent)
{
  WhBox *self = wh_box_new (word->width, word->ascent, word->descent);

  fill (self, WH_INK_TEXT, 0, word->layout);
  self->ascent = ascent;
  self->descent = descent + (word->has_lines ? word->descent : 0);
  return self;
}

void
wh_box_tag (WhBox *self, gconstpointer data)
{
  fill (self, WH_INK_NAME, 0, data);
}

WhBox
wh_box_measure (const GPtrArray *pieces, guint first)
{
  WhBox room = { 0 };

  for (guint k = first; k < pieces->len; k++)
    {
      const WhBox *piece = pieces->pdata[k];

      room.width += piece->width;
      room.ascent = fmax (room.ascent, piece->ascent);
      room.descent = fmax (room.descent, piece->descent);
    }
  return room;
}

void
wh_box_tag_region (GPtrArray *pieces, guint first, gconstpointer data)
{
  WhBox room = wh_box_measure (pieces, first);

  for (guint k = first; k < pieces->len; k++)
    {
      WhBox *piece = pieces->pdata[k];
      WhInk ink = { .kind = WH_INK_REGION,
                    .y = -room.ascent,
                    .width = piece->width,
                    .height = room.ascent + room.descent,
                    .data = data };

      g_array_append_val (piece->inks, ink);
    }
}

void
wh_box_dim (WhBox *self)
{
  for (guint k = 0; k < self->inks->len; k++)
    g_array_index (self->inks, WhInk, k).dim = TRUE;
}

void
wh_box_place (WhBox *self, WhBox *part, double x, double y)
{
  for (guint k = 0; k < part->inks->len; k++)
    {
      g_array_index (part->inks, WhInk, k).x += x;
      g_array_index (part->inks, WhInk, k).y += y;
    }
  g_array_append_vals (self->inks, part->inks->data, part->inks->len);
  self->width = fmax (self->width, x + part->width);
  self->ascent = fmax (self->ascent, part->ascent - y);
  self->descent = fmax (self->descent, part->descent + y);
  wh_box_free (part);
}

void
wh_box_append (WhBox *self, WhBox *part)
{
  wh_box_place (self, part, self->width, 0);
}

void
wh_box_stack (WhBox *self, WhBox *part, double x, double gap)
{
  wh_box_place (self, part, x, self->descent + gap + part->ascent);
}

/* The first piece of the next line: the cheapest break late in this one, else the last that fits,
 * else the first beyond. */
static guint
find_break (const GPtrArray *pieces, guint first, double width)
{
  guint best = first;
  int lowest = WH_NO_BREAK;
  double used = 0;

  for (guint k = first; k < pieces->len; k++)
    {
      const WhBox *piece = pieces->pdata[k];

      if (k > first && piece->penalty != WH_NO_BREAK && piece->penalty <= lowest)
        {
          best = k;
          lowest = used < SHORTEST_LINE_SHARE * width ? WH_NO_BREAK : piece->penalty;
        }
      used += piece->width;
      if (used > width && best > first)
        return best;
    }
  return pieces->len;
}

WhBox *
wh_box_wrap (GPtrArray *pieces, double width, double indent, double gap)
{
  WhBox *lines = wh_box_new (0, 0, 0);

  for (guint first = 0, next; first < pieces->len; first = next)
    {
      WhBox *line = wh_box_new (0, 0, 0);

      next = find_break (pieces, first, first > 0 ? width - indent : width);
      for (guint k = first; k < next; k++)
        wh_box_append (line, pieces->pdata[k]);
      if (first == 0)
        wh_box_append (lines, line);
      else
        wh_box_stack (lines, line, indent, gap);
    }
  g_ptr_array_unref (pieces);
  return lines;
}

/* A crescent, thick in the middle. */
static void
draw_bracket (cairo_t *cr, const WhInk *ink)
{
  double side = ink->kind == WH_INK_OPEN ? 1 : -1, middle = ink->x + ink->width / 2;
  double tip = middle + side * 0.33 * ink->width, back = middle - side * 0.52 * ink->width;
  double top = ink->y, bottom = ink->y + ink->height,
         bend = fmin (0.27 * ink->height, 1.5 * ink->width);
  double thin = side * 0.55 * ink->weight, thick = side * 2.1 * ink->weight;

  cairo_move_to (cr, tip - thin, top);
  cairo_curve_to (cr, back, top + bend, back, bottom - bend, tip - thin, bottom);
  cairo_line_to (cr, tip, bottom);
  cairo_curve_to (cr, back + thick, bottom - bend, back + thick, top + bend, tip, top);
  cairo_fill (cr);
}

static void
draw_radical (cairo_t *cr, const WhInk *ink)
{
  double hook = ink->y + ink->height - fmin (0.45 * ink->height, ink->width);

  cairo_move_to (cr, ink->x + 0.05 * ink->width, hook + 0.1 * ink->width);
  cairo_line_to (cr, ink->x + 0.25 * ink->width, hook);
  cairo_line_to (cr, ink->x + 0.55 * ink->width, ink->y + ink->height);
  cairo_line_to (cr, ink->x + ink->width, ink->y + ink->weight / 2);
  cairo_set_line_width (cr, ink->weight);
  cairo_stroke (cr);
}

void
wh_box_draw (const WhBox *self, cairo_t *cr, const WhTheme *theme)
{
  double left, top, right, bottom;

  cairo_clip_extents (cr, &left, &top, &right, &bottom);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_ROUND);
  cairo_set_line_cap (cr, CAIRO_LINE_CAP_ROUND);
  for (guint k = 0; k < self->inks->len; k++)
    {
      const WhInk *ink = &g_array_index (self->inks, WhInk, k);

      if (ink->x > right || ink->y > bottom || ink->x + ink->width + ink->height < left
          || ink->y + ink->height < top)
        continue;
      wh_set_colour (cr, ink->dim ? &theme->dim_text : &theme->text, 1);
      if (ink->kind == WH_INK_TEXT)
        {
          cairo_move_to (cr, ink->x, ink->y);
          pango_cairo_show_layout (cr, (PangoLayout *) ink->data);
          cairo_new_path (cr);
        }
      else if (ink->kind == WH_INK_RULE)
        {
          /* On whole pixels, so that all bars look alike. */
          cairo_rectangle (cr, round (ink->x), round (ink->y), fmax (round (ink->width), 1),
                           fmax (round (ink->height), 1));
          cairo_fill (cr);
        }
      else if (ink->kind == WH_INK_RADICAL)
        draw_radical (cr, ink);
      else if (ink->kind == WH_INK_OPEN || ink->kind == WH_INK_CLOSE)
        draw_bracket (cr, ink);
    }
}
