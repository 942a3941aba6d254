// Axis scaling, round limits and tick labels.
#include "dlista/plot/axis.h"

#include "dlista/util/common.h"

#include <math.h>

static double transform_value(const Axis *axis, double value)
{
    return axis->scale == SCALE_LOG ? log10(value)

           : axis->scale == SCALE_RECIPROCAL ? -1 / value
                                             : value;
}

double axis_get_fraction(const Axis *axis, double value)
{
    const double low = transform_value(axis, axis->low);
    return (transform_value(axis, value) - low) / (transform_value(axis, axis->high) - low);
}

double axis_get_value(const Axis *axis, double fraction)
{
    const double transformed = interpolate_linear(transform_value(axis, axis->low),
                                                  transform_value(axis, axis->high), fraction);
    return axis->scale == SCALE_LOG ? pow(10, transformed)

           : axis->scale == SCALE_RECIPROCAL ? 1 / fabs(transformed)
                                             : transformed;
}

// Returns element `index` of the sequence … 0.5, 1, 2, 5, 10 …; element 0 is 1.
static double get_round_value(int index)
{
    static const double digits[] = {1, 2, 5};
    return digits[wrap_int(index, 3)] * pow(10, floor(index / 3.0));
}

static int find_round_index(double value)
{
    int index = 3 * (int)floor(log10(clamp_double(value, 1e-300, 1e300)));
    while (get_round_value(index) < fmin(value, 1e300) * (1 - 1e-9))
        index++;
    return index;
}

Axis axis_fit_range(Scale scale, double low, double high, const char *name)
{
    if (!(low <= high))
        low = high = 1;
    if (scale == SCALE_LOG) {
        const int bottom = find_round_index(low * (1 + 1e-6)) - 1;
        return (Axis){scale, get_round_value(bottom),
                      get_round_value(max_int(find_round_index(high), bottom + 1)), .name = name};
    }
    const double span = high > low ? high - low : fmax(fabs(high), 1);
    const double step = fmax(get_round_value(find_round_index(span / 10)), scale == SCALE_INTEGER);
    const double bottom = floor(low / step);
    return (Axis){scale, step * bottom, step * fmax(ceil(high / step), bottom + 1), .name = name};
}

static void add_tick(Ticks *ticks, double value, ShortString digits)
{
    if (ticks->count == MAX_TICKS)
        return;
    ticks->values[ticks->count] = value;
    ticks->labels[ticks->count++] = short_string_format("%s%s", value < 0 ? "−" : "", digits.text);
}

static bool needs_exponent(double value) { return value > 0 && (value < 0.999e-3 || value >= 1e5); }

// `with_exponent` is chosen once per axis, so that all its labels use the same notation.
static ShortString format_tick_label(double value, bool with_exponent)
{
    const int exponent = value > 0 ? (int)floor(log10(value) + 1e-9) : 0;
    return with_exponent && value > 0
               ? short_string_format("%.3ge%d", value / pow(10, exponent), exponent)
               : short_string_format("%.10g", value);
}

static Ticks compute_linear_ticks(const Axis *axis, int step_index)
{
    const double step =
        get_round_value(axis->scale == SCALE_INTEGER ? max_int(step_index, 0) : step_index);
    const double first = ceil(axis->low / step - 1e-9);
    const double largest = fmax(fabs(axis->low), fabs(axis->high));
    const bool with_exponent =
        (needs_exponent(largest) || needs_exponent(step)) && largest <= 100 * step;
    Ticks ticks = {0};
    for (int i = 0; i < MAX_TICKS && (first + i) * step <= axis->high + 1e-9 * step; i++)
        add_tick(&ticks, (first + i) * step,
                 format_tick_label(fabs((first + i) * step), with_exponent));
    return ticks;
}

static Ticks compute_log_ticks(const Axis *axis, int stride)
{
    Ticks ticks = {0};
    for (int i = find_round_index(axis->low);
         get_round_value(i) <= fmin(axis->high, 1e300) * (1 + 1e-9); i++)
        if (wrap_int(i, stride) == 0)
            add_tick(&ticks, get_round_value(i),
                     format_tick_label(get_round_value(i),
                                       needs_exponent(axis->low) || needs_exponent(axis->high)));
    for (int i = 0; axis->tick_suffix && i < ticks.count; i++)
        LABEL_APPEND(ticks.labels[i].text, "%s", axis->tick_suffix);
    return ticks;
}

static Ticks compute_reciprocal_ticks(const Axis *axis, double min_spacing)
{
    Ticks ticks = {0};
    double last = -INFINITY;
    for (int i = find_round_index(axis->low);
         axis_get_fraction(axis, get_round_value(i)) <= 1 - min_spacing; i++)
        if (axis_get_fraction(axis, get_round_value(i)) >= last + min_spacing) {
            add_tick(&ticks, get_round_value(i), format_tick_label(get_round_value(i), false));
            last = axis_get_fraction(axis, get_round_value(i));
        }
    add_tick(&ticks, axis->high,
             isinf(axis->high) ? (ShortString){"∞"} : number_format_rounded(axis->high, 3));
    return ticks;
}

static Ticks compute_labelled_ticks(const Axis *axis)
{
    Ticks ticks = {0};
    for (int i = 0; i <= axis->high; i++)
        add_tick(&ticks, i, axis->labels[i]);
    return ticks;
}

Ticks axis_compute_ticks(const Axis *axis, double min_spacing)
{
    min_spacing = clamp_double(min_spacing, 1.0 / (MAX_TICKS - 2), 0.5);
    if (!(axis->low < axis->high))
        return (Ticks){0};
    if (axis->labels)
        return compute_labelled_ticks(axis);

    if (axis->scale == SCALE_RECIPROCAL && axis->high > 4 * axis->low)
        return compute_reciprocal_ticks(axis, min_spacing);
    if (axis->scale == SCALE_LOG && axis->high > 4.5 * axis->low) {
        const double decades = min_spacing * (log10(axis->high) - log10(axis->low));
        int stride = decades <= 0.31 ? 1 : 3 * (int)ceil(decades);
        while (stride > 1 && compute_log_ticks(axis, stride).count < 2)
            stride = max_int(1, stride - 3);
        return compute_log_ticks(axis, stride);
    }
    const int step = find_round_index(min_spacing * (axis->high - axis->low));
    const Ticks ticks = compute_linear_ticks(axis, step);
    return ticks.count >= 2 ? ticks : compute_linear_ticks(axis, step - 1);
}
