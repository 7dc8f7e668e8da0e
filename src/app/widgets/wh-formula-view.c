/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/widgets/wh-formula-view.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "app/widgets/wh-share.h"
#include "app/widgets/wh-widgets.h"
#include "expr/wh-expr-print.h"
#include "report/wh-describe.h"

/* A longer formula is not worth trying in large type, nor reading out. */
#define SHORT_SIZE 150
/* Formulas are set in this one size and drawn to scale: each new size of a font takes long to load.
 */
#define EM 20
#define MOST_WORDS_KEPT 4000
#define PIXELS_PER_DECADE 160
#define DRAG_THRESHOLD 3
/* The bar is always in sight where there is more below, or definitions would be overlooked. */
#define SCROLLBAR_WIDTH 28

struct _WhFormulaView
{
  AdwBin parent_instance;
  GtkStack *stack;
  WhPlaceholder *placeholder;
  GtkWidget *page, *scroller, *area;
  GtkMenuButton *copy_button, *export_button;

  WhFormula *formula;
  WhResponse *response;
  gboolean current;
  WhTypeset *typeset;
  GHashTable *words;
  double scale;
  int fitted_width, fitted_height;
  gint64 fitted_size;  /* of the formula */
  guint fitted_choice; /* among the scales */
  guint fit_source;
  const WhTypesetName *hovered;
  GMenu *context_menu;

  WhTuner *tuner;       /* may be NULL */
  double grabbed_value; /* NAN unless a symbol is held */
};

G_DEFINE_FINAL_TYPE (WhFormulaView, wh_formula_view, ADW_TYPE_BIN)

static void
get_size (WhFormulaView *self, double *width, double *height)
{
  wh_typeset_get_size (self->typeset, width, height);
  *width *= self->scale;
  *height *= self->scale;
}

/* A formula smaller than the view is centred. */
static graphene_point_t
get_origin (WhFormulaView *self)
{
  double width, height;

  get_size (self, &width, &height);
  return GRAPHENE_POINT_INIT (floor (MAX (gtk_widget_get_width (self->area) - width, 0) / 2),
                              floor (MAX (gtk_widget_get_height (self->area) - height, 0) / 2));
}

/* Only the part in sight is drawn. */
static void
draw_cb (GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
  WhFormulaView *self = data;
  const char *highlight = NULL;
  int corner = -1;
  graphene_rect_t visible;
  graphene_point_t origin;

  if (self->typeset == NULL || !gtk_widget_compute_bounds (self->scroller, self->area, &visible))
    return;
  origin = get_origin (self);
  cairo_rectangle (cr, visible.origin.x, visible.origin.y, visible.size.width, visible.size.height);
  cairo_clip (cr);
  cairo_translate (cr, origin.x, origin.y);
  cairo_scale (cr, self->scale, self->scale);
  if (self->tuner != NULL)
    {
      highlight = wh_tuner_get_state (self->tuner)->symbol;
      corner = wh_playhead_get_state (wh_tuner_get_playhead (self->tuner))->corner;
    }
  wh_typeset_draw (self->typeset, cr, wh_current_theme (),
                   self->hovered != NULL ? self->hovered->name : highlight, corner);
}

static void
set_hovered (WhFormulaView *self, const WhTypesetName *name)
{
  int line = 0;

  if (name == self->hovered)
    return;
  self->hovered = name;
  if (name != NULL && name->symbol >= 0 && self->current)
    {
      const WhCircuit *circuit = self->formula->circuit;
      int element = wh_circuit_symbol (circuit, name->symbol)->element;

      line = element >= 0 ? wh_circuit_element (circuit, element)->location.document_line : 0;
    }
  gtk_widget_activate_action (GTK_WIDGET (self), "win.mark-line", "i", line);
  gtk_widget_queue_draw (self->area);
}

/* Takes the largest type in which the whole formula is in sight. */
static void
fit (WhFormulaView *self)
{
  static const double scales[] = { 1.6, 1.35, 1.15, 1 };
  WhTypesetOptions options = { .label = self->formula->label,
                               .exact = self->formula->exact,
                               .font_size = EM,
                               .corners = &self->formula->corners,
                               .marked = self->formula->changes };
  double width = 0, height = 0;
  guint first = self->formula->size > SHORT_SIZE ? G_N_ELEMENTS (scales) - 1 : 0;

  /* A drag brings much the same formula again and again: what was too large still is. */
  if (self->formula->size == self->fitted_size
      && self->fitted_width == gtk_widget_get_width (self->scroller)
      && self->fitted_height == gtk_widget_get_height (self->scroller))
    first = self->fitted_choice;
  if (self->words != NULL && g_hash_table_size (self->words) > MOST_WORDS_KEPT)
    g_clear_pointer (&self->words, g_hash_table_unref);
  if (self->words == NULL)
    self->words = wh_typeset_words_new ();
  options.words = self->words;
  self->fitted_size = self->formula->size;
  set_hovered (self, NULL);
  self->fitted_width = gtk_widget_get_width (self->scroller);
  self->fitted_height = gtk_widget_get_height (self->scroller);

  for (guint k = first; k < G_N_ELEMENTS (scales); k++)
    {
      self->fitted_choice = k;
      self->scale = scales[k] * wh_widget_get_font_size (self) / EM;
      options.max_width = (self->fitted_width - SCROLLBAR_WIDTH) / self->scale;
      g_clear_pointer (&self->typeset, wh_typeset_free);
      self->typeset = wh_typeset_new (self->formula->expr, self->formula->circuit, &options);
      get_size (self, &width, &height);
      if (width <= self->fitted_width && height <= self->fitted_height)
        break;
    }
  gtk_widget_set_size_request (self->area, (int) width, (int) ceil (height));
  gtk_widget_queue_draw (self->area);
}

static gboolean
refit_cb (gpointer data)
{
  WhFormulaView *self = data;

  self->fit_source = 0;
  if (self->formula != NULL && gtk_widget_get_width (self->scroller) > 0
      && (self->typeset == NULL || self->fitted_width != gtk_widget_get_width (self->scroller)
          || self->fitted_height != gtk_widget_get_height (self->scroller)))
    fit (self);
  return G_SOURCE_REMOVE;
}

/* For the middle of a layout, when no size may be changed, and for formulas that take a while. */
static void
schedule_fit (WhFormulaView *self)
{
  if (self->fit_source == 0)
    self->fit_source = g_idle_add_full (G_PRIORITY_HIGH_IDLE, refit_cb, self, NULL);
}

const WhTypesetName *
wh_formula_view_find_name (WhFormulaView *self, double x, double y)
{
  graphene_point_t origin;

  if (self->typeset == NULL)
    return NULL;
  origin = get_origin (self);
  return wh_typeset_find_name (self->typeset, (x - origin.x) / self->scale,
                               (y - origin.y) / self->scale);
}

static void
point_at_corner (WhFormulaView *self, int corner)
{
  WhPlayhead *playhead = wh_tuner_get_playhead (self->tuner);

  if (corner != wh_playhead_get_state (playhead)->corner)
    gtk_widget_queue_draw (self->area);
  wh_playhead_point_at_corner (playhead, corner);
}

static void
motion_cb (WhFormulaView *self, double x, double y)
{
  graphene_point_t origin;

  if (!isnan (self->grabbed_value))
    return;
  set_hovered (self, wh_formula_view_find_name (self, x, y));
  if (self->tuner == NULL || self->typeset == NULL)
    return;
  origin = get_origin (self);
  gtk_widget_set_cursor_from_name (
      self->area, self->hovered != NULL && self->hovered->symbol >= 0 ? "ew-resize" : NULL);
  point_at_corner (self, wh_typeset_find_corner (self->typeset, (x - origin.x) / self->scale,
                                                 (y - origin.y) / self->scale));
}

static void
leave_cb (WhFormulaView *self)
{
  set_hovered (self, NULL);
  if (self->tuner != NULL && isnan (self->grabbed_value))
    point_at_corner (self, -1);
}

static void
drag_begin_cb (WhFormulaView *self, double x, double y)
{
  const WhTypesetName *name = wh_formula_view_find_name (self, x, y);
  g_autofree char *symbol = name != NULL && name->symbol >= 0 ? g_strdup (name->name) : NULL;

  if (symbol == NULL)
    return;
  gtk_widget_grab_focus (self->scroller);
  wh_tuner_choose (self->tuner, symbol);
  self->grabbed_value = wh_tuner_get_state (self->tuner)->value;
}

static void
drag_update_cb (WhFormulaView *self, double dx, double dy)
{
  if (!isnan (self->grabbed_value)
      && (fabs (dx) > DRAG_THRESHOLD || wh_tuner_get_state (self->tuner)->dragging))
    wh_tuner_move_by (self->tuner, self->grabbed_value, dx / PIXELS_PER_DECADE);
}

static gboolean
end_drag (WhFormulaView *self, gboolean cancelled)
{
  if (isnan (self->grabbed_value))
    return FALSE;
  self->grabbed_value = NAN;
  wh_tuner_release (self->tuner, cancelled);
  point_at_corner (self, -1);
  return TRUE;
}

static void
drag_end_cb (WhFormulaView *self)
{
  end_drag (self, FALSE);
}

static gboolean
escape_cb (GtkWidget *widget, GVariant *arguments, gpointer data)
{
  return end_drag (WH_FORMULA_VIEW (widget), TRUE);
}

void
wh_formula_view_set_tuner (WhFormulaView *self, WhTuner *tuner)
{
  GtkGesture *drag = gtk_gesture_drag_new ();

  self->tuner = tuner;
  g_signal_connect_swapped (drag, "drag-begin", G_CALLBACK (drag_begin_cb), self);
  g_signal_connect_swapped (drag, "drag-update", G_CALLBACK (drag_update_cb), self);
  g_signal_connect_swapped (drag, "drag-end", G_CALLBACK (drag_end_cb), self);
  gtk_widget_add_controller (self->area, GTK_EVENT_CONTROLLER (drag));
  g_signal_connect_object (tuner, "changed", G_CALLBACK (gtk_widget_queue_draw), self->area,
                           G_CONNECT_SWAPPED);
}

static gboolean
tooltip_cb (WhFormulaView *self, int x, int y, gboolean keyboard, GtkTooltip *tooltip)
{
  const WhTypesetName *name =
      keyboard || !isnan (self->grabbed_value) ? NULL : wh_formula_view_find_name (self, x, y);
  g_autofree char *value = NULL;
  g_autofree char *text = NULL;

  if (name == NULL || (name->symbol < 0 && isnan (name->value)))
    return FALSE;
  if (name->symbol >= 0)
    text = wh_describe_symbol (wh_circuit_symbol (self->formula->circuit, name->symbol));
  else
    {
      value = wh_describe_value (name->value, "");
      text = g_strdup_printf ("%s = %s", name->name, value);
    }
  gtk_tooltip_set_text (tooltip, text);
  return TRUE;
}

static void
share_action (GtkWidget *widget, const char *name, GVariant *format)
{
  WhFormulaView *self = WH_FORMULA_VIEW (widget);

  wh_share_formula (widget, g_str_equal (name, "formula.copy") ? WH_TO_CLIPBOARD : WH_TO_FILE,
                    self->formula, self->response, g_variant_get_string (format, NULL));
}

static void
update_actions (WhFormulaView *self)
{
  gboolean enabled = self->formula != NULL && self->current
                     && (self->tuner == NULL || wh_tuner_get_state (self->tuner)->what_if == NULL);

  wh_widget_set_stale (self->page, !self->current);
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "formula.copy", enabled);
  gtk_widget_action_set_enabled (GTK_WIDGET (self), "formula.export", enabled);
}

/* Menus are many widgets, and most are never opened. */
static void
create_menu_cb (GtkMenuButton *button, gpointer data)
{
  WhFormulaView *self = data;
  gboolean copying = button == self->copy_button;
  g_autoptr (GMenuModel) menu = wh_formula_menu_new (
      copying ? "formula.copy" : "formula.export", copying ? WH_TO_CLIPBOARD : WH_TO_FILE,
      self->formula != NULL && self->formula->label == NULL);

  gtk_menu_button_set_menu_model (button, menu);
}

static void
drop_formula (WhFormulaView *self)
{
  set_hovered (self, NULL);
  g_clear_pointer (&self->typeset, wh_typeset_free);
  g_clear_pointer (&self->formula, wh_formula_unref);
}

void
wh_formula_view_show (WhFormulaView *self, WhFormula *formula)
{
  g_autofree char *text = NULL;

  if (formula == self->formula)
    return;
  drop_formula (self);
  self->formula = wh_formula_ref (formula);
  text = formula->size <= SHORT_SIZE ? wh_expr_to_string (formula->expr)
                                     : g_strdup (_ ("A long formula. Copy it to read it as text."));
  wh_widget_set_label (self->scroller, text);
  gtk_stack_set_visible_child (self->stack, self->page);
  if (gtk_widget_get_width (self->scroller) > 0 && formula->size <= SHORT_SIZE)
    fit (self);
  else
    schedule_fit (self);
  update_actions (self);
}

WhPlaceholder *
wh_formula_view_clear (WhFormulaView *self)
{
  drop_formula (self);
  gtk_stack_set_visible_child_name (self->stack, "placeholder");
  update_actions (self);
  return self->placeholder;
}

void
wh_formula_view_set_current (WhFormulaView *self, gboolean current, WhResponse *response)
{
  g_autoptr (WhResponse) old = self->response;

  self->response = response != NULL ? wh_response_ref (response) : NULL;
  self->current = current;
  update_actions (self);
}

WhFormula *
wh_formula_view_get_formula (WhFormulaView *self)
{
  return self->formula;
}

static void
wh_formula_view_finalize (GObject *object)
{
  WhFormulaView *self = WH_FORMULA_VIEW (object);

  g_clear_pointer (&self->typeset, wh_typeset_free);
  g_clear_pointer (&self->formula, wh_formula_unref);
  g_clear_pointer (&self->words, g_hash_table_unref);
  g_clear_pointer (&self->response, wh_response_unref);
  G_OBJECT_CLASS (wh_formula_view_parent_class)->finalize (object);
}

static void
wh_formula_view_dispose (GObject *object)
{
  g_clear_handle_id (&WH_FORMULA_VIEW (object)->fit_source, g_source_remove);
  G_OBJECT_CLASS (wh_formula_view_parent_class)->dispose (object);
}

static void
wh_formula_view_class_init (WhFormulaViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = wh_formula_view_dispose;
  G_OBJECT_CLASS (klass)->finalize = wh_formula_view_finalize;
  g_type_ensure (WH_TYPE_PLACEHOLDER);
  gtk_widget_class_set_template_from_resource (widget_class, WH_RESOURCE ("wh-formula-view.ui"));
  gtk_widget_class_bind_template_child (widget_class, WhFormulaView, stack);
  gtk_widget_class_bind_template_child (widget_class, WhFormulaView, placeholder);
  gtk_widget_class_bind_template_child (widget_class, WhFormulaView, page);
  gtk_widget_class_bind_template_child (widget_class, WhFormulaView, scroller);
  gtk_widget_class_bind_template_child (widget_class, WhFormulaView, area);
  gtk_widget_class_bind_template_child (widget_class, WhFormulaView, copy_button);
  gtk_widget_class_bind_template_child (widget_class, WhFormulaView, export_button);
  gtk_widget_class_bind_template_child (widget_class, WhFormulaView, context_menu);
  gtk_widget_class_bind_template_callback (widget_class, motion_cb);
  gtk_widget_class_bind_template_callback (widget_class, leave_cb);
  gtk_widget_class_bind_template_callback (widget_class, tooltip_cb);
  gtk_widget_class_install_action (widget_class, "formula.copy", "s", share_action);
  gtk_widget_class_install_action (widget_class, "formula.export", "s", share_action);
  gtk_widget_class_add_binding (widget_class, GDK_KEY_Escape, 0, escape_cb, NULL);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_c, GDK_CONTROL_MASK, "formula.copy",
                                       "s", "text");
}

static void
wh_formula_view_init (WhFormulaView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->current = TRUE;
  self->grabbed_value = NAN;
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (self->area), draw_cb, self, NULL);
  gtk_menu_button_set_create_popup_func (self->copy_button, create_menu_cb, self, NULL);
  gtk_menu_button_set_create_popup_func (self->export_button, create_menu_cb, self, NULL);
  wh_widget_add_context_menu (self->area, G_MENU_MODEL (self->context_menu));
  wh_widget_follow_theme (self->area);
  for (int k = 0; k < 2; k++)
    {
      GtkScrolledWindow *scroller = GTK_SCROLLED_WINDOW (self->scroller);
      GtkAdjustment *adjustment = k == 0 ? gtk_scrolled_window_get_hadjustment (scroller)
                                         : gtk_scrolled_window_get_vadjustment (scroller);

      g_signal_connect_object (adjustment, "changed", G_CALLBACK (schedule_fit), self,
                               G_CONNECT_SWAPPED);
      g_signal_connect_object (adjustment, "value-changed", G_CALLBACK (gtk_widget_queue_draw),
                               self->area, G_CONNECT_SWAPPED);
    }
  g_signal_connect_swapped (self->area, "resize", G_CALLBACK (schedule_fit), self);
  update_actions (self);
}
