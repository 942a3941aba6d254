// Typesets formulas: matrices in upright bold, scalars in italics.
#ifndef DLISTA_PLOT_FORMULA_H
#define DLISTA_PLOT_FORMULA_H

#include "dlista/plot/display_list.h"

// Appends `formula` to `line`. Each letter is a symbol, except that three or more consecutive
// lowercase letters are text. `matrices` lists the non-scalar symbols. The symbol `highlighted`
// (may be nullptr) is drawn in inverse video.
void styled_line_add_formula(StyledLine *line, DrawStyle style, const char *formula,
                             const char *matrices, const char *highlighted);

#endif
