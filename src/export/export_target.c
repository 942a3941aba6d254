// Computes the pixel size, font size and cell grid of an export target.
#include "formats/formats.h"

constexpr int SCREEN_DPI = 96;
constexpr int DEFAULT_PRINT_FONT_POINTS = 8;

ExportTarget export_target_create(const ExportFormat *format, Point size, bool physical,
                                  double font_points, const Theme *theme)
{
    const double scale = physical && format->raster ? PRINT_DPI / 72.0 : 1;
    size = (Point){scale * size.x, scale * size.y};
    return (ExportTarget){
        .format = format,
        .size = size,
        .pixels = {0, 0, (int)lround(size.x), (int)lround(size.y)},
        .font_size = physical ? scale * (font_points > 0 ? font_points : DEFAULT_PRINT_FONT_POINTS)
                              : font_points * SCREEN_DPI / 72,
        .physical = physical,
        .theme = theme};
}

// The automatic font size is sublinear in the figure size, so a small figure has fewer cells and
// remains legible.
DisplayList export_target_make_display_list(const ExportTarget *target)
{
    const Point size = {target->size.x * (1 - target->format->margin_fractions.x),
                        target->size.y * (1 - target->format->margin_fractions.y)};
    const double fitted_width = fmin(size.x / 84, size.y / 56);
    const double cell = target->font_size > 0
                            ? target->font_size / FONT_TO_CELL
                            : fmax(fmin(fitted_width, fmax(9, 0.72 * fitted_width)),
                                   fmax(size.x / 1000, size.y / 1000));
    return (DisplayList){.width = (int)(size.x / cell + 1e-9),
                         .height = (int)(size.y / (2 * cell) + 1e-9),
                         .profile_id = export_format_is_multi_page(target->format)
                                           ? PROFILE_DOCUMENT
                                       : target->theme->journal_style ? PROFILE_PRINT
                                                                      : PROFILE_SLIDE};
}
