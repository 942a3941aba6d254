// Tests of the scatter panes' markers and heatmaps.
#include "../test_support.h"

#include "dlista/plot/panel.h"

// At broadside the phase is π·x²·u/λ, so var(u) = v/(2·|g|²·(π/λ)²·var(x²)), and var(x²) = D⁴/180.
// With v = 1/200, |g|² = 64, D = 1.28 m and λ = 0.04 m, the range standard deviation is 0.26 m at
// r = 20 m.
TEST(test_scatter_legend_shows_closed_form_range_crb)
{
    static char screen[40000];
    AppState *app = create_app_with_commands(
        "antennas 64; users 1; paths 1; methods dl-ista; path 1 1 0 20 1; zoom 1");
    assert_contains(render_screen(app, 160, 45, GLYPHS_BRAILLE, screen, sizeof screen), "±0.26 m");
    destroy_app(app);
}

static int count_markers(const Panel *panel, MarkerShape shape)
{
    int count = 0;
    for (const Primitive *primitive = panel->first; primitive; primitive = primitive->next)
        count += primitive->kind == PRIMITIVE_MARKER && primitive->shape == shape;
    return count;
}

TEST(test_scatter_title_count_matches_markers)
{
    static char screen[120000];
    const char *const views[] = {"view main", "view room", "view algorithm; rule mu",
                                 "view main; user all"};
    AppState *app = create_app_with_commands(
        "antennas 128; users 3; paths 4; snr 25; methods dl-ista,p-omp,ista; goto 40");
    const int user = app_get_user(app);
    for (int v = 0; v < COUNT_OF(views); v++)
        for (int width = 80; width <= 240; width += 80) {
            DisplayList list = {.width = width,
                                .height = width * 3 / 10,
                                .profile_id = (RenderProfileId)(width / 80 - 1)};
            run_commands(app, views[v]);
            view_build_display_list(&list, get_session(app));
            const int arrived_count = count_markers(&list.panels[0], SHAPE_BULLSEYE);
            const int ring_count = arrived_count + count_markers(&list.panels[0], SHAPE_RING);
            display_list_clear(&list);
            assert_true(arrived_count > 0 && ring_count == (v < 3 ? 4 : 12) &&
                        (v < 3 || arrived_count == get_caption_variable(app, "arrived")));
            render_screen(app, list.width, list.height, GLYPHS_BRAILLE, screen, sizeof screen);
            assert_contains(screen, short_string_format(" %d/%d ", arrived_count, ring_count).text);
            assert_contains(screen,
                            v < 3 ? short_string_format("user %d of 3", user + 1).text : "3 users");
        }
    run_commands(app, "mu 8x");
    assert_true(get_caption_variable(app, "found end") == 0 &&
                get_caption_variable(app, "arrived end") == 0);
    destroy_app(app);
}

static int count_trails(const Panel *panel)
{
    int count = 0;
    for (const Primitive *primitive = panel->first; primitive; primitive = primitive->next)
        count += primitive->tapered &&
                 primitive->points[0].y != primitive->points[primitive->point_count - 1].y;
    return count;
}

TEST(test_scatter_trails_require_motion_and_bold_atoms_match_estimates)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE
                                             "snr 25; methods dl-ista,cp-sbl,ista; goto 7");
    DisplayList list = {.width = 160, .height = 45, .profile_id = PROFILE_PIXELS};
    view_build_display_list(&list, get_session(app));
    assert_true(count_trails(&list.panels[0]) > 0);
    assert_int_equal(count_trails(&list.panels[1]) + count_trails(&list.panels[2]), 0);

    const Run *run = get_finished_run(app, "dl-ista");
    const EstimatedPaths *estimates = &run->records[7].estimates;
    int bold = 0;
    for (const Primitive *primitive = list.panels[0].first; primitive;
         primitive = primitive->next) {
        if (primitive->kind != PRIMITIVE_MARKER || primitive->shape != SHAPE_DISC)
            continue;
        double nearest = INFINITY;
        for (int i = 0; i < estimates->count; i++)
            if (estimates->items[i].user == app_get_user(app))
                nearest = fmin(nearest, fabs(estimates->items[i].location.cos -
                                             run->iterates[7].locations[primitive->atom - 1].cos));
        assert_true(
            nearest < 2.0 / 37 &&
            iterate_get_magnitude(&run->iterates[7], primitive->atom - 1, app_get_user(app)) > 0);
        bold++;
    }
    assert_true(bold >= 3 && bold < run->records[7].active_count);
    assert_int_equal(get_finished_run(app, "cp-sbl")->records[0].estimates.count, 0);
    display_list_clear(&list);
    destroy_app(app);
}

TEST(test_scatter_ring_radius_equals_arrival_tolerance)
{
    AppState *app =
        create_app_with_commands("users 1; paths 1; methods dl-ista; path 1 1 0 25; fill on");
    DisplayList list = {.width = 160, .height = 45, .profile_id = PROFILE_PIXELS};
    view_build_display_list(&list, get_session(app));
    const Panel *plane = &list.panels[0];
    assert_int_equal(plane->last->shape, SHAPE_RING);
    assert_near(panel_get_value(plane, (Point){plane->last->position.x,
                                               plane->last->position.y - plane->last->radius})
                    .y,
                25 + 30.72 / 20, 1e-6);
    display_list_clear(&list);
    destroy_app(app);
}

TEST(test_scatter_correlation_peaks_at_path_and_decays)
{
    AppState *app = create_app_with_commands(
        "users 1; paths 1; methods dl-ista; landscape on; path 1 1 0.5 20 1");
    double peaks[2];
    for (int i = 0; i < 2; i++, run_commands(app, "last")) {
        DisplayList list = {.width = 120, .height = 40};
        view_build_display_list(&list, get_session(app));
        const Panel *plane = &list.panels[0];
        const Point position = panel_get_position(plane, (Point){0.5, 20});
        const Heatmap *heatmap = &plane->first->heatmap;
        peaks[i] =
            heatmap
                ->values[get_matrix_offset((int)position.x - plane->area.x,
                                           (int)position.y - plane->area.y, heatmap->column_count)];
        assert_true(heatmap->values[heatmap->column_count / 4] < 0.15);
        display_list_clear(&list);
    }
    assert_true(peaks[0] > 0.7 && peaks[1] < 0.2);
    destroy_app(app);
}

static double get_heatmap_value(const Panel *panel, Point value)
{
    const Heatmap *heatmap = &panel->first->heatmap;
    const Point position = panel_get_position(panel, value);
    const Box area = panel->area;
    return heatmap->values[get_matrix_offset(
        (int)((position.x - area.x) * heatmap->column_count / area.width),
        (int)((position.y - area.y) * heatmap->row_count / area.height), heatmap->column_count)];
}

// Each plane hides one coordinate, over which the heatmap takes the maximum. The scale is
// the square root of the magnitude, relative to 1.5 times the unit gain.
TEST(test_scatter_correlation_of_a_planar_array_peaks_at_path_in_every_plane)
{
    static const struct {
        const char *command;
        Point path, sidelobe;
    } planes[] = {{"plane cos-r", {0.3, 0.5}, {-0.6, 0.5}},
                  {"plane up-r", {-0.55, 0.5}, {0.5, 0.5}},
                  {"plane cos-up", {0.3, -0.55}, {-0.5, 0.5}}};
    AppState *app = create_app_with_commands(
        "array 12x10; r-min 0.3; r-max 2; users 1; paths 1; snr 30; iterations 2; methods dl-ista; "
        "landscape on; path 1 1 0.3 0.5 1 -0.55; first");
    for (int i = 0; i < COUNT_OF(planes); i++) {
        DisplayList list = {.width = 120, .height = 40};
        run_commands(app, planes[i].command);
        view_build_display_list(&list, get_session(app));
        assert_near(get_heatmap_value(&list.panels[0], planes[i].path), 1 / sqrt(1.5), 0.03);
        assert_true(get_heatmap_value(&list.panels[0], planes[i].sidelobe) < 0.65);
        display_list_clear(&list);
    }
    destroy_app(app);
}

// The tolerance in up is a quarter of a beamwidth, which is large with two rows of antennas.
TEST(test_scatter_ring_radius_is_limited_by_the_pane_size)
{
    AppState *app = create_app_with_commands(
        "array 12x2; users 1; paths 1; iterations 2; methods dl-ista; plane cos-up; zoom 1; first");
    for (int height = 24; height <= 60; height += 36) {
        DisplayList list = {.width = 160, .height = height, .profile_id = PROFILE_PIXELS};
        view_build_display_list(&list, get_session(app));
        const Panel *plane = &list.panels[0];
        assert_int_equal(plane->last->shape, SHAPE_RING);
        assert_near(plane->last->radius, fmin(plane->area.width / 7.0, plane->area.height / 5.0),
                    1e-12);
        display_list_clear(&list);
    }
    destroy_app(app);
}
