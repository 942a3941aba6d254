// Selects the displayed user and the highlighted path.
#include "dlista/app/app_state.h"

// Returns the most recently added valid path override, or NONE.
static int find_overridden_path(const AppState *app)
{
    const Scene *scene = app_get_scene(app);
    const SceneSettings *settings = &app->run_manager.source.settings;
    for (int i = settings->path_override_count - 1; i >= 0; i--) {
        const PathOverride *path_override = &settings->path_overrides[i];
        if (path_override->user < scene->data.user_count &&
            path_override->path < scene_count_user_paths(scene, path_override->user))
            return scene->first_path[path_override->user] + path_override->path;
    }
    return NONE;
}

// Returns the user with the largest minimum separation of paths in cos θ, so that the markers do
// not overlap.
static int find_best_separated_user(const Scene *scene)
{
    int best_user = 0;
    double max_gap = 0;
    for (int k = 0; scene->path_count > 0 && k < scene->data.user_count; k++) {
        const Path *paths = scene->paths + scene->first_path[k];
        double gap = INFINITY;
        for (int i = 0; i < scene_count_user_paths(scene, k); i++)
            for (int j = 0; j < i; j++)
                gap = fmin(gap, fabs(paths[i].location.cos - paths[j].location.cos));
        best_user = gap > max_gap ? k : best_user;
        max_gap = fmax(max_gap, gap);
    }
    return best_user;
}

int app_get_user(const AppState *app)
{
    const Scene *scene = app_get_scene(app);
    if (app_get_zoomed_path(app) != NONE)
        return scene->paths[app_get_zoomed_path(app)].user;
    if (app->focus.user != AUTO_USER && app->focus.user < scene->data.user_count)
        return app->focus.user;
    return find_overridden_path(app) != NONE ? scene->paths[find_overridden_path(app)].user
                                             : find_best_separated_user(scene);
}

int app_count_shown_paths(const AppState *app)
{
    return app->settings.display.hide_truth ? 0 : app_get_scene(app)->path_count;
}

int app_get_zoomed_path(const AppState *app)
{
    return app->focus.path < app_count_shown_paths(app) ? app->focus.path : NONE;
}

// The deviation from a plane wave is proportional to sin²θ/r.
static double compute_curvature(Location location)
{
    return (1 - square(location.cos)) * location.u;
}

int app_get_highlighted_path(const AppState *app)
{
    if (app_get_zoomed_path(app) != NONE || app_count_shown_paths(app) == 0)
        return app_get_zoomed_path(app);
    const Scene *scene = app_get_scene(app);
    const int user = app_get_user(app);
    const int overridden = find_overridden_path(app);
    int highlighted = scene_find_next_path(scene, NONE, user, 1);
    if (!app_get_view(app)->features_curvature)
        return highlighted;
    if (overridden != NONE && (user == ALL_USERS || scene->paths[overridden].user == user))
        return overridden;
    for (int i = highlighted; i != NONE; i = scene_find_next_path(scene, i, user, 1))
        if (compute_curvature(scene->paths[i].location) >
            compute_curvature(scene->paths[highlighted].location))
            highlighted = i;
    return highlighted;
}
