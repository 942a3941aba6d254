// Describes the values that were read from the input and those that were assumed.
#include "dlista/experiment/scene_source.h"

#include "dlista/model/crb.h"

static const double max_beam_split_error = 0.003; // fraction of the channel's energy

static ShortString describe_shape(const AntennaArray *array)
{
    return short_string_format("a %s %s wavelengths across", array->planar ? "plane" : "line",
                               number_format_rounded(array->aperture, 3).text);
}

static const char *get_assumed_suffix(double flag, double file)
{
    return flag > 0 || file > 0 ? "" : " (assumed)";
}

// The largest deviation of the given positions from the fitted plane or line.
static ShortString describe_flatness(const ArrayLayout *layout, const AntennaArray *array)
{
    const double deviation = array->planar            ? layout->plane_deviation
                             : layout->line_positions ? layout->line_deviation
                                                      : 0;
    return deviation > 0 ? short_string_format(" (%s to 1/%.0f of a wavelength)",
                                               array->planar ? "flat" : "straight",
                                               floor(array->wavelength / deviation))
                         : (ShortString){""};
}

static void describe_noise(const SceneSource *source, char *text, size_t size)
{
    const SceneSettings *flags = &source->settings;
    const InputData *file = &source->input->data;
    const Scene *scene = source->scene;
    if (!file->received)
        label_append(text, size, "scaled to unit power, with noise simulated at SNR %g dB",
                     flags->snr);
    else
        label_append(text, size, "noise variance %.4g%s, which --snr cannot change",
                     scene->data.noise_variance * scene->rho,
                     flags->noise > 0  ? ""
                     : file->noise > 0 ? " (the file's noise)"
                     : file->rho > 0   ? ""
                                       : " (estimated)");
}

// At an offset f from the carrier, antenna x (in wavelengths) has the phase error 2π·(f/fc)·x·cos
// θ. Its mean square over the band, the antennas and all directions is (π·width·B/fc)²/108.
static void append_beam_split_warning(const SceneSource *source, char *text, size_t size)
{
    const InputData *file = &source->input->data;
    const AntennaArray *array = &source->scene->data.geometry->array;
    const double relative_bandwidth = file->bandwidth * array->wavelength / SPEED_OF_LIGHT;
    const double width = hypot(array->width.cos, array->planar ? array->width.up : 0);
    const double error = square(PI * width * relative_bandwidth) / 108;
    if (error > max_beam_split_error && (file->wavelength > 0 || source->settings.frequency > 0))
        label_append(
            text, size,
            "warning: beam split: a bandwidth of %s MHz violates the narrowband model for "
            "this array, so each path spreads over several atoms: select adjacent "
            "subcarriers that span under %s MHz; ",
            number_format_rounded(file->bandwidth / 1e6, 3).text,
            number_format_rounded(file->bandwidth / 1e6 * sqrt(max_beam_split_error / error), 2)
                .text);
}

static void append_warnings(const SceneSource *source, char *text, size_t size)
{
    const Scene *scene = source->scene;
    if (crb_describe_model_mismatch(scene).text[0])
        label_append(text, size, "warning: %s; ", crb_describe_model_mismatch(scene).text);
    if (scene->path_count == 0 && isnan(scene->nmse_bound) && !isnan(scene->unexplained_fraction))
        label_append(text, size,
                     "no bound, since L = %d fitted paths leave %s%% of H unexplained; ",
                     scene->paths_per_user,
                     number_format_rounded(100 * scene->unexplained_fraction, 2).text);
    append_beam_split_warning(source, text, size);
}

void source_describe_input(const SceneSource *source, char *text, size_t size)
{
    text[0] = '\0';
    if (!source->input && !source->array_file)
        return;
    const AntennaArray *array = &source->scene->data.geometry->array;
    // Warnings come first, because a small screen truncates the text.
    if (source->input)
        append_warnings(source, text, size);
    if (source->array_file)
        label_append(text, size, "%s: read the positions of %s%s, with %d antennas, taking %s%s",
                     source->settings.array, describe_shape(array).text,
                     describe_flatness(&source->array_file->data.layout, array).text,
                     array->antenna_count, source->array_file->summary, source->input ? "; " : "");
    if (!source->input)
        return;
    const SceneSettings *flags = &source->settings;
    const InputData *file = &source->input->data;
    const Scene *scene = source->scene;
    label_append(
        text, size, "%s: read %s: M = %d antennas, K = %d user%s, N = %d pilots, L = %d paths%s; ",
        source->input->path, source->input->summary, array->antenna_count, scene->data.user_count,
        scene->data.user_count == 1 ? "" : "s", scene->data.pilot_count, scene->paths_per_user,
        !scene->path_count_known ? flags->path_count ? " (from --paths)" : " (assumed; set --paths)"
        : flags->path_count && flags->path_count != file->path_count ? " (the file's, not --paths)"
                                                                     : "");
    if (scene->data.subcarrier_count > 1)
        label_append(text, size, "S = %d subcarriers; ", scene->data.subcarrier_count);
    if (source_get_trial_count(source) > 1)
        label_append(text, size, "T = %d trials; ", source_get_trial_count(source));
    for (int k = 0, is_reported = 0; k < scene->data.user_count && !is_reported; k++)
        if ((is_reported = scene_count_user_paths(scene, k) < scene->paths_per_user))
            label_append(text, size, "%d true paths in all, and user %d has %d; ",
                         scene->path_count, k + 1, scene_count_user_paths(scene, k));
    if (scene->data.geometry->combiner.present)
        label_append(text, size, "R = %d measurements; ", scene->data.measurement_count);
    if (file->layout.positions && flags->array[0])
        label_append(text, size, "--array overrides the file's positions; ");
    if (file->rho > 0)
        label_append(text, size, "rho = %.4g; ", file->rho);
    label_append(text, size, "wavelength %.4g m%s, ", array->wavelength,
                 get_assumed_suffix(flags->frequency, file->wavelength));
    if (array->positions)
        label_append(text, size, "%s%s, ", describe_shape(array).text,
                     flags->array[0] ? "" : describe_flatness(&file->layout, array).text);
    else
        label_append(text, size, "spacing %.4g wavelengths%s, ", array->spacing,
                     array->spacing < 0.1  ? " (NOT metres)"
                     : array->spacing > 10 ? " (unusually LARGE; positions must be in metres)"
                     : file->layout.positions || source->array_file
                         ? ""
                         : get_assumed_suffix(flags->spacing, file->spacing));
    label_append(text, size, "range %.4g to %.4g m%s; ", array->r_min, array->r_max,
                 array->range_assumed ? " (assumed)" : "");
    describe_noise(source, text, size);
}
