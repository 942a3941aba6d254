// Statistics of the step-size map's cells over its scenes.
#include "dlista/experiment/step_size_map.h"

#include "dlista/util/order_statistic.h"

static double compute_median(double *values, int count)
{
    const double upper = select_nth_largest(values, count, (count - 1) / 2);
    return count % 2 ? upper : upper / 2 + select_nth_largest(values, count, count / 2) / 2;
}

static MapCell summarise_cell(const StepSizeMap *map, MapIndex index, int scene_count)
{
    double objectives[MAX_MAP_TRIALS];
    double errors[MAX_MAP_TRIALS];
    int status_counts[STATUS_DIVERGED + 1] = {0};
    MapCell cell = {.failed_trial = NONE};
    for (int i = 0; i < scene_count; i++) {
        const int trial = map_get_trial(map, i);
        const MapResult *result =
            &map->layers[trial - map->first_trial].results[index.mu][index.delta];
        if (!result->ready)
            continue;
        objectives[cell.trial_count] = isnan(result->objective) ? INFINITY : result->objective;
        errors[cell.trial_count++] = isnan(result->nmse) ? INFINITY : result->nmse;
        status_counts[result->status]++;
        if (trial_has_failed(result->status, result->nmse) && cell.failed_count++ == 0)
            cell.failed_trial = trial;
    }
    if (cell.trial_count == 0)
        return cell;
    for (RunStatus status = 0; status <= STATUS_DIVERGED; status++)
        cell.status = status_counts[status] >= status_counts[cell.status] ? status : cell.status;
    cell.objective = compute_median(objectives, cell.trial_count);
    cell.nmse = map->plan.scene->has_channel ? compute_median(errors, cell.trial_count) : NAN;
    return cell;
}

MapSummary map_summarise(const StepSizeMap *map, bool is_current_scene_only)
{
    MapSummary summary;
    for (int mu = 0; mu < MAP_SIDE; mu++)
        for (int delta = 0; delta < MAP_SIDE; delta++)
            summary.cells[mu][delta] = summarise_cell(map, (MapIndex){mu, delta},
                                                      is_current_scene_only ? 1 : map->trial_count);
    return summary;
}

const MapCell *map_find_covering_cell(const MapSummary *summary, MapIndex index)
{
    for (int side = 1; side <= MAP_SIDE; side *= 2) {
        const MapCell *cell =
            &summary->cells[index.mu - index.mu % side][index.delta - index.delta % side];
        if (cell->trial_count > 0)
            return cell;
    }
    return nullptr;
}

double map_get_cell_score(const MapCell *cell)
{
    return isnan(cell->nmse) ? cell->objective : cell->nmse;
}

bool map_is_cell_safe(const MapSummary *summary, MapIndex index)
{
    return min_int(index.mu, index.delta) >= 0 && max_int(index.mu, index.delta) < MAP_SIDE &&
           summary->cells[index.mu][index.delta].trial_count > 0 &&
           summary->cells[index.mu][index.delta].failed_count == 0;
}

bool map_find_best_cell(const MapSummary *summary, MapIndex *best)
{
    double best_score = INFINITY;
    for (int i = 0; i < MAP_CELL_COUNT; i++) {
        const MapIndex index = {i / MAP_SIDE, i % MAP_SIDE};
        const double score = map_get_cell_score(&summary->cells[index.mu][index.delta]);
        bool is_interior = true;
        for (int j = 0; j < 9; j++)
            is_interior &= map_is_cell_safe(
                summary, (MapIndex){index.mu + j / 3 - 1, index.delta + j % 3 - 1});
        if (is_interior && score < best_score) {
            best_score = score;
            *best = index;
        }
    }
    return isfinite(best_score);
}
