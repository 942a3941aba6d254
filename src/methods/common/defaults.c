// Default values of α and μ.
#include "dlista/methods/common/defaults.h"

double defaults_compute_threshold_noise(const Observation *data)
{
    const double unmeasured_fraction = 1 - (double)data->measurement_count / data->antenna_count;
    const double interference =
        fmax(2 * square(unmeasured_fraction), 0.1 * fmin(data->geometry->combiner.crosstalk, 1));
    return fmax(data->noise_variance, interference * data->channel_power);
}

double defaults_compute_alpha(const Observation *data, int path_count)
{
    const double noise = defaults_compute_threshold_noise(data);
    const double deviation = sqrt(observation_get_atom_energy(data) * noise);
    return sqrt(data->antenna_count * observation_get_atom_energy(data) * noise / path_count) / 5 +
           deviation * observation_adjust_threshold(data, 0);
}

double defaults_compute_mu(const Observation *data)
{
    return 0.5 / (geometry_get_initial_norm(data->geometry) * data->pilot_norm);
}
