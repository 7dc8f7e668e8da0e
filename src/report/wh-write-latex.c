/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "report/wh-describe.h"
#include "report/wh-notation.h"
#include "report/wh-writers.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define NUMBER_DIGITS 12
#define VALUE_DIGITS 4
/* TeX cannot break a fraction or a pair of tall brackets. What is wider than this many characters
 * gets a slash and plain brackets instead, and flows like a paragraph. */
#define WIDEST_BLOCK 62
#define TERMS_PER_PARAGRAPH 300 /* TeX holds a whole paragraph in its fixed memory */
#define SOURCE_WIDTH 80
#define BEGIN_BLOCK "\\begin{flushleft}\\lineskip=1ex\\lineskiplimit=1ex\n"
#define END_BLOCK "$\n\\end{flushleft}\n"
#define BEGIN_FLOW "\\noindent$\\displaystyle "

typedef struct
{
  GString *text;
  int n_flowed; /* terms in this paragraph */
} Writer;

static const char *
find_accent (gunichar mark)
{
  static const struct
  {
    gunichar mark;
    const char *command;
  } accents[] = { { 0x300, "`" }, { 0x301, "'" }, { 0x302, "^" }, { 0x303, "~" }, { 0x308, "\"" },
                  { 0x30a, "r" }, { 0x30b, "H" }, { 0x30c, "v" }, { 0x327, "c" } };

  for (guint k = 0; k < G_N_ELEMENTS (accents); k++)
    if (accents[k].mark == mark)
      return accents[k].command;
  return NULL;
}

/* For what is not a plain letter or digit; NULL where LaTeX's basic fonts lack it. */
static const char *
find_text_command (gunichar letter)
{
  static const struct
  {
    gunichar letter;
    const char *command;
  } commands[] = {
    { '\\', "$\\backslash$" },
    { '{', "$\\{$" },
    { '}', "$\\}$" },
    { '$', "{\\char36}" },
    { '&', "\\&" },
    { '#', "\\#" },
    { '%', "\\%" },
    { '_', "\\_" },
    { '^', "\\^{}" },
    { '~', "\\~{}" },
    { '<', "$<$" },
    { '>', "$>$" },
    { '|', "$|$" },
    { '"', "''" },
    { 0xb0, "$^\\circ$" },
    { 0xb1, "$\\pm$" },
    { 0xb5, "$\\mu$" },
    { 0xdf, "{\\ss}" },
    { 0x3a9, "$\\Omega$" },
    { 0x2013, "--" },
    { 0x2014, "---" },
    { 0x2212, "$-$" },
  };

  for (guint k = 0; k < G_N_ELEMENTS (commands); k++)
    if (commands[k].letter == letter)
      return commands[k].command;
  return NULL;
}

/* The user's words, for text mode. */
static void
add_text (GString *text, const char *words)
{
  g_autofree char *line = wh_export_flatten (words);
  g_autofree char *decomposed = g_utf8_normalize (line, -1, G_NORMALIZE_NFD);

  for (const char *c = decomposed; *c != '\0'; c = g_utf8_next_char (c))
    {
      gunichar letter = g_utf8_get_char (c);
      const char *accent = g_ascii_isalpha (*c) ? find_accent (g_utf8_get_char (c + 1)) : NULL;

      if (accent != NULL)
        g_string_append_printf (text, "\\%s{%c}", accent, *c++);
      else if (find_text_command (letter) != NULL)
        g_string_append (text, find_text_command (letter));
      else if (wh_notation_name_greek (letter) != NULL)
        g_string_append_printf (text, "$\\%s$", wh_notation_name_greek (letter));
      else if (letter < 0x80)
        g_string_append_c (text, *c);
      else
        g_string_append_printf (text, "[U+%04X]", letter);
    }
}

static void
add_letters (GString *text, const char *letters)
{
  for (const char *c = letters; *c != '\0'; c = g_utf8_next_char (c))
    if (wh_notation_name_greek (g_utf8_get_char (c)) != NULL)
      g_string_append_printf (text, "{\\%s}", wh_notation_name_greek (g_utf8_get_char (c)));
    else
      g_string_append_printf (text, "%s%c", *c == '_' ? "\\" : "", *c);
}

static void
add_name (GString *text, const char *name, gboolean is_definition)
{
  g_auto (WhNotation) notation = wh_notation_split (name, is_definition);
  gboolean is_number = notation.subscript[strspn (notation.subscript, G_CSET_DIGITS)] == '\0';

  if (g_utf8_strlen (notation.letter, -1) > 1)
    g_string_append_printf (text, "\\mathit{%s}", notation.letter);
  else
    add_letters (text, notation.letter);
  if (*notation.subscript != '\0')
    {
      g_string_append (text, is_number ? "_{" : "_{\\mathrm{");
      add_letters (text, notation.subscript);
      g_string_append (text, is_number ? "}" : "}}");
    }
}

static void
add_number (GString *text, double number, int digits)
{
  int exponent;
  g_autofree char *mantissa = wh_notation_split_number (number, digits, &exponent);

  g_string_append (text, mantissa);
  if (exponent != 0)
    g_string_append_printf (text, " \\cdot 10^{%d}", exponent);
}

/* Roughly, in characters; it stops counting once past WIDEST_BLOCK. */
static double
measure (const WhExpr *expr, int depth)
{
  double widths[2] = { fabs (expr->number) == 1               ? 0
                       : expr->number == round (expr->number) ? 3
                                                              : 14,
                       0 };

  if (expr->kind == WH_EXPR_SYMBOL || expr->kind == WH_EXPR_NAMED)
    return 0.6 + 0.66 * strlen (expr->name);
  if (depth > WIDEST_BLOCK)
    return INFINITY;
  for (int k = 0; k < expr->n_operands && fmax (widths[0], widths[1]) <= WIDEST_BLOCK; k++)
    widths[expr->operands[k].exponent < 0] += measure (expr->operands[k].base, depth + 1)
                                              + (expr->kind == WH_EXPR_PRODUCT ? 0
                                                 : k > 0                       ? 1.7
                                                                               : 1.3);
  return fmax (fmax (widths[0], widths[1]), 1);
}

static gboolean
flows (const WhExpr *expr)
{
  return measure (expr, 0) > WIDEST_BLOCK;
}

static void add_expr (Writer *self, const WhExpr *expr, gboolean may_flow);

static void
add_bracketed (Writer *self, const WhExpr *expr, gboolean may_flow)
{
  gboolean flowing = may_flow && flows (expr);

  g_string_append (self->text, flowing ? "\\bigl(" : "\\left(");
  add_expr (self, expr, flowing);
  g_string_append (self->text, flowing ? "\\bigr)" : "\\right)");
}

static void
add_factor (Writer *self, WhOperand factor, gboolean alone, gboolean flowing)
{
  const WhExpr *base = factor.base;

  if (base->kind == WH_EXPR_SUM || base->kind == WH_EXPR_PARALLEL)
    (alone && factor.exponent == 1 ? add_expr : add_bracketed) (self, base, flowing);
  else if (base->kind == WH_EXPR_SQRT)
    {
      g_string_append (self->text, "\\sqrt{");
      add_expr (self, base->operands[0].base, FALSE);
      g_string_append_c (self->text, '}');
    }
  else if (base->kind == WH_EXPR_S || base->kind == WH_EXPR_PI)
    g_string_append (self->text, base->kind == WH_EXPR_S ? "s" : "\\pi");
  else
    add_name (self->text, base->name, base->kind == WH_EXPR_NAMED);
  if (factor.exponent != 1)
    g_string_append_printf (self->text, "^{%d}", factor.exponent);
}

static void
add_side (Writer *self, const WhFraction *term, const WhSide *side, gboolean bare, gboolean flowing)
{
  WhOperand factor;

  if (side->shows_number)
    add_number (self->text, side->number, NUMBER_DIGITS);
  for (int cursor = 0, count = side->shows_number;
       wh_fraction_next_factor (term, side, &cursor, &factor); count++)
    {
      if (count > 0)
        g_string_append (self->text, flowing ? "\\penalty2000{}\n" : " ");
      add_factor (self, factor, bare && count == 0 && side->n_factors == 1, flowing);
    }
}

static void
add_term (Writer *self, const WhExpr *expr, gboolean first, gboolean may_flow)
{
  WhFraction term = wh_fraction_split (expr);
  gboolean flowing = may_flow && flows (expr);

  g_string_append (self->text, term.negative ? (first ? "-" : " - ") : first ? "" : " + ");
  if (!term.is_fraction)
    {
      add_side (self, &term, &term.top, FALSE, flowing);
      return;
    }
  g_string_append (self->text, flowing ? "" : "\\frac{");
  add_side (self, &term, &term.top, !flowing, flowing);
  g_string_append (self->text, flowing ? "\\big/\\allowbreak\\bigl[" : "}{");
  add_side (self, &term, &term.bottom, TRUE, flowing);
  g_string_append (self->text, flowing ? "\\bigr]" : "}");
}

static void
add_expr (Writer *self, const WhExpr *expr, gboolean may_flow)
{
  GString *text = self->text;

  if (expr->kind != WH_EXPR_SUM && expr->kind != WH_EXPR_PARALLEL)
    {
      add_term (self, expr, TRUE, may_flow);
      return;
    }
  for (int k = 0; k < expr->n_operands; k++)
    {
      const WhExpr *operand = expr->operands[k].base;

      if (k > 0 && may_flow && ++self->n_flowed % TERMS_PER_PARAGRAPH == 0)
        g_string_append (text, "$\\par\n" BEGIN_FLOW "{}");
      else if (k > 0 && text->len > SOURCE_WIDTH
               && memchr (text->str + text->len - SOURCE_WIDTH, '\n', SOURCE_WIDTH) == NULL)
        g_string_append (text, "\n ");
      if (k > 0 && expr->kind == WH_EXPR_PARALLEL)
        g_string_append (text, " \\parallel ");
      if (expr->kind == WH_EXPR_PARALLEL && wh_notation_brackets_in_parallel (operand))
        add_bracketed (self, operand, may_flow);
      else
        add_term (self, operand, k == 0 || expr->kind == WH_EXPR_PARALLEL, may_flow);
    }
}

/* @left is LaTeX, and ends in the equation's sign. */
static void
add_equation (GString *text, const char *left, const WhExpr *right, double value, const char *unit)
{
  gboolean flowing = flows (right);

  g_string_append (text, flowing ? BEGIN_BLOCK BEGIN_FLOW : "\\[\n");
  g_string_append (text, left);
  add_expr (&(Writer){ text }, right, flowing);
  if (isfinite (value) && *unit != '\0')
    {
      g_autofree char *quantity = wh_describe_value (value, unit);

      add_text (g_string_append (text, " = \\mbox{"), quantity);
      g_string_append_c (text, '}');
    }
  else if (isfinite (value))
    add_number (g_string_append (text, " = "), value, VALUE_DIGITS);
  g_string_append (text, flowing ? END_BLOCK : "\n\\]\n");
}

/* A fraction too wide for the page has its two sides written out below it. */
static void
add_formula (GString *text, const char *left, const WhExpr *formula)
{
  WhFraction term = wh_fraction_split (formula);

  if (!term.is_fraction || !flows (formula))
    {
      add_equation (text, left, formula, NAN, "");
      return;
    }
  g_string_append_printf (text, "\\[\n%s%s\\frac{\\mathcal{N}}{\\mathcal{D}}\n\\]\n" BEGIN_BLOCK,
                          left, term.negative ? "-" : "");
  g_string_append (text, BEGIN_FLOW "\\mathcal{N} = ");
  add_side (&(Writer){ text }, &term, &term.top, TRUE, TRUE);
  g_string_append (text, "$\\par\\medskip\n" BEGIN_FLOW "\\mathcal{D} = ");
  add_side (&(Writer){ text }, &term, &term.bottom, TRUE, TRUE);
  g_string_append (text, END_BLOCK);
}

static void
add_symbols (GString *text, const WhExport *source)
{
  g_autofree gboolean *used = wh_find_used_symbols (source->formula, source->circuit);
  int count = 0;

  for (guint k = 0; k < source->circuit->symbols->len; k++)
    {
      const WhSymbol *symbol = wh_circuit_symbol (source->circuit, k);

      if (!used[k] || isnan (symbol->value))
        continue;

      g_autofree char *words = wh_describe_symbol (symbol);
      g_string_append (text, count++ == 0 ? "\\begin{flushleft}\n\\mbox{$" : ",\\quad\n\\mbox{$");
      add_name (text, symbol->name, FALSE);
      add_text (g_string_append (text, "$ "), words + strlen (symbol->name));
      g_string_append_c (text, '}');
    }
  g_string_append (text, count > 0 ? "\n\\end{flushleft}\n" : "");
}

static void
add_quantity (GString *text, const char *quantity)
{
  gboolean has_argument = g_ascii_isalpha (quantity[0]) && quantity[1] == '(';

  if (quantity[strspn (quantity, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_")] == '\0')
    {
      add_name (text, quantity, FALSE);
      return;
    }
  g_string_append_len (text, quantity, has_argument);
  add_text (g_string_append (text, "\\mbox{"), quantity + has_argument);
  g_string_append_c (text, '}');
}

static void
add_label (GString *text, const char *label)
{
  const char *slash = wh_notation_find_slash (label);
  g_autofree char *top = slash != NULL ? g_strndup (label, slash - label) : NULL;

  if (slash == NULL)
    {
      add_quantity (text, label);
      return;
    }
  add_quantity (g_string_append (text, "\\frac{"), top);
  add_quantity (g_string_append (text, "}{"), slash + 1);
  g_string_append_c (text, '}');
}

char *
wh_write_latex (const WhExport *source, GError **error)
{
  g_autoptr (GPtrArray) definitions = wh_expr_list_definitions (source->formula);
  g_autofree double *values = wh_nominal_values (definitions, source->circuit);
  g_autoptr (GString) left = g_string_new (NULL);
  GString *text = g_string_new (NULL);

  if (!source->fragment)
    {
      wh_export_add_heading (text, source, "% ");
      g_string_append (text, "\\documentclass{article}\n\\usepackage[margin=2cm]{geometry}\n"
                             "\\begin{document}\n{\\raggedright\\bfseries ");
      add_text (text, source->circuit->title);
      g_string_append (text, "\\par}\n");
    }
  add_label (left, source->circuit->function_name);
  g_string_append (left, source->exact ? " = " : " \\approx ");
  add_formula (text, left->str, source->formula);
  if (definitions->len > 0)
    {
      /* Translators: between a formula and the definitions of the names in it. */
      add_text (text, _ ("where"));
      g_string_append_c (text, '\n');
    }

  guint64 unitless = wh_mark_unitless_symbols (source->circuit);
  for (guint k = 0; k < definitions->len; k++)
    {
      const WhExpr *definition = definitions->pdata[k];

      add_name (g_string_truncate (left, 0), definition->name, TRUE);
      add_equation (text, g_string_append (left, " = ")->str, definition->operands[0].base,
                    values[k], wh_definition_get_unit (definition, unitless));
    }
  if (!source->fragment)
    {
      add_symbols (text, source);
      g_string_append (text, "\\end{document}\n");
    }
  return g_string_free (text, FALSE);
}

static void
add_matrix (GString *text, const WhEquations *equations)
{
  int n = equations->size;

  g_string_append_printf (text, "\\left[\\begin{array}{*{%d}{c}}\n", n);
  for (int k = 0; k < n * n; k++)
    {
      g_string_append (text, equations->changed[k] ? "\\fbox{$" : "");
      add_expr (&(Writer){ .text = text }, equations->entries[k], FALSE);
      g_string_append (text, equations->changed[k] ? "$}" : "");
      g_string_append (text, (k + 1) % n != 0 ? " &\n" : " \\\\\n");
    }
  g_string_append (text, "\\end{array}\\right]\n\\left[\\begin{array}{c}\n");
  for (int k = 0; k < n; k++)
    {
      g_autofree char *inside =
          g_strndup (equations->unknowns[k] + 2, strlen (equations->unknowns[k]) - 3);

      g_string_append_printf (text, "%c_{\\mbox{\\scriptsize ", *equations->unknowns[k]);
      add_text (text, inside);
      g_string_append (text, "}} \\\\\n");
    }
  g_string_append (text, "\\end{array}\\right] =\n\\left[\\begin{array}{c}\n");
  for (int k = 0; k < n; k++)
    g_string_append_printf (text, "%d \\\\\n", equations->sources[k]);
  g_string_append (text, "\\end{array}\\right]\n");
}

/* A matrix cannot be broken, so the document's page takes its size. */
char *
wh_export_equations (const WhEquations *equations, gboolean fragment)
{
  GString *text =
      g_string_new (fragment ? "\\[\n"
                             : "\\documentclass{article}\n\\renewcommand{\\arraystretch}{1.6}"
                               "\n\\begin{document}\n\\setbox0\\hbox{$\n");

  add_matrix (text, equations);
  g_string_append (
      text,
      fragment
          ? "\\]\n"
          : "$}\n\\pdfpagewidth=\\dimexpr\\wd0+2in\\relax\n"
            "\\pdfpageheight=\\dimexpr\\ht0+\\dp0+2in\\relax\n\\shipout\\box0\n\\end{document}\n");
  return g_string_free (text, FALSE);
}
